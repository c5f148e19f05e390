//! The chance of one try: exactly, or guided by known models.

use std::sync::Arc;

use pyksat_core::chance::{self, Critical};
use pyksat_core::simd::Level;
use pyksat_core::walk::Agenda;
use pyksat_core::{self as core, Bits, Random, Result};
use pyo3::prelude::*;

use crate::ppsz::Ppz;
use crate::problem::Problem;
use crate::record::{Kernel, Prepared, kernel, record};
use crate::walk::Walk;
use crate::work::{Control, detached};

#[derive(Clone, Debug, PartialEq, FromPyObject, IntoPyObject)]
pub enum AnyTries {
    Walk(Walk),
    Ppz(Ppz),
}

kernel!(ExactChance { tries: AnyTries });
record!(Models { models: Vec<Vec<u8>> });

impl Kernel for ExactChance {
    fn build(&self, problem: Arc<core::Problem>, _: Level, control: &core::Control) -> Result<Prepared> {
        Ok(match self.tries {
            AnyTries::Walk(ref walk) => {
                let (agenda, steps) = (Agenda::new(&problem.cnf, walk.rule(), control)?, walk.steps);
                Prepared::new(move |_: &Models, control| {
                    Ok(vec![chance::exact_walk(&agenda, &problem.draws, steps, control)?])
                })
            }
            AnyTries::Ppz(Ppz { eager, .. }) => Prepared::new(move |Models { models }, control| {
                let exact =
                    |model: &Vec<u8>| Critical::new(&problem, &Bits::from_bytes(model), eager, control)?.exact(control);
                models.iter().map(exact).collect::<Result<Vec<_>>>()
            }),
        })
    }
}

#[pyfunction]
pub fn chain_states(py: Python<'_>, control: &Control, walk: &Walk, problem: &Problem) -> PyResult<usize> {
    detached(py, || Ok(chance::chain_states(&Agenda::new(&problem.0.cnf, walk.rule(), &control.0)?)))
}

kernel!(GuidedChance { tries: AnyTries });
record!(Guides { models: Vec<Vec<u8>>, seed: u64, first_stream: u64, effort: u64 });

/// For each model, the logarithm of an estimate and its work.
fn for_each_guide(
    estimate: impl Fn(&Bits, u64, &mut Random, &core::Control) -> Result<(f64, u64)> + Send + Sync + 'static,
) -> Prepared {
    Prepared::new(move |&Guides { ref models, seed, first_stream, effort }, control| {
        let one = |(model, stream): (&Vec<u8>, u64)| {
            estimate(&Bits::from_bytes(model), effort, &mut Random::new(seed, stream), control)
        };
        models.iter().zip(first_stream..).map(one).collect::<Result<Vec<_>>>()
    })
}

impl Kernel for GuidedChance {
    fn build(&self, problem: Arc<core::Problem>, _: Level, control: &core::Control) -> Result<Prepared> {
        Ok(match self.tries {
            AnyTries::Walk(ref walk) => {
                let (agenda, steps) = (Agenda::new(&problem.cnf, walk.rule(), control)?, walk.steps);
                for_each_guide(move |model, effort, random, control| {
                    chance::guided_walk(&agenda, &problem.draws, model, steps, effort as usize, random, control)
                })
            }
            AnyTries::Ppz(Ppz { eager, .. }) => for_each_guide(move |model, effort, random, control| {
                Critical::new(&problem, model, eager, control)?.anneal(effort, random, control)
            }),
        })
    }
}
