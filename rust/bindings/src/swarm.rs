//! The swarm of walks in lanes.

use std::sync::Arc;

use pyksat_core::simd::Level;
use pyksat_core::swarm::{self, Lanes, Limits, Settings, State};
use pyksat_core::{Control, Problem, Random, Result};

use crate::packing::model_bytes;
use crate::record::{Kernel, Prepared, kernel, record};

kernel!(Swarm { eta: Option<f64>, resample: bool, weights: bool, minimizes: bool });
record!(SwarmState {
    values: Vec<Lanes>,
    blanks: Vec<Lanes>,
    blames: Vec<u32>,
    false_clauses: Vec<u32>,
    level: f64,
    fewest: u32,
    cycles: bool,
    debts: Vec<u32>,
    eta: f64,
    sweeps: u64
});
record!(Flight { seed: u64, stream: u64, start: Option<SwarmState>, work: u64, flips: Option<u64>, target: u32 });
record!(FlightEnd {
    state: SwarmState,
    models: Vec<Vec<u8>>,
    sweeps: u64,
    flips: u64,
    work: u64,
    improvements: Vec<(u64, u32)>,
    best: Option<Vec<u8>>
});

/// The two kinds of state have the same fields.
macro_rules! convert {
    ($value:expr, $from:ident => $to:ident) => {{
        let $from { values, blanks, blames, false_clauses, level, fewest, cycles, debts, eta, sweeps } = $value;
        $to { values, blanks, blames, false_clauses, level, fewest, cycles, debts, eta, sweeps }
    }};
}

impl Kernel for Swarm {
    fn build(&self, problem: Arc<Problem>, level: Level, control: &Control) -> Result<Prepared> {
        let &Self { eta, resample, weights, minimizes } = self;
        let swarm = swarm::Swarm::new(problem, Settings { eta, resample, weights, minimizes }, level, control)?;
        Ok(Prepared::new(move |flight: &Flight, control| {
            let start = flight.start.clone().map(|state| convert!(state, SwarmState => State));
            let before = start.as_ref().map_or(0, |state| state.sweeps);
            let limits = Limits { work: flight.work, flips: flight.flips, target: flight.target };
            let end = swarm.run(start, limits, &mut Random::new(flight.seed, flight.stream), control)?;
            Ok(FlightEnd {
                sweeps: end.state.sweeps - before,
                state: convert!(end.state, State => SwarmState),
                models: end.models.iter().map(model_bytes).collect(),
                flips: end.flips,
                work: end.work,
                improvements: end.improvements,
                best: end.best.as_ref().map(model_bytes),
            })
        }))
    }
}
