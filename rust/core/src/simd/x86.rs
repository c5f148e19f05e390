//! AVX2 and AVX-512 words. Each carries pulp's empty proof that the CPU has the instructions.

use std::arch::x86_64::{__m128i, __m256i, __m512i};

use pulp::cast;
use pulp::x86::{V3, V4};

use super::word::{Quad, Wide, Word, bit_operators};

const NIBBLE_COUNTS: [u8; 16] = [0, 1, 1, 2, 1, 2, 2, 3, 1, 2, 2, 3, 2, 3, 3, 4];

#[inline(always)]
fn shift_count(bits: u32) -> __m128i {
    cast([u64::from(bits), 0])
}

/// Defines a word from the names of its instructions.
macro_rules! word {
    ($word:ident($cpu:ty, $vector:ty), $elements:literal, $set:ident:
     $and:ident, $or:ident, $xor:ident, $andnot:ident, $add:ident, $left:ident, $right:ident,
     $each_left:ident, $each_right:ident,
     $byte_set:ident: $shuffle:ident, $sum_bytes:ident,
     |$it:ident| $is_zero:expr, $cycled:expr) => {
        #[derive(Clone, Copy)]
        pub struct $word($cpu, $vector);

        impl $word {
            pub fn zero(cpu: $cpu) -> Self {
                Self(cpu, cast([0u64; $elements]))
            }
        }

        bit_operators!(
            [] $word,
            |a, b| Self(a.0, a.0.$set.$and(a.1, b.1)),
            Self(a.0, a.0.$set.$or(a.1, b.1)),
            Self(a.0, a.0.$set.$xor(a.1, b.1))
        );

        impl Word for $word {
            const ELEMENTS: usize = $elements;

            #[inline(always)]
            fn enabled<T>(self, work: impl FnOnce() -> T) -> T {
                self.0.vectorize(work)
            }

            #[inline(always)]
            fn splat(self, element: u64) -> Self {
                Self(self.0, cast([element; $elements]))
            }

            #[inline(always)]
            fn load(self, elements: &[u64]) -> Self {
                Self(self.0, cast(*elements.first_chunk::<$elements>().expect("a whole word")))
            }

            #[inline(always)]
            fn store(self, elements: &mut [u64]) {
                *elements.first_chunk_mut::<$elements>().expect("a whole word") = cast(self.1);
            }

            #[inline(always)]
            fn without(self, other: Self) -> Self {
                Self(self.0, self.0.$set.$andnot(other.1, self.1))
            }

            #[inline(always)]
            fn plus(self, other: Self) -> Self {
                Self(self.0, self.0.$set.$add(self.1, other.1))
            }

            #[inline(always)]
            fn shift_left(self, bits: u32) -> Self {
                Self(self.0, self.0.$set.$left(self.1, shift_count(bits)))
            }

            #[inline(always)]
            fn shift_right(self, bits: u32) -> Self {
                Self(self.0, self.0.$set.$right(self.1, shift_count(bits)))
            }

            #[inline(always)]
            fn shift_each_left(self, bits: Self) -> Self {
                Self(self.0, self.0.$set.$each_left(self.1, bits.1))
            }

            #[inline(always)]
            fn shift_each_right(self, bits: Self) -> Self {
                Self(self.0, self.0.$set.$each_right(self.1, bits.1))
            }

            #[inline(always)]
            fn cycle_elements(self) -> Self {
                let $it = self;
                Self(self.0, $cycled)
            }

            #[inline(always)]
            fn is_zero(self) -> bool {
                let $it = self;
                $is_zero
            }

            #[inline(always)]
            fn count_in_elements(self) -> Self {
                let (table, nibbles) = (cast([NIBBLE_COUNTS; $elements / 2]), self.splat(0x0f0f_0f0f_0f0f_0f0f));
                let low = Self(self.0, self.0.$byte_set.$shuffle(table, (self & nibbles).1));
                let high = Self(self.0, self.0.$byte_set.$shuffle(table, (self.shift_right(4) & nibbles).1));
                Self(self.0, self.0.$byte_set.$sum_bytes(low.plus(high).1, self.splat(0).1))
            }
        }
    };
}

macro_rules! quad {
    ($word:ident($cpu:ty)) => {
        word!($word($cpu, __m256i), 4, avx2:
            _mm256_and_si256, _mm256_or_si256, _mm256_xor_si256, _mm256_andnot_si256,
            _mm256_add_epi64, _mm256_sll_epi64, _mm256_srl_epi64, _mm256_sllv_epi64, _mm256_srlv_epi64,
            avx2: _mm256_shuffle_epi8, _mm256_sad_epu8,
            |word| word.0.avx._mm256_testz_si256(word.1, word.1) == 1,
            word.0.avx2._mm256_permute4x64_epi64::<0b10_01_00_11>(word.1));

        impl Quad for $word {}
    };
}

quad!(Avx2(V3));
// The 256-bit word gains from AVX-512 too: twice the registers, and three-input logic.
quad!(Avx512Quad(V4));
word!(Avx512(V4, __m512i), 8, avx512f:
    _mm512_and_si512, _mm512_or_si512, _mm512_xor_si512, _mm512_andnot_si512,
    _mm512_add_epi64, _mm512_sll_epi64, _mm512_srl_epi64, _mm512_sllv_epi64, _mm512_srlv_epi64,
    avx512bw: _mm512_shuffle_epi8, _mm512_sad_epu8,
    |word| word.0.avx512f._mm512_test_epi64_mask(word.1, word.1) == 0,
    word.0.avx512f._mm512_permutexvar_epi64(cast([7u64, 4, 5, 6, 0, 1, 2, 3]), word.1));

impl Wide for Avx512 {}
