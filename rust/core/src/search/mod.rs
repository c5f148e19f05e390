//! What the algorithms share: propagation, the two shapes of a search, and randomness.
//!
//! An algorithm that restarts is a numbered sequence of [`batch`]es. A complete one is a [`tree`].

pub mod batch;
mod cube;
pub mod lanes;
pub mod propagate;
mod random;
mod root;
pub mod tractable;
pub mod tree;

pub use random::Random;
pub(crate) use random::scramble;
pub use root::Root;
