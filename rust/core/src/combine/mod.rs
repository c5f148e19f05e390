//! Combine: a randomized branching search and the walk, each making up for the other's worst case.
//!
//! Source: D. Rolf, "3-SAT in RTIME(O(1.32793^n))", ECCC TR03-054, 2003. A descent of the search
//! ends in a model, or in a set of variable-disjoint clause patterns. If descents are unlikely,
//! their sets are large, and a large set makes the walk's start much better than uniform.
//! [`Search`] chooses among three such searches. All take 3-CNF only.
//!
//! Departure: the paper alternates one descent with one walk. Here a batch gives both halves about
//! the same number of steps, and its walks use the better of its own best set and a given one.

mod baumer_schuler;
mod branching;
mod descent;
mod exhaust;
mod hssw;
pub mod pattern;
mod refutation;
mod rolf;
pub mod trace;

use std::sync::Arc;

pub use baumer_schuler::Variant;
pub use branching::{PatternSet, Search};
pub use descent::{Chooser, Descent, Tables};
pub use exhaust::{Exhaust, Leaves};
use pattern::Patterns;
pub use rolf::{OPEN_STRINGS, P1, Q1};

use crate::search::batch::{Span, Tally, run_range};
use crate::simd::Level;
use crate::walk::{LANES, Walk};
use crate::{Control, Problem, Random, Result};

/// The flips of the walk, in all lanes together, that take as long as one step of a descent.
const FLIPS_A_STEP: u64 = 32;

/// What a range of batches found.
#[derive(Default)]
pub struct Findings {
    /// The counts of both halves.
    pub tally: Tally,
    /// Whether a descent, and not a walk, found the tally's model.
    pub by_search: bool,
    /// The first of the sets with the highest gain.
    pub best: PatternSet,
    /// Of the least likely descent.
    pub log2_least_probability: f64,
}

/// How many descents a batch makes beside its walks.
#[derive(Clone, Copy)]
pub enum Descents {
    /// As many as take the time of the walks.
    SameTime,
    /// One for each walk, as in the paper.
    Paired,
}

/// The kernel of `hssw`, `baumer-schuler` and `rolf`.
pub struct Combine {
    /// The formula, whose clause numbers a [`PatternSet`] uses.
    pub problem: Arc<Problem>,
    search: Search,
    tables: Tables,
    walk: Walk,
}

impl Combine {
    /// Every clause must have two or three literals.
    pub fn new(problem: Arc<Problem>, search: Search, level: Level, control: &Control) -> Result<Self> {
        let walk = Walk::new(&problem.cnf, 3 * problem.cnf.variables as u64, level, control)?;
        Ok(Self { tables: Tables::new(&problem.cnf, control)?, problem, search, walk })
    }

    /// Small formulas get more walks, because one descent takes as long as many of them.
    pub fn batch_tries(variables: usize) -> u64 {
        if variables > 10_000 { LANES } else { 16 * LANES }
    }

    /// Runs a range of batches. `given` is the sequence of the best set known before them.
    pub fn run(&self, span: &Span, given: &[u32], descents: Descents, control: &Control) -> Result<Findings> {
        let cnf = &self.problem.cnf;
        let (mut descent, mut walker) = (Descent::new(cnf, &self.tables, control)?, self.walk.walker(control)?);
        let mut patterns = Patterns::new(cnf);
        let given_gain = patterns.gain(given);
        let mut findings = Findings::default();
        let tally = run_range(span, Self::batch_tries(cnf.variables), control, |random, tries| {
            let last_step = descent.steps() + tries * 3 * cnf.variables as u64 / FLIPS_A_STEP;
            let is_enough = |made: u64, descent: &Descent| match descents {
                Descents::SameTime => descent.steps() >= last_step,
                Descents::Paired => made >= tries,
            };
            let own = self.search_until(is_enough, span.count_all, &mut descent, &mut patterns, random)?;
            let mut tally = own.tally;
            findings.by_search = tally.model.is_some();
            if !findings.by_search {
                let bias = patterns.bias(if own.best.gain > given_gain { &own.best.sequence } else { given });
                tally.add(walker.walk(tries, &bias, random)?);
            }
            findings.log2_least_probability = findings.log2_least_probability.min(own.log2_least_probability);
            if own.best.gain > findings.best.gain {
                findings.best = own.best;
            }
            Ok(tally)
        })?;
        Ok(Findings { tally, ..findings })
    }

    /// Runs a range of batches without descents, for a run whose search is an [`Exhaust`].
    pub fn walk(&self, span: &Span, given: &[u32], control: &Control) -> Result<Tally> {
        let (mut walker, bias) = (self.walk.walker(control)?, Patterns::new(&self.problem.cnf).bias(given));
        run_range(span, Self::batch_tries(self.problem.cnf.variables), control, |random, tries| {
            walker.walk(tries, &bias, random)
        })
    }

    /// One descent or more. With `walks_only`, their models are ignored.
    fn search_until(
        &self,
        is_enough: impl Fn(u64, &Descent) -> bool,
        walks_only: bool,
        descent: &mut Descent,
        patterns: &mut Patterns,
        random: &mut Random,
    ) -> Result<Findings> {
        let mut own = Findings::default();
        loop {
            own.tally.model = self.search.descend(descent, random)?.filter(|_| !walks_only);
            own.tally.descents += 1;
            own.log2_least_probability = own.log2_least_probability.min(descent.log2_probability);
            own.best.improve(descent, patterns);
            if own.tally.model.is_some() || is_enough(own.tally.descents, descent) {
                return Ok(own);
            }
        }
    }
}
