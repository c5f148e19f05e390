//! The combined walks, and the constants of their patterns.

use std::collections::BTreeMap;
use std::sync::Arc;

use pyksat_core::combine::pattern::{self, GAIN_UNIT, Link, Shape};
use pyksat_core::combine::{self, Leaves, Search, Variant};
use pyksat_core::simd::Level;
use pyksat_core::{Cnf, Control, Error, Lit, Problem, Random, Result};
use pyo3::prelude::*;

use crate::packing::{pack, unpack};
use crate::record::{Kernel, Prepared, kernel, record, restarting_kernel};
use crate::search::{Explored, Packed, Piece, Span, Tally};
use crate::work::detached;

/// For each pair of neighbours: the variables shared with the same sign, and with opposite signs.
type Links = Vec<(u32, u32)>;

fn links(shape: Shape) -> Links {
    shape.links().map(|link| (link.same, link.opposite)).collect()
}

restarting_kernel!(Combine { search: String });
record!(BiasedSpan { span: Span, given: Vec<u8>, descents: String });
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
            let span = (&request.span).into();
            let found = match request.descents.as_str() {
                "same time" => combine.run(&span, &given, combine::Descents::SameTime, control)?,
                "paired" => combine.run(&span, &given, combine::Descents::Paired, control)?,
                _ => combine::Findings { tally: combine.walk(&span, &given, control)?, ..Default::default() },
            };
            Ok(Findings {
                tally: found.tally.into(),
                by_search: found.by_search,
                best: PatternSet::of(&combine.problem.cnf, found.best),
                log2_least_probability: found.log2_least_probability,
            })
        }))
    }
}

kernel!(Exhaust { search: String });
record!(Exhausted { explored: Explored, best: PatternSet });

impl Kernel for Exhaust {
    fn build(&self, problem: Arc<Problem>, _: Level, control: &Control) -> Result<Prepared> {
        let exhaust = combine::Exhaust::new(problem, search(&self.search)?, control)?;
        Ok(Prepared::new(move |piece: &Piece, control| {
            let (outcome, best) = exhaust.run(&piece.request(), control)?;
            Ok(Exhausted { explored: outcome.into(), best: PatternSet::of(&exhaust.problem.cnf, best) })
        }))
    }
}

impl Packed for Leaves {
    fn pack(&self) -> Vec<u8> {
        [&(self.floor as u32).to_le_bytes()[..], &self.choices].concat()
    }

    fn unpack(bytes: &[u8]) -> Self {
        let Some((&floor, choices)) = bytes.split_first_chunk() else { return Self::default() };
        Self { floor: u32::from_le_bytes(floor) as usize, choices: choices.to_vec() }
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

record!(TracedStep { branches: Vec<String>, probability: f64, fixed: Vec<i32>, clauses: Vec<Vec<i32>> });
record!(TracedPattern { links: Links, clauses: Vec<Vec<i32>>, literals: Vec<i32> });
record!(TracedDescent { steps: Vec<TracedStep>, patterns: Vec<TracedPattern>, model: Option<Vec<u8>> });

#[pyfunction]
pub fn trace_descent(
    py: Python<'_>,
    control: &crate::work::Control,
    problem: &crate::problem::Problem,
    name: &str,
    seed: u64,
) -> PyResult<TracedDescent> {
    let cnf = &problem.0.cnf;
    let as_input = |lits: &[Lit]| -> Vec<i32> { lits.iter().map(|&lit| problem.0.named(lit).dimacs()).collect() };
    let clauses = |ids: &[u32]| ids.iter().map(|&id| as_input(&cnf.clauses[id as usize])).collect();
    let (steps, model) = detached(py, || combine::trace::trace(cnf, search(name)?, Random::new(seed, 0), &control.0))?;
    let sequence: Vec<u32> = steps.iter().flat_map(|step| step.clauses.clone()).collect();
    let patterns = pattern::split(cnf, &sequence).map(|(shape, ids)| TracedPattern {
        links: links(shape),
        clauses: clauses(ids),
        literals: as_input(&pattern::literals(cnf, ids)),
    });
    let steps = steps.iter().map(|step| TracedStep {
        branches: step.branches.iter().map(ToString::to_string).collect(),
        probability: step.probability,
        fixed: as_input(&step.fixed),
        clauses: clauses(&step.clauses),
    });
    Ok(TracedDescent {
        steps: steps.collect(),
        patterns: patterns.collect(),
        model: model.map(|model| model.bytes().into()),
    })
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
