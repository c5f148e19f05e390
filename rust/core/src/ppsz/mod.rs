//! PPZ, PPSZ and derandomized PPSZ.
//!
//! PPSZ is [`Ppz`] on a [`Closure`]. [`Derandomized`] takes its orders from a [`SampleSpace`].

mod alias;
mod bins;
mod closure;
mod derandomized;
mod guesses;
mod lanes;
mod order;
mod resolution;
mod scalar;
mod space;
mod tries;

pub use closure::Closure;
pub use derandomized::{Derandomized, Guessing};
pub use resolution::Resolver;
pub use space::SampleSpace;
pub use tries::{Method, Ppz};
