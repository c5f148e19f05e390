//! Parity equations.

use pyksat_core::parity::{self, System};
use pyksat_core::{Bits, Random};
use pyo3::prelude::*;

use crate::packing::model_bytes;
use crate::problem::Problem;
use crate::work::{Control, detached};

#[pyclass(frozen, module = "pyksat._core")]
pub struct Parity(Option<System>);

impl Parity {
    fn system(&self) -> &System {
        self.0.as_ref().expect("the equations have a solution")
    }
}

#[pymethods]
impl Parity {
    #[getter]
    fn freedom(&self) -> Option<usize> {
        self.0.as_ref().map(System::freedom)
    }

    fn freedom_of(&self, py: Python<'_>, control: &Control, variables: &[u8]) -> PyResult<usize> {
        detached(py, || self.system().freedom_of(&Bits::from_bytes(variables), &control.0))
    }

    fn solution(&self, py: Python<'_>, seed: u64, number: u64) -> PyResult<Vec<u8>> {
        detached(py, || Ok(model_bytes(&self.system().solution(number, &mut Random::new(seed, 0))?)))
    }

    fn varying(&self, py: Python<'_>, control: &Control) -> PyResult<Vec<u8>> {
        detached(py, || Ok(model_bytes(&self.system().varying(&control.0)?)))
    }
}

#[pyfunction]
pub fn eliminate(py: Python<'_>, control: &Control, problem: &Problem) -> PyResult<Option<Parity>> {
    detached(py, || {
        let (cnf, control) = (&problem.0.cnf, &control.0);
        let solved = |equations| System::new(equations, cnf.variables, control).map(Parity);
        parity::equations(cnf, control)?.map(solved).transpose()
    })
}
