//! Root simplification: from a formula as read to the one that an algorithm sees, and back.

use std::sync::Arc;

use super::propagate::{FALSE, Occurrences, Propagator, TRUE};
use crate::{Bits, Cnf, Control, Lists, Lit, Problem, Result};

/// What is left of a formula once its unit clauses are propagated.
pub struct Root {
    /// Every clause has two literals or more.
    pub problem: Arc<Problem>,
    /// The propagated literals, in the input's numbering.
    pub fixed: Vec<Lit>,
}

impl Root {
    /// `None` if propagation refutes the formula under the `assumptions`.
    pub fn new(formula: &Cnf, assumptions: &[Lit], control: &Control) -> Result<Option<Self>> {
        let tidy = Problem::tidy(formula, assumptions)?;
        if tidy.cnf.clauses.iter().all(|clause| clause.len() > 1) {
            return Ok(Some(Self { problem: tidy.into(), fixed: Vec::new() }));
        }
        control.check()?;
        let occurrences = Occurrences::new(&tidy.cnf)?;
        let propagator = Propagator::new(&occurrences)?;
        if !propagator.consistent() {
            return Ok(None);
        }
        control.check()?;
        let mut clauses = Lists::default();
        for clause in tidy.cnf.clauses.iter() {
            if clause.iter().all(|&lit| propagator.value(lit) != TRUE) {
                clauses.push_list(clause.iter().copied().filter(|&lit| propagator.value(lit) != FALSE))?;
            }
        }
        let fixed = propagator.trail().iter().map(|&lit| tidy.named(lit)).collect();
        Ok(Some(Self { problem: Problem::renumbered(clauses, |variable| tidy.names[variable])?.into(), fixed }))
    }

    /// Turns a model of the problem into one of the input. The variables that are neither fixed
    /// nor in the problem take the bits of `free_values`, lowest first; the caller keeps that
    /// number below 2 to the power of their count.
    pub fn lift(&self, model: &Bits, mut free_values: u64) -> Bits {
        let (mut lifted, mut bound) = (Bits::default(), Bits::default());
        let solved = (0..self.problem.cnf.variables).map(|variable| self.problem.named(model.literal(variable)));
        for lit in solved.chain(self.fixed.iter().copied()) {
            bound.insert(lit.variable());
            if lit.is_positive() {
                lifted.insert(lit.variable());
            }
        }
        for variable in (0..).filter(|&variable| !bound.get(variable)) {
            if free_values == 0 {
                break;
            }
            if free_values & 1 == 1 {
                lifted.insert(variable);
            }
            free_values >>= 1;
        }
        lifted
    }
}
