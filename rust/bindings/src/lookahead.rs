//! The look-ahead search.

use std::sync::Arc;

use pyksat_core::simd::Level;
use pyksat_core::{Bits, Control, Problem, Result, lookahead};

use crate::record::{Kernel, Prepared, kernel};
use crate::search::{Explored, Piece};

kernel!(Lookahead { listed: Option<Vec<u8>> });

impl Kernel for Lookahead {
    fn build(&self, problem: Arc<Problem>, level: Level, _: &Control) -> Result<Prepared> {
        let (tree, listed) = (lookahead::Lookahead::new(problem, level)?, self.listed.as_deref().map(Bits::from_bytes));
        Ok(Prepared::new(move |piece: &Piece, control| {
            tree.run(&piece.request(), listed.as_ref(), control).map(Explored::from)
        }))
    }
}
