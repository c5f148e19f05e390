//! PPSZ and the walk from one assignment.

use std::sync::Arc;

use pyksat_core::iwama_tamaki::{self, Walks};
use pyksat_core::simd::Level;
use pyksat_core::walk::{self, ClauseRule, SingleTries};
use pyksat_core::{Cnf, Control, Problem, Result, ppsz};

use crate::ppsz::Ppz;
use crate::record::{Kernel, Prepared, restarting_kernel};
use crate::search::{Span, Tally};
use crate::walk::Walk;

restarting_kernel!(IwamaTamaki { modify: Ppz, walk: Walk, walked: usize });

impl IwamaTamaki {
    fn tries_a_batch(&self, cnf: &Cnf) -> u64 {
        iwama_tamaki::IwamaTamaki::batch_tries(cnf.variables)
    }
}

impl Kernel for IwamaTamaki {
    fn build(&self, both: Arc<Problem>, level: Level, control: &Control) -> Result<Prepared> {
        let part = |is_walked: bool| -> Result<Problem> {
            let mut clauses = both.cnf.clauses.try_clone()?;
            clauses.retain(|id| (id < self.walked) == is_walked);
            Ok(Problem { cnf: Cnf { clauses, ..both.cnf }, names: both.names.clone(), draws: both.draws.clone() })
        };
        let (input, closure) = (Arc::new(part(true)?), part(false)?);
        let modify = ppsz::Ppz::new(&closure.cnf, &closure.draws, self.modify.method(&closure.cnf), level, control)?;
        let walks = match self.walk.rule() {
            ClauseRule::Sweep => Walks::Lanes(walk::Walk::new(&input.cnf, self.walk.steps, level, control)?),
            rule => Walks::Single(SingleTries::new(input.clone(), rule, self.walk.steps, control)?),
        };
        let tries = iwama_tamaki::IwamaTamaki::new(&input, modify, walks, level);
        Ok(Prepared::new(move |span: &Span, control| tries.run(&span.into(), control).map(Tally::from)))
    }
}
