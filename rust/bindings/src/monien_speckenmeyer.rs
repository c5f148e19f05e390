//! Branching with autarkies.

use std::sync::Arc;

use pyksat_core::monien_speckenmeyer::{self, Path};
use pyksat_core::simd::Level;
use pyksat_core::{Control, Problem, Result};

use crate::packing::{pack, unpack};
use crate::record::{Kernel, Prepared, kernel};
use crate::search::{Explored, Packed, Piece};

kernel!(MonienSpeckenmeyer {});

impl Kernel for MonienSpeckenmeyer {
    fn build(&self, problem: Arc<Problem>, _: Level, control: &Control) -> Result<Prepared> {
        let tree = monien_speckenmeyer::MonienSpeckenmeyer::new(&problem.cnf, control)?;
        Ok(Prepared::new(move |piece: &Piece, control| tree.run(&piece.request(), control).map(Explored::from)))
    }
}

impl Packed for Path {
    fn pack(&self) -> Vec<u8> {
        pack(std::iter::once(self.floor as u32).chain(self.branches.iter().copied()))
    }

    fn unpack(bytes: &[u8]) -> Self {
        let mut numbers = unpack(bytes);
        Self { floor: numbers.next().unwrap_or(0) as usize, branches: numbers.collect() }
    }
}
