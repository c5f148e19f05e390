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
        let tidy = Problem::tidy(formula, assumptions, control)?;
        if tidy.cnf.clauses.iter().all(|clause| clause.len() > 1) {
            return Ok(Some(Self { problem: tidy.into(), fixed: Vec::new() }));
        }
        let occurrences = Occurrences::new(&tidy.cnf, control)?;
        let propagator = Propagator::new(&occurrences)?;
        if !propagator.consistent() {
            return Ok(None);
        }
        let mut clauses = Lists::default();
        for (step, clause) in tidy.cnf.clauses.iter().enumerate() {
            control.check_at(step)?;
            if clause.iter().all(|&lit| propagator.value(lit) != TRUE) {
                clauses.push_list(clause.iter().copied().filter(|&lit| propagator.value(lit) != FALSE))?;
            }
        }
        let fixed = propagator.trail().iter().map(|&lit| tidy.named(lit)).collect();
        Ok(Some(Self {
            problem: Problem::renumbered(clauses, |variable| tidy.names[variable], control)?.into(),
            fixed,
        }))
    }

    /// Sorts some of the input's variables: a set of those in the problem, by its numbers, and a
    /// list of those that are neither there nor fixed.
    pub fn split(&self, variables: impl Iterator<Item = usize>) -> (Bits, Vec<usize>) {
        let (mut fixed, mut inside, mut free) = (Bits::default(), Bits::default(), Vec::new());
        self.fixed.iter().for_each(|lit| fixed.insert(lit.variable()));
        for variable in variables.filter(|&variable| !fixed.get(variable)) {
            match self.problem.names.binary_search(&(variable as u32)) {
                Ok(own) => inside.insert(own),
                // No list of models could ever reach a later one.
                Err(_) if free.len() < 63 => free.push(variable),
                Err(_) => {}
            }
        }
        (inside, free)
    }

    /// Turns a model of the problem into one of the input. Of the variables that are neither fixed
    /// nor in the problem, `true_free` are true.
    pub fn lift(&self, model: &Bits, true_free: &[usize]) -> Bits {
        let mut lifted = Bits::default();
        let solved = (0..self.problem.cnf.variables).map(|variable| self.problem.named(model.literal(variable)));
        let true_bound = solved.chain(self.fixed.iter().copied()).filter(|lit| lit.is_positive());
        true_bound.map(Lit::variable).chain(true_free.iter().copied()).for_each(|variable| lifted.insert(variable));
        lifted
    }
}
