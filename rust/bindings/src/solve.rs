//! The parts that only `solve` uses: the brief search, and CaDiCaL.

use std::sync::mpsc::{Receiver, Sender, channel};
use std::sync::{Arc, Mutex};

use pyksat_core::search::blame::{self, Groups};
use pyksat_core::{Bits, Error, Random, Result, cdcl, dpll, memory, room_for};
use pyo3::prelude::*;

use crate::backbone::Candidates;
use crate::blame::{Blame, numbers};
use crate::packing::model_bytes;
use crate::problem::Problem;
use crate::record::record;
use crate::search::{Explored, Piece};
use crate::work::{Control, detached, raise};

/// As much as a main thread has, since CaDiCaL recurses.
const STACK_BYTES: usize = 8 << 20;

#[pyfunction]
pub fn search_briefly(
    py: Python<'_>,
    control: &Control,
    problem: &Problem,
    seed: u64,
    work: u64,
    prove: bool,
) -> PyResult<Explored> {
    let piece = Piece { cube: Vec::new(), work, spare: 0, models: 1, prove };
    detached(py, || dpll::search(&problem.0, &piece.request(), &mut Random::new(seed, 0), &control.0))
        .map(Explored::from)
}

#[pyfunction]
pub fn cadical_call_work(problem: &Problem) -> u64 {
    cdcl::call_work(&problem.0.cnf)
}

record!(Portion {
    work: u64,
    conflicts: u64,
    learnt_length: f64,
    removed: usize,
    models: Vec<Vec<u8>>,
    exhausted: bool,
    lemmas: Vec<u8>,
    core: Option<Vec<i32>>,
});

/// A paused search needs a stack, so it has a thread. That runs only during `advance`, and ends when this is dropped.
#[pyclass(frozen, module = "pyksat._core")]
pub struct Cadical {
    budgets: Sender<u64>,
    portions: Mutex<Receiver<Result<cdcl::Portion>>>,
    blame: Option<Arc<blame::Blame>>,
    groups: Groups,
}

#[pymethods]
impl Cadical {
    #[new]
    #[pyo3(signature = (control, problem, listed, prove, blame, contested=None))]
    fn new(
        py: Python<'_>,
        control: &Control,
        problem: &Problem,
        listed: Option<&[u8]>,
        prove: bool,
        blame: Option<&Blame>,
        contested: Option<&Candidates>,
    ) -> PyResult<Self> {
        let blame = blame.map(|blame| blame.0.clone());
        let groups =
            detached(py, || blame.as_ref().map(|blame| blame.groups(&control.0)).transpose())?.unwrap_or_default();
        let contested = contested.map(|candidates| candidates.lits.clone());
        let purpose = cdcl::Purpose { listed: listed.map(Bits::from_bytes), contested, prove, groups: groups.clone() };
        let (problem, control) = (problem.0.clone(), control.0.clone());
        let ((budgets, next_budget), (done, portions), (making, made)) = (channel(), channel(), channel::<()>());
        let search = move || {
            let failed = done.clone();
            let end = memory::working(|| {
                let solver = cdcl::Solver::new();
                drop(making);
                let first = next_budget.recv().map_err(|_| Error::Stopped)?;
                let pause = move |portion| done.send(Ok(portion)).ok().and_then(|()| next_budget.recv().ok());
                solver?.run(problem, purpose, control, first, Box::new(pause))
            });
            // Nobody may be listening any more.
            failed.send(Err(end.err().unwrap_or(Error::Stopped))).ok();
        };
        let thread = std::thread::Builder::new().name("cadical".into()).stack_size(STACK_BYTES);
        detached(py, || room_for(STACK_BYTES))?;
        // SAFETY: this thread holds the GIL until the solver is made, so no Python code uses the environment.
        unsafe { cdcl::without_its_variables(|| thread.spawn(search).inspect(|_| _ = made.recv())) }
            .map_err(|_| raise(Error::Memory))?;
        Ok(Self { budgets, portions: portions.into(), blame, groups })
    }

    fn advance(&self, py: Python<'_>, work: u64) -> PyResult<Portion> {
        let cdcl::Portion { work, conflicts, learnt_length, removed, models, exhausted, lemmas, used } =
            detached(py, || {
                self.budgets.send(work).ok();
                self.portions.lock().expect("no panic holds it").recv().expect("CaDiCaL's thread says why it ends")
            })?;
        let models = models.iter().map(model_bytes).collect();
        let core = match (&self.blame, used) {
            (Some(blame), Some(used)) => {
                let is_used = |clause: usize| self.groups.of_clause[clause].is_some_and(|group| used.get(group.into()));
                Some(numbers(detached(py, || blame.core(is_used))?))
            }
            _ => None,
        };
        Ok(Portion { work, conflicts, learnt_length, removed, models, exhausted, lemmas, core })
    }
}
