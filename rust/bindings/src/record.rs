//! The classes that cross the boundary with Python, and travel to workers.
//!
//! A *record* is an immutable class with named fields. A *kernel* is a record that holds an
//! algorithm's options. Its `prepare` builds the tables for one problem, as a [`Prepared`], whose
//! `run` takes one request record and gives one outcome record.

use std::sync::Arc;

use pyksat_core as core;
use pyksat_core::simd::Level;
use pyo3::prelude::*;
use pyo3::pyclass::boolean_struct::True;
use pyo3::{IntoPyObjectExt, PyClass};

use crate::work::{Control, detached};

/// Defines a record: a constructor, a getter for each field, equality, and pickling.
macro_rules! record {
    ($name:ident { $($field:ident: $type:ty),* $(,)? } $($method:tt)*) => {
        #[pyo3::pyclass(frozen, get_all, eq, from_py_object, module = "pyksat._core")]
        #[derive(Clone, Debug, PartialEq)]
        pub struct $name {
            $(pub $field: $type),*
        }

        #[pyo3::pymethods]
        impl $name {
            #[new]
            #[allow(clippy::too_many_arguments)]
            fn new($($field: $type),*) -> Self {
                Self { $($field),* }
            }

            fn __getnewargs__<'py>(&self, py: pyo3::Python<'py>) -> pyo3::PyResult<pyo3::Bound<'py, pyo3::types::PyTuple>> {
                pyo3::IntoPyObject::into_pyobject(($(Clone::clone(&self.$field),)*), py).map_err(Into::into)
            }

            $($method)*
        }
    };
}
pub(crate) use record;

/// Defines a record that can be a dictionary's key, and whose `prepare` is that of [`Kernel`].
macro_rules! kernel {
    ($name:ident $fields:tt $($method:tt)*) => {
        $crate::record::record!(
            $name $fields

            $($method)*

            fn __hash__(&self) -> u64 {
                use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
                BuildHasherDefault::<DefaultHasher>::default().hash_one(format!("{self:?}"))
            }

            fn prepare(
                &self,
                py: pyo3::Python<'_>,
                control: &$crate::work::Control,
                problem: &$crate::problem::Problem,
                simd: &str,
            ) -> pyo3::PyResult<$crate::record::Prepared> {
                let level = $crate::work::level(simd)?;
                $crate::work::detached(py, || $crate::record::Kernel::build(self, problem.0.clone(), level, &control.0))
            }
        );
    };
}
pub(crate) use kernel;

/// Defines the kernel of an algorithm that restarts, which has a method `tries_a_batch`.
macro_rules! restarting_kernel {
    ($name:ident $fields:tt) => {
        $crate::record::kernel!(
            $name $fields

            fn batch_tries(&self, problem: &$crate::problem::Problem) -> u64 {
                self.tries_a_batch(&problem.0.cnf)
            }
        );
    };
}
pub(crate) use restarting_kernel;

pub trait Kernel {
    fn build(&self, problem: Arc<core::Problem>, level: Level, control: &core::Control) -> core::Result<Prepared>;
}

type Run = dyn Fn(&core::Control, &Bound<'_, PyAny>) -> PyResult<Py<PyAny>> + Send + Sync;

#[pyclass(frozen, module = "pyksat._core")]
pub struct Prepared(Box<Run>);

impl Prepared {
    /// `run` is called without the GIL.
    pub fn new<Request, Outcome>(
        run: impl Fn(&Request, &core::Control) -> core::Result<Outcome> + Send + Sync + 'static,
    ) -> Self
    where
        Request: PyClass<Frozen = True> + Sync,
        Outcome: for<'py> IntoPyObject<'py> + Send,
    {
        Self(Box::new(move |control, request| {
            let (py, request) = (request.py(), request.cast::<Request>()?.get());
            detached(py, || run(request, control))?.into_py_any(py)
        }))
    }
}

#[pymethods]
impl Prepared {
    fn run(&self, control: &Control, request: &Bound<'_, PyAny>) -> PyResult<Py<PyAny>> {
        self.0(&control.0, request)
    }
}
