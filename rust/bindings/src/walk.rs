//! Schöning's walk.

use std::sync::Arc;

use pyksat_core::simd::Level;
use pyksat_core::walk::{self, Bias, ClauseRule, SingleTries};
use pyksat_core::{Cnf, Control, Problem, Result};

use crate::record::{Kernel, Prepared, restarting_kernel};
use crate::search::{Span, Tally};

restarting_kernel!(Walk { steps: u64, clause: String });

impl Walk {
    pub fn rule(&self) -> ClauseRule {
        match self.clause.as_str() {
            "first" => ClauseRule::First,
            "uniform" => ClauseRule::Uniform,
            _ => ClauseRule::Sweep,
        }
    }

    fn tries_a_batch(&self, cnf: &Cnf) -> u64 {
        if self.rule() == ClauseRule::Sweep { walk::LANES } else { SingleTries::batch_tries(cnf.variables) }
    }
}

impl Kernel for Walk {
    fn build(&self, problem: Arc<Problem>, level: Level, control: &Control) -> Result<Prepared> {
        if self.rule() != ClauseRule::Sweep {
            let tries = SingleTries::new(problem, self.rule(), self.steps, control)?;
            return Ok(Prepared::new(move |span: &Span, control| tries.run(&span.into(), control).map(Tally::from)));
        }
        let (walk, bias) =
            (walk::Walk::new(&problem.cnf, self.steps, level, control)?, Bias::independent(&problem.draws));
        Ok(Prepared::new(move |span: &Span, control| walk.run(&span.into(), &bias, control).map(Tally::from)))
    }
}
