//! Clause learning, by CaDiCaL.
//!
//! CaDiCaL is the work of Armin Biere, Katalin Fazekas, Mathias Fleury, Nils Froleyks, Florian
//! Pollitt, Tobias Faller and others, under the MIT licence. It runs in portions that are counted in
//! its own "ticks", so a run repeats.

#[cfg(cadical)]
mod cadical;
#[cfg(cadical)]
mod proof;
mod session;

use std::sync::Arc;

pub use session::{Learner, Portion, Purpose};

use crate::{Control, Problem, Result};

/// Whether this build has CaDiCaL.
pub const AVAILABLE: bool = cfg!(cadical);

/// Gives the problem to a new solver, which polls `control` for the rest of its life.
#[cfg(cadical)]
pub fn start(problem: Arc<Problem>, purpose: Purpose, control: Arc<Control>) -> Result<Box<dyn Learner>> {
    Ok(Box::new(cadical::Cadical::new(problem, purpose, control)?))
}

/// Fails, since this build has no CaDiCaL.
#[cfg(not(cadical))]
pub fn start(_: Arc<Problem>, _: Purpose, _: Arc<Control>) -> Result<Box<dyn Learner>> {
    Err(crate::Error::Input("this build has no CaDiCaL".into()))
}
