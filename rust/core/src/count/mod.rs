//! Exact model counting, with projection.
//!
//! The search sets a variable both ways and adds the two counts. Whenever the open clauses fall
//! into *components* that share no variable, it multiplies their counts, and a cache remembers
//! each component's. These ideas are those of Bayardo and Pehoushek (2000) and of Bacchus, Dalmao
//! and Pitassi (2003). No clause is learnt, so a count in the cache holds wherever its component recurs.
//!
//! A projected count is that of the assignments of some variables which extend to a model. Those
//! variables are set first, and a component without one counts as 1 or 0. The others are *hidden*.

mod cache;
mod components;
mod gates;
mod graph;
mod order;
mod recording;
mod search;
mod shares;
mod table;

pub use gates::Reduced;
pub use num_bigint::BigUint;
pub use recording::Recording;
pub use search::Counter;
pub use shares::{Counted, Layer, Share};
