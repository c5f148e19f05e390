//! What a kernel can do with a word of lanes.

use std::ops::{BitAnd, BitOr, BitXor};

/// The 64-bit elements of the widest word.
pub const MAX_ELEMENTS: usize = 8;

/// A vector of 64-bit elements. Each bit is a lane.
pub trait Word:
    Copy + Send + Sync + 'static + BitAnd<Output = Self> + BitOr<Output = Self> + BitXor<Output = Self>
{
    /// The number of elements, at most [`MAX_ELEMENTS`].
    const ELEMENTS: usize;

    /// Runs `work`, an `#[inline(always)]` closure, with this word's instructions enabled.
    fn enabled<T>(self, work: impl FnOnce() -> T) -> T;
    /// The word whose elements all equal `element`.
    fn splat(self, element: u64) -> Self;
    /// Reads the first `ELEMENTS` of `elements`.
    fn load(self, elements: &[u64]) -> Self;
    /// Writes the first `ELEMENTS` of `elements`.
    fn store(self, elements: &mut [u64]);
    /// `self & !other`.
    fn without(self, other: Self) -> Self;
    /// Adds element by element, wrapping.
    fn plus(self, other: Self) -> Self;
    /// Shifts each element.
    fn shift_left(self, bits: u32) -> Self;
    /// Shifts each element.
    fn shift_right(self, bits: u32) -> Self;
    /// Shifts each element by the same element of `bits`. From 64 on, that gives 0.
    fn shift_each_left(self, bits: Self) -> Self;
    /// The same in the other direction.
    fn shift_each_right(self, bits: Self) -> Self;
    /// Moves each element one place along a cycle through them all, which depends on the width alone.
    fn cycle_elements(self) -> Self;
    /// Whether no lane is set.
    fn is_zero(self) -> bool;
    /// Replaces each element by the number of its set bits.
    fn count_in_elements(self) -> Self;

    /// `set` in the lanes of this word, and `unset` in the others.
    #[inline(always)]
    fn select(self, set: Self, unset: Self) -> Self {
        (set & self) | unset.without(self)
    }

    /// The number of the lowest set lane.
    #[inline(always)]
    fn first_lane(self) -> Option<usize> {
        let elements = self.elements();
        let element = elements.iter().position(|&lanes| lanes != 0)?;
        Some(64 * element + elements[element].trailing_zeros() as usize)
    }

    /// Whether the lane of this number is set.
    #[inline(always)]
    fn has_lane(self, lane: usize) -> bool {
        self.elements()[lane / 64] >> (lane % 64) & 1 == 1
    }

    /// The lowest `count` of the set lanes.
    #[inline(always)]
    fn lowest_lanes(self, mut count: u64) -> Self {
        let mut elements = self.elements();
        for element in &mut elements {
            let mut higher = *element;
            while higher != 0 && count > 0 {
                (higher, count) = (higher & (higher - 1), count - 1);
            }
            *element ^= higher;
        }
        self.load(&elements)
    }

    /// The elements, padded with zeros.
    #[inline(always)]
    fn elements(self) -> [u64; MAX_ELEMENTS] {
        let mut elements = [0; MAX_ELEMENTS];
        self.store(&mut elements);
        elements
    }

    /// The number of set lanes.
    #[inline(always)]
    fn count_ones(self) -> u64 {
        self.elements().iter().map(|element| u64::from(element.count_ones())).sum()
    }
}

/// A word of 256 lanes. Kernels whose results depend on the word's width use it at every level.
pub trait Quad: Word {}

/// A word of [`WIDE_LANES`] lanes, for the same purpose. On most CPUs it takes several registers.
pub trait Wide: Word {}

/// The lanes of a [`Wide`] word.
pub const WIDE_LANES: u64 = 512;

/// Implements `&`, `|` and `^` for a word, after its generics in brackets, from three expressions in its two operands.
macro_rules! bit_operators {
    (@one [$($generic:tt)*] $word:ty, $operator:ident, $method:ident, $a:ident, $b:ident, $body:expr) => {
        impl<$($generic)*> std::ops::$operator for $word {
            type Output = Self;

            #[inline(always)]
            fn $method(self, $b: Self) -> Self {
                let $a = self;
                $body
            }
        }
    };
    ($generics:tt $word:ty, |$a:ident, $b:ident| $and:expr, $or:expr, $xor:expr) => {
        bit_operators!(@one $generics $word, BitAnd, bitand, $a, $b, $and);
        bit_operators!(@one $generics $word, BitOr, bitor, $a, $b, $or);
        bit_operators!(@one $generics $word, BitXor, bitxor, $a, $b, $xor);
    };
}
pub(super) use bit_operators;
