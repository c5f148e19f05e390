//! PPZ, PPSZ and derandomized PPSZ.
//!
//! PPSZ is [`Ppz`] on a [`Closure`]. [`Derandomized`] takes its orders from a [`SampleSpace`].

mod derandomized;
mod resolution;
mod space;
mod tries;

pub use derandomized::Derandomized;
pub use resolution::Closure;
pub use space::SampleSpace;
pub use tries::Ppz;
