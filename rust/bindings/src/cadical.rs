//! A search by CaDiCaL that goes on in portions.

use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, channel};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use pyksat_core::search::blame::{self, Groups};
use pyksat_core::{self as core, Bits, Error, Result, cdcl, memory, room_for};
use pyo3::prelude::*;

use crate::blame::{Blame, numbers};
use crate::packing::model_bytes;
use crate::problem::Problem;
use crate::record::record;
use crate::work::{Control, detached, raise};

/// As much as a main thread has, since CaDiCaL recurses.
const STACK_BYTES: usize = 8 << 20;
/// A paused search looks at its control this often, in case its owner lingers after the run.
const PATIENCE: Duration = Duration::from_millis(50);

#[pyfunction]
pub fn cadical_call_work(problem: &Problem) -> u64 {
    cdcl::call_work(&problem.0.cnf)
}

record!(Portion {
    work: u64,
    conflicts: u64,
    learnt_length: f64,
    models: Vec<Vec<u8>>,
    exhausted: bool,
    lemmas: Vec<u8>,
    core: Option<Vec<i32>>,
});

impl From<cdcl::Portion> for Portion {
    fn from(portion: cdcl::Portion) -> Self {
        let cdcl::Portion { work, conflicts, learnt_length, models, exhausted, lemmas, failed, .. } = portion;
        let (models, core) = (models.iter().map(model_bytes).collect(), failed.map(numbers));
        Self { work, conflicts, learnt_length, models, exhausted, lemmas, core }
    }
}

/// A paused search needs a stack, so it has a thread. That runs only during `advance`, and ends when this is dropped.
#[pyclass(frozen, module = "pyksat._core")]
pub struct Cadical {
    budgets: Sender<u64>,
    portions: Mutex<Receiver<Result<cdcl::Portion>>>,
    blame: Option<(Arc<blame::Blame>, Groups)>,
}

impl Cadical {
    /// Starts the thread. It calls `make` before this returns, and then `search` with the first budget.
    pub fn start<T>(
        py: Python<'_>,
        control: Arc<core::Control>,
        make: impl FnOnce() -> Result<T> + Send + 'static,
        search: impl FnOnce(T, u64, cdcl::Pause) -> Result<cdcl::Portion> + Send + 'static,
    ) -> PyResult<Self> {
        let ((budgets, next_budget), (done, portions), (making, made)) = (channel(), channel(), channel::<()>());
        let serve = move || {
            let ended = done.clone();
            let end = memory::working(|| {
                let solver = make();
                drop(making);
                let first = wait_for(&next_budget, &control).ok_or(Error::Stopped)?;
                let pause = move |portion| done.send(Ok(portion)).ok().and_then(|()| wait_for(&next_budget, &control));
                search(solver?, first, Box::new(pause))
            });
            // Nobody may be listening any more.
            for message in [end, Err(Error::Stopped)] {
                ended.send(message).ok();
            }
        };
        let thread = std::thread::Builder::new().name("cadical".into()).stack_size(STACK_BYTES);
        detached(py, || room_for(STACK_BYTES))?;
        // SAFETY: this thread holds the GIL until the solver is made, so no Python code uses the environment.
        unsafe { cdcl::without_its_variables(|| thread.spawn(serve).inspect(|_| _ = made.recv())) }
            .map_err(|_| raise(Error::Memory))?;
        Ok(Self { budgets, portions: portions.into(), blame: None })
    }
}

fn wait_for(budgets: &Receiver<u64>, control: &core::Control) -> Option<u64> {
    loop {
        match budgets.recv_timeout(PATIENCE) {
            Err(RecvTimeoutError::Timeout) if !control.stopped() => {}
            other => return other.ok(),
        }
    }
}

#[pymethods]
impl Cadical {
    #[new]
    fn new(
        py: Python<'_>,
        control: &Control,
        problem: &Problem,
        listed: Option<&[u8]>,
        prove: bool,
        blame: Option<&Blame>,
    ) -> PyResult<Self> {
        let (problem, control, blame) = (problem.0.clone(), control.0.clone(), blame.map(|blame| blame.0.clone()));
        let groups =
            detached(py, || blame.as_ref().map(|blame| blame.groups(&control)).transpose())?.unwrap_or_default();
        let purpose = cdcl::Purpose { listed: listed.map(Bits::from_bytes), prove, groups: groups.clone() };
        let started = Self::start(py, control.clone(), cdcl::Solver::new, move |solver, work, pause| {
            solver.run(problem, purpose, control, work, pause)
        })?;
        Ok(Self { blame: blame.map(|blame| (blame, groups)), ..started })
    }

    fn advance(&self, py: Python<'_>, work: u64) -> PyResult<Portion> {
        detached(py, || {
            self.budgets.send(work).ok();
            let received = self.portions.lock().expect("no panic holds it").recv();
            let mut portion = received.expect("CaDiCaL's thread says why it ends")?;
            if let (Some((blame, groups)), Some(used)) = (&self.blame, &portion.used) {
                let is_used = |clause: usize| groups.of_clause[clause].is_some_and(|group| used.get(group.into()));
                portion.failed = Some(blame.core(is_used)?);
            }
            Ok(portion.into())
        })
    }
}
