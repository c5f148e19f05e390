//! Runs core work without the GIL, and turns its errors and panics into exceptions.

use std::collections::BTreeMap;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use pyksat_core::simd::Level;
use pyksat_core::{self as core, Error, Live, memory};
use pyo3::exceptions::{PyException, PyMemoryError, PyOSError, PyRuntimeError, PyValueError};
use pyo3::prelude::*;

pyo3::create_exception!(pyksat._core, InputError, PyValueError);
pyo3::create_exception!(pyksat._core, Stopped, PyException);

const COUNTS: [(&str, Live); 6] = [
    ("bytes", Live::Bytes),
    ("resolvents", Live::Resolvents),
    ("flips", Live::Flips),
    ("nodes", Live::Nodes),
    ("leaves", Live::Leaves),
    ("sweeps", Live::Sweeps),
];

#[pyclass(frozen, module = "pyksat._core")]
pub struct Control(pub Arc<core::Control>);

#[pymethods]
impl Control {
    #[new]
    #[pyo3(signature = (seconds=None))]
    fn new(seconds: Option<f64>) -> Self {
        memory::forget_limits();
        Self(seconds.map(Duration::from_secs_f64).map_or_else(Default::default, core::Control::for_at_most).into())
    }

    fn stop(&self) {
        self.0.stop();
    }

    #[getter]
    fn stopped(&self) -> bool {
        self.0.stopped()
    }

    fn absorb(&self, other: &Self) -> bool {
        let finished = !other.0.stopped();
        if finished {
            COUNTS.iter().for_each(|&(_, what)| self.0.advance(what, other.0.count(what)));
        }
        finished
    }

    fn counts(&self) -> BTreeMap<&str, u64> {
        COUNTS.into_iter().map(|(name, what)| (name, self.0.count(what))).collect()
    }
}

#[pyfunction]
pub fn usable_cores() -> usize {
    std::thread::available_parallelism().map_or(1, usize::from)
}

#[pyfunction]
pub fn room_for(py: Python<'_>, size: usize) -> PyResult<()> {
    detached(py, || core::room_for(size))
}

#[pyfunction]
pub fn simd_levels() -> Vec<&'static str> {
    Level::available().into_iter().map(Level::name).collect()
}

pub fn level(name: &str) -> PyResult<Level> {
    let found = Level::available().into_iter().find(|level| level.name() == name);
    found.ok_or_else(|| PyValueError::new_err(format!("this CPU has no SIMD level {name}")))
}

pub fn raise(error: Error) -> PyErr {
    let message = error.to_string();
    match error {
        Error::Input(_) => InputError::new_err(message),
        Error::Io(error) => match error.raw_os_error() {
            Some(code) if cfg!(unix) => PyOSError::new_err((code, message.replace(&format!(" (os error {code})"), ""))),
            _ => error.into(),
        },
        Error::Memory => PyMemoryError::new_err(message),
        Error::Stopped => Stopped::new_err(message),
    }
}

/// Of any thread, since a crew's panic reaches the caller from another.
static LAST_PANIC: Mutex<String> = Mutex::new(String::new());

fn last_panic() -> MutexGuard<'static, String> {
    LAST_PANIC.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Keeps a panic's message for the exception, in place of printing it.
pub fn record_panics() {
    std::panic::set_hook(Box::new(|panic| *last_panic() = panic.to_string()));
}

pub fn detached<T: Send>(py: Python<'_>, work: impl FnOnce() -> core::Result<T> + Send) -> PyResult<T> {
    match py.detach(|| memory::working(|| Ok(catch_unwind(AssertUnwindSafe(work))))).map_err(raise)? {
        Ok(result) => result.map_err(raise),
        Err(_) => Err(PyRuntimeError::new_err(format!("internal error, please report it: {}", last_panic()))),
    }
}
