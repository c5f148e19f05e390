//! Search with one partial assignment in each lane of a word.
//!
//! Each literal has a word: the lanes in which it is true. A *sweep* visits every clause, and makes
//! each literal true in the lanes where the clause's other literals are false. It only ever sets
//! bits, so repeated sweeps reach the fixed point of unit propagation. A lane in which both
//! literals of a variable are true has failed.

mod handover;
mod pool;
mod scores;
mod sweep;
mod tree;

pub use handover::Handover;
pub(crate) use pool::{Pool, first_twins};
pub(crate) use sweep::{LaneClauses, imply};
pub(crate) use tree::sweeps_a_step;
pub use tree::{Ending, LaneTree, Limits, Subtree};
