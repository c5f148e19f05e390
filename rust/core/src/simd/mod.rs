//! Words of lanes, and the choice of instructions at run time.
//!
//! A kernel is written once, over [`Word`] or [`Quad`]. `with_word!` compiles it for each
//! [`Level`], and the kernel wraps its hot part in [`Word::enabled`]. Everything that part calls
//! on words must be `#[inline(always)]`, so that it lands where the instructions are enabled.
//! A word proves that the CPU has them, so new words are made from old.

pub(crate) mod portable;
mod rows;
mod table;
#[cfg(target_arch = "x86_64")]
pub(crate) mod x86;

use std::ops::{BitAnd, BitOr, BitXor};

pub use rows::{Rows, Slots};
pub use table::{Key, Table};

use crate::Random;

/// The 64-bit elements of the widest word.
pub const MAX_ELEMENTS: usize = 8;

/// A vector of 64-bit elements. Each bit is a lane.
pub trait Word:
    Copy + Send + Sync + 'static + BitAnd<Output = Self> + BitOr<Output = Self> + BitXor<Output = Self>
{
    const ELEMENTS: usize;

    /// Runs `work`, an `#[inline(always)]` closure, with this word's instructions enabled.
    fn enabled<T>(self, work: impl FnOnce() -> T) -> T;
    fn splat(self, element: u64) -> Self;
    /// Reads the first `ELEMENTS` of `elements`.
    fn load(self, elements: &[u64]) -> Self;
    /// Writes the first `ELEMENTS` of `elements`.
    fn store(self, elements: &mut [u64]);
    /// `self & !other`.
    fn without(self, other: Self) -> Self;
    /// Adds element by element, wrapping.
    fn plus(self, other: Self) -> Self;
    fn shift_left(self, bits: u32) -> Self;
    fn shift_right(self, bits: u32) -> Self;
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

    #[inline(always)]
    fn count_ones(self) -> u64 {
        self.elements().iter().map(|element| u64::from(element.count_ones())).sum()
    }
}

/// A word of 256 lanes. Kernels whose results depend on the word's width use it at every level.
pub trait Quad: Word {}

/// A set of instructions that this CPU has.
#[derive(Clone, Copy, Debug)]
pub enum Level {
    /// SSE2, NEON or plain integers: what every CPU of the build's architecture has.
    Portable,
    #[cfg(target_arch = "x86_64")]
    Avx2(pulp::x86::V3),
    #[cfg(target_arch = "x86_64")]
    Avx512(pulp::x86::V4),
}

impl Level {
    /// This CPU's levels, the fastest last.
    pub fn available() -> Vec<Self> {
        let levels = [
            Some(Self::Portable),
            #[cfg(target_arch = "x86_64")]
            pulp::x86::V3::try_new().map(Self::Avx2),
            #[cfg(target_arch = "x86_64")]
            pulp::x86::V4::try_new().map(Self::Avx512),
        ];
        levels.into_iter().flatten().collect()
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Portable => "portable",
            #[cfg(target_arch = "x86_64")]
            Self::Avx2(_) => "avx2",
            #[cfg(target_arch = "x86_64")]
            Self::Avx512(_) => "avx512",
        }
    }

    /// The size in bytes of the level's widest word.
    pub fn word_bytes(self) -> usize {
        with_word!(self, widest, |zero| size_of_val(&zero))
    }
}

/// Evaluates `$body` with `$zero` bound to the level's `widest` word, or to its `quad`.
macro_rules! with_word {
    ($level:expr, widest, |$zero:ident| $body:expr) => { with_word!(@match $level, Avx512, $zero, $body) };
    ($level:expr, quad, |$zero:ident| $body:expr) => { with_word!(@match $level, Avx512Quad, $zero, $body) };
    (@match $level:expr, $top:ident, $zero:ident, $body:expr) => {
        match $level {
            $crate::simd::Level::Portable => {
                let $zero = $crate::simd::portable::Portable::ZERO;
                $body
            }
            #[cfg(target_arch = "x86_64")]
            $crate::simd::Level::Avx2(cpu) => {
                let $zero = $crate::simd::x86::Avx2::zero(cpu);
                $body
            }
            #[cfg(target_arch = "x86_64")]
            $crate::simd::Level::Avx512(cpu) => {
                let $zero = $crate::simd::x86::$top::zero(cpu);
                $body
            }
        }
    };
}
pub(crate) use with_word;

/// Adds three bits in each lane, giving the sum bit and the carry.
#[inline(always)]
pub fn full_add<W: Word>(a: W, b: W, c: W) -> (W, W) {
    let odd = a ^ b;
    (odd ^ c, (a & b) | (odd & c))
}

/// Transposes a 64 by 64 bit matrix in each element: bit `j` of row `i` becomes bit `i` of row `j`.
#[inline(always)]
pub fn transpose<W: Word>(rows: &mut [W; 64]) {
    swap_blocks::<W, 32>(rows);
    swap_blocks::<W, 16>(rows);
    swap_blocks::<W, 8>(rows);
    swap_blocks::<W, 4>(rows);
    swap_blocks::<W, 2>(rows);
    swap_blocks::<W, 1>(rows);
}

#[inline(always)]
fn swap_blocks<W: Word, const SIZE: usize>(rows: &mut [W; 64]) {
    let low_columns = rows[0].splat(u64::MAX / ((1 << SIZE) + 1));
    for block in rows.chunks_exact_mut(2 * SIZE) {
        for row in 0..SIZE {
            let moved = (block[row].shift_right(SIZE as u32) ^ block[row + SIZE]) & low_columns;
            block[row] = block[row] ^ moved.shift_left(SIZE as u32);
            block[row + SIZE] = block[row + SIZE] ^ moved;
        }
    }
}

/// Doty-Humphrey's SFC64 generator, one in each element. It needs no multiplication, and an
/// element's stream does not depend on the width of the word.
#[derive(Clone, Copy)]
pub struct RandomWords<W> {
    state: [W; 3],
    counter: W,
}

impl<W: Word> RandomWords<W> {
    /// Takes three numbers an element from `random`, in the order of the elements.
    #[inline(always)]
    pub fn new(zero: W, random: &mut Random) -> Self {
        let mut seeds = [[0; MAX_ELEMENTS]; 3];
        for element in 0..W::ELEMENTS {
            seeds.iter_mut().for_each(|seed| seed[element] = random.word());
        }
        Self { state: [zero.load(&seeds[0]), zero.load(&seeds[1]), zero.load(&seeds[2])], counter: zero }
    }

    #[inline(always)]
    pub fn word(&mut self) -> W {
        let [a, b, c] = self.state;
        let result = a.plus(b).plus(self.counter);
        self.counter = self.counter.plus(a.splat(1));
        self.state =
            [b ^ b.shift_right(11), c.plus(c.shift_left(3)), (c.shift_left(24) | c.shift_right(40)).plus(result)];
        result
    }
}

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
use bit_operators;
