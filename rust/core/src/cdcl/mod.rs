//! Clause learning, by CaDiCaL.
//!
//! CaDiCaL is the work of Armin Biere, Katalin Fazekas, Mathias Fleury, Nils Froleyks, Florian
//! Pollitt, Tobias Faller and others, under the MIT licence. It runs in portions that are measured by
//! its own counters, so a run repeats.

#[cfg(not(cadical))]
mod absent;
#[cfg(cadical)]
mod cadical;
#[cfg(cadical)]
mod contest;
mod cost;
mod environment;
#[cfg(cadical)]
mod meter;
#[cfg(cadical)]
mod proof;
mod session;
#[cfg(cadical)]
mod usage;

#[cfg(not(cadical))]
pub use absent::Solver;
#[cfg(cadical)]
pub use cadical::Solver;
pub use cost::call_work;
pub use environment::without_its_variables;
pub use session::{Pause, Portion, Purpose};

/// Whether this build has CaDiCaL.
pub const AVAILABLE: bool = cfg!(cadical);
