//! The parts that only `solve` uses: the brief search, and CaDiCaL.

use std::sync::Mutex;

use pyksat_core::{Bits, Random, cdcl, dpll};
use pyo3::prelude::*;

use crate::packing::model_bytes;
use crate::problem::Problem;
use crate::record::record;
use crate::search::{Explored, Piece};
use crate::work::{Control, detached};

#[pyfunction]
pub fn search_briefly(
    py: Python<'_>,
    control: &Control,
    problem: &Problem,
    seed: u64,
    work: u64,
    prove: bool,
) -> PyResult<Explored> {
    let piece = Piece { cube: Vec::new(), work, spare: 0, models: 1, prove };
    detached(py, || dpll::search(&problem.0, &piece.request(), &mut Random::new(seed, 0), &control.0))
        .map(Explored::from)
}

record!(Portion { work: u64, conflicts: u64, learnt_length: f64, active: usize, models: Vec<Vec<u8>>, exhausted: bool, lemmas: Vec<u8> });

#[pyclass(module = "pyksat._core")]
pub struct Cadical(Mutex<Box<dyn cdcl::Learner>>);

#[pymethods]
impl Cadical {
    #[new]
    fn new(py: Python<'_>, control: &Control, problem: &Problem, listed: Option<&[u8]>, prove: bool) -> PyResult<Self> {
        let purpose = cdcl::Purpose { listed: listed.map(Bits::from_bytes), prove };
        detached(py, || cdcl::start(problem.0.clone(), purpose, control.0.clone())).map(|solver| Self(solver.into()))
    }

    fn advance(&mut self, py: Python<'_>, work: u64) -> PyResult<Portion> {
        let solver = self.0.get_mut().expect("it is never locked");
        let cdcl::Portion { work, conflicts, learnt_length, active, models, exhausted, lemmas } =
            detached(py, || solver.advance(work))?;
        Ok(Portion {
            work,
            conflicts,
            learnt_length,
            active,
            models: models.iter().map(model_bytes).collect(),
            exhausted,
            lemmas,
        })
    }
}
