//! What a build without CaDiCaL has in its place.

use std::sync::Arc;

use super::session::{Pause, Purpose};
use crate::{Control, Error, Problem, Result};

/// There is none.
pub enum Solver {}

impl Solver {
    /// Fails.
    pub fn new() -> Result<Self> {
        Err(Error::Input("this build has no CaDiCaL".into()))
    }

    /// Cannot be called.
    pub fn run(self, _: Arc<Problem>, _: Purpose, _: Arc<Control>, _: u64, _: Pause) -> Result<()> {
        match self {}
    }
}
