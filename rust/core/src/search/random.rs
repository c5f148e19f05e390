//! Random streams. Each is named by a seed and a number, so work can be split in any way.

use rand_xoshiro::Xoshiro256PlusPlus;
use rand_xoshiro::rand_core::{Rng, SeedableRng};

/// One stream of xoshiro256++.
pub struct Random(Xoshiro256PlusPlus);

impl Random {
    /// Different (seed, stream) pairs give different states.
    pub fn new(seed: u64, stream: u64) -> Self {
        let first = scramble(seed, 64);
        let second = scramble(first ^ stream, 64);
        let third = scramble(second.wrapping_add(first), 64);
        let state = [second, third, scramble(third, 64), scramble(!third, 64)].map(u64::to_le_bytes);
        Self(Xoshiro256PlusPlus::from_seed(std::array::from_fn(|at| state[at / 8][at % 8])))
    }

    /// 64 random bits.
    #[inline]
    pub fn word(&mut self) -> u64 {
        self.0.next_u64()
    }

    /// Uniform in `0..bound`, to within `bound / 2^64`.
    #[inline]
    pub fn below(&mut self, bound: usize) -> usize {
        ((u128::from(self.word()) * bound as u128) >> 64) as usize
    }

    /// Uniform in [0, 1).
    #[inline]
    pub fn fraction(&mut self) -> f64 {
        (self.word() >> 11) as i64 as f64 / (1u64 << 53) as f64
    }
}

/// A fixed permutation of the numbers of `bits` bits that sends neighbours far apart.
/// The constants are SplitMix64's.
pub fn scramble(number: u64, bits: u32) -> u64 {
    let mask = u64::MAX >> (64 - bits);
    let mut mixed = number.wrapping_add(0x9e37_79b9_7f4a_7c15) & mask;
    for odd in [0xbf58_476d_1ce4_e5b9, 0x94d0_49bb_1331_11eb, 1] {
        mixed = (mixed ^ mixed >> bits.div_ceil(2)).wrapping_mul(odd) & mask;
    }
    mixed
}
