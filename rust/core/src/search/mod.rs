//! What the algorithms share: propagation, the two shapes of a search, and randomness.
//!
//! An algorithm that restarts is a numbered sequence of [`batch`]es. A complete one is a [`tree`].

pub mod autarky;
pub mod batch;
pub mod blame;
pub(crate) mod cache;
pub mod codes;
mod crew;
mod cube;
pub mod lanes;
pub mod propagate;
mod random;
mod residual;
mod root;
pub mod size;
pub mod tractable;
pub mod tree;

pub use crew::{Crew, InTurn, Job};
pub use random::Random;
pub(crate) use random::scramble;
pub use residual::Residual;
pub use root::Root;
