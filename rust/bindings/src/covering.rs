//! The search of the balls of a covering code.

use std::sync::Arc;

use pyksat_core::search::codes::Code;
use pyksat_core::simd::Level;
use pyksat_core::{self as core, Cnf, Problem, Result, covering};
use pyo3::prelude::*;

use crate::record::{Kernel, Prepared, restarting_kernel};
use crate::search::{Span, Tally};
use crate::work::{Control, detached};

restarting_kernel!(Covering { rows: Vec<Vec<u32>>, radius: usize });

impl Covering {
    fn tries_a_batch(&self, _: &Cnf) -> u64 {
        covering::BALLS
    }
}

impl Kernel for Covering {
    fn build(&self, problem: Arc<Problem>, level: Level, control: &core::Control) -> Result<Prepared> {
        let code = Code { rows: self.rows.clone(), radius: self.radius };
        let balls = covering::Covering::new(&problem.cnf, code, level, control)?;
        Ok(Prepared::new(move |span: &Span, control| balls.run(&span.into(), control).map(Tally::from)))
    }
}

#[pyfunction]
pub fn covering_code(py: Python<'_>, control: &Control, variables: usize, k: usize) -> PyResult<Covering> {
    detached(py, || Code::new(variables, k, &control.0).map(|Code { rows, radius }| Covering { rows, radius }))
}
