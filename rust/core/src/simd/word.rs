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
    /// Whether no lane is set.
    fn is_zero(self) -> bool;
    /// Replaces each element by the number of its set bits.
    fn count_in_elements(self) -> Self;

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

/// Implements `&`, `|` and `^` for a word from three expressions in its two operands.
macro_rules! bit_operators {
    ($word:ty, |$a:ident, $b:ident| $and:expr, $or:expr, $xor:expr) => {
        bit_operators!(@one $word, BitAnd, bitand, $a, $b, $and);
        bit_operators!(@one $word, BitOr, bitor, $a, $b, $or);
        bit_operators!(@one $word, BitXor, bitxor, $a, $b, $xor);
    };
    (@one $word:ty, $operator:ident, $method:ident, $a:ident, $b:ident, $body:expr) => {
        impl std::ops::$operator for $word {
            type Output = Self;

            #[inline(always)]
            fn $method(self, $b: Self) -> Self {
                let $a = self;
                $body
            }
        }
    };
}
pub(super) use bit_operators;
