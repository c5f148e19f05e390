//! Random formulas.

use pyksat_core::formula::draw::{self, Sizes};
use pyo3::prelude::*;

use crate::formula::Cnf;
use crate::work::{Control, detached};

#[pyfunction]
pub fn draw_clauses(
    py: Python<'_>,
    control: &Control,
    seed: u64,
    variables: usize,
    clauses: usize,
    width: usize,
    planted_chance: Option<f64>,
) -> PyResult<Cnf> {
    let sizes = Sizes { variables, clauses, width };
    let draw = || match planted_chance {
        Some(chance) => draw::planted(sizes, chance, seed, &control.0),
        None => draw::uniform(sizes, seed, &control.0),
    };
    detached(py, draw).map(Cnf::from)
}
