//! What a caller sees of a solver that learns clauses.

use crate::{Bits, Result};

/// What a solver is started for.
pub struct Purpose {
    /// To list models: the variables on which they must differ.
    pub listed: Option<Bits>,
    /// Whether to write lemmas.
    pub prove: bool,
}

/// What one portion of work gave.
#[derive(Default)]
pub struct Portion {
    /// In rough nanoseconds.
    pub work: u64,
    /// Conflicts met.
    pub conflicts: u64,
    /// The mean length of the clauses that it learnt from them, or 0.
    pub learnt_length: f64,
    /// The variables that the solver has not fixed, eliminated or replaced.
    pub active: usize,
    /// In the order in which they were found.
    pub models: Vec<Bits>,
    /// Whether there are no more models.
    pub exhausted: bool,
    /// DRAT text, without the empty clause.
    pub lemmas: Vec<u8>,
}

/// A solver that keeps what it has learnt between portions.
pub trait Learner: Send {
    /// Goes on for about `work` nanoseconds.
    fn advance(&mut self, work: u64) -> Result<Portion>;
}
