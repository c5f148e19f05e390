//! The hot loops of pyksat.
//!
//! Everything here is synchronous and holds no thread or clock. Long work polls a [`Control`].
#![deny(unsafe_code)]

pub mod batch;
mod bits;
pub mod cnf;
pub mod combine;
mod control;
pub mod derandomized;
mod error;
mod lists;
mod lit;
pub mod lookahead;
pub mod ppz;
mod problem;
pub mod probsat;
pub mod propagate;
mod random;
pub mod read;
pub mod resolution;
pub mod simd;
pub mod space;
pub mod tractable;
pub mod tree;
pub mod walk;
pub mod write;

pub use bits::Bits;
pub use cnf::Cnf;
pub use control::{Control, Live};
pub use error::{Error, Result, room_for};
pub use lists::Lists;
pub use lit::Lit;
pub use problem::{Problem, Root};
pub use random::Random;
