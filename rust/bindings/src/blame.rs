//! The cores of refutations under assumptions.

use std::sync::Arc;

use pyksat_core::search::{autarky, blame};
use pyksat_core::{Bits, Lit};
use pyo3::prelude::*;

use crate::formula::Cnf;
use crate::problem::{Problem, checked_literals};
use crate::work::{Control, detached};

#[pyclass(frozen, module = "pyksat._core")]
pub struct Blame(pub Arc<blame::Blame>);

#[pymethods]
impl Blame {
    #[new]
    fn new(py: Python<'_>, control: &Control, cnf: &Cnf, assumptions: Vec<i64>) -> PyResult<Self> {
        detached(py, || Ok(Self(blame::Blame::new(&cnf.0, &checked_literals(assumptions)?, &control.0)?.into())))
    }

    fn core(&self, py: Python<'_>) -> PyResult<Vec<i32>> {
        detached(py, || self.0.core(|_| true)).map(numbers)
    }

    fn core_beside(
        &self,
        py: Python<'_>,
        control: &Control,
        problem: &Problem,
        assignment: &[u8],
    ) -> PyResult<Vec<i32>> {
        detached(py, || {
            let needed = autarky::needed_clauses(&problem.0.cnf, &Bits::from_bytes(assignment), &control.0)?;
            self.0.core(|clause| needed[clause])
        })
        .map(numbers)
    }
}

pub fn numbers(lits: Vec<Lit>) -> Vec<i32> {
    lits.into_iter().map(Lit::dimacs).collect()
}
