//! Survey-guided decimation: in portions on this process's threads, or as whole attempts on workers.

use std::sync::{Arc, Mutex};

use pyksat_core::search::{Crew, InTurn, Job};
use pyksat_core::simd::Level;
use pyksat_core::{self as core, Error, Random, Result, survey};
use pyo3::prelude::*;

use crate::packing::model_bytes;
use crate::problem::Problem;
use crate::record::{Kernel, Prepared, kernel, record};
use crate::work::{Control, detached, level};

/// What Rust gives a thread.
const STACK_BYTES: usize = 2 << 20;

kernel!(Survey {});
record!(AttemptNumber { seed: u64, number: u64, round: u32 });
record!(AttemptReport {
    sweeps: u64,
    fixed: usize,
    residual_variables: usize,
    residual_clauses: usize,
    flips: u64,
    work: u64,
    informed: bool,
    ended: bool,
    model: Option<Vec<u8>>,
});

impl AttemptNumber {
    fn begin(&self, problem: Arc<core::Problem>, level: Level) -> survey::Attempt {
        // The streams count down, away from those of a walk with the same seed.
        survey::Attempt::new(problem, self.round, Random::new(self.seed, !self.number), level)
    }
}

impl From<survey::Report> for AttemptReport {
    fn from(report: survey::Report) -> Self {
        let survey::Report { sweeps, fixed, residual_variables, residual_clauses, flips, work, informed, ended, model } =
            report;
        let model = model.as_ref().map(model_bytes);
        Self { sweeps, fixed, residual_variables, residual_clauses, flips, work, informed, ended, model }
    }
}

impl Kernel for Survey {
    fn build(&self, problem: Arc<core::Problem>, level: Level, _: &core::Control) -> Result<Prepared> {
        Ok(Prepared::new(move |number: &AttemptNumber, control| {
            number.begin(problem.clone(), level).complete(&InTurn(1), control).map(AttemptReport::from)
        }))
    }
}

#[pyclass(module = "pyksat._core")]
pub struct Attempt {
    attempt: survey::Attempt,
    threads: Option<Threads>,
}

#[pymethods]
impl Attempt {
    #[new]
    fn new(py: Python<'_>, problem: &Problem, simd: &str, number: &AttemptNumber, threads: usize) -> PyResult<Self> {
        let level = level(simd)?;
        detached(py, || {
            core::room_for(if threads > 1 { threads * STACK_BYTES } else { 0 })?;
            let pool = (threads > 1).then(|| rayon_core::ThreadPoolBuilder::new().num_threads(threads).build());
            let threads = pool.transpose().map_err(|_| Error::Memory)?.map(Threads);
            Ok(Self { attempt: number.begin(problem.0.clone(), level), threads })
        })
    }

    fn advance(&mut self, py: Python<'_>, control: &Control, work: u64) -> PyResult<AttemptReport> {
        let (Self { attempt, threads }, control) = (self, &control.0);
        let advance = || match threads {
            // A member of the crew leads it. An outsider would have to be woken after each round of jobs.
            Some(crew) => crew.0.install(|| core::memory::working(|| attempt.advance(work, crew, control))),
            None => attempt.advance(work, &InTurn(1), control),
        };
        detached(py, advance).map(AttemptReport::from)
    }
}

struct Threads(rayon_core::ThreadPool);

impl Crew for Threads {
    fn size(&self) -> usize {
        self.0.current_num_threads()
    }

    fn run(&self, jobs: Vec<Job>) -> Result<()> {
        if jobs.len() == 1 {
            return InTurn(1).run(jobs);
        }
        let outcome = Mutex::new(Ok(()));
        self.0.scope(|scope| {
            for job in jobs {
                scope.spawn(|_| {
                    if let Err(error) = job() {
                        *outcome.lock().expect("no holder panics") = Err(error);
                    }
                });
            }
        });
        outcome.into_inner().expect("no holder panics")
    }
}
