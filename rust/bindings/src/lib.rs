//! `pyksat._core`: a thin layer over `pyksat-core`. `pyksat/_core.pyi` describes it.

mod formula;
mod problem;
mod resolution;
mod restarts;
mod searches;
mod work;

#[pyo3::pymodule]
mod _core {
    use pyo3::prelude::*;

    #[pymodule_export]
    use crate::formula::{Builder, Cnf, check_solution, model_lines, model_literals, read_dimacs};
    #[pymodule_export]
    use crate::problem::{Problem, Root, simplify, tidy};
    #[pymodule_export]
    use crate::resolution::Closure;
    #[pymodule_export]
    use crate::restarts::{Combine, Ppz, Walk, rolf_constants, start_distribution};
    #[pymodule_export]
    use crate::searches::{Derandomized, Lookahead, Probsat, SampleSpace, decide_tractable};
    #[pymodule_export]
    use crate::work::{Control, InputError, Stopped, simd_levels, usable_cores};

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
    #[pymodule_export]
    const MAX_VARIABLE: u64 = pyksat_core::cnf::MAX_VARIABLE;
    #[pymodule_export]
    const MAX_LITERALS: usize = pyksat_core::cnf::MAX_LITERALS;

    #[pymodule_init]
    fn init(_module: &Bound<'_, PyModule>) -> PyResult<()> {
        crate::work::record_panics();
        Ok(())
    }
}
