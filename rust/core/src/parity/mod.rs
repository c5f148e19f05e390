//! Formulas whose clauses are all parity equations, which Gaussian elimination decides.
//!
//! An equation on k variables is the 2^(k-1) clauses that each forbid one assignment of the wrong parity.

mod dense;
mod equations;
mod sparse;
mod system;

pub use equations::{Equation, equations};
pub use system::System;
