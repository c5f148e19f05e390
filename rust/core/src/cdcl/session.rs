//! What a caller sees of a solver that learns clauses.

use crate::search::blame::Groups;
use crate::{Bits, Lit};

/// What a solver is started for.
pub struct Purpose {
    /// To list models: the variables on which they must differ.
    pub listed: Option<Bits>,
    /// Whether to write lemmas.
    pub prove: bool,
    /// The groups of clauses whose use is to be followed. There may be none.
    pub groups: Groups,
}

/// What is asked of an incremental solver. It holds for one call.
#[derive(Default)]
pub struct Query {
    /// A model must have all of these.
    pub assumptions: Vec<Lit>,
    /// Unless there are none, it must have one of these too.
    pub one_of: Vec<Lit>,
}

impl Query {
    /// Whether the assignment has what is asked.
    pub fn is_met_by(&self, model: &Bits) -> bool {
        self.assumptions.iter().all(|&lit| model.satisfies(lit))
            && (self.one_of.is_empty() || self.one_of.iter().any(|&lit| model.satisfies(lit)))
    }
}

/// What one portion of work gave.
pub struct Portion {
    /// In rough nanoseconds.
    pub work: u64,
    /// Conflicts met.
    pub conflicts: u64,
    /// The mean length of the clauses that it learnt from them, or 0.
    pub learnt_length: f64,
    /// In the order in which they were found.
    pub models: Vec<Bits>,
    /// Whether there are no more models.
    pub exhausted: bool,
    /// DRAT text, without the empty clause.
    pub lemmas: Vec<u8>,
    /// If it has refuted the clauses, and follows any groups: those that it used.
    pub used: Option<Bits>,
    /// If it has refuted a query: the assumptions that it used.
    pub failed: Option<Vec<Lit>>,
}

/// Takes a portion, and gives the nanoseconds of work for the next, or `None` to end the run.
pub type Pause = Box<dyn FnMut(Portion) -> Option<u64> + Send>;
