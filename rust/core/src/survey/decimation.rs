//! Fixes the variables that the surveys are surest of, a few at a time.

use std::ops::Range;

use super::messages::at_least;
use super::surveys::Surveys;
use crate::search::Crew;
use crate::search::propagate::{Occurrences, Propagator};
use crate::simd::Level;
use crate::{Cnf, Control, Lit, Live, Random, Result};

/// The sweeps before the first variable is fixed.
const FIRST_SWEEPS: u64 = 20;
/// The clauses are compacted when this part of their variables is pinned.
const PINNED_SHARE: usize = 8;
/// The rough nanoseconds of an occurrence in a sweep.
const WORK_AN_OCCURRENCE: u64 = 5;
/// A literal's doubt is the share of the clusters that force it false, plus this much of those that leave it free.
const FREEDOM_WEIGHT: f32 = 0.03;
/// The surveys say nothing once the mean variable is forced with less than this chance.
const SILENCE: f64 = 0.01;
/// Ranking fewer variables is not worth a thread.
const VARIABLES_A_SHARE: usize = 4000;
/// A release comes after this many steps, and takes back this part of what they fixed.
const STEPS_A_RELEASE: u64 = 3;
const RELEASED_SHARE: f32 = 0.7;

/// How carefully an attempt decimates.
#[derive(Clone, Copy)]
pub struct Pace {
    /// The part of the free variables that one step fixes.
    pub share: f32,
    /// The sweeps before each step. The surveys need not converge in them.
    pub sweeps: u64,
    /// Whether fixed variables are freed again. That is slower, and goes closer to the threshold.
    pub releases: bool,
}

/// Where a step has led.
#[derive(PartialEq)]
pub enum Progress {
    Going,
    /// The surveys say nothing more.
    Silent,
    /// Propagation conflicts. The last decision was taken back.
    Contradiction,
}

pub struct Decimation {
    surveys: Surveys,
    pace: Pace,
    /// The fixed literals, closed under propagation.
    propagator: Propagator<Occurrences>,
    variables: usize,
    pub sweeps: u64,
    /// In rough nanoseconds.
    pub work: u64,
}

impl Decimation {
    pub fn new(
        cnf: &Cnf,
        pace: Pace,
        level: Level,
        random: &mut Random,
        crew: &dyn Crew,
        control: &Control,
    ) -> Result<Self> {
        let (propagator, surveys) = crew.both(
            || Propagator::new(Occurrences::new(cnf, control)?),
            || Surveys::new(cnf, level, random, crew, control),
        )?;
        Ok(Self { surveys, pace, propagator, variables: cnf.variables, sweeps: 0, work: 20 * cnf.literals() as u64 })
    }

    /// The fixed literals, in the order in which they were fixed.
    pub fn fixed(&self) -> &[Lit] {
        self.propagator.trail()
    }

    /// Lets go of the surveys.
    pub fn into_fixed(self) -> Propagator<Occurrences> {
        self.propagator
    }

    /// One sweep, and after enough of them a round of fixing.
    pub fn step(&mut self, crew: &dyn Crew, control: &Control) -> Result<Progress> {
        self.surveys.sweep(crew, control)?;
        control.advance(Live::Sweeps, 1);
        self.sweeps += 1;
        self.work += 200 + WORK_AN_OCCURRENCE * self.surveys.occurrences() as u64;
        if self.sweeps < FIRST_SWEEPS || !self.sweeps.is_multiple_of(self.pace.sweeps) {
            return Ok(Progress::Going);
        }
        if self.pace.releases && self.sweeps.is_multiple_of(STEPS_A_RELEASE * self.pace.sweeps) {
            self.release(crew)?;
        }
        let Some(surest) = self.surest(crew)? else { return Ok(Progress::Silent) };
        let first = self.fixed().len();
        for lit in surest {
            let before = self.fixed().len();
            if self.propagator.is_free(lit) && !self.propagator.assume(lit) {
                self.propagator.undo_to(before);
                return Ok(Progress::Contradiction);
            }
        }
        self.surveys.pin(&self.propagator.trail()[first..]);
        if !self.pace.releases && PINNED_SHARE * self.surveys.pins() > self.free() {
            self.work += 4 * WORK_AN_OCCURRENCE * self.surveys.occurrences() as u64;
            self.surveys.compact(self.propagator.values(), crew, control)?;
        }
        Ok(Progress::Going)
    }

    /// Frees the fixed variables that the surveys now doubt most, as Marino, Parisi and Ricci-Tersenghi
    /// do (2016). That needs their clauses, so the formula is never compacted.
    fn release(&mut self, crew: &dyn Crew) -> Result<()> {
        // It follows the rounded step, or a small formula would get back more than was fixed, for ever.
        let count = ((self.step_size() as u64 * STEPS_A_RELEASE) as f32 * RELEASED_SHARE) as usize;
        if self.fixed().len() < 4 * count {
            return Ok(());
        }
        self.work += 2 * WORK_AN_OCCURRENCE * self.surveys.occurrences() as u64;
        self.surveys.unpin(crew)?;
        let doubted = |&lit: &Lit| ranked(lit, self.surveys.bias(lit.variable()).against(lit));
        let mut ranks: Vec<u64> = self.fixed().iter().map(doubted).collect();
        let kept = ranks.len() - count;
        ranks.select_nth_unstable(kept);
        self.propagator.undo_to(0);
        assert!(
            ranks[..kept].iter().all(|&rank| self.propagator.assume(Lit::of_rank(rank))),
            "they did not conflict before"
        );
        self.surveys.pin(self.propagator.trail());
        Ok(())
    }

    fn free(&self) -> usize {
        self.variables - self.fixed().len()
    }

    /// The variables that one step fixes.
    fn step_size(&self) -> usize {
        ((self.free() as f32 * self.pace.share) as usize).max(1)
    }

    /// The literals to fix next. `None` if the surveys say nothing.
    fn surest(&mut self, crew: &dyn Crew) -> Result<Option<Vec<Lit>>> {
        self.work += 10 * self.free() as u64;
        let (count, size) = (self.step_size(), self.variables.div_ceil(crew.size()).max(VARIABLES_A_SHARE));
        let share = |first| (first..self.variables.min(first + size), Ranking::default());
        let mut shares: Vec<_> = (0..self.variables).step_by(size).map(share).collect();
        crew.each(&mut shares, |(variables, ranking)| {
            *ranking = Ranking::new(&self.surveys, &self.propagator, variables.clone(), count);
            Ok(())
        })?;
        let forced: f64 = shares.iter().map(|(_, ranking)| ranking.forced).sum();
        if forced <= SILENCE * self.free() as f64 {
            return Ok(None);
        }
        let mut ranks: Vec<u64> = shares.into_iter().flat_map(|(_, ranking)| ranking.surest).collect();
        ranks.sort_unstable();
        Ok(Some(ranks[..count].iter().map(|&rank| Lit::of_rank(rank)).collect()))
    }
}

/// What the surveys say of some free variables.
#[derive(Default)]
struct Ranking {
    /// The ranks of the least doubted literals, in no order.
    surest: Vec<u64>,
    /// The sum of the variables' chances to be forced.
    forced: f64,
}

impl Ranking {
    /// Of those `variables` that are not `fixed`, it keeps `count` literals at most.
    fn new(surveys: &Surveys, fixed: &Propagator<Occurrences>, variables: Range<usize>, count: usize) -> Self {
        // A branch on whether a variable is free could not be predicted.
        let (mut free, mut length) = (vec![0; variables.len()], 0);
        for variable in variables {
            free[length] = variable as u32;
            length += usize::from(fixed.is_free(Lit::new(variable, true)));
        }
        let mut forced = 0.0;
        let rank = |&variable: &u32| {
            let bias = surveys.bias(variable as usize);
            let lit = Lit::new(variable as usize, bias.positive > bias.negative);
            forced += f64::from(bias.positive + bias.negative);
            ranked(lit, bias.against(lit) + FREEDOM_WEIGHT * at_least(1.0 - bias.positive - bias.negative, 0.0))
        };
        let mut surest: Vec<u64> = free[..length].iter().map(rank).collect();
        if count < surest.len() {
            surest.select_nth_unstable(count);
            surest.truncate(count);
        }
        Self { surest, forced }
    }
}

/// A literal in a number that sorts by its doubt, which must not be negative.
fn ranked(lit: Lit, doubt: f32) -> u64 {
    lit.ranked(doubt.to_bits())
}
