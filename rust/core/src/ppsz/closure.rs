//! The result of bounded resolution.

use crate::search::propagate::{Occurrences, Propagator};
use crate::{Control, Lists, Lit, Problem, Result};

/// A formula with its resolvents, and without the clauses that they subsume.
pub struct Closure {
    /// It has the models, the variables and the names of the input.
    pub problem: Problem,
    /// Every resolvent that was kept, in an order in which each follows by unit propagation.
    pub resolvents: Lists<Lit>,
}

impl Closure {
    /// Whether unit propagation refutes the closure.
    pub fn refuted(&self, control: &Control) -> Result<bool> {
        if self.problem.cnf.clauses.iter().all(|clause| clause.len() > 1) {
            return Ok(false);
        }
        Ok(!Propagator::new(&Occurrences::new(&self.problem.cnf, control)?)?.consistent())
    }
}
