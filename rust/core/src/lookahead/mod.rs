//! A complete search that looks ahead on many literals at once, one in each lane.
//!
//! Method: M. Heule and H. van Maaren, "Look-ahead based SAT solvers", Handbook of Satisfiability,
//! 2009, with the recursive weights of Mijnders, de Wilde and Heule, 2010. At each node the most
//! promising variables are propagated with both values. A literal that conflicts has failed, and
//! is made false. The search then branches on the variable whose two values shorten the most
//! clauses, by weight.
//!
//! Subtrees of a few milliseconds are finished with one node in each lane, unless a proof is wanted.
//!
//! Every level uses 256 lanes, so that the tree is the same on every CPU.

mod probe;
mod reduced;
mod subtree;
mod sums;
mod weights;

use std::sync::Arc;

use probe::{Probes, VARIABLES};
use reduced::Reduced;
use weights::Weights;

use crate::search::lanes::LaneTree;
use crate::search::propagate::Occurrences;
use crate::search::tree::{Brancher, Node, Outcome, Request, Verdict, explore};
use crate::simd::{Key, Level, Quad, with_word};
use crate::{Cnf, Control, Lit, Problem, Result, room_for};

/// With more free variables than this, one look also ranks the next decisions. A look reads the
/// whole formula, so a large easy one would otherwise take quadratic time.
const LARGE: usize = 4096;
const VARIABLES_A_DECISION: usize = 16;

/// The kernel of `lookahead`.
pub struct Lookahead {
    problem: Arc<Problem>,
    occurrences: Occurrences,
    level: Level,
}

impl Lookahead {
    /// Indexes the problem.
    pub fn new(problem: Arc<Problem>, level: Level) -> Result<Self> {
        Ok(Self { occurrences: Occurrences::new(&problem.cnf)?, problem, level })
    }

    /// With `total`, every model is a leaf of its own.
    pub fn run(&self, request: &Request, total: bool, control: &Control) -> Result<Outcome> {
        let cnf = &self.problem.cnf;
        room_for(216 * cnf.variables + 16 * cnf.clauses.len() + 16 * cnf.literals())?;
        with_word!(self.level, quad, |zero| {
            let mut looker = Looker {
                zero,
                total,
                cnf,
                lanes: LaneTree::new(self.level, subtree::CANDIDATES),
                reduced: Reduced::new(cnf),
                weights: Weights::new(cnf.variables),
                probes: Probes::new(zero, cnf.variables),
                candidates: Vec::new(),
                planned: Vec::new(),
                last_depth: 0,
            };
            explore(&self.problem, &self.occurrences, &mut looker, request, control)
        })
    }
}

struct Looker<'a, W> {
    zero: W,
    total: bool,
    cnf: &'a Cnf,
    lanes: LaneTree,
    reduced: Reduced<'a>,
    weights: Weights,
    probes: Probes<W>,
    /// The promise of a variable in the high half, and its positive literal in the low half.
    candidates: Vec<u64>,
    /// Decisions to take without a look, the last first.
    planned: Vec<Lit>,
    last_depth: usize,
}

impl<W: Quad> Brancher for Looker<'_, W> {
    fn look(&mut self, node: &mut Node) -> Result<Verdict> {
        self.reduced.enter(node.depth());
        if node.depth() <= std::mem::replace(&mut self.last_depth, node.depth()) {
            self.planned.clear();
        }
        while let Some(lit) = self.planned.pop() {
            if node.propagator.is_free(lit) {
                return Ok(Verdict::Branch(lit));
            }
        }
        self.zero.enabled(
            #[inline(always)]
            || self.look_ahead(node),
        )
    }
}

impl<W: Quad> Looker<'_, W> {
    #[inline(always)]
    fn look_ahead(&mut self, node: &mut Node) -> Result<Verdict> {
        loop {
            self.reduced.update(node)?;
            if self.reduced.is_empty() {
                return Ok(self.finish());
            }
            self.weights.refine(&self.reduced, node)?;
            if !self.total && self.reduced.free().len() > LARGE {
                self.reduced.keep_variables(|variable| self.weights.occurs(variable));
            }
            self.preselect();
            let chosen = &self.candidates[..self.candidates.len().min(VARIABLES)];
            self.probes.start(&self.reduced, chosen.iter().map(|&rank| ranked(rank)));
            let assigned = node.propagator.trail().len();
            if !self.probes.propagate(&self.reduced, node)? {
                return Ok(Verdict::Conflict);
            }
            if node.propagator.trail().len() > assigned {
                self.reduced.update(node)?;
            }
            self.weights.refine(&self.reduced, node)?;
            if let Some(lit) = self.probes.best_decision(&self.reduced, &self.weights, node)? {
                let finished =
                    subtree::finish(self.cnf, &self.reduced, &mut self.weights, &mut self.lanes, self.total, node)?;
                return Ok(finished.unwrap_or(Verdict::Branch(lit)));
            }
        }
    }

    /// Every clause is satisfied.
    fn finish(&mut self) -> Verdict {
        if self.total {
            self.planned.extend(self.reduced.free().iter().map(|variable| !variable.lit()));
        }
        self.planned.pop().map_or(Verdict::Model, Verdict::Branch)
    }

    /// Moves the most promising variables to the front of the candidates.
    #[inline(always)]
    fn preselect(&mut self) {
        let weights = &self.weights;
        let occurring = self.reduced.free().iter().filter(|&&variable| weights.occurs(variable));
        let rank = |&key: &Key| u64::from(!weights.promise(key).to_bits()) << 32 | key.lit().index() as u64;
        self.candidates.clear();
        self.candidates.extend(occurring.map(rank));
        if self.candidates.len() > LARGE {
            let count = (self.candidates.len() / VARIABLES_A_DECISION).max(VARIABLES);
            self.candidates.select_nth_unstable(count).0.sort_unstable();
            self.planned.clear();
            self.planned.extend(self.candidates[..count].iter().rev().map(|&rank| weights.likelier(ranked(rank))));
        } else if self.candidates.len() > VARIABLES {
            self.candidates.select_nth_unstable(VARIABLES);
        }
    }
}

fn ranked(rank: u64) -> Lit {
    Lit::from_index(rank as u32 as usize)
}
