//! `pyksat._core`: a thin layer over `pyksat-core`. `pyksat/_core.pyi` describes it.

mod backbone;
mod blame;
mod cadical;
mod chance;
mod combine;
mod count;
mod covering;
mod formula;
mod incremental;
mod io;
mod iwama_tamaki;
mod local;
mod lookahead;
mod monien_speckenmeyer;
mod packing;
mod parity;
mod ppsz;
mod problem;
mod record;
mod search;
mod solve;
mod survey;
mod swarm;
mod values;
mod walk;
mod work;

// Making a CaDiCaL hides variables of the environment while it holds the GIL, which is sound only if there is one.
#[pyo3::pymodule(gil_used = true)]
mod _core {
    use pyo3::prelude::*;

    #[pymodule_export]
    use crate::backbone::Candidates;
    #[pymodule_export]
    use crate::blame::Blame;
    #[pymodule_export]
    use crate::cadical::{Cadical, Portion, cadical_call_work};
    #[pymodule_export]
    use crate::chance::{ExactChance, GuidedChance, Guides, Models, chain_states};
    #[pymodule_export]
    use crate::combine::{
        BiasedSpan, Combine, Exhaust, Exhausted, Findings, PatternSet, TracedDescent, TracedPattern, TracedStep,
        rolf_constants, start_distribution, trace_descent,
    };
    #[pymodule_export]
    use crate::count::{CountRequest, Counted, Layer, ModelCounter, Recording, Share, twinned};
    #[pymodule_export]
    use crate::covering::{Covering, covering_code};
    #[pymodule_export]
    use crate::formula::{Cnf, model_lines, model_literals};
    #[pymodule_export]
    use crate::incremental::Incremental;
    #[pymodule_export]
    use crate::io::{check_solution, contents_of, read_assignments, read_dimacs, read_text, zstd_frame};
    #[pymodule_export]
    use crate::iwama_tamaki::IwamaTamaki;
    #[pymodule_export]
    use crate::local::{
        Fms, Probsat, RunEnds, RunSpan, Stretch, StretchEnd, WalkRuns, Walksat, Watched, WatchedStretch, WatchedWalk,
    };
    #[pymodule_export]
    use crate::lookahead::{Lookahead, Probe, Probed, TreeSize};
    #[pymodule_export]
    use crate::monien_speckenmeyer::MonienSpeckenmeyer;
    #[pymodule_export]
    use crate::parity::{Parity, eliminate};
    #[pymodule_export]
    use crate::ppsz::{Closure, Derandomized, OrderPiece, Ppz, Resolver, SampleSpace, ppz_try_work};
    #[pymodule_export]
    use crate::problem::{Problem, Root, as_given, simplify, tidy};
    #[pymodule_export]
    use crate::record::Prepared;
    #[pymodule_export]
    use crate::search::{Explored, Piece, Span, Tally, Tractable, decide_tractable};
    #[pymodule_export]
    use crate::solve::search_briefly;
    #[pymodule_export]
    use crate::survey::{Attempt, AttemptNumber, AttemptReport, Survey};
    #[pymodule_export]
    use crate::swarm::{Flight, FlightEnd, Swarm, SwarmState};
    #[pymodule_export]
    use crate::values::{Builder, literals};
    #[pymodule_export]
    use crate::walk::Walk;
    #[pymodule_export]
    use crate::work::{Control, InputError, Stopped, room_for, simd_levels, usable_cores};

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
    #[pymodule_export]
    const HAS_CADICAL: bool = pyksat_core::cdcl::AVAILABLE;
    #[pymodule_export]
    const LEAST_WALK_A_LITERAL: u64 = pyksat_core::survey::LEAST_WALK_A_LITERAL;
    #[pymodule_export]
    const SWARM_LANES: usize = pyksat_core::swarm::LANES;
    #[pymodule_export]
    const MAX_VARIABLE: u64 = pyksat_core::formula::MAX_VARIABLE;
    #[pymodule_export]
    const MAX_LITERALS: usize = pyksat_core::formula::MAX_LITERALS;

    #[pymodule_init]
    fn init(_module: &Bound<'_, PyModule>) -> PyResult<()> {
        crate::work::record_panics();
        Ok(())
    }
}
