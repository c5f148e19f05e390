//! Gives each clause a lane in a block of 512, for the bitset kernel.
//!
//! Consecutive blocks form a stack, in which the clauses of one lane share no literal. So a
//! literal's clauses in all blocks of a stack can be merged by OR, and counted once.

use std::ops::Range;

use crate::Cnf;
use crate::simd::MAX_ELEMENTS;

pub const LANES: usize = 64 * MAX_ELEMENTS;
type Block = [u64; MAX_ELEMENTS];

#[derive(Default)]
pub struct Packing {
    /// By block, then by lane: a clause. Only the last block has empty lanes.
    pub clauses: Vec<Option<u32>>,
    /// Ranges of blocks.
    pub stacks: Vec<Range<usize>>,
}

impl Packing {
    pub fn new(cnf: &Cnf) -> Self {
        let mut packing = Self::default();
        let mut waiting: Vec<u32> = (0..cnf.clauses.len() as u32).collect();
        while !waiting.is_empty() {
            let first = packing.blocks();
            // By literal, the lanes of this stack that hold it.
            let mut taken = vec![Block::default(); 2 * cnf.variables];
            while let Some((block, rest)) = fill_block(cnf, &waiting, &mut taken) {
                packing.clauses.extend(block);
                waiting = rest;
            }
            packing.stacks.push(first..packing.blocks());
        }
        packing
    }

    pub fn blocks(&self) -> usize {
        self.clauses.len() / LANES
    }
}

/// A block and the clauses that still wait. `None` if none waits, or if lanes would stay empty
/// although some do. That cannot happen to the first block of a stack.
fn fill_block(cnf: &Cnf, waiting: &[u32], taken: &mut [Block]) -> Option<(Vec<Option<u32>>, Vec<u32>)> {
    let (mut block, mut rest) = (vec![None; LANES], Vec::new());
    let mut empty: Block = [!0; MAX_ELEMENTS];
    for (at, &id) in waiting.iter().enumerate() {
        if empty == Block::default() {
            rest.extend(&waiting[at..]);
            break;
        }
        let clause = &cnf.clauses[id as usize];
        let fitting =
            |element: usize| clause.iter().fold(empty[element], |lanes, lit| lanes & !taken[lit.index()][element]);
        let Some(element) = (0..MAX_ELEMENTS).find(|&element| fitting(element) != 0) else {
            rest.push(id);
            continue;
        };
        let bit = fitting(element).trailing_zeros() as usize;
        block[64 * element + bit] = Some(id);
        empty[element] ^= 1 << bit;
        clause.iter().for_each(|lit| taken[lit.index()][element] |= 1 << bit);
    }
    (!waiting.is_empty() && (rest.is_empty() || empty == Block::default())).then_some((block, rest))
}
