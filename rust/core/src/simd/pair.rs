//! A word of 512 lanes for CPUs whose registers are narrower.

use super::word::{Quad, Wide, Word, bit_operators};

/// In a table, each is one cache line.
#[derive(Clone, Copy)]
#[repr(align(64))]
pub struct Pair<Q>(pub Q, pub Q);

bit_operators!(
    [Q: Quad] Pair<Q>,
    |a, b| Self(a.0 & b.0, a.1 & b.1),
    Self(a.0 | b.0, a.1 | b.1),
    Self(a.0 ^ b.0, a.1 ^ b.1)
);

impl<Q: Quad> Word for Pair<Q> {
    const ELEMENTS: usize = 8;

    #[inline(always)]
    fn enabled<T>(self, work: impl FnOnce() -> T) -> T {
        self.0.enabled(work)
    }

    #[inline(always)]
    fn splat(self, element: u64) -> Self {
        Self(self.0.splat(element), self.0.splat(element))
    }

    #[inline(always)]
    fn load(self, elements: &[u64]) -> Self {
        Self(self.0.load(elements), self.0.load(&elements[4..]))
    }

    #[inline(always)]
    fn store(self, elements: &mut [u64]) {
        self.0.store(elements);
        self.1.store(&mut elements[4..]);
    }

    #[inline(always)]
    fn without(self, other: Self) -> Self {
        Self(self.0.without(other.0), self.1.without(other.1))
    }

    #[inline(always)]
    fn plus(self, other: Self) -> Self {
        Self(self.0.plus(other.0), self.1.plus(other.1))
    }

    #[inline(always)]
    fn shift_left(self, bits: u32) -> Self {
        Self(self.0.shift_left(bits), self.1.shift_left(bits))
    }

    #[inline(always)]
    fn shift_right(self, bits: u32) -> Self {
        Self(self.0.shift_right(bits), self.1.shift_right(bits))
    }

    #[inline(always)]
    fn shift_each_left(self, bits: Self) -> Self {
        Self(self.0.shift_each_left(bits.0), self.1.shift_each_left(bits.1))
    }

    #[inline(always)]
    fn shift_each_right(self, bits: Self) -> Self {
        Self(self.0.shift_each_right(bits.0), self.1.shift_each_right(bits.1))
    }

    #[inline(always)]
    fn cycle_elements(self) -> Self {
        Self(self.1.cycle_elements(), self.0)
    }

    #[inline(always)]
    fn is_zero(self) -> bool {
        (self.0 | self.1).is_zero()
    }

    #[inline(always)]
    fn count_in_elements(self) -> Self {
        Self(self.0.count_in_elements(), self.1.count_in_elements())
    }
}

impl<Q: Quad> Wide for Pair<Q> {}
