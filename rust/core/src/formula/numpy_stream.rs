//! The numbers of numpy's `RandomState(PCG64(seed))`, which numpy keeps the same in every release.
//!
//! The generator is PCG XSL RR 128/64, of M. E. O'Neill, 2014. The seed is spread as by numpy's `SeedSequence`.

use crate::{Control, Result};

const MULTIPLIER: u128 = 0x2360_ed05_1fc6_5da4_4385_df64_9fcc_f645;

pub struct NumpyStream {
    state: u128,
    increment: u128,
    /// The upper half of a word whose lower half has been used.
    spare: Option<u32>,
}

impl NumpyStream {
    pub fn new(seed: u64) -> Self {
        let [start, stream] = spread(seed);
        let increment = stream << 1 | 1;
        let mut this = Self { state: start.wrapping_add(increment), increment, spare: None };
        this.word();
        this
    }

    fn word(&mut self) -> u64 {
        self.state = self.state.wrapping_mul(MULTIPLIER).wrapping_add(self.increment);
        ((self.state >> 64) as u64 ^ self.state as u64).rotate_right((self.state >> 122) as u32)
    }

    fn half_word(&mut self) -> u32 {
        self.spare.take().unwrap_or_else(|| {
            let word = self.word();
            self.spare = Some((word >> 32) as u32);
            word as u32
        })
    }

    /// numpy's `random_sample`: at least 0, and below 1.
    pub fn fraction(&mut self) -> f64 {
        (self.word() >> 11) as f64 / (1u64 << 53) as f64
    }

    /// numpy's `choice([False, True])`.
    pub fn coin(&mut self) -> bool {
        self.half_word() & 1 == 1
    }

    /// numpy's `permutation(count)`.
    pub fn permutation(&mut self, count: usize, control: &Control) -> Result<Vec<u32>> {
        let mut order: Vec<u32> = (0..count as u32).collect();
        for last in (1..count).rev() {
            control.check_at(last)?;
            let mask = u32::MAX >> (last as u32).leading_zeros();
            let mut drawn = std::iter::repeat_with(|| (self.half_word() & mask) as usize);
            order.swap(last, drawn.find(|&at| at <= last).expect("the draws never end"));
        }
        Ok(order)
    }
}

/// Hashes the seed into a pool of four numbers, stirs each into the others, and hashes them out again twice.
fn spread(seed: u64) -> [u128; 2] {
    let mut hash_in = hasher(0x43b0_d7e5, 0x931e_8875);
    let mut pool = [seed as u32, (seed >> 32) as u32, 0, 0].map(&mut hash_in);
    for from in 0..pool.len() {
        for to in (0..pool.len()).filter(|&to| to != from) {
            let (own, other) = (pool[to].wrapping_mul(0xca01_f9dd), hash_in(pool[from]).wrapping_mul(0x4973_f715));
            pool[to] = folded(own.wrapping_sub(other));
        }
    }
    let mut hash_out = hasher(0x8b51_f9dd, 0x58f3_8ded);
    std::array::from_fn(|_| {
        let [a, b, c, d] = pool.map(&mut hash_out).map(u128::from);
        b << 96 | a << 64 | d << 32 | c
    })
}

/// A hash whose key is multiplied by `step` at each use.
fn hasher(mut key: u32, step: u32) -> impl FnMut(u32) -> u32 {
    move |value| {
        let keyed = value ^ key;
        key = key.wrapping_mul(step);
        folded(keyed.wrapping_mul(key))
    }
}

fn folded(value: u32) -> u32 {
    value ^ value >> 16
}
