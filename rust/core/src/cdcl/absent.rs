//! What a build without CaDiCaL has in its place.

use std::sync::Arc;

use super::session::{Pause, Portion, Purpose, Query};
use crate::{Bits, Cnf, Control, Error, Lit, Problem, Result};

/// There is none.
pub enum Solver {}

impl Solver {
    /// Fails.
    pub fn new() -> Result<Self> {
        Err(Error::Input("this build has no CaDiCaL".into()))
    }

    /// Cannot be called.
    pub fn run(self, _: Arc<Problem>, _: Purpose, _: Arc<Control>, _: u64, _: Pause) -> Result<Portion> {
        match self {}
    }
}

/// There is none either.
pub enum Incremental {}

#[allow(missing_docs, reason = "none but the first can be called")]
impl Incremental {
    pub fn new(_: bool) -> Result<Self> {
        Solver::new().map(|solver| match solver {})
    }

    pub fn answer(&mut self, _: &Cnf, _: &Query, _: Arc<Control>, _: u64, _: Pause) -> Result<Portion> {
        match *self {}
    }

    pub fn learn(&mut self, _: &[Lit]) -> Result<()> {
        match *self {}
    }

    pub fn prefer(&mut self, _: &[Lit]) -> Result<()> {
        match *self {}
    }

    pub fn known_part(&self, _: &Bits) -> Vec<Lit> {
        match *self {}
    }

    pub fn implies(&self, _: Lit) -> bool {
        match *self {}
    }
}
