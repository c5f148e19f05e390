//! The closure under bounded resolution.

use pyksat_core::{Lists, Lit, resolution};
use pyo3::prelude::*;

use crate::problem::Problem;
use crate::work::{Control, detached};

#[pyclass(frozen, module = "pyksat._core")]
pub struct Closure {
    problem: Problem,
    resolvents: Lists<Lit>,
    #[pyo3(get)]
    width: usize,
    #[pyo3(get)]
    refuted: bool,
}

#[pymethods]
impl Closure {
    #[new]
    fn new(py: Python<'_>, control: &Control, problem: &Problem, width: usize, budget: u64) -> PyResult<Self> {
        detached(py, || {
            let closure = resolution::Closure::new(&problem.0, width, budget, &control.0)?;
            let refuted = closure.refuted()?;
            let resolution::Closure { problem, resolvents, width } = closure;
            Ok(Self { problem: Problem(problem.into()), resolvents, width, refuted })
        })
    }

    #[getter]
    fn problem(&self) -> Problem {
        Problem(self.problem.0.clone())
    }

    #[getter]
    fn resolvents(&self) -> usize {
        self.resolvents.len()
    }

    fn lemmas(&self, first: usize, count: usize) -> Vec<u8> {
        let mut text = Vec::new();
        for id in (first..self.resolvents.len()).take(count) {
            self.problem.0.write_lemma(&mut text, self.resolvents[id].iter().copied());
        }
        text
    }
}
