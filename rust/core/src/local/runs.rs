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
    /// A run succeeds once it has at most this many false clauses.
    pub target: usize,
    /// For polling.
    pub control: &'a Control,
}

/// How some runs ended. The *energy* of an assignment is its number of false clauses.
#[derive(Default)]
pub struct RunEnds {
    /// Each run's steps, unless it was cut off.
    pub lengths: Vec<Option<u64>>,
    /// Each run's least energy.
    pub energies: Vec<usize>,
    /// By how much the sum of the least energies fell. Entry i is for the steps up to 2^(i/4) that no earlier one has.
    pub falls: Vec<u64>,
}

impl RunEnds {
    #[cold]
    fn note_fall(&mut self, step: u64, fall: usize) {
        let entry = (4.0 * (step as f64).log2()).ceil() as usize;
        self.falls.resize(self.falls.len().max(entry + 1), 0);
        self.falls[entry] += fall as u64;
    }
}

struct Run<K: Stages> {
    number: u64,
    state: K,
    values: Vec<bool>,
    random: Random,
    steps: u64,
    least: usize,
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
    ) -> Result<RunEnds> {
        room_for(24 * (self.numbers.end - self.numbers.start) as usize + 8 * self.cnf.width())?;
        let (count, mut waiting) = (self.numbers.clone().count(), self.numbers.clone());
        let mut ends = RunEnds { lengths: vec![None; count], energies: vec![0; count], falls: Vec::new() };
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
                let (place, energy) = (run.state.draw(&mut run.random), run.state.drawn_among());
                if energy < run.least {
                    if run.steps > 0 {
                        ends.note_fall(run.steps, run.least - energy);
                    }
                    run.least = energy;
                }
                match place {
                    Some(place) if run.steps < self.cutoff && energy > self.target => (run.place, at) = (place, at + 1),
                    _ => {
                        let own = (run.number - self.numbers.start) as usize;
                        ends.lengths[own] = (energy <= self.target).then(|| self.checked(run));
                        ends.energies[own] = run.least;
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
        Ok(ends)
    }

    #[inline(never)]
    fn start<K: Stages>(&self, number: u64, state: &dyn Fn(&[bool]) -> Result<K>) -> Result<Run<K>> {
        self.control.check()?;
        room_for(self.cnf.variables)?;
        let mut random = Random::new(self.seed, number);
        let values: Vec<bool> =
            (0..self.cnf.variables).map(|variable| self.draws.value(variable, &mut random)).collect();
        Ok(Run {
            number,
            state: state(&values)?,
            values,
            random,
            steps: 0,
            least: usize::MAX,
            place: K::Place::default(),
            lit: None,
        })
    }

    /// The length of a run that has reached the target.
    #[inline(never)]
    fn checked<K: Stages>(&self, run: &Run<K>) -> u64 {
        let energy = self.cnf.false_clauses(|lit| run.values[lit.variable()] == lit.is_positive());
        assert!(energy == run.least, "an energy failed its check");
        run.steps
    }
}
