//! The look-ahead search.

use std::sync::Arc;

use pyksat_core::search::size;
use pyksat_core::simd::Level;
use pyksat_core::{Bits, Control, Problem, Random, Result, lookahead};

use crate::packing::model_bytes;
use crate::record::{Kernel, Prepared, kernel, record};
use crate::search::{Explored, Piece};

kernel!(Lookahead { listed: Option<Vec<u8>> });

impl Kernel for Lookahead {
    fn build(&self, problem: Arc<Problem>, level: Level, control: &Control) -> Result<Prepared> {
        let (tree, listed) =
            (lookahead::Lookahead::new(problem, level, control)?, self.listed.as_deref().map(Bits::from_bytes));
        Ok(Prepared::new(move |piece: &Piece, control| {
            tree.run(&piece.request(), listed.as_ref(), control).map(Explored::from)
        }))
    }
}

kernel!(TreeSize { listed: Option<Vec<u8>>, prove: bool });
record!(Probe { seed: u64, number: u64, work: u64 });
record!(Probed { size: f64, work: u64, model: Option<Vec<u8>> });

impl Kernel for TreeSize {
    fn build(&self, problem: Arc<Problem>, level: Level, control: &Control) -> Result<Prepared> {
        let (tree, listed) =
            (lookahead::Lookahead::new(problem, level, control)?, self.listed.as_deref().map(Bits::from_bytes));
        let prove = self.prove;
        Ok(Prepared::new(move |&Probe { seed, number, work }, control| {
            let request = size::Request { work, prove, one_model: listed.is_none() };
            let size::Estimate { size, work, model } =
                tree.probe(&request, listed.as_ref(), &mut Random::new(!seed, number), control)?;
            Ok(Probed { size, work, model: model.as_ref().map(model_bytes) })
        }))
    }
}
