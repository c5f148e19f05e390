//! The restarting algorithms. Each is built once for a problem, and runs ranges of batches.

use std::collections::BTreeMap;

use pyksat_core::batch::{self, Span};
use pyksat_core::combine::pattern::{self, GAIN_UNIT, Link, Shape};
use pyksat_core::combine::{self, Search, Variant};
use pyksat_core::{ppz, walk};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::problem::{Problem, pack, unpack};
use crate::work::{Control, detached, level};

/// The seed, the first batch, the end of the batches, the run's tries, and whether to count all.
type SpanTuple = (u64, u64, u64, u64, bool);

fn span((seed, first, end, tries, count_all): SpanTuple) -> Span {
    Span { seed, batches: first..end, tries, count_all }
}

#[derive(IntoPyObject)]
struct Tally {
    batches: u64,
    tries: u64,
    successes: u64,
    flips: u64,
    propagations: u64,
    descents: u64,
    model: Option<Vec<u8>>,
}

impl From<batch::Tally> for Tally {
    fn from(tally: batch::Tally) -> Self {
        let batch::Tally { batches, tries, successes, flips, propagations, descents, model } = tally;
        Self {
            batches,
            tries,
            successes,
            flips,
            propagations,
            descents,
            model: model.map(|model| model.bytes().to_vec()),
        }
    }
}

#[pyclass(frozen, module = "pyksat._core")]
pub struct Walk(walk::Walk);

#[pymethods]
impl Walk {
    #[new]
    fn new(py: Python<'_>, control: &Control, problem: &Problem, simd: &str, steps: u64) -> PyResult<Self> {
        let level = level(simd)?;
        detached(py, || walk::Walk::new(&problem.0.cnf, steps, level, &control.0)).map(Self)
    }

    #[staticmethod]
    fn batch_tries(_problem: &Problem) -> u64 {
        walk::LANES
    }

    fn run(&self, py: Python<'_>, control: &Control, batches: SpanTuple) -> PyResult<Tally> {
        detached(py, || self.0.run(&span(batches), &control.0)).map(Tally::from)
    }
}

#[pyclass(frozen, module = "pyksat._core")]
pub struct Ppz(ppz::Ppz);

#[pymethods]
impl Ppz {
    #[new]
    fn new(py: Python<'_>, _control: &Control, problem: &Problem, _simd: &str, eager: bool) -> PyResult<Self> {
        detached(py, || ppz::Ppz::new(&problem.0.cnf, eager)).map(Self)
    }

    #[staticmethod]
    fn batch_tries(problem: &Problem) -> u64 {
        ppz::Ppz::batch_tries(problem.0.cnf.variables)
    }

    fn run(&self, py: Python<'_>, control: &Control, batches: SpanTuple) -> PyResult<Tally> {
        detached(py, || self.0.run(&span(batches), &control.0)).map(Tally::from)
    }
}

/// For each pair of neighbours: the variables shared with the same sign, and with opposite signs.
type Links = Vec<(u32, u32)>;

fn links(shape: Shape) -> Links {
    shape.links().map(|link| (link.same, link.opposite)).collect()
}

#[pyclass(frozen, module = "pyksat._core")]
pub struct Combine(combine::Combine);

#[pymethods]
impl Combine {
    #[new]
    fn new(py: Python<'_>, control: &Control, problem: &Problem, simd: &str, search: &str) -> PyResult<Self> {
        let level = level(simd)?;
        let search = match search {
            "hssw" => Search::Hssw,
            "clauses" => Search::BaumerSchuler(Variant::Clauses),
            "pairs" => Search::BaumerSchuler(Variant::Pairs),
            "refined" => Search::BaumerSchuler(Variant::Refined),
            "rolf" => Search::Rolf,
            _ => return Err(PyValueError::new_err(format!("there is no search {search}"))),
        };
        detached(py, || combine::Combine::new(problem.0.clone(), search, level, &control.0)).map(Self)
    }

    #[staticmethod]
    fn batch_tries(problem: &Problem) -> u64 {
        combine::Combine::batch_tries(problem.0.cnf.variables)
    }

    fn run<'py>(
        &self,
        py: Python<'py>,
        control: &Control,
        batches: SpanTuple,
        given: &[u8],
    ) -> PyResult<Bound<'py, PyAny>> {
        let findings = detached(py, || self.0.run(&span(batches), &unpack(given).collect::<Vec<_>>(), &control.0))?;
        let mut counts = BTreeMap::<Shape, u64>::new();
        for (shape, _) in pattern::split(&self.0.problem.cnf, &findings.best.sequence) {
            *counts.entry(shape).or_default() += 1;
        }
        let shapes: Vec<_> = counts.into_iter().map(|(shape, count)| (links(shape), count)).collect();
        let best = findings.best;
        let tally = Tally::from(findings.tally).into_pyobject(py)?.into_any();
        tally.set_item("by_search", findings.by_search)?;
        tally.set_item("log2_least_probability", findings.log2_least_probability)?;
        let sequence = pack(best.sequence.into_iter());
        tally.set_item("best", (best.gain as f64 * GAIN_UNIT, best.log2_probability, sequence, shapes))?;
        Ok(tally)
    }
}

#[pyfunction]
pub fn start_distribution(py: Python<'_>, links: Links) -> PyResult<(Vec<f64>, f64)> {
    let links: Vec<_> = links.into_iter().map(|(same, opposite)| Link { same, opposite }).collect();
    detached(py, || Ok(Shape::of(&links).distribution()))
}

#[pyfunction]
pub fn rolf_constants() -> (Vec<Links>, f64, f64) {
    (combine::OPEN_STRINGS.iter().map(|string| links(Shape::of(string))).collect(), combine::P1, combine::Q1)
}
