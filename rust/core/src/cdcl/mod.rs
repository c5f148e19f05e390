//! Clause learning, by CaDiCaL.
//!
//! CaDiCaL is the work of Armin Biere, Katalin Fazekas, Mathias Fleury, Nils Froleyks, Florian
//! Pollitt, Tobias Faller and others, under the MIT licence. It runs in portions that are measured by
//! its own counters, so a run repeats.

#[cfg(cadical)]
mod cadical;
#[cfg(cadical)]
mod meter;
#[cfg(cadical)]
mod proof;
mod session;

use std::sync::Arc;

pub use session::{Pause, Portion, Purpose};

use crate::{Control, Problem, Result};

/// Whether this build has CaDiCaL.
pub const AVAILABLE: bool = cfg!(cadical);

/// Searches to the end, and gives each portion to `pause`. The first has about `work` nanoseconds.
#[cfg(cadical)]
pub fn run(problem: Arc<Problem>, purpose: Purpose, control: Arc<Control>, work: u64, pause: Pause) -> Result<()> {
    cadical::run(problem, purpose, control, work, pause)
}

/// Fails, since this build has no CaDiCaL.
#[cfg(not(cadical))]
pub fn run(_: Arc<Problem>, _: Purpose, _: Arc<Control>, _: u64, _: Pause) -> Result<()> {
    Err(crate::Error::Input("this build has no CaDiCaL".into()))
}
