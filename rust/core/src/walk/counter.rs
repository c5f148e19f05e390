//! A flip counter in each lane, held in bit planes.

use crate::simd::{Word, full_add};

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
        let [mut carry] = halve(&mut self.planes[3], &eights);
        for plane in &mut self.planes[4..self.used] {
            (*plane, carry) = (*plane ^ carry, *plane & carry);
        }
        self.spent = self.spent | carry;
    }

    /// The flips of all `lanes` together. None of them may be spent.
    #[inline(always)]
    pub fn total(&self, lanes: W) -> u64 {
        let mut total = lanes.count_ones().wrapping_mul(self.start).wrapping_neg();
        for (bit, &plane) in self.planes[..self.used].iter().enumerate() {
            total = total.wrapping_add((plane & lanes).count_ones() << bit);
        }
        total
    }
}

/// Adds `2 * N` words to a plane, and returns the carries.
#[inline(always)]
fn halve<W: Word, const N: usize>(plane: &mut W, addends: &[W]) -> [W; N] {
    let mut carries = [*plane; N];
    for (at, carry) in carries.iter_mut().enumerate() {
        (*plane, *carry) = full_add(addends[2 * at], addends[2 * at + 1], *plane);
    }
    carries
}
