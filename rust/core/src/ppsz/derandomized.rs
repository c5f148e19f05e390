//! Derandomized PPSZ: all strings of guesses, for one order from the sample space.
//!
//! Source: D. Rolf, "Derandomization of PPSZ for Unique-k-SAT", SAT 2005. If the closure has
//! exactly one model, some order of the space leads to it with at most t = ceil(n - lambda n)
//! guesses.
//!
//! Departures: the strings are walked as a tree, with units propagated at once. A guess first takes
//! the value that satisfies more clauses. Variables that are forced after the last guess are still
//! set. Subtrees that need fewer than t guesses are finished in lanes.

use std::sync::Arc;

use super::space::SampleSpace;
use crate::search::Residual;
use crate::search::lanes::LaneTree;
use crate::search::propagate::{Occurrences, TRUE};
use crate::search::tree::{Brancher, Handing, Node, Outcome, Request, Verdict, explore};
use crate::simd::Level;
use crate::{Cnf, Control, Lit, Problem, Result, room_for};

/// About this many more free variables double a subtree.
const VARIABLES_A_DOUBLING: f32 = 4.0;
/// The order is the same in lanes, so the only gain of a small subtree is its shorter formula.
const BEST_LANE_WORK: u64 = 10_000_000;

/// The rules of one tree.
#[derive(Clone, Copy)]
pub struct Guessing {
    /// The limit t on the guesses of a path.
    pub guesses: usize,
    /// Whether a node that is out of guesses makes one attempt to finish, so that a formula with
    /// many models is not missed. This is not in the paper.
    pub descend: bool,
    /// Whether subtrees may go to the lanes.
    pub lanes: bool,
}

/// The kernel of `ppsz --derandomize`.
pub struct Derandomized {
    problem: Arc<Problem>,
    occurrences: Occurrences,
    space: SampleSpace,
    level: Level,
    /// For each variable, the value to guess first: the one that satisfies more clauses.
    first_values: Vec<bool>,
}

impl Derandomized {
    /// `space` must be for the problem's variables.
    pub fn new(problem: Arc<Problem>, space: SampleSpace, level: Level, control: &Control) -> Result<Self> {
        room_for(5 * problem.cnf.variables)?;
        let mut balance = vec![0i32; problem.cnf.variables];
        for lit in problem.cnf.clauses.items() {
            balance[lit.variable()] += if lit.is_positive() { 1 } else { -1 };
        }
        let first_values = balance.into_iter().map(|balance| balance > 0).collect();
        Ok(Self { occurrences: Occurrences::new(&problem.cnf, control)?, problem, space, level, first_values })
    }

    /// Searches part of the tree of the space's member `index`, given as for [`SampleSpace::order`].
    pub fn run(&self, request: &Request, index: &[u64], rules: Guessing, control: &Control) -> Result<Outcome> {
        room_for(24 * self.problem.cnf.variables)?;
        let variables = self.space.order(index).into_iter().map(|variable| variable as usize);
        let order: Vec<Lit> = variables.map(|variable| Lit::new(variable, self.first_values[variable])).collect();
        let mut positions = vec![0; order.len()];
        order.iter().zip(0..).for_each(|(lit, position)| positions[lit.variable()] = position);
        let mut modify =
            Modify { cnf: &self.problem.cnf, order, positions, rules, lanes: LaneTree::new(self.level, 0) };
        explore(&self.problem, &self.occurrences, &mut modify, request, control)
    }
}

struct Modify<'a> {
    cnf: &'a Cnf,
    order: Vec<Lit>,
    positions: Vec<u32>,
    rules: Guessing,
    lanes: LaneTree,
}

impl Brancher for Modify<'_> {
    fn look(&mut self, node: &mut Node) -> Result<Verdict> {
        let rest = &self.order[node.last_decision().map_or(0, |lit| self.positions[lit.variable()] as usize)..];
        let Some(&next) = rest.iter().find(|&&lit| node.propagator.is_free(lit)) else { return Ok(Verdict::Model) };
        let guesses = self.rules.guesses - node.depth();
        if guesses == 0 {
            return if self.rules.descend { descend(rest, node) } else { Ok(accept(self.cnf, node)) };
        }
        let free = self.cnf.variables - node.propagator.trail().len();
        let size = free as f32 / VARIABLES_A_DOUBLING;
        if self.rules.lanes && node.suits_lanes(free, size, BEST_LANE_WORK) {
            let residual = Residual::new(self.cnf, &node.propagator, rest.iter().copied())?;
            let handing = Handing { residual, size, best_work: BEST_LANE_WORK, guesses, take_model: true };
            if let Some(verdict) = node.finish_in_lanes(&mut self.lanes, handing)? {
                return Ok(verdict);
            }
        }
        Ok(Verdict::Branch(next))
    }
}

/// Line 10 of the paper: the guesses succeed if they satisfy every clause, even with variables unset.
fn accept(cnf: &Cnf, node: &mut Node) -> Verdict {
    let open = cnf.first_unsatisfied(|lit| node.propagator.value(lit) == TRUE);
    node.work += 4 * open.unwrap_or(0) as u64;
    open.map_or(Verdict::Model, |_| Verdict::Cut)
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
