//! A flip counter in each lane, held in bit planes.

use crate::simd::{Word, halve, increment, sum_in_lanes};

/// How many words of flips one addition takes.
pub const ADDENDS: usize = 16;

/// Each lane starts at `2^planes - 1 - limit`, so it overflows on the first flip past the limit.
pub struct Counter<W> {
    planes: [W; 64],
    used: usize,
    start: u64,
    /// The lanes that are past the limit.
    pub spent: W,
}

impl<W: Word> Counter<W> {
    #[inline(always)]
    pub fn new(zero: W, limit: u64) -> Self {
        let used = (u64::BITS - limit.leading_zeros()).max(ADDENDS.ilog2()) as usize;
        Self { planes: [zero; 64], used, start: (u64::MAX >> (64 - used)) - limit, spent: zero }
    }

    #[inline(always)]
    pub fn reset(&mut self) {
        self.spent = self.spent.splat(0);
        for (bit, plane) in self.planes[..self.used].iter_mut().enumerate() {
            *plane = plane.splat((self.start >> bit & 1).wrapping_neg());
        }
    }

    /// Adds by a carry-save tree, so the high planes are touched once for all the words.
    #[inline(always)]
    pub fn add(&mut self, flips: &[W; ADDENDS]) {
        let twos: [W; 8] = halve(&mut self.planes[0], flips);
        let fours: [W; 4] = halve(&mut self.planes[1], &twos);
        let eights: [W; 2] = halve(&mut self.planes[2], &fours);
        let [carry] = halve(&mut self.planes[3], &eights);
        self.spent = self.spent | increment(&mut self.planes[4..self.used], carry);
    }

    /// The flips of all `lanes` together. None of them may be spent.
    #[inline(always)]
    pub fn total(&self, lanes: W) -> u64 {
        sum_in_lanes(&self.planes[..self.used], lanes).wrapping_sub(lanes.count_ones().wrapping_mul(self.start))
    }
}
