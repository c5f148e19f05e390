//! The word of every CPU: two SSE2 or NEON registers, or four integers.

use wide::u64x4;

use super::word::{Quad, Word, bit_operators};

#[derive(Clone, Copy)]
pub struct Portable(u64x4);

impl Portable {
    pub const ZERO: Self = Self(u64x4::ZERO);

    #[inline(always)]
    fn each(self, bits: Self, shift: impl Fn(u64, u32) -> u64) -> Self {
        let (elements, bits) = (self.0.to_array(), bits.0.to_array());
        Self(u64x4::from_array(std::array::from_fn(|at| shift(elements[at], bits[at] as u32))))
    }

    /// Adds each field of `bits` bits to its neighbour.
    #[inline(always)]
    fn add_fields(self, bits: u32) -> Self {
        let low = self.splat(u64::MAX / ((1 << bits) + 1));
        (self & low).plus(self.shift_right(bits) & low)
    }
}

bit_operators!([] Portable, |a, b| Self(a.0 & b.0), Self(a.0 | b.0), Self(a.0 ^ b.0));

impl Word for Portable {
    const ELEMENTS: usize = 4;

    fn enabled<T>(self, work: impl FnOnce() -> T) -> T {
        work()
    }

    #[inline(always)]
    fn splat(self, element: u64) -> Self {
        Self(u64x4::splat(element))
    }

    #[inline(always)]
    fn load(self, elements: &[u64]) -> Self {
        Self(u64x4::from_array([elements[0], elements[1], elements[2], elements[3]]))
    }

    #[inline(always)]
    fn store(self, elements: &mut [u64]) {
        elements[..4].copy_from_slice(&self.0.to_array());
    }

    #[inline(always)]
    fn without(self, other: Self) -> Self {
        Self(self.0 & !other.0)
    }

    #[inline(always)]
    fn plus(self, other: Self) -> Self {
        Self(self.0 + other.0)
    }

    #[inline(always)]
    fn shift_left(self, bits: u32) -> Self {
        Self(self.0 << bits)
    }

    #[inline(always)]
    fn shift_right(self, bits: u32) -> Self {
        Self(self.0 >> bits)
    }

    #[inline(always)]
    fn shift_each_left(self, bits: Self) -> Self {
        self.each(bits, u64::unbounded_shl)
    }

    #[inline(always)]
    fn shift_each_right(self, bits: Self) -> Self {
        self.each(bits, u64::unbounded_shr)
    }

    #[inline(always)]
    fn cycle_elements(self) -> Self {
        let [a, b, c, d] = self.0.to_array();
        Self(u64x4::from_array([d, a, b, c]))
    }

    #[inline(always)]
    fn is_zero(self) -> bool {
        self.0.to_array().iter().fold(0, |any, element| any | element) == 0
    }

    #[inline(always)]
    fn count_in_elements(self) -> Self {
        self.add_fields(1).add_fields(2).add_fields(4).add_fields(8).add_fields(16).add_fields(32)
    }
}

impl Quad for Portable {}
