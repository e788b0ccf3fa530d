//! Byte look-ups and reductions in each x86 register size.
//!
//! Wider lanes look up only as many bytes as they have lanes and then widen them, so a backend
//! also uses the sizes below its own.

use super::{BaseTable, Score};
use bytemuck::{cast, pod_read_unaligned};
use std::arch::x86_64::*;

/// The first `count` bytes, and zeros for the rest of the register.
#[inline(always)]
pub fn load<V: bytemuck::Pod>(bytes: &[u8], count: usize) -> V {
    match count {
        2 => pod_read_unaligned(bytemuck::cast_slice(&[
            u64::from(pod_read_unaligned::<u16>(&bytes[..2])),
            0,
        ])),
        4 => pod_read_unaligned(bytemuck::cast_slice(&[
            pod_read_unaligned::<u32>(&bytes[..4]),
            0,
            0,
            0,
        ])),
        8 => pod_read_unaligned(bytemuck::cast_slice(&[pod_read_unaligned::<u64>(&bytes[..8]), 0])),
        _ => pod_read_unaligned(&bytes[..count]),
    }
}

macro_rules! byte_lookups {
    ($bases:ident, $lookup:ident, $vector:ty, $features:literal,
     $spread:path, $splat:ident, $add:ident, $shuffle:ident, $or:ident) => {
        #[inline]
        #[target_feature(enable = $features)]
        pub fn $bases(table: BaseTable, query: $vector, target: $vector) -> $vector {
            $shuffle($spread(cast(table.0)), $or(query, target))
        }

        #[inline]
        #[target_feature(enable = $features)]
        pub fn $lookup(table: &[i8; 32], codes: $vector) -> $vector {
            let [low, high]: [__m128i; 2] = cast(*table);
            // An index with its top bit set gives 0, which switches off the wrong half.
            $or(
                $shuffle($spread(low), $add(codes, $splat(0x70))),
                $shuffle($spread(high), $add(codes, $splat(-16))),
            )
        }
    };
}
byte_lookups! {
    bases_128, lookup_128, __m128i, "sse4.1",
    std::convert::identity, _mm_set1_epi8, _mm_add_epi8, _mm_shuffle_epi8, _mm_or_si128
}
byte_lookups! {
    bases_256, lookup_256, __m256i, "avx2",
    _mm256_broadcastsi128_si256, _mm256_set1_epi8, _mm256_add_epi8, _mm256_shuffle_epi8, _mm256_or_si256
}
byte_lookups! {
    bases_512, lookup_512, __m512i, "avx512bw",
    _mm512_broadcast_i32x4, _mm512_set1_epi8, _mm512_add_epi8, _mm512_shuffle_epi8, _mm512_or_si512
}

#[inline]
#[target_feature(enable = "sse4.1")]
pub fn max_lane_128<S: Score>(a: __m128i) -> i32 {
    // The only one-step reduction is an unsigned 16-bit minimum; the XOR reverses the order.
    match S::BITS {
        8 => {
            let flipped = _mm_xor_si128(a, _mm_set1_epi8(i8::MAX));
            let pairs = _mm_min_epu8(flipped, _mm_srli_epi16::<8>(flipped));
            i32::from(_mm_cvtsi128_si32(_mm_minpos_epu16(pairs)) as i8 ^ i8::MAX)
        }
        16 => {
            let flipped = _mm_xor_si128(a, _mm_set1_epi16(i16::MAX));
            i32::from(_mm_cvtsi128_si32(_mm_minpos_epu16(flipped)) as i16 ^ i16::MAX)
        }
        _ => {
            let halves = _mm_max_epi32(a, _mm_shuffle_epi32::<0b01_00_11_10>(a));
            _mm_cvtsi128_si32(_mm_max_epi32(halves, _mm_shuffle_epi32::<1>(halves)))
        }
    }
}

#[inline]
#[target_feature(enable = "avx2")]
pub fn max_lane_256<S: Score>(a: __m256i) -> i32 {
    let (low, high) = (_mm256_castsi256_si128(a), _mm256_extracti128_si256::<1>(a));
    max_lane_128::<S>(super::by_width!([_mm_max_epi8, _mm_max_epi16, _mm_max_epi32](low, high)))
}
