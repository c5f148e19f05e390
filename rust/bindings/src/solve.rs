//! The brief search with which `solve` begins.

use pyksat_core::{Random, dpll};
use pyo3::prelude::*;

use crate::problem::Problem;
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
    models: usize,
) -> PyResult<Explored> {
    let piece = Piece { cube: Vec::new(), work, spare: 0, models, prove };
    detached(py, || dpll::search(&problem.0, &piece.request(), &mut Random::new(seed, 0), &control.0))
        .map(Explored::from)
}
