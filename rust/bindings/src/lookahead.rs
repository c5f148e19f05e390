//! The look-ahead search.

use std::sync::Arc;

use pyksat_core::simd::Level;
use pyksat_core::{Control, Problem, Result, lookahead};

use crate::record::{Kernel, Prepared, kernel};
use crate::search::{Explored, Piece};

kernel!(Lookahead { total: bool });

impl Kernel for Lookahead {
    fn build(&self, problem: Arc<Problem>, level: Level, _: &Control) -> Result<Prepared> {
        let (tree, total) = (lookahead::Lookahead::new(problem, level)?, self.total);
        Ok(Prepared::new(move |piece: &Piece, control| tree.run(&piece.request(), total, control).map(Explored::from)))
    }
}
