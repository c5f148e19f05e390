//! Literals, clauses and assignments.

mod bits;
mod cnf;
mod draws;
mod lists;
mod lit;
mod problem;

pub use bits::Bits;
pub use cnf::{Cnf, MAX_LITERALS, MAX_VARIABLE, above_limit, checked_literal};
pub use draws::{Draws, digits};
pub use lists::Lists;
pub use lit::Lit;
pub use problem::Problem;
