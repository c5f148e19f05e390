//! Local search: the state that its walks share, and one file for each rule.
//!
//! Each step draws a false clause, and a rule chooses one of its literals to flip. A literal's
//! *break* is the number of clauses that flipping it would falsify.

mod best;
mod bitsets;
mod fms;
mod kernel;
mod lists;
mod probsat;
mod repair;
mod rule;
mod runs;
mod search;
mod step;
mod walker;
mod walksat;
mod weights;

pub use best::{Limits, Watched, WatchedWalk};
pub use fms::Fms;
pub use kernel::Kernel;
pub use repair::narrow;
pub use rule::Rule;
pub use runs::RunEnds;
pub use search::{LocalSearch, Stretch};
pub use walksat::Walksat;
pub use weights::Weights;
