//! Derandomized PPSZ: all strings of guesses, for one order from the sample space.
//!
//! Source: D. Rolf, "Derandomization of PPSZ for Unique-k-SAT", SAT 2005. If the closure has
//! exactly one model, some order of the space leads to it with at most t = ceil(n - lambda n)
//! guesses.
//!
//! Departures: the strings are walked as a tree, with units propagated at once. Variables that are
//! forced after the last guess are still set. With `descend`, a node that is out of guesses makes
//! one attempt to finish, so that a formula with many models is not missed.

use std::sync::Arc;

use super::space::SampleSpace;
use crate::search::propagate::Occurrences;
use crate::search::tree::{Brancher, Node, Outcome, Request, Verdict, explore};
use crate::{Control, Lit, Problem, Result, room_for};

/// The kernel of `ppsz --derandomize`.
pub struct Derandomized {
    problem: Arc<Problem>,
    occurrences: Occurrences,
    space: SampleSpace,
    /// For each variable, the value to guess first: the one that satisfies more clauses.
    first_values: Vec<bool>,
}

impl Derandomized {
    /// `space` must be for the problem's variables.
    pub fn new(problem: Arc<Problem>, space: SampleSpace) -> Result<Self> {
        room_for(5 * problem.cnf.variables)?;
        let mut balance = vec![0i32; problem.cnf.variables];
        for lit in problem.cnf.clauses.items() {
            balance[lit.variable()] += if lit.is_positive() { 1 } else { -1 };
        }
        let first_values = balance.into_iter().map(|balance| balance > 0).collect();
        Ok(Self { occurrences: Occurrences::new(&problem.cnf)?, problem, space, first_values })
    }

    /// Searches part of the tree of the space's member `index`.
    pub fn run(
        &self,
        request: &Request,
        index: u64,
        guesses: usize,
        descend: bool,
        control: &Control,
    ) -> Result<Outcome> {
        room_for(24 * self.problem.cnf.variables)?;
        let variables = self.space.order(&[index]).into_iter().map(|variable| variable as usize);
        let order: Vec<Lit> = variables.map(|variable| Lit::new(variable, self.first_values[variable])).collect();
        let mut positions = vec![0; order.len()];
        order.iter().zip(0..).for_each(|(lit, position)| positions[lit.variable()] = position);
        explore(&self.problem, &self.occurrences, &mut Modify { order, positions, guesses, descend }, request, control)
    }
}

struct Modify {
    order: Vec<Lit>,
    positions: Vec<u32>,
    guesses: usize,
    descend: bool,
}

impl Brancher for Modify {
    fn look(&mut self, node: &mut Node) -> Result<Verdict> {
        let rest = &self.order[node.last_decision().map_or(0, |lit| self.positions[lit.variable()] as usize)..];
        match rest.iter().find(|&&lit| node.propagator.is_free(lit)) {
            None => Ok(Verdict::Model),
            Some(&lit) if node.depth() < self.guesses => Ok(Verdict::Branch(lit)),
            Some(_) if self.descend => descend(rest, node),
            Some(_) => Ok(Verdict::Cut),
        }
    }
}

/// Gives each variable the first value that does not conflict, and never goes back.
fn descend(rest: &[Lit], node: &mut Node) -> Result<Verdict> {
    for &lit in rest {
        node.control.check()?;
        let before = node.propagator.trail().len();
        if node.propagator.is_free(lit) && !node.propagator.assume(lit) {
            node.propagator.undo_to(before);
            if !node.propagator.assume(!lit) {
                return Ok(Verdict::Cut);
            }
        }
    }
    Ok(Verdict::Model)
}
