//! Clause learning, by CaDiCaL.
//!
//! CaDiCaL is the work of Armin Biere, Katalin Fazekas, Mathias Fleury, Nils Froleyks, Florian
//! Pollitt, Tobias Faller and others, under the MIT licence. It runs in portions that are measured by
//! its own counters, so a run repeats.

#[cfg(not(cadical))]
mod absent;
#[cfg(cadical)]
mod cadical;
mod cost;
mod environment;
#[cfg(cadical)]
mod guard;
#[cfg(cadical)]
mod incremental;
#[cfg(cadical)]
mod meter;
#[cfg(cadical)]
mod proof;
mod session;
#[cfg(cadical)]
mod usage;

#[cfg(not(cadical))]
pub use absent::{Incremental, Solver};
#[cfg(cadical)]
pub use cadical::Solver;
pub use cost::call_work;
pub use environment::without_its_variables;
#[cfg(cadical)]
pub use incremental::Incremental;
pub use session::{Pause, Portion, Purpose, Query};

/// Whether this build has CaDiCaL.
pub const AVAILABLE: bool = cfg!(cadical);
