//! Survey-guided decimation, finished by probSAT.
//!
//! Source: A. Braunstein, M. Mézard and R. Zecchina, "Survey propagation: an algorithm for
//! satisfiability", 2005. A *survey* is the chance, over the clusters of a random formula's models,
//! that a clause warns a variable to satisfy it. An attempt fixes the variables that the surveys are
//! surest of until they say nothing more, and then walks on the rest. No bound is proven, and a
//! failed attempt shows nothing about the formula.
//!
//! After a contradiction, an attempt takes back its later decisions and walks from there. If its
//! walk fails, it walks on the whole formula for a while, which suits formulas that are not random.
//! Later attempts also release fixed variables, fix ever fewer a step, and walk longer.

mod decimation;
mod finish;
mod messages;
mod surveys;

use std::sync::Arc;

use decimation::{Decimation, Pace, Progress};
use finish::Finish;
pub use finish::LEAST_WALK_A_LITERAL;
pub use surveys::{Bias, Surveys};

use crate::local::Weights;
use crate::search::Crew;
use crate::search::propagate::{Occurrences, Propagator};
use crate::simd::Level;
use crate::{Bits, Control, Problem, Random, Result};

/// The part of the free variables that a step of the first attempt fixes.
const FIRST_SHARE: f32 = 0.007;
/// The work of the first attempt's walk for each variable that the surveys left free.
const WALK_A_VARIABLE: u64 = 45_000;

/// What an attempt has done so far.
#[derive(Clone, Default)]
pub struct Report {
    /// Sweeps of survey propagation.
    pub sweeps: u64,
    /// The variables that are fixed now.
    pub fixed: usize,
    /// Of the formula that the last walk was given.
    pub residual_variables: usize,
    /// Of the same formula.
    pub residual_clauses: usize,
    /// Of all walkers.
    pub flips: u64,
    /// In rough nanoseconds.
    pub work: u64,
    /// Whether the surveys have said anything.
    pub informed: bool,
    /// Whether the attempt has ended, with a model or without.
    pub ended: bool,
    /// A model of the problem.
    pub model: Option<Bits>,
}

enum Stage {
    New,
    Decimating(Box<Decimation>),
    Walking(Box<Walking>),
}

/// A walk on what some fixed literals leave. One without any is the attempt's last.
struct Walking {
    fixed: Propagator<Occurrences>,
    finish: Finish,
    /// Of work.
    budget: u64,
}

/// One attempt, which can be continued in portions of work.
pub struct Attempt {
    problem: Arc<Problem>,
    /// How many times slower and more careful it is than the first.
    care: u64,
    level: Level,
    random: Random,
    stage: Stage,
    report: Report,
}

impl Attempt {
    /// Every clause must have two literals or more. `round` is 0 for the quickest attempt.
    pub fn new(problem: Arc<Problem>, round: u32, random: Random, level: Level) -> Self {
        Self { problem, care: 1 << round.min(20), level, random, stage: Stage::New, report: Report::default() }
    }

    /// Goes on for about `work` nanoseconds, or to the end of the decimation or the attempt.
    pub fn advance(&mut self, work: u64, crew: &dyn Crew, control: &Control) -> Result<Report> {
        let end = self.report.work.saturating_add(work);
        while !self.report.ended && self.report.work < end {
            let was_decimating = matches!(self.stage, Stage::Decimating(_));
            self.stage = match std::mem::replace(&mut self.stage, Stage::New) {
                Stage::New => self.start(crew, control)?,
                Stage::Decimating(decimation) => self.decimate(decimation, crew, control)?,
                Stage::Walking(walking) => self.walk(walking, end - self.report.work, crew, control)?,
            };
            // A walk has a least length, and the caller may no longer want it.
            if was_decimating && matches!(self.stage, Stage::Walking(..)) {
                break;
            }
        }
        Ok(self.report.clone())
    }

    /// Goes on to the end of the attempt.
    pub fn complete(mut self, crew: &dyn Crew, control: &Control) -> Result<Report> {
        while !self.report.ended {
            self.advance(u64::MAX, crew, control)?;
        }
        Ok(self.report)
    }

    fn start(&mut self, crew: &dyn Crew, control: &Control) -> Result<Stage> {
        let pace = match self.care {
            1 => Pace { share: FIRST_SHARE, sweeps: 3, releases: false },
            care => Pace { share: 2.0 * FIRST_SHARE / care as f32, sweeps: 2, releases: true },
        };
        let decimation = Decimation::new(&self.problem.cnf, pace, self.level, &mut self.random, crew, control)?;
        Ok(Stage::Decimating(decimation.into()))
    }

    fn decimate(&mut self, mut decimation: Box<Decimation>, crew: &dyn Crew, control: &Control) -> Result<Stage> {
        let progress = decimation.step(crew, control)?;
        let report = &mut self.report;
        (report.sweeps, report.work, report.fixed) = (decimation.sweeps, decimation.work, decimation.fixed().len());
        report.informed = report.fixed > 0;
        if progress == Progress::Going {
            return Ok(Stage::Decimating(decimation));
        }
        let mut fixed = decimation.into_fixed();
        let count = fixed.trail().len();
        let mut budget = WALK_A_VARIABLE * self.care * (self.problem.cnf.variables - count + 10) as u64;
        if progress == Progress::Contradiction {
            let kept = fixed.trail()[..count * 7 / 8].to_vec();
            fixed.undo_to(0);
            assert!(fixed.assume_all(&kept), "they were fixed without a conflict");
            budget = self.report.work / 8;
        }
        self.begin_walk(fixed, budget, crew, control)
    }

    fn begin_walk(
        &mut self,
        fixed: Propagator<Occurrences>,
        budget: u64,
        crew: &dyn Crew,
        control: &Control,
    ) -> Result<Stage> {
        let cnf = &self.problem.cnf;
        // What decimation leaves has many short clauses, which the weight for 3-CNF suits best.
        let weights = if fixed.trail().is_empty() { Weights::suited_to(cnf) } else { Weights::published(3) };
        let finish = Finish::new(cnf, &fixed, weights, self.level, crew.size(), &mut self.random, control)?;
        let report = &mut self.report;
        (report.residual_variables, report.residual_clauses) = (finish.variables(), finish.clauses);
        (report.fixed, report.work) = (fixed.trail().len(), report.work + 20 * cnf.literals() as u64);
        // The budget stands for a number of flips, which take longer on a large formula.
        let budget = (budget as f64 * finish.slowdown()) as u64;
        Ok(Stage::Walking(Walking { fixed, finish, budget }.into()))
    }

    fn walk(&mut self, mut walking: Box<Walking>, portion: u64, crew: &dyn Crew, control: &Control) -> Result<Stage> {
        let Walking { fixed, finish, budget } = &mut *walking;
        let (flips, work, budget) = (finish.flips(), finish.work(), *budget);
        self.report.model = finish.advance(portion.min(budget - work), crew, control)?;
        self.report.flips += finish.flips() - flips;
        self.report.work += finish.work() - work;
        self.report.ended = self.report.model.is_some() || (fixed.trail().is_empty() && finish.work() >= budget);
        if self.report.ended || finish.work() < budget {
            return Ok(Stage::Walking(walking));
        }
        let budget = (self.report.work as f64 / finish.slowdown()) as u64 / 8;
        let Walking { mut fixed, finish, .. } = *walking;
        drop(finish);
        fixed.undo_to(0);
        self.begin_walk(fixed, budget, crew, control)
    }
}
