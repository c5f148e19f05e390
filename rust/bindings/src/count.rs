//! Model counting. Numbers cross as bytes, the least significant first.

use std::sync::{Arc, Mutex, MutexGuard};

use pyksat_core::simd::Level;
use pyksat_core::{self as core, Bits, Lit, Random, Result, count, room_for};
use pyo3::prelude::*;

use crate::formula::Cnf;
use crate::packing::model_bytes;
use crate::problem::Problem;
use crate::record::{Kernel, Prepared, kernel, record};
use crate::work::{Control, detached};

kernel!(ModelCounter { projected: Vec<u8>, kept: Vec<u8>, by_number: bool });
record!(Share { cube: Vec<i32>, variables: Vec<u8>, projected: usize });
record!(CountRequest { share: Share, work: u64 });
record!(Layer { done: Vec<u8>, other_branch: Option<Share>, factor: Vec<u8>, waiting: Option<Share> });
record!(Counted { layers: Vec<Layer>, innermost: Option<Share>, nodes: u64, work: u64 });

impl ModelCounter {
    fn counter(&self, problem: &core::Problem, control: &core::Control) -> Result<count::Counter> {
        let (projected, kept) = (Bits::from_bytes(&self.projected), Bits::from_bytes(&self.kept));
        count::Counter::new(count::Reduced::new(&problem.cnf, projected, &kept, control)?, self.by_number, control)
    }
}

impl Kernel for ModelCounter {
    fn build(&self, problem: Arc<core::Problem>, _: Level, control: &core::Control) -> Result<Prepared> {
        let counter = self.counter(&problem, control)?;
        Ok(Prepared::new(move |CountRequest { share, work }: &CountRequest, control| {
            let counted =
                counter.run(&own(&problem, &share.cube), &Bits::from_bytes(&share.variables), *work, control)?;
            Ok(named(&problem, counted))
        }))
    }
}

fn own(problem: &core::Problem, cube: &[i32]) -> Vec<Lit> {
    cube.iter().map(|&number| problem.own(Lit::from_dimacs(number))).collect()
}

fn named(problem: &core::Problem, counted: count::Counted) -> Counted {
    let share = |count::Share { cube, variables, projected }| Share {
        cube: cube.into_iter().map(|lit| problem.named(lit).dimacs()).collect(),
        variables: model_bytes(&variables),
        projected,
    };
    let layer = |layer: count::Layer| Layer {
        done: layer.done.to_bytes_le(),
        other_branch: layer.other_branch.map(share),
        factor: layer.factor.to_bytes_le(),
        waiting: layer.waiting.map(share),
    };
    let count::Counted { layers, innermost, nodes, work } = counted;
    Counted { layers: layers.into_iter().map(layer).collect(), innermost: innermost.map(share), nodes, work }
}

#[pyclass(frozen, module = "pyksat._core")]
pub struct Recording {
    problem: Arc<core::Problem>,
    state: Mutex<count::Recording>,
}

impl Recording {
    fn state(&self) -> MutexGuard<'_, count::Recording> {
        self.state.lock().expect("no earlier call has failed internally")
    }
}

#[pymethods]
impl Recording {
    #[new]
    fn new(
        py: Python<'_>,
        control: &Control,
        problem: &Problem,
        kernel: ModelCounter,
        cube: Vec<i32>,
        most_bytes: usize,
    ) -> PyResult<Self> {
        detached(py, || {
            let (problem, counter) = (problem.0.clone(), kernel.counter(&problem.0, &control.0)?);
            Ok(Self { state: count::Recording::new(counter, own(&problem, &cube), most_bytes)?.into(), problem })
        })
    }

    fn grow(&self, py: Python<'_>, control: &Control, work: u64) -> PyResult<Counted> {
        detached(py, || Ok(named(&self.problem, self.state().grow(work, &control.0)?)))
    }

    fn undecided(&self, py: Python<'_>) -> PyResult<Option<Cnf>> {
        detached(py, || Ok(self.state().undecided()?.map(Cnf::from)))
    }

    fn settle(&self, has_model: bool) {
        self.state().settle(has_model);
    }

    fn recorded(&self) -> Vec<u8> {
        model_bytes(self.state().recorded())
    }

    fn marginals(&self, py: Python<'_>, control: &Control) -> PyResult<Vec<f64>> {
        detached(py, || self.state().marginals(&control.0))
    }

    fn draw(&self, py: Python<'_>, control: &Control, seeds: Vec<u64>) -> PyResult<Vec<u8>> {
        detached(py, || {
            let (state, variables) = (self.state(), self.problem.cnf.variables);
            room_for(seeds.len() * variables)?;
            let mut values = vec![0; seeds.len() * variables];
            for (row, seed) in values.chunks_mut(variables.max(1)).zip(seeds) {
                control.0.check()?;
                state.draw(&mut Random::new(seed, 0), row);
            }
            Ok(values)
        })
    }
}

/// The problem's clauses, and a copy in which each variable `v` that is not `shared` has become `v` + `variables`.
#[pyfunction]
pub fn twinned(py: Python<'_>, problem: &Problem, shared: &[u8]) -> PyResult<Cnf> {
    detached(py, || {
        let (cnf, shared) = (&problem.0.cnf, Bits::from_bytes(shared));
        let twin = |&lit: &Lit| if shared.get(lit.variable()) { lit } else { lit.on(lit.variable() + cnf.variables) };
        let mut clauses = cnf.clauses.try_clone()?;
        cnf.clauses.iter().try_for_each(|clause| clauses.push_list(clause.iter().map(twin)))?;
        Ok(core::Cnf { variables: 2 * cnf.variables, clauses }.into())
    })
}
