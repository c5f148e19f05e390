//! Reading and writing.
//!
//! Reading has layers: bytes, decompression, text encoding, tokens, then a formula or a solution.

mod comments;
mod compression;
mod contents;
mod dimacs;
mod lemmas;
mod scanner;
mod solution;
mod source;
pub mod write;

pub use compression::zstd_frame;
pub use contents::{Contents, contents_of};
pub use dimacs::{Parsed, Reading, read_dimacs};
pub use lemmas::Lemmas;
pub use scanner::read_text;
pub use solution::{check_solution, read_assignments};
