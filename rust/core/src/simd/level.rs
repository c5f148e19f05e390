//! The choice of instructions at run time.

/// A set of instructions that this CPU has.
#[derive(Clone, Copy, Debug)]
pub enum Level {
    /// SSE2, NEON or plain integers: what every CPU of the build's architecture has.
    Portable,
    /// 256-bit words, with BMI2.
    #[cfg(target_arch = "x86_64")]
    Avx2(pulp::x86::V3),
    /// 512-bit words.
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

    /// The level's name in `PYKSAT_SIMD`.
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

/// Evaluates `$body` with `$zero` bound to the level's `widest` word, its `quad`, or its `wide` one.
macro_rules! with_word {
    ($level:expr, widest, |$zero:ident| $body:expr) => { with_word!(@match $level, |half| half, Avx512, $zero, $body) };
    ($level:expr, quad, |$zero:ident| $body:expr) => {
        with_word!(@match $level, |half| half, Avx512Quad, $zero, $body)
    };
    ($level:expr, wide, |$zero:ident| $body:expr) => {
        with_word!(@match $level, |half| $crate::simd::pair::Pair(half, half), Avx512, $zero, $body)
    };
    (@match $level:expr, |$half:ident| $narrow:expr, $top:ident, $zero:ident, $body:expr) => {
        match $level {
            $crate::simd::Level::Portable => {
                let $half = $crate::simd::portable::Portable::ZERO;
                let $zero = $narrow;
                $body
            }
            #[cfg(target_arch = "x86_64")]
            $crate::simd::Level::Avx2(cpu) => {
                let $half = $crate::simd::x86::Avx2::zero(cpu);
                let $zero = $narrow;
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
