//! The searches that go on where their last task ended: the two trees, and probSAT's walk.

use pyksat_core::probsat::{self, Kernel, Weights};
use pyksat_core::tractable::{self, Answer};
use pyksat_core::tree::{self, Cube, Request};
use pyksat_core::{Bits, Random, derandomized, lookahead, space};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;

use crate::problem::{Problem, pack, unpack};
use crate::work::{Control, detached, level};

/// The cube, the work, the branches to spare, the models to stop at, and whether to prove.
type RequestTuple = (PyBackedBytes, u64, usize, usize, bool);

fn request((cube, work, spare, models, prove): RequestTuple) -> Request {
    Request { cube: Cube::from_numbers(unpack(&cube)), work, spare, models, prove }
}

#[derive(IntoPyObject)]
struct Outcome {
    nodes: u64,
    propagations: u64,
    work: u64,
    explored: f64,
    models: Vec<Vec<u8>>,
    cut: bool,
    lemmas: Vec<u8>,
    rest: Vec<Vec<u8>>,
    closing: Vec<u8>,
}

impl From<tree::Outcome> for Outcome {
    fn from(outcome: tree::Outcome) -> Self {
        let tree::Outcome { nodes, propagations, work, explored, models, cut, lemmas, rest, closing } = outcome;
        let models = models.iter().map(|model| model.bytes().to_vec()).collect();
        let rest = rest.iter().map(|cube| pack(cube.to_numbers())).collect();
        Self { nodes, propagations, work, explored, models, cut, lemmas, rest, closing }
    }
}

#[pyclass(frozen, module = "pyksat._core")]
pub struct Lookahead(lookahead::Lookahead);

#[pymethods]
impl Lookahead {
    #[new]
    fn new(py: Python<'_>, _control: &Control, problem: &Problem, simd: &str) -> PyResult<Self> {
        let level = level(simd)?;
        detached(py, || lookahead::Lookahead::new(problem.0.clone(), level)).map(Self)
    }

    fn run(&self, py: Python<'_>, control: &Control, piece: RequestTuple, total: bool) -> PyResult<Outcome> {
        detached(py, || self.0.run(&request(piece), total, &control.0)).map(Outcome::from)
    }
}

#[pyclass(frozen, module = "pyksat._core")]
pub struct SampleSpace(space::SampleSpace);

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
        detached(py, || space::SampleSpace::new(variables, independence, precision, &control.0)).map(Self)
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

#[pyclass(frozen, module = "pyksat._core")]
pub struct Derandomized(derandomized::Derandomized);

#[pymethods]
impl Derandomized {
    #[new]
    fn new(
        py: Python<'_>,
        control: &Control,
        problem: &Problem,
        _simd: &str,
        w: usize,
        precision: usize,
    ) -> PyResult<Self> {
        detached(py, || {
            let space = space::SampleSpace::new(problem.0.cnf.variables, w, precision, &control.0)?;
            derandomized::Derandomized::new(problem.0.clone(), space).map(Self)
        })
    }

    fn run(
        &self,
        py: Python<'_>,
        control: &Control,
        piece: RequestTuple,
        order: u64,
        guesses: usize,
        descend: bool,
    ) -> PyResult<Outcome> {
        detached(py, || self.0.run(&request(piece), order, guesses, descend, &control.0)).map(Outcome::from)
    }
}

#[derive(IntoPyObject)]
struct Stretch {
    assignment: Vec<u8>,
    solved: bool,
    flips: u64,
    work: u64,
}

#[pyclass(frozen, module = "pyksat._core")]
pub struct Probsat(probsat::Probsat);

#[pymethods]
impl Probsat {
    #[new]
    fn new(
        py: Python<'_>,
        _control: &Control,
        problem: &Problem,
        simd: &str,
        cb: f64,
        eps: Option<f64>,
    ) -> PyResult<Self> {
        let (level, problem) = (level(simd)?, &problem.0);
        detached(py, || {
            probsat::Probsat::new(problem.clone(), Weights::new(cb, eps), Kernel::cheapest(&problem.cnf), level)
        })
        .map(Self)
    }

    fn run(
        &self,
        py: Python<'_>,
        control: &Control,
        seed: u64,
        stream: u64,
        start: Option<&[u8]>,
        work: u64,
    ) -> PyResult<Stretch> {
        let start = start.map(Bits::from_bytes);
        let probsat::Stretch { assignment, solved, flips, work } =
            detached(py, || self.0.run(start.as_ref(), work, &mut Random::new(seed, stream), &control.0))?;
        Ok(Stretch { assignment: assignment.bytes().to_vec(), solved, flips, work })
    }
}

/// A model, or the lemma from which unit propagation refutes the problem, or neither.
type ModelOrLemma = (Option<Vec<u8>>, Option<Vec<u8>>);

#[pyfunction]
pub fn decide_tractable(py: Python<'_>, control: &Control, problem: &Problem) -> PyResult<ModelOrLemma> {
    Ok(match detached(py, || tractable::decide(&problem.0.cnf, &control.0))? {
        Some(Answer::Model(model)) => (Some(model.bytes().to_vec()), None),
        Some(Answer::Contradiction(lit)) => {
            let mut lemma = Vec::new();
            problem.0.write_lemma(&mut lemma, [lit]);
            (None, Some(lemma))
        }
        None => (None, None),
    })
}
