//! Schöning's walk.

use std::sync::Arc;

use pyksat_core::simd::Level;
use pyksat_core::{Cnf, Control, Problem, Result, walk};

use crate::record::{Kernel, Prepared, restarting_kernel};
use crate::search::{Span, Tally};

restarting_kernel!(Walk { steps: u64 });

impl Walk {
    fn tries_a_batch(&self, _: &Cnf) -> u64 {
        walk::LANES
    }
}

impl Kernel for Walk {
    fn build(&self, problem: Arc<Problem>, level: Level, control: &Control) -> Result<Prepared> {
        let walk = walk::Walk::new(&problem.cnf, self.steps, level, control)?;
        Ok(Prepared::new(move |span: &Span, control| walk.run(&span.into(), control).map(Tally::from)))
    }
}
