//! PPZ, the closure, and derandomized PPSZ with its sample space.

use std::sync::Arc;

use pyksat_core::io::write;
use pyksat_core::simd::Level;
use pyksat_core::{self as core, Cnf, Lists, Lit, Result, ppsz};
use pyo3::prelude::*;

use crate::problem::Problem;
use crate::record::{Kernel, Prepared, kernel, record, restarting_kernel};
use crate::search::{Explored, Piece, Span, Tally};
use crate::work::{Control, detached};

restarting_kernel!(Ppz { eager: bool });

impl Ppz {
    fn tries_a_batch(&self, cnf: &Cnf) -> u64 {
        ppsz::Ppz::batch_tries(cnf.variables)
    }
}

impl Kernel for Ppz {
    fn build(&self, problem: Arc<core::Problem>, _: Level, _: &core::Control) -> Result<Prepared> {
        let ppz = ppsz::Ppz::new(&problem.cnf, self.eager)?;
        Ok(Prepared::new(move |span: &Span, control| ppz.run(&span.into(), control).map(Tally::from)))
    }
}

kernel!(Derandomized { independence: usize, precision: usize });
record!(OrderPiece { piece: Piece, order: u64, guesses: usize, descend: bool });

impl Kernel for Derandomized {
    fn build(&self, problem: Arc<core::Problem>, _: Level, control: &core::Control) -> Result<Prepared> {
        let space = ppsz::SampleSpace::new(problem.cnf.variables, self.independence, self.precision, control)?;
        let trees = ppsz::Derandomized::new(problem, space)?;
        Ok(Prepared::new(move |&OrderPiece { ref piece, order, guesses, descend }, control| {
            trees.run(&piece.into(), order, guesses, descend, control).map(Explored::from)
        }))
    }
}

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
            let closure = ppsz::Closure::new(&problem.0, width, budget, &control.0)?;
            let refuted = closure.refuted()?;
            let ppsz::Closure { problem, resolvents, width } = closure;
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
            write::lemma(&mut text, &self.problem.0, self.resolvents[id].iter().copied());
        }
        text
    }
}

#[pyclass(frozen, module = "pyksat._core")]
pub struct SampleSpace(ppsz::SampleSpace);

#[pymethods]
impl SampleSpace {
    #[new]
    fn new(
        py: Python<'_>,
        control: &Control,
        variables: usize,
        independence: usize,
        precision: usize,
    ) -> PyResult<Self> {
        detached(py, || ppsz::SampleSpace::new(variables, independence, precision, &control.0)).map(Self)
    }

    #[getter]
    fn log2_size(&self) -> usize {
        self.0.log2_size()
    }

    fn places(&self, index: Vec<u64>) -> Vec<u32> {
        self.0.places(&index)
    }

    fn order(&self, index: Vec<u64>) -> Vec<u32> {
        self.0.order(&index)
    }
}
