//! The single walks: probSAT, WalkSAT and FMS.

use std::sync::Arc;

use pyksat_core::local::{self, LocalSearch, Rule, Weights};
use pyksat_core::simd::Level;
use pyksat_core::{Bits, Cnf, Control, Problem, Random, Result};
use pyo3::prelude::*;

use crate::packing::model_bytes;
use crate::record::{Kernel, Prepared, kernel, record};

kernel!(Probsat { cb: Option<f64>, eps: Option<f64> });
kernel!(Walksat { noise: f64, w1: f64, w2: f64 });
kernel!(Fms { eta: f64 });
record!(Stretch { seed: u64, stream: u64, start: Option<Vec<u8>>, work: u64 });
record!(StretchEnd { assignment: Vec<u8>, solved: bool, fewest: usize, flips: u64, work: u64 });

#[derive(Clone, Debug, PartialEq, FromPyObject, IntoPyObject)]
pub enum AnyWalk {
    Probsat(Probsat),
    Walksat(Walksat),
    Fms(Fms),
}

impl AnyWalk {
    fn rule(&self, cnf: &Cnf) -> Rule {
        match *self {
            Self::Probsat(Probsat { cb, eps }) => Rule::Probsat(Weights::chosen(cnf, cb, eps)),
            Self::Walksat(Walksat { noise, w1, w2 }) => Rule::Walksat(local::Walksat { noise, make_weights: [w1, w2] }),
            Self::Fms(Fms { eta }) => Rule::Fms(local::Fms { eta }),
        }
    }

    fn search(&self, problem: Arc<Problem>, choose: Choice, level: Level, control: &Control) -> Result<LocalSearch> {
        let (rule, kernel) = (self.rule(&problem.cnf), choose(&problem.cnf));
        LocalSearch::new(problem, rule, kernel, level, control)
    }
}

type Choice = fn(&Cnf) -> local::Kernel;

fn in_stretches(walk: LocalSearch) -> Prepared {
    Prepared::new(move |stretch: &Stretch, control| {
        let start = stretch.start.as_deref().map(Bits::from_bytes);
        let local::Stretch { assignment, solved, fewest, flips, work } =
            walk.run(start.as_ref(), stretch.work, &mut Random::new(stretch.seed, stretch.stream), control)?;
        Ok(StretchEnd { assignment: model_bytes(&assignment), solved, fewest, flips, work })
    })
}

impl Kernel for Probsat {
    fn build(&self, problem: Arc<Problem>, level: Level, control: &Control) -> Result<Prepared> {
        AnyWalk::Probsat(self.clone()).search(problem, local::Kernel::cheapest, level, control).map(in_stretches)
    }
}

impl Kernel for Walksat {
    fn build(&self, problem: Arc<Problem>, level: Level, control: &Control) -> Result<Prepared> {
        AnyWalk::Walksat(self.clone())
            .search(problem, local::Kernel::cheapest_uniform, level, control)
            .map(in_stretches)
    }
}

impl Kernel for Fms {
    fn build(&self, problem: Arc<Problem>, level: Level, control: &Control) -> Result<Prepared> {
        AnyWalk::Fms(self.clone()).search(problem, local::Kernel::cheapest_uniform, level, control).map(in_stretches)
    }
}

kernel!(WalkRuns { walk: AnyWalk });
record!(RunSpan { seed: u64, first: u64, end: u64, cutoff: u64, target: usize });
record!(RunEnds { lengths: Vec<Option<u64>>, energies: Vec<usize>, falls: Vec<u64> });

impl Kernel for WalkRuns {
    fn build(&self, problem: Arc<Problem>, level: Level, control: &Control) -> Result<Prepared> {
        let walk = self.walk.search(problem, local::Kernel::cheapest_uniform, level, control)?;
        Ok(Prepared::new(move |&RunSpan { seed, first, end, cutoff, target }, control| {
            let local::RunEnds { lengths, energies, falls } =
                walk.run_lengths(seed, first..end, cutoff, target, control)?;
            Ok(RunEnds { lengths, energies, falls })
        }))
    }
}

kernel!(WatchedWalk { walk: AnyWalk });
record!(WatchedStretch { stretch: Stretch, flips: u64, fewest: usize });
record!(Watched { assignment: Vec<u8>, improvements: Vec<usize>, best: Option<Vec<u8>>, flips: u64, work: u64 });

impl Kernel for WatchedWalk {
    fn build(&self, problem: Arc<Problem>, _: Level, control: &Control) -> Result<Prepared> {
        let walk = local::WatchedWalk::new(problem.clone(), self.walk.rule(&problem.cnf), control)?;
        Ok(Prepared::new(move |&WatchedStretch { ref stretch, flips, fewest }, control| {
            let (start, limits) =
                (stretch.start.as_deref().map(Bits::from_bytes), local::Limits { flips, work: stretch.work, fewest });
            let local::Watched { assignment, improvements, best, flips, work } =
                walk.run(start.as_ref(), &limits, &mut Random::new(stretch.seed, stretch.stream), control)?;
            Ok(Watched {
                assignment: model_bytes(&assignment),
                improvements,
                best: best.as_ref().map(model_bytes),
                flips,
                work,
            })
        }))
    }
}
