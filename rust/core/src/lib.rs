//! The hot loops of pyksat.
//!
//! Everything here is synchronous and holds no thread, and no algorithm reads a clock. Long work polls a [`Control`].
//!
//! | Layer | Modules |
//! |---|---|
//! | Data | [`formula`], and [`io`] to read and write it |
//! | Shared parts | [`simd`] and [`search`] |
//! | Algorithms | [`walk`], [`combine`], [`ppsz`], [`iwama_tamaki`], [`monien_speckenmeyer`], [`covering`], [`local`], [`swarm`], [`lookahead`], [`survey`], [`dpll`], [`parity`], [`count`] and [`cdcl`] |
//! | Analysis | [`chance`], of one try |
//!
//! A formula is read, simplified, searched by a kernel, and its model is lifted back:
//!
//! ```
//! use pyksat_core::search::batch::Span;
//! use pyksat_core::{Control, Root, io, simd::Level, walk::Walk};
//!
//! let control = Control::default();
//! let formula = io::read_dimacs(&b"p cnf 3 3  1 0  -1 2 3 0  -2 -3 0"[..], io::Reading::default(), &control)?.cnf;
//! let root = Root::new(&formula, &[], &control)?.expect("the units agree");
//! let walk = Walk::new(&root.problem.cnf, 6, Level::Portable, &control)?;
//! let tally = walk.run(&Span { seed: 1, batches: 0..1, tries: 512, count_all: false }, &Default::default(), &control)?;
//! assert!(formula.is_model(&root.lift(&tally.model.expect("a model"), &[])));
//! # Ok::<(), pyksat_core::Error>(())
//! ```
#![deny(unsafe_code)]
#![warn(missing_docs)]

pub mod cdcl;
pub mod chance;
pub mod combine;
mod control;
pub mod count;
pub mod covering;
pub mod dpll;
mod error;
pub mod formula;
pub mod io;
pub mod iwama_tamaki;
pub mod local;
pub mod lookahead;
pub mod memory;
pub mod monien_speckenmeyer;
pub mod parity;
pub mod ppsz;
pub mod search;
pub mod simd;
pub mod survey;
pub mod swarm;
pub mod walk;

pub use control::{Control, Live};
pub use error::{Error, Result};
pub use formula::{Bits, Cnf, Draws, Lists, Lit, Problem};
pub use memory::room_for;
pub use search::{Random, Root};
