//! The hot loops of pyksat.
//!
//! Everything here is synchronous and holds no thread or clock. Long work polls a [`Control`].
#![deny(unsafe_code)]

pub mod batch;
mod bits;
pub mod cnf;
mod control;
mod error;
mod lists;
mod lit;
mod problem;
pub mod propagate;
mod random;
pub mod read;
pub mod simd;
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
