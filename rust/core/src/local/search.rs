//! Runs a walk: one long one in stretches, or many short ones that are cut off.

use std::ops::Range;
use std::sync::Arc;

use super::kernel::Kernel;
use super::rule::Rule;
use super::runs::{RunEnds, Runs};
use super::walker::Tables;
use crate::search::cache::slowdown;
use crate::simd::Level;
use crate::{Bits, Control, Live, Problem, Random, Result, room_for};

/// Flips between two looks at the control, in nanoseconds of work.
const WORK_A_STRETCH: u64 = 200_000;
/// The rough nanoseconds that a literal adds to the start of a stretch.
const WORK_A_LITERAL: u64 = 3;
/// A flip takes twice as long on this many clauses.
const CACHED_CLAUSES: usize = 100_000;

/// The kernel of `probsat`, `walksat` and `fms`.
pub struct LocalSearch {
    problem: Arc<Problem>,
    rule: Rule,
    tables: Box<dyn Tables>,
    flip_cost: u64,
}

/// Where a stretch of the walk ended.
pub struct Stretch {
    /// The walk can go on from this alone.
    pub assignment: Bits,
    /// Whether the assignment is a model.
    pub solved: bool,
    /// The fewest false clauses at its looks at the control, of which the last is at its end.
    pub fewest: usize,
    /// The steps of this stretch. One whose flip the rule refused counts too.
    pub flips: u64,
    /// In rough nanoseconds.
    pub work: u64,
}

impl LocalSearch {
    /// No clause may be empty.
    pub fn new(problem: Arc<Problem>, rule: Rule, kernel: Kernel, level: Level, control: &Control) -> Result<Self> {
        let tables = kernel.tables(&problem.cnf, level, control)?;
        Ok(Self { flip_cost: kernel.cost(&problem.cnf), problem, rule, tables })
    }

    /// How many times as long a flip takes as it would with all tables in the cache.
    pub fn slowdown(&self) -> f64 {
        slowdown(self.problem.cnf.clauses.len(), CACHED_CLAUSES)
    }

    /// Walks on from `start`, or from an assignment that the problem's draws give, for about `work` nanoseconds.
    pub fn run(&self, start: Option<&Bits>, work: u64, random: &mut Random, control: &Control) -> Result<Stretch> {
        self.run_while(start, |spent| spent <= work, random, control)
    }

    /// As [`Self::run`], for as long as `goes_on` says so of the work so far.
    pub fn run_while(
        &self,
        start: Option<&Bits>,
        goes_on: impl Fn(u64) -> bool,
        random: &mut Random,
        control: &Control,
    ) -> Result<Stretch> {
        let cnf = &self.problem.cnf;
        room_for(cnf.variables)?;
        let value =
            |variable| start.map_or_else(|| self.problem.draws.value(variable, random), |start| start.get(variable));
        let mut values: Vec<bool> = (0..cnf.variables).map(value).collect();
        let mut walker = self.tables.walker(cnf, &values)?;
        let stretch = WORK_A_STRETCH.div_ceil(self.flip_cost);
        let (mut flips, mut spent, mut solved, mut fewest) = (0, 0, false, usize::MAX);
        while !solved && goes_on(spent) {
            control.check()?;
            let made = walker.walk(&mut values, stretch, &self.rule, random);
            control.advance(Live::Flips, made);
            flips += made;
            spent = (walker.work(flips) as f64 * self.slowdown()) as u64;
            solved = made < stretch;
            fewest = fewest.min(walker.false_clauses());
        }
        let work = spent + WORK_A_LITERAL * cnf.literals() as u64;
        Ok(Stretch { assignment: values.into_iter().collect(), solved, fewest, flips, work })
    }

    /// For each of these runs, the steps from a fresh start to `target` false clauses, unless they are over `cutoff`.
    pub fn run_lengths(
        &self,
        seed: u64,
        numbers: Range<u64>,
        cutoff: u64,
        target: usize,
        control: &Control,
    ) -> Result<RunEnds> {
        let Problem { cnf, draws, .. } = &*self.problem;
        self.tables.run_lengths(&self.rule, &Runs { cnf, draws, seed, numbers, cutoff, target, control })
    }
}
