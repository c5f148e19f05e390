//! Reading and writing.
//!
//! Reading has layers: bytes, decompression, text encoding, tokens, then a formula or a solution.

mod compression;
mod dimacs;
mod encoding;
mod scanner;
mod solution;
mod source;
pub mod write;

pub use dimacs::{Parsed, read_dimacs};
pub use solution::check_solution;
