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

use crate::search::cache::slowdown;
use crate::search::lanes::LaneTree;
use crate::search::propagate::Occurrences;
use crate::search::size;
use crate::search::tree::{Brancher, Node, Outcome, Request, Verdict, explore};
use crate::simd::{Key, Level, Quad, with_word};
use crate::{Bits, Cnf, Control, Lit, Problem, Random, Result, room_for};

/// With more free variables than this, one look also ranks the next decisions. A look reads the
/// whole formula, so a large easy one would otherwise take quadratic time.
const LARGE: usize = 4096;
const VARIABLES_A_DECISION: usize = 16;
/// The nanoseconds of a counted one outside the lanes, midway between AVX2 and AVX-512.
const LOOK_PACE: f64 = 1.4;
/// A look takes twice as long for each clause on this many variables.
const CACHED_VARIABLES: usize = 50_000;
/// The work that a literal adds to the start of a piece.
const WORK_A_LITERAL: u64 = 4;

/// The kernel of `lookahead`.
pub struct Lookahead {
    problem: Arc<Problem>,
    occurrences: Occurrences,
    level: Level,
}

impl Lookahead {
    /// Indexes the problem.
    pub fn new(problem: Arc<Problem>, level: Level, control: &Control) -> Result<Self> {
        Ok(Self { occurrences: Occurrences::new(&problem.cnf, control)?, problem, level })
    }

    /// With `listed`, each assignment of those variables that has a model gives a leaf. If they are
    /// not all the variables, two pieces may give the same assignment.
    pub fn run(&self, request: &Request, listed: Option<&Bits>, control: &Control) -> Result<Outcome> {
        with_word!(self.level, quad, |zero| {
            explore(&self.problem, &self.occurrences, &mut self.looker(zero, listed)?, request, control)
        })
    }

    /// Estimates the work of the tree that [`Self::run`] searches.
    pub fn probe(
        &self,
        request: &size::Request,
        listed: Option<&Bits>,
        random: &mut Random,
        control: &Control,
    ) -> Result<size::Estimate> {
        with_word!(self.level, quad, |zero| {
            size::probe(&self.problem, &self.occurrences, &mut self.looker(zero, listed)?, request, random, control)
        })
    }

    fn looker<'a, W: Quad>(&'a self, zero: W, listed: Option<&'a Bits>) -> Result<Looker<'a, W>> {
        let cnf = &self.problem.cnf;
        room_for(216 * cnf.variables + 16 * cnf.clauses.len() + 16 * cnf.literals())?;
        Ok(Looker {
            zero,
            listed,
            cnf,
            lanes: LaneTree::new(self.level, subtree::CANDIDATES),
            reduced: Reduced::new(cnf),
            weights: Weights::new(cnf.variables),
            probes: Probes::new(zero, cnf.variables),
            candidates: Vec::new(),
            planned: Vec::new(),
            last_depth: 0,
        })
    }
}

struct Looker<'a, W> {
    zero: W,
    listed: Option<&'a Bits>,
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
    /// Midway between AVX2 and AVX-512.
    const LANE_PACE: f64 = 2.4;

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
        let verdict = self.zero.enabled(
            #[inline(always)]
            || self.look_ahead(node),
        )?;
        Ok(match verdict {
            Verdict::Branch(lit) if !self.lists_both_values(lit) => {
                let best = self.free_listed().max_by_key(|&key| self.weights.promise(key).to_bits());
                Verdict::Branch(best.map_or(lit, |key| self.weights.likelier(key.lit())))
            }
            other => other,
        })
    }

    fn lists_both_values(&self, decision: Lit) -> bool {
        self.listed.is_none_or(|listed| listed.get(decision.variable()))
    }

    fn nanoseconds(&self, counted: u64) -> u64 {
        let counted = counted + WORK_A_LITERAL * self.cnf.literals() as u64;
        (LOOK_PACE * slowdown(self.cnf.variables, CACHED_VARIABLES) * counted as f64) as u64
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
            if self.listed.is_none() && self.reduced.free().len() > LARGE {
                self.reduced.keep_variables(|variable| self.weights.occurs(variable));
            }
            self.preselect();
            let chosen = &self.candidates[..self.candidates.len().min(VARIABLES)];
            self.probes.start(&self.reduced, chosen.iter().map(|&rank| Lit::of_rank(rank)));
            let assigned = node.propagator.trail().len();
            if !self.probes.propagate(&self.reduced, node)? {
                return Ok(Verdict::Conflict);
            }
            if node.propagator.trail().len() > assigned {
                self.reduced.update(node)?;
            }
            self.weights.refine(&self.reduced, node)?;
            if let Some(lit) = self.probes.best_decision(&self.reduced, &self.weights, node)? {
                let must_list = self.free_listed().next().is_some();
                let finished =
                    subtree::finish(self.cnf, &self.reduced, &mut self.weights, &mut self.lanes, must_list, node)?;
                return Ok(finished.unwrap_or(Verdict::Branch(lit)));
            }
        }
    }

    fn free_listed(&self) -> impl Iterator<Item = Key> {
        let free = if self.listed.is_some() { self.reduced.free() } else { &[] };
        free.iter().copied().filter(|variable| self.lists_both_values(variable.lit()))
    }

    /// Every clause is satisfied.
    fn finish(&mut self) -> Verdict {
        if self.listed.is_some() {
            self.planned = self.free_listed().map(|variable| !variable.lit()).collect();
        }
        self.planned.pop().map_or(Verdict::Model, Verdict::Branch)
    }

    /// Moves the most promising variables to the front of the candidates.
    #[inline(always)]
    fn preselect(&mut self) {
        let weights = &self.weights;
        let occurring = self.reduced.free().iter().filter(|&&variable| weights.occurs(variable));
        let rank = |&key: &Key| key.lit().ranked(!weights.promise(key).to_bits());
        self.candidates.clear();
        self.candidates.extend(occurring.map(rank));
        if self.candidates.len() > LARGE {
            let count = (self.candidates.len() / VARIABLES_A_DECISION).max(VARIABLES);
            self.candidates.select_nth_unstable(count).0.sort_unstable();
            self.planned.clear();
            self.planned
                .extend(self.candidates[..count].iter().rev().map(|&rank| weights.likelier(Lit::of_rank(rank))));
            self.planned.retain(|lit| self.listed.is_none_or(|listed| listed.get(lit.variable())));
        } else if self.candidates.len() > VARIABLES {
            self.candidates.select_nth_unstable(VARIABLES);
        }
    }
}
