//! 128-bit vectors on `wide`: NEON on AArch64, SSE2 on x86-64, and whatever else a target has.

use super::{BaseTable, Lanes, Score};
use bytemuck::cast;
use std::marker::PhantomData;
use wide::{i8x16, i16x8, i32x4, u8x16, u64x2};

#[derive(Clone, Copy)]
pub struct Portable<S>(PhantomData<S>);

/// Evaluates `$body` with the named vectors seen as lanes of `S`.
macro_rules! typed {
    ($($vector:ident),* => $body:expr) => {
        typed!($($vector),* => $body, $body)
    };
    ($($vector:ident),* => $narrow:expr, $wide:expr) => {
        match S::BITS {
            8 => { $(let $vector: i8x16 = $vector;)* $narrow }
            16 => { $(let $vector: i16x8 = cast($vector);)* $narrow }
            _ => { $(let $vector: i32x4 = cast($vector);)* $wide }
        }
    };
}

impl<S: Score> Portable<S> {
    pub fn new() -> Self {
        Self(PhantomData)
    }

    #[inline(always)]
    fn load_bytes(bytes: &[u8]) -> i8x16 {
        let mut padded = [0; 16];
        padded[..Self::COUNT].copy_from_slice(&bytes[..Self::COUNT]);
        cast(padded)
    }

    /// Doubles each byte into a lane's top, then shifts the sign down.
    #[inline(always)]
    fn widen(bytes: i8x16) -> i8x16 {
        let words: i16x8 = cast(bytes.interleave_low(bytes));
        match S::BITS {
            8 => bytes,
            16 => cast(words >> 8),
            _ => cast(cast::<_, i32x4>(words.interleave_low(words)) >> 24),
        }
    }
}

/// The 16 bytes from `OFFSET` on of `low` followed by `high`, which `wide` has no operation for.
macro_rules! window {
    ($low:expr, $high:expr, $offset:literal) => {{
        #[cfg(all(target_arch = "aarch64", target_feature = "neon"))]
        // SAFETY: this is compiled only for targets on which every CPU has NEON.
        let bytes = unsafe { std::arch::aarch64::vextq_s8::<$offset>($low.into(), $high.into()) };
        #[cfg(target_arch = "x86_64")]
        // SAFETY: every x86-64 CPU has SSE2.
        let bytes = unsafe {
            use std::arch::x86_64::{_mm_or_si128, _mm_slli_si128, _mm_srli_si128};
            _mm_or_si128(
                _mm_srli_si128::<$offset>(cast($low)),
                _mm_slli_si128::<{ 16 - $offset }>(cast($high)),
            )
        };
        #[cfg(not(any(
            target_arch = "x86_64",
            all(target_arch = "aarch64", target_feature = "neon")
        )))]
        let bytes: [i8; 16] =
            std::array::from_fn(|k| cast::<_, [i8; 32]>([$low, $high])[k + $offset]);
        i8x16::from(bytes)
    }};
}

impl<S: Score> Lanes for Portable<S> {
    type Score = S;
    type Vector = i8x16;
    type With<T: Score> = Portable<T>;

    const SHUFFLES_BYTES: bool = cfg!(target_arch = "aarch64");

    #[inline(always)]
    fn with<T: Score>(self) -> Portable<T> {
        Portable::new()
    }

    #[inline(never)]
    fn enable<R>(self, body: impl FnOnce() -> R) -> R {
        body()
    }

    #[inline(always)]
    fn splat(self, value: i32) -> i8x16 {
        match S::BITS {
            8 => i8x16::splat(value as i8),
            16 => cast(i16x8::splat(value as i16)),
            _ => cast(i32x4::splat(value)),
        }
    }

    #[inline(always)]
    fn add(self, a: i8x16, b: i8x16) -> i8x16 {
        typed!(a, b => cast(a.saturating_add(b)), cast(a + b))
    }

    #[inline(always)]
    fn sub(self, a: i8x16, b: i8x16) -> i8x16 {
        typed!(a, b => cast(a.saturating_sub(b)), cast(a - b))
    }

    #[inline(always)]
    fn wrapping_sub(self, a: i8x16, b: i8x16) -> i8x16 {
        typed!(a, b => cast(a - b))
    }

    #[inline(always)]
    fn max(self, a: i8x16, b: i8x16) -> i8x16 {
        typed!(a, b => cast(a.max(b)))
    }

    #[inline(always)]
    fn min(self, a: i8x16, b: i8x16) -> i8x16 {
        typed!(a, b => cast(a.min(b)))
    }

    #[inline(always)]
    fn select_greater(self, a: i8x16, b: i8x16, yes: i8x16, no: i8x16) -> i8x16 {
        typed!(a, b, yes, no => cast(a.simd_gt(b).select(yes, no)))
    }

    #[inline(always)]
    fn equal_bits(self, a: i8x16, b: i8x16) -> u64 {
        typed!(a, b => a.simd_eq(b).to_bitmask().into())
    }

    #[inline(always)]
    fn greater_bits(self, a: i8x16, b: i8x16) -> u64 {
        typed!(a, b => a.simd_gt(b).to_bitmask().into())
    }

    #[inline(always)]
    fn max_lane(self, a: i8x16) -> i32 {
        typed!(a => a.reduce_max().into(), a.reduce_max())
    }

    #[inline(always)]
    fn shift_up(self, a: i8x16, below: i8x16, by: usize) -> i8x16 {
        match by * size_of::<S>() {
            1 => window!(below, a, 15),
            2 => window!(below, a, 14),
            4 => window!(below, a, 12),
            _ => window!(below, a, 8),
        }
    }

    #[inline(always)]
    fn shift_down(self, a: i8x16, above: i8x16) -> i8x16 {
        match S::BITS {
            8 => window!(a, above, 1),
            16 => window!(a, above, 2),
            _ => window!(a, above, 4),
        }
    }

    #[inline(always)]
    fn base_scores(self, BaseTable(table): BaseTable, query: &[u8], target: &[u8]) -> i8x16 {
        let unions = Self::load_bytes(query) | Self::load_bytes(target);
        if Self::SHUFFLES_BYTES {
            return Self::widen(table.shuffle_zeroing(cast::<_, u8x16>(unions)));
        }
        // SSE2 has no byte shuffle, but the table holds only four values.
        let entry = |index: usize| i8x16::splat(table.as_array()[index]);
        let is = |index: usize| unions.simd_eq(i8x16::splat(index as i8));
        let ([purines, pyrimidines], any) = (BaseTable::TRANSITIONS, BaseTable::ANY.into());
        let single = (unions & (unions - i8x16::splat(1))).simd_eq(i8x16::splat(0));
        let scores = single.select(entry(1), entry(3));
        let scores = (is(purines) | is(pyrimidines)).select(entry(purines), scores);
        Self::widen(is(any).select(entry(any), scores) & unions.simd_gt(i8x16::splat(-1)))
    }

    #[inline(always)]
    fn shuffle_bytes(self, table: [u8; 16], bytes: i8x16) -> i8x16 {
        cast(u8x16::from(table).shuffle_zeroing(cast::<_, u8x16>(bytes) & u8x16::splat(0x8F)))
    }

    #[inline(always)]
    fn lookup(self, table: &[i8; 32], codes: &[u8]) -> i8x16 {
        Self::widen(cast(
            self.lookup_16(table, cast::<_, u8x16>(Self::load_bytes(codes)).as_array()),
        ))
    }

    #[inline(always)]
    fn lookup_16(self, table: &[i8; 32], codes: &[u8]) -> u8x16 {
        let codes: [u8; 16] = bytemuck::pod_read_unaligned(&codes[..16]);
        if !Self::SHUFFLES_BYTES {
            return codes.map(|code| table[usize::from(code) % 32] as u8).into();
        }
        let ([low, high], codes): ([u8x16; 2], u8x16) = (cast(*table), codes.into());
        low.shuffle_zeroing(codes) | high.shuffle_zeroing(codes - u8x16::splat(16))
    }

    #[inline(always)]
    fn and(self, a: i8x16, b: i8x16) -> i8x16 {
        a & b
    }

    #[inline(always)]
    fn and_not(self, a: i8x16, b: i8x16) -> i8x16 {
        a & !b
    }

    #[inline(always)]
    fn or(self, a: i8x16, b: i8x16) -> i8x16 {
        a | b
    }

    #[inline(always)]
    fn xor(self, a: i8x16, b: i8x16) -> i8x16 {
        a ^ b
    }

    #[inline(always)]
    fn add_words(self, a: i8x16, b: i8x16) -> i8x16 {
        cast(cast::<_, u64x2>(a) + cast::<_, u64x2>(b))
    }

    #[inline(always)]
    fn top_bits(self, a: i8x16) -> i8x16 {
        cast(cast::<_, u64x2>(a) >> 63)
    }

    #[inline(always)]
    fn splat_word(self, word: u64) -> i8x16 {
        cast(u64x2::splat(word))
    }

    #[inline(always)]
    fn shift_words_down(self, a: i8x16, above: i8x16) -> i8x16 {
        window!(a, above, 8)
    }

    #[inline(always)]
    fn widen_to_words(self, bytes: &[u8]) -> i8x16 {
        cast([bytes[0], bytes[1]].map(|byte| i64::from(byte as i8)))
    }
}
