//! probSAT's walk.

use std::sync::Arc;

use pyksat_core::local::{self, Weights};
use pyksat_core::simd::Level;
use pyksat_core::{Bits, Control, Problem, Random, Result};

use crate::packing::model_bytes;
use crate::record::{Kernel, Prepared, kernel, record};

kernel!(Probsat { cb: Option<f64>, eps: Option<f64> });
record!(Stretch { seed: u64, stream: u64, start: Option<Vec<u8>>, work: u64 });
record!(StretchEnd { assignment: Vec<u8>, solved: bool, fewest: usize, flips: u64, work: u64 });

impl Kernel for Probsat {
    fn build(&self, problem: Arc<Problem>, level: Level, control: &Control) -> Result<Prepared> {
        let cheapest = local::Kernel::cheapest(&problem.cnf);
        let weights = Weights::chosen(&problem.cnf, self.cb, self.eps);
        let walk = local::Probsat::new(problem, weights, cheapest, level, control)?;
        Ok(Prepared::new(move |stretch: &Stretch, control| {
            let start = stretch.start.as_deref().map(Bits::from_bytes);
            let end =
                walk.run(start.as_ref(), stretch.work, &mut Random::new(stretch.seed, stretch.stream), control)?;
            Ok(StretchEnd {
                assignment: model_bytes(&end.assignment),
                solved: end.solved,
                fewest: end.fewest,
                flips: end.flips,
                work: end.work,
            })
        }))
    }
}
