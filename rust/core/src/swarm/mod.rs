//! A swarm of 256 walks, one in each lane, which share the variable that they look at. No bound is proven for it.
//!
//! Each lane follows a rule like that of focused Metropolis search (S. Seitz, M. Alava and P. Orponen, 2005), in sweeps
//! over the variables. After each *round* of sweeps, a count of the false clauses sets eta, the clauses' weights, the
//! phase, and which lanes are copied.

mod allowance;
mod anneal;
mod census;
mod count;
mod effect;
mod lanes;
mod layout;
mod phase;
mod resample;
mod state;
mod sweep;
#[cfg(test)]
mod tests;
mod thermostat;
mod weights;

use std::sync::Arc;

use allowance::Allowances;
use census::{Census, mean};
pub use lanes::{LANES, Lanes};
use layout::Layout;
use phase::{FAR, Phase};
pub use state::State;
use sweep::Assignments;

use crate::simd::{Level, Quad, Word, with_word};
use crate::{Bits, Cnf, Control, Lists, Live, Problem, Random, Result, room_for};

const SWEEPS_A_ROUND: u64 = 16;
/// With this few false clauses there may well be a model, which annealing is slow to find.
const NEAR: u32 = 2;
/// New weights take effect after this many sweeps, since a new layout costs a few.
const SWEEPS_A_LAYOUT: u64 = 16 * SWEEPS_A_ROUND;

/// The rough nanoseconds that a sweep takes for each slot, each listing of a clause, and each run of those.
const WORK_A_SLOT: f64 = 0.7;
const WORK_A_LISTING: f64 = 1.6;
const WORK_A_RUN: f64 = 22.0;
/// In sweeps, the work of making a layout, and of a round beside its sweeps. A recount is as dear as so many visits.
const LAYOUT_SWEEPS: u64 = 7;
const ROUND_SWEEPS: u64 = 1;
const RECOUNT_VISITS: u64 = 3;

/// What a user may fix.
#[derive(Clone, Copy)]
pub struct Settings {
    /// Above 0 and below 1/2. Without it, the swarm adapts its own.
    pub eta: Option<f64>,
    /// Whether lanes that are ahead are copied.
    pub resample: bool,
    /// Whether clauses that are often false gain weight.
    pub weights: bool,
    /// Whether it looks for the fewest false clauses. It then anneals, unless it has come near a model.
    pub minimizes: bool,
}

/// The kernel of `swarm`.
pub struct Swarm {
    problem: Arc<Problem>,
    settings: Settings,
    level: Level,
    occurrences: Lists<u32>,
    /// With every weight 1.
    plain: Layout,
}

/// Where some sweeps ended.
pub struct Flight {
    /// The swarm can go on from this alone.
    pub state: State,
    /// Those of the last sweep. Their lanes have started again.
    pub models: Vec<Bits>,
    /// The flips of a variable in a false clause, in all lanes.
    pub flips: u64,
    /// In rough nanoseconds.
    pub work: u64,
    /// Each count of a lane's false clauses that was below all before it, with the flips until then.
    pub improvements: Vec<(u64, u32)>,
    /// The assignment with the last of those.
    pub best: Option<Bits>,
}

impl Flight {
    /// No variable may be blank.
    fn note(&mut self, census: &Census) {
        let (&fewest, lane) = census.false_clauses.iter().zip(0..).min().expect("there are lanes");
        if fewest < self.state.fewest {
            (self.state.fewest, self.best) = (fewest, Some(self.state.assignment(lane)));
            self.improvements.push((self.flips, fewest));
        }
    }
}

/// When a flight ends, if it has met no model before.
#[derive(Clone, Copy)]
pub struct Limits {
    /// After about this many nanoseconds.
    pub work: u64,
    /// After the sweep that reaches this many flips. With such a limit, the first and the last assignments count too.
    pub flips: Option<u64>,
    /// At a count that finds no more false clauses than these.
    pub target: u32,
}

impl Limits {
    /// Only this work.
    pub fn of_work(work: u64) -> Self {
        Self { work, flips: None, target: 0 }
    }

    fn end(&self, flight: &Flight) -> bool {
        flight.work > self.work || self.flips.is_some_and(|most| flight.flips >= most) || self.are_reached(flight)
    }

    fn are_reached(&self, flight: &Flight) -> bool {
        !flight.models.is_empty() || (self.target > 0 && flight.state.fewest <= self.target)
    }
}

/// The words that one sweep loads. Its time and the swarm's memory follow this.
pub fn sweep_size(cnf: &Cnf) -> u64 {
    cnf.clauses.iter().map(|clause| clause.len() as u64).map(|length| length * length.saturating_sub(1)).sum()
}

fn sweep_work(layout: &Layout) -> u64 {
    let (slots, runs) = (layout.slots.end() as f64, layout.runs.items().len() as f64);
    1 + (WORK_A_SLOT * slots + WORK_A_LISTING * layout.listed as f64 + WORK_A_RUN * runs) as u64
}

impl Swarm {
    /// No clause may be empty, and [`sweep_size`] must be below 2^28.
    pub fn new(problem: Arc<Problem>, settings: Settings, level: Level, control: &Control) -> Result<Self> {
        let occurrences = layout::occurrences(&problem.cnf, control)?;
        let plain = Layout::new(&problem.cnf, &occurrences, |_| 1, control)?;
        Ok(Self { problem, settings, level, occurrences, plain })
    }

    /// Goes on from `start`, or from random assignments, until a sweep shows a model or a limit is reached.
    pub fn run(&self, start: Option<State>, limits: Limits, random: &mut Random, control: &Control) -> Result<Flight> {
        let (cnf, is_first) = (&self.problem.cnf, start.is_none());
        room_for(8 * size_of::<Lanes>() * cnf.variables + 10 * cnf.clauses.len())?;
        let first_eta = if self.settings.minimizes { anneal::eta(0, SWEEPS_A_ROUND) } else { thermostat::FIRST_ETA };
        let eta = self.settings.eta.unwrap_or(first_eta);
        let state = start.unwrap_or_else(|| State::new(cnf, &self.problem.draws, eta, random));
        let mut flight = Flight { state, models: Vec::new(), flips: 0, work: 0, improvements: Vec::new(), best: None };
        if is_first && limits.flips.is_some() {
            self.count_now(&mut flight);
        }
        let mut weighted = self.weighted_layout(&mut flight, control)?;
        while !limits.are_reached(&flight) {
            let layout = weighted.as_ref().unwrap_or(&self.plain);
            with_word!(self.level, quad, |zero| self.round(zero, layout, &mut flight, limits, random, control))?;
            if self.counts_each(&flight) && flight.models.is_empty() {
                self.count_now(&mut flight);
            }
            if limits.end(&flight) {
                break;
            }
            if flight.state.sweeps.is_multiple_of(SWEEPS_A_LAYOUT) {
                weighted = self.weighted_layout(&mut flight, control)?;
            }
        }
        if flight.models.is_empty() && limits.flips.is_some_and(|most| flight.flips >= most) {
            self.count_now(&mut flight);
        }
        Ok(flight)
    }

    /// In the first round the false clauses fall so quickly that each sweep is worth a count.
    fn counts_each(&self, flight: &Flight) -> bool {
        self.settings.minimizes && flight.state.sweeps < SWEEPS_A_ROUND
    }

    /// Counts the false clauses outside the end of a round.
    fn count_now(&self, flight: &mut Flight) {
        if flight.state.blanks.iter().all(|lanes| *lanes == Lanes::default()) {
            let census = with_word!(self.level, quad, |zero| zero.enabled(
                #[inline(always)]
                || Assignments::new(zero, &flight.state).census(&self.problem.cnf)
            ));
            flight.note(&census);
        }
    }

    fn weighted_layout(&self, flight: &mut Flight, control: &Control) -> Result<Option<Layout>> {
        let blames = &flight.state.blames;
        if blames.iter().all(|&blame| weights::weight(blame) == 1) {
            return Ok(None);
        }
        let layout = Layout::new(&self.problem.cnf, &self.occurrences, |id| weights::weight(blames[id]), control)?;
        flight.work += LAYOUT_SWEEPS * sweep_work(&layout);
        Ok(Some(layout))
    }

    /// The rest of the present round, or less if there is a model or a limit is reached.
    fn round<W: Quad>(
        &self,
        zero: W,
        layout: &Layout,
        flight: &mut Flight,
        limits: Limits,
        random: &mut Random,
        control: &Control,
    ) -> Result<()> {
        let (cnf, sweep_work) = (&self.problem.cnf, sweep_work(layout));
        let phase = Phase::of(&flight.state);
        zero.enabled(
            #[inline(always)]
            || {
                let allowances = Allowances::new(zero, flight.state.eta, random);
                let mut assignments = Assignments::new(zero, &flight.state);
                let (solved, is_over) = loop {
                    control.check()?;
                    let swept = assignments.sweep(layout, &allowances, phase, random);
                    control.advance(Live::Flips, swept.flips);
                    flight.flips += swept.flips;
                    flight.work +=
                        sweep_work + RECOUNT_VISITS * swept.recounts * sweep_work / cnf.variables.max(1) as u64;
                    flight.state.sweeps += 1;
                    let is_over = flight.state.sweeps.is_multiple_of(SWEEPS_A_ROUND);
                    if is_over || swept.solved != Lanes::default() || limits.end(flight) || self.counts_each(flight) {
                        break (swept.solved, is_over);
                    }
                };
                assignments.store(&mut flight.state);
                if solved != Lanes::default() {
                    flight.models = flight.state.take(&solved, random);
                } else if is_over {
                    let census = assignments.census(cnf);
                    if phase != Phase::Melt {
                        flight.note(&census);
                    }
                    self.adapt(&mut flight.state, census, random);
                    flight.work += ROUND_SWEEPS * sweep_work;
                }
                Ok(())
            },
        )
    }

    fn adapt(&self, state: &mut State, census: Census, random: &mut Random) {
        if self.settings.minimizes && state.fewest > NEAR {
            state.eta = self.settings.eta.unwrap_or(anneal::eta(state.sweeps, SWEEPS_A_ROUND));
            return;
        }
        let eta = thermostat::next_eta(state, &census.false_clauses);
        if self.settings.weights {
            weights::add_blame(&mut state.blames, &census);
        }
        state.level = mean(&census.false_clauses);
        state.false_clauses = census.false_clauses;
        let factor = phase::review(state);
        state.eta = self.settings.eta.unwrap_or(thermostat::bounded(eta * factor));
        // Near a model, what helps is that the lanes differ.
        if self.settings.resample && !state.cycles && state.level > FAR {
            resample::resample(state, random);
        }
    }
}
