//! The combined walks, and the constants of their patterns.

use std::collections::BTreeMap;
use std::sync::Arc;

use pyksat_core::combine::pattern::{self, GAIN_UNIT, Link, Shape};
use pyksat_core::combine::{self, Search, Variant};
use pyksat_core::simd::Level;
use pyksat_core::{Cnf, Control, Error, Problem, Result};
use pyo3::prelude::*;

use crate::packing::{pack, unpack};
use crate::record::{Kernel, Prepared, record, restarting_kernel};
use crate::search::{Span, Tally};
use crate::work::detached;

/// For each pair of neighbours: the variables shared with the same sign, and with opposite signs.
type Links = Vec<(u32, u32)>;

fn links(shape: Shape) -> Links {
    shape.links().map(|link| (link.same, link.opposite)).collect()
}

restarting_kernel!(Combine { search: String });
record!(BiasedSpan { span: Span, given: Vec<u8> });
record!(PatternSet { log2_gain: f64, log2_probability: f64, clauses: Vec<u8>, shapes: Vec<(Links, u64)> });
record!(Findings { tally: Tally, by_search: bool, best: PatternSet, log2_least_probability: f64 });

impl Combine {
    fn tries_a_batch(&self, cnf: &Cnf) -> u64 {
        combine::Combine::batch_tries(cnf.variables)
    }
}

fn search(name: &str) -> Result<Search> {
    Ok(match name {
        "hssw" => Search::Hssw,
        "clauses" => Search::BaumerSchuler(Variant::Clauses),
        "pairs" => Search::BaumerSchuler(Variant::Pairs),
        "refined" => Search::BaumerSchuler(Variant::Refined),
        "rolf" => Search::Rolf,
        _ => return Err(Error::Input(format!("there is no search {name}"))),
    })
}

impl Kernel for Combine {
    fn build(&self, problem: Arc<Problem>, level: Level, control: &Control) -> Result<Prepared> {
        let combine = combine::Combine::new(problem, search(&self.search)?, level, control)?;
        Ok(Prepared::new(move |request: &BiasedSpan, control| {
            let given: Vec<u32> = unpack(&request.given).collect();
            let found = combine.run(&(&request.span).into(), &given, control)?;
            Ok(Findings {
                tally: found.tally.into(),
                by_search: found.by_search,
                best: PatternSet::of(&combine.problem.cnf, found.best),
                log2_least_probability: found.log2_least_probability,
            })
        }))
    }
}

impl PatternSet {
    fn of(cnf: &Cnf, set: combine::PatternSet) -> Self {
        let mut counts = BTreeMap::<Shape, u64>::new();
        for (shape, _) in pattern::split(cnf, &set.sequence) {
            *counts.entry(shape).or_default() += 1;
        }
        Self {
            log2_gain: set.gain as f64 * GAIN_UNIT,
            log2_probability: set.log2_probability,
            clauses: pack(set.sequence.into_iter()),
            shapes: counts.into_iter().map(|(shape, count)| (links(shape), count)).collect(),
        }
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
