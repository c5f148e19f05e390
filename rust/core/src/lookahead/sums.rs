//! A sum of weights in each lane.
//!
//! A weight is rounded to two binary digits, and its lanes go into the columns of those digits.
//! Carry-save adders reduce each column to one word, and a transposition turns the words into a
//! number for each lane.

use crate::simd::{Quad, full_add, transpose};

/// Weights count from 2^-LOWEST to 2^(DIGITS - LOWEST), and are clamped to that.
const LOWEST: u32 = 12;
const DIGITS: usize = 22;
/// A column is reduced when it holds this many words.
const HEIGHT: usize = 64;

pub struct Sums<W> {
    columns: Box<[[W; HEIGHT + 1]; 64]>,
    heights: [usize; 64],
}

impl<W: Quad> Sums<W> {
    pub fn new(zero: W) -> Self {
        let columns = vec![[zero; HEIGHT + 1]; 64].into_boxed_slice().try_into().ok().expect("64 columns");
        Self { columns, heights: [0; 64] }
    }

    #[inline(always)]
    pub fn add(&mut self, lanes: W, weight: f32) {
        // The exponent and the first bit of the mantissa, rounded.
        let rounded = (weight.to_bits() + (1 << 21)) >> 22;
        let digit = (rounded >> 1).saturating_sub(127 - LOWEST).clamp(1, DIGITS as u32) as usize;
        self.push(digit, lanes, 1);
        self.push(digit - 1, lanes, rounded as usize & 1);
    }

    #[inline(always)]
    fn push(&mut self, digit: usize, lanes: W, count: usize) {
        let height = self.heights[digit];
        self.columns[digit][height] = lanes;
        self.heights[digit] = height + count;
        if height + count >= HEIGHT / 2 {
            let mut digit = digit;
            while self.heights[digit] >= HEIGHT / 2 {
                self.reduce(digit);
                digit += 1;
            }
        }
    }

    /// Leaves one word in a column that has any, and carries the rest into the next.
    #[inline(always)]
    fn reduce(&mut self, digit: usize) {
        let [column, next] = self.columns.get_disjoint_mut([digit, digit + 1]).expect("a sum fits in 64 bits");
        let (height, carried) = (std::mem::replace(&mut self.heights[digit], 1), self.heights[digit + 1]);
        column[height] = column[0].splat(0);
        let mut sum = column[0];
        for (pair, carry) in column[1..=height].chunks_exact(2).zip(&mut next[carried..]) {
            (sum, *carry) = full_add(pair[0], pair[1], sum);
        }
        column[0] = sum;
        self.heights[digit + 1] += height / 2;
    }

    /// The sum of each lane, which then starts again from zero.
    #[inline(always)]
    pub fn take(&mut self) -> [f32; 256] {
        let mut rows = [self.columns[0][0].splat(0); 64];
        for (digit, row) in rows[..63].iter_mut().enumerate() {
            if self.heights[digit] > 0 {
                self.reduce(digit);
                *row = self.columns[digit][0];
            }
        }
        self.heights.fill(0);
        transpose(&mut rows);
        let mut sums = [0.0; 256];
        for (bit, row) in rows.iter().enumerate() {
            for (element, &sum) in row.elements()[..4].iter().enumerate() {
                sums[64 * element + bit] = sum as i64 as f32 / (1 << LOWEST) as f32;
            }
        }
        sums
    }
}
