//! A walk that notes its fewest false clauses after every step, and makes an exact number of steps.

use std::sync::Arc;

use super::lists::OccurrenceLists;
use super::rule::{Rule, with_step};
use super::step::{Stages, Step};
use super::walker::Walker;
use crate::{Bits, Control, Live, Problem, Random, Result, room_for};

/// The kernel of `probsat`, `walksat` and `fms` with `best` or a budget. It draws the false clause exactly uniformly.
pub struct WatchedWalk {
    problem: Arc<Problem>,
    rule: Rule,
    tables: OccurrenceLists,
}

/// Where a stretch of the walk ended, and what it met on its way.
pub struct Watched {
    /// The walk can go on from this alone.
    pub assignment: Bits,
    /// Each number of false clauses that was below all before it.
    pub improvements: Vec<usize>,
    /// The assignment with the last of those.
    pub best: Option<Bits>,
    /// The steps of this stretch.
    pub flips: u64,
    /// In rough nanoseconds.
    pub work: u64,
}

/// What a stretch may do.
pub struct Limits {
    /// It ends after this many steps, or after about this many nanoseconds.
    pub flips: u64,
    /// See `flips`.
    pub work: u64,
    /// Only fewer false clauses than these are an improvement.
    pub fewest: usize,
}

/// The best assignment so far. Copying it at each improvement would take quadratic time in a long descent.
struct Best {
    values: Vec<bool>,
    /// The variables that have been flipped since, each once.
    changed: Vec<u32>,
    is_changed: Vec<bool>,
}

impl Best {
    fn note_flip(&mut self, variable: usize) {
        if !std::mem::replace(&mut self.is_changed[variable], true) {
            self.changed.push(variable as u32);
        }
    }

    fn catch_up(&mut self, values: &[bool]) {
        for variable in self.changed.drain(..).map(|variable| variable as usize) {
            (self.values[variable], self.is_changed[variable]) = (values[variable], false);
        }
    }
}

impl WatchedWalk {
    /// No clause may be empty.
    pub fn new(problem: Arc<Problem>, rule: Rule, control: &Control) -> Result<Self> {
        Ok(Self { tables: OccurrenceLists::new(&problem.cnf, control)?, problem, rule })
    }

    /// Walks on from `start`, or from an assignment that the problem's draws give. It ends early at a model.
    pub fn run(
        &self,
        start: Option<&Bits>,
        limits: &Limits,
        random: &mut Random,
        control: &Control,
    ) -> Result<Watched> {
        let Problem { cnf, draws, .. } = &*self.problem;
        room_for(8 * cnf.variables + 8 * cnf.clauses.len())?;
        let value = |variable| start.map_or_else(|| draws.value(variable, random), |start| start.get(variable));
        let values = (0..cnf.variables).map(value).collect();
        with_step!(&self.rule, |step| self.walk(step, values, limits, random, control))
    }

    fn walk<S: Step>(
        &self,
        step: &S,
        mut values: Vec<bool>,
        limits: &Limits,
        random: &mut Random,
        control: &Control,
    ) -> Result<Watched> {
        let cnf = &self.problem.cnf;
        let (mut state, mut notes) = (self.tables.state(cnf, &values)?, vec![S::Note::default(); cnf.width()]);
        let mut best = Best { values: values.clone(), changed: Vec::new(), is_changed: vec![false; values.len()] };
        let (mut improvements, mut fewest, mut flips) = (Vec::new(), limits.fewest, 0);
        loop {
            if state.false_clauses() < fewest {
                fewest = state.false_clauses();
                improvements.push(fewest);
                best.catch_up(&values);
            }
            if flips == limits.flips || state.work(flips) > limits.work {
                break;
            }
            control.check_at(flips as usize)?;
            let Some(clause) = state.draw(random) else { break };
            flips += 1;
            if let Some(lit) = state.choose(step, clause, &mut notes, random) {
                values[lit.variable()] = lit.is_positive();
                best.note_flip(lit.variable());
                state.make_true(lit);
            }
        }
        control.advance(Live::Flips, flips);
        let (best, work) = ((!improvements.is_empty()).then(|| best.values.into_iter().collect()), state.work(flips));
        Ok(Watched { assignment: values.into_iter().collect(), improvements, best, flips, work })
    }
}
