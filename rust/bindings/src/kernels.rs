//! The restarting algorithms. Each is built once for a problem, and runs ranges of batches.

use pyksat_core::batch::{self, Span};
use pyksat_core::simd::Level;
use pyksat_core::walk;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::problem::Problem;
use crate::work::{Control, detached};

#[pyfunction]
pub fn simd_levels() -> Vec<&'static str> {
    Level::available().into_iter().map(Level::name).collect()
}

pub fn level(name: &str) -> PyResult<Level> {
    let found = Level::available().into_iter().find(|level| level.name() == name);
    found.ok_or_else(|| PyValueError::new_err(format!("this CPU has no SIMD level {name}")))
}

/// The seed, the first batch, the end of the batches, the run's tries, and whether to count all.
type SpanTuple = (u64, u64, u64, u64, bool);

fn span((seed, first, end, tries, count_all): SpanTuple) -> Span {
    Span { seed, batches: first..end, tries, count_all }
}

#[derive(IntoPyObject)]
struct Tally {
    batches: u64,
    tries: u64,
    successes: u64,
    flips: u64,
    propagations: u64,
    descents: u64,
    model: Option<Vec<u8>>,
}

impl From<batch::Tally> for Tally {
    fn from(tally: batch::Tally) -> Self {
        let batch::Tally { batches, tries, successes, flips, propagations, descents, model } = tally;
        Self {
            batches,
            tries,
            successes,
            flips,
            propagations,
            descents,
            model: model.map(|model| model.bytes().to_vec()),
        }
    }
}

#[pyclass(frozen, module = "pyksat._core")]
pub struct Walk(walk::Walk);

#[pymethods]
impl Walk {
    #[new]
    fn new(py: Python<'_>, control: &Control, problem: &Problem, simd: &str, steps: u64) -> PyResult<Self> {
        let level = level(simd)?;
        detached(py, || walk::Walk::new(&problem.0.cnf, steps, level, &control.0)).map(Self)
    }

    #[staticmethod]
    fn batch_tries(_problem: &Problem) -> u64 {
        walk::LANES
    }

    fn run(&self, py: Python<'_>, control: &Control, batches: SpanTuple) -> PyResult<Tally> {
        detached(py, || self.0.run(&span(batches), &control.0)).map(Tally::from)
    }
}
