//! PPZ, the closure, and derandomized PPSZ with its sample space.

use std::sync::Arc;

use pyksat_core::io::write;
use pyksat_core::ppsz::{self, Guessing, Method};
use pyksat_core::simd::Level;
use pyksat_core::{self as core, Cnf, Lists, Lit, Result};
use pyo3::prelude::*;

use crate::problem::Problem;
use crate::record::{Kernel, Prepared, kernel, record, restarting_kernel};
use crate::search::{Explored, Piece, Span, Tally};
use crate::work::{Control, detached};

restarting_kernel!(Ppz { eager: bool, lanes: bool });

impl Ppz {
    pub fn method(&self, cnf: &Cnf) -> Method {
        match (self.eager, self.lanes) {
            (false, _) => Method::Modify,
            (true, false) => Method::Scalar,
            (true, true) => Method::cheapest(cnf),
        }
    }

    fn tries_a_batch(&self, cnf: &Cnf) -> u64 {
        self.method(cnf).batch_tries(cnf)
    }
}

impl Kernel for Ppz {
    fn build(&self, problem: Arc<core::Problem>, level: Level, control: &core::Control) -> Result<Prepared> {
        let ppz = ppsz::Ppz::new(&problem.cnf, &problem.draws, self.method(&problem.cnf), level, control)?;
        Ok(Prepared::new(move |span: &Span, control| ppz.run(&span.into(), control).map(Tally::from)))
    }
}

#[pyfunction]
pub fn ppz_try_work(kernel: &Ppz, problem: &Problem) -> u64 {
    kernel.method(&problem.0.cnf).try_work(&problem.0.cnf)
}

kernel!(Derandomized { independence: usize, precision: usize, lanes: bool });
record!(OrderPiece { piece: Piece, order: Vec<u64>, guesses: usize, descend: bool });

impl Kernel for Derandomized {
    fn build(&self, problem: Arc<core::Problem>, level: Level, control: &core::Control) -> Result<Prepared> {
        let space = ppsz::SampleSpace::new(problem.cnf.variables, self.independence, self.precision, control)?;
        let (trees, lanes) = (ppsz::Derandomized::new(problem, space, level, control)?, self.lanes);
        Ok(Prepared::new(move |&OrderPiece { ref piece, ref order, guesses, descend }, control| {
            trees.run(&piece.request(), order, Guessing { guesses, descend, lanes }, control).map(Explored::from)
        }))
    }
}

#[pyclass(module = "pyksat._core")]
pub struct Resolver(Option<ppsz::Resolver>);

const USED_UP: &str = "no call follows `into_formula`";

#[pymethods]
impl Resolver {
    #[new]
    fn new(py: Python<'_>, problem: &Problem, width: usize, budget: u64) -> PyResult<Self> {
        detached(py, || ppsz::Resolver::new(problem.0.clone(), width, budget)).map(Some).map(Self)
    }

    fn advance(&mut self, py: Python<'_>, control: &Control, work: u64) -> PyResult<bool> {
        detached(py, || self.0.as_mut().expect(USED_UP).advance(work, &control.0))
    }

    #[getter]
    fn width(&self) -> usize {
        self.0.as_ref().expect(USED_UP).width()
    }

    #[getter]
    fn literals(&self) -> usize {
        self.0.as_ref().expect(USED_UP).literals()
    }

    fn closure(&self, py: Python<'_>, control: &Control) -> PyResult<Closure> {
        detached(py, || {
            let closure = self.0.as_ref().expect(USED_UP).closure(&control.0)?;
            let refuted = closure.refuted(&control.0)?;
            Ok(Closure { problem: Problem(closure.problem.into()), resolvents: closure.resolvents, refuted })
        })
    }

    #[allow(clippy::wrong_self_convention)]
    fn into_formula(&mut self, py: Python<'_>, variables: usize) -> PyResult<(crate::formula::Cnf, usize)> {
        let (cnf, resolvents) = detached(py, || Ok(self.0.take().expect(USED_UP).into_formula(variables)))?;
        Ok((cnf.into(), resolvents))
    }
}

#[pyclass(frozen, module = "pyksat._core")]
pub struct Closure {
    problem: Problem,
    resolvents: Lists<Lit>,
    #[pyo3(get)]
    refuted: bool,
}

#[pymethods]
impl Closure {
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
