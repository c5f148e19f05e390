//! Many runs of a walk, each from a fresh start until a model or a cutoff.
//!
//! Each stage of a step waits for the one before it. So several runs go through each stage
//! together, and the CPU works on one while another waits. A run has its own random stream, so its
//! length does not depend on that.

use std::ops::Range;

use super::step::{Stages, Step};
use crate::{Cnf, Control, Draws, Lit, Random, Result, room_for};

/// Steps of each run between two looks at the control.
const STEPS_A_CHECK: u64 = 16;

/// A range of one experiment's runs.
pub struct Runs<'a> {
    /// The formula.
    pub cnf: &'a Cnf,
    /// Of each run's start.
    pub draws: &'a Draws,
    /// With a run's number, it names the run's random stream.
    pub seed: u64,
    /// The numbers of the runs.
    pub numbers: Range<u64>,
    /// The most steps of a run.
    pub cutoff: u64,
    /// For polling.
    pub control: &'a Control,
}

struct Run<K: Stages> {
    number: u64,
    state: K,
    values: Vec<bool>,
    random: Random,
    steps: u64,
    /// What the stages of the present step have given.
    place: K::Place,
    lit: Option<Lit>,
}

impl Runs<'_> {
    /// Keeps up to `together` runs going. `state` sets one up for an assignment.
    #[inline(always)]
    pub(super) fn lengths<K: Stages, S: Step>(
        &self,
        step: &S,
        together: usize,
        state: &dyn Fn(&[bool]) -> Result<K>,
    ) -> Result<Vec<Option<u64>>> {
        room_for(16 * (self.numbers.end - self.numbers.start) as usize + 8 * self.cnf.width())?;
        let (mut lengths, mut waiting) = (vec![None; self.numbers.clone().count()], self.numbers.clone());
        let mut running =
            waiting.by_ref().take(together).map(|number| self.start(number, state)).collect::<Result<Vec<_>>>()?;
        let (mut notes, mut rounds) = (vec![S::Note::default(); self.cnf.width()], 0u64);
        while !running.is_empty() {
            rounds += 1;
            if rounds.is_multiple_of(STEPS_A_CHECK) {
                self.control.check()?;
            }
            let mut at = 0;
            while let Some(run) = running.get_mut(at) {
                match run.state.draw(&mut run.random) {
                    Some(place) if run.steps < self.cutoff => (run.place, at) = (place, at + 1),
                    place => {
                        lengths[(run.number - self.numbers.start) as usize] =
                            place.is_none().then(|| self.checked(run));
                        match waiting.next() {
                            Some(number) => *run = self.start(number, state)?,
                            None => drop(running.swap_remove(at)),
                        }
                    }
                }
            }
            for run in &mut running {
                run.lit = run.state.choose(step, run.place, &mut notes, &mut run.random);
            }
            for run in &mut running {
                run.steps += 1;
                if let Some(lit) = run.lit {
                    run.values[lit.variable()] = lit.is_positive();
                    run.state.make_true(lit);
                }
            }
        }
        Ok(lengths)
    }

    #[inline(never)]
    fn start<K: Stages>(&self, number: u64, state: &dyn Fn(&[bool]) -> Result<K>) -> Result<Run<K>> {
        self.control.check()?;
        room_for(self.cnf.variables)?;
        let mut random = Random::new(self.seed, number);
        let values: Vec<bool> =
            (0..self.cnf.variables).map(|variable| self.draws.value(variable, &mut random)).collect();
        Ok(Run { number, state: state(&values)?, values, random, steps: 0, place: K::Place::default(), lit: None })
    }

    /// The length of a run that has no false clause.
    #[inline(never)]
    fn checked<K: Stages>(&self, run: &Run<K>) -> u64 {
        let is_true = |lit: &Lit| run.values[lit.variable()] == lit.is_positive();
        let is_model = self.cnf.clauses.iter().all(|clause| clause.iter().fold(false, |any, lit| any | is_true(lit)));
        assert!(is_model, "a model failed its check");
        run.steps
    }
}
