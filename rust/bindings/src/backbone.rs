//! The literals that may still be in a backbone.

use std::sync::Arc;

use pyksat_core::{self as core, Bits, Lit, Random, local, room_for};
use pyo3::prelude::*;

use crate::problem::Problem;
use crate::work::{Control, detached};

/// Literals of a problem that every model so far has satisfied.
#[pyclass(frozen, module = "pyksat._core")]
pub struct Candidates {
    problem: Arc<core::Problem>,
    lits: Vec<Lit>,
    /// The last of those models, in the problem's numbering.
    model: Bits,
}

impl Candidates {
    fn with(&self, lits: Vec<Lit>, model: Bits) -> Self {
        Self { problem: self.problem.clone(), lits, model }
    }
}

/// Turns a model of the input into one of the problem.
fn restricted(problem: &core::Problem, model: &[u8]) -> Bits {
    let own = problem.restricted(&Bits::from_bytes(model));
    assert!(problem.cnf.is_model(&own), "a model failed its check");
    own
}

#[pymethods]
impl Candidates {
    #[new]
    fn new(py: Python<'_>, problem: &Problem, model: &[u8]) -> PyResult<Self> {
        detached(py, || {
            room_for(5 * problem.0.cnf.variables)?;
            let (problem, model) = (problem.0.clone(), restricted(&problem.0, model));
            Ok(Self { lits: (0..problem.cnf.variables).map(|at| model.literal(at)).collect(), problem, model })
        })
    }

    fn __len__(&self) -> usize {
        self.lits.len()
    }

    fn literals(&self) -> Vec<i32> {
        self.lits.iter().map(|&lit| self.problem.named(lit).dimacs()).collect()
    }

    fn contested(&self, py: Python<'_>) -> PyResult<Problem> {
        detached(py, || {
            let mut clauses = self.problem.cnf.clauses.try_clone()?;
            clauses.push_list(self.lits.iter().map(|&lit| !lit))?;
            let cnf = core::Cnf { variables: self.problem.cnf.variables, clauses };
            Ok(Problem(Arc::new(core::Problem { cnf, names: self.problem.names.clone(), ..Default::default() })))
        })
    }

    fn agreeing_with(&self, py: Python<'_>, model: &[u8]) -> PyResult<Self> {
        detached(py, || {
            room_for(5 * self.problem.cnf.variables)?;
            let model = restricted(&self.problem, model);
            Ok(self.with(self.lits.iter().copied().filter(|&lit| model.satisfies(lit)).collect(), model))
        })
    }

    fn after_walks(&self, py: Python<'_>, control: &Control, seed: u64, work: u64, price: u64) -> PyResult<Self> {
        detached(py, || {
            room_for(5 * self.problem.cnf.variables)?;
            let mut random = Random::new(seed, self.lits.len() as u64);
            let lits =
                local::narrow(&self.problem.cnf, &self.model, self.lits.clone(), work, price, &mut random, &control.0)?;
            Ok(self.with(lits, self.model.clone()))
        })
    }
}
