//! The chance that one try succeeds, where counting successes would take too long.
//!
//! | Try | Exactly, for few variables | Guided by a known model |
//! |---|---|---|
//! | PPZ's | [`Critical::exact`] sums over the sets of variables | [`Critical::anneal`] samples orders |
//! | The walk's | [`exact_walk`] steps its Markov chain | [`guided_walk`] follows a population of tries |
//!
//! A guided estimate is right on average, but one that has had too little effort is usually too low. The caller
//! judges that from the spread of several. Logarithms here are natural ones.

mod anneal;
mod chain;
mod critical;
mod eager;
mod modify;
mod orders;
mod population;
mod subsets;
mod twist;

pub use chain::{chain_states, exact_walk};
pub use critical::Critical;
pub use population::guided_walk;
