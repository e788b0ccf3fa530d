//! The one vector trait that every kernel is written over, and its backends.
//!
//! A value of a [`Lanes`] type proves that the CPU has its instructions, so its methods are safe,
//! and so are the kernels. All `unsafe` code of this crate is in this folder.

#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(target_arch = "x86_64")]
mod avx512;
mod portable;
#[cfg(target_arch = "x86_64")]
mod sse41;
#[cfg(test)]
mod tests;
#[cfg(feature = "wide-portable")]
mod wide_portable;
#[cfg(target_arch = "x86_64")]
mod x86_bytes;

use crate::Backend;
use bytemuck::Pod;
use wide::{i8x16, u8x16};

/// The most lanes that any vector has.
pub const MOST_LANES: usize = 64;

/// The integer in one lane.
pub trait Score: Pod + Ord + Into<i32> {
    const BITS: u32;
    /// Stands for minus infinity. 32-bit lanes do not saturate, so theirs leaves room below it.
    const MIN: i32;
    const MAX: i32;
    const RANGE: i64 = Self::MAX as i64 - Self::MIN as i64;
    /// `MIN`, `MAX` and `MIN` again, `MOST_LANES` times each, to load lane masks from.
    const PLATEAU: &'static [Self; 3 * MOST_LANES];

    fn truncate(value: i32) -> Self;

    #[inline(always)]
    fn clamped(value: i64) -> i32 {
        value.clamp(Self::MIN.into(), Self::MAX.into()) as i32
    }
}

macro_rules! score {
    ($type:ty, $min:expr) => {
        impl Score for $type {
            const BITS: u32 = <$type>::BITS;
            const MIN: i32 = $min as i32;
            const MAX: i32 = <$type>::MAX as i32;
            const PLATEAU: &'static [Self; 3 * MOST_LANES] = &{
                let mut plateau = [$min; 3 * MOST_LANES];
                let mut lane = MOST_LANES;
                while lane < 2 * MOST_LANES {
                    plateau[lane] = <$type>::MAX;
                    lane += 1;
                }
                plateau
            };

            #[inline(always)]
            fn truncate(value: i32) -> Self {
                value as Self
            }
        }
    };
}
score!(i8, i8::MIN);
score!(i16, i16::MIN);
score!(i32, i32::MIN / 2);

/// Scores for [`Lanes::base_scores`], indexed by the union of two *classes*, which are sets of bases.
///
/// A union of one base is a match, of two a mismatch, and of all four a pair with another letter.
#[derive(Clone, Copy)]
pub struct BaseTable(i8x16);

impl BaseTable {
    /// A class that scores 0 against every class.
    pub const BLANK: u8 = 0x80;
    /// The class of all four bases.
    pub const ANY: u8 = 15;
    /// A with G, and C with T.
    const TRANSITIONS: [usize; 2] = [0b0101, 0b1010];

    /// `None` if a score does not fit in a byte.
    #[inline(always)]
    pub fn new(same: i32, [transition, transversion]: [i32; 2], any: i32) -> Option<Self> {
        let [same, transition, transversion, any] =
            [same, transition, transversion, any].map(|score| i8::try_from(score).ok());
        let mut table = [transversion?; 16];
        for index in [0, 1, 2, 4, 8] {
            table[index] = same?;
        }
        for index in Self::TRANSITIONS {
            table[index] = transition?;
        }
        table[usize::from(Self::ANY)] = any?;
        Some(Self(table.into()))
    }
}

/// Vectors of one score type on one instruction set.
///
/// Methods that take a slice read its first `COUNT` items, and panic if it has fewer.
pub trait Lanes: Copy {
    type Score: Score;
    type Vector: Pod;
    /// The same instruction set with another score type.
    type With<S: Score>: Lanes<Score = S>;

    const COUNT: usize = size_of::<Self::Vector>() / size_of::<Self::Score>();
    /// The 64-bit words of a vector.
    const WORDS: usize = size_of::<Self::Vector>() / 8;
    const BITS: u32 = <Self::Score as Score>::BITS;
    const MIN: i32 = <Self::Score as Score>::MIN;
    const MAX: i32 = <Self::Score as Score>::MAX;
    /// Whether look-ups are byte shuffles, or must be imitated at a price.
    const SHUFFLES_BYTES: bool = true;

    fn with<S: Score>(self) -> Self::With<S>;

    /// Runs `body` with the instruction set enabled. The other methods are fast only when they are
    /// inlined into it, so `body` and all that it calls must be `#[inline(always)]`.
    fn enable<R>(self, body: impl FnOnce() -> R) -> R;

    fn splat(self, value: i32) -> Self::Vector;
    /// Saturates in 8 and 16 bits.
    fn add(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// Saturates in 8 and 16 bits.
    fn sub(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// Quicker on some CPUs, where the result is known to fit.
    fn wrapping_sub(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn max(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn min(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// `if a > b { yes } else { no }` in each lane.
    fn select_greater(
        self,
        a: Self::Vector,
        b: Self::Vector,
        yes: Self::Vector,
        no: Self::Vector,
    ) -> Self::Vector;
    /// Bit `l` is set if lane `l` is equal.
    fn equal_bits(self, a: Self::Vector, b: Self::Vector) -> u64;
    /// Bit `l` is set if lane `l` of `a` is greater.
    fn greater_bits(self, a: Self::Vector, b: Self::Vector) -> u64;
    fn max_lane(self, a: Self::Vector) -> i32;
    /// Moves lanes up by `by`, a power of two below `COUNT`, filling from the top of `below`.
    fn shift_up(self, a: Self::Vector, below: Self::Vector, by: usize) -> Self::Vector;
    /// Moves lanes down by one, filling from the bottom of `above`.
    fn shift_down(self, a: Self::Vector, above: Self::Vector) -> Self::Vector;
    /// The scores of query classes against target classes.
    fn base_scores(self, table: BaseTable, query: &[u8], target: &[u8]) -> Self::Vector;
    /// For each byte, `table[byte % 16]`, or 0 if its top bit is set.
    fn shuffle_bytes(self, table: [u8; 16], bytes: Self::Vector) -> Self::Vector;
    /// `table[code]` for codes below 32.
    fn lookup(self, table: &[i8; 32], codes: &[u8]) -> Self::Vector;
    /// The same for 16 codes, as bytes, whatever the lanes are.
    fn lookup_16(self, table: &[i8; 32], codes: &[u8]) -> u8x16;

    fn and(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// `a & !b`.
    fn and_not(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn or(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn xor(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// Adds 64-bit words, and wraps.
    fn add_words(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// The highest bit of each word, as its lowest.
    fn top_bits(self, a: Self::Vector) -> Self::Vector;
    fn splat_word(self, word: u64) -> Self::Vector;
    /// Moves words down by one, filling from the bottom of `above`.
    fn shift_words_down(self, a: Self::Vector, above: Self::Vector) -> Self::Vector;
    /// The first `WORDS` bytes, each with its sign extended to a word.
    fn widen_to_words(self, bytes: &[u8]) -> Self::Vector;

    /// For 32-bit lanes: the four bytes from each offset on, the first in the lowest bits. Where
    /// `bytes` lacks them, the lane holds anything.
    #[inline(always)]
    fn gather(self, bytes: &[u8], offsets: Self::Vector) -> Self::Vector {
        self.build(|lane| {
            let four = bytes
                .get(Self::lane(&offsets, lane) as u32 as usize..)
                .and_then(<[u8]>::first_chunk);
            four.map_or(0, |&four| i32::from_le_bytes(four))
        })
    }

    /// Makes the result of `add` or `sub` saturate at `MIN` in 32 bits too.
    #[inline(always)]
    fn floor(self, a: Self::Vector) -> Self::Vector {
        if Self::BITS == 32 { self.max(a, self.lowest()) } else { a }
    }

    #[inline(always)]
    fn lowest(self) -> Self::Vector {
        self.splat(Self::MIN)
    }

    #[inline(always)]
    fn load(self, scores: &[Self::Score]) -> Self::Vector {
        bytemuck::pod_read_unaligned(bytemuck::cast_slice(&scores[..Self::COUNT]))
    }

    #[inline(always)]
    fn store(self, scores: &mut [Self::Score], a: Self::Vector) {
        scores[..Self::COUNT].copy_from_slice(Self::scores(&[a]));
    }

    #[inline(always)]
    fn first_byte(self, a: Self::Vector) -> i8 {
        bytemuck::bytes_of(&a)[0] as i8
    }

    #[inline(always)]
    fn word(a: &Self::Vector, word: usize) -> u64 {
        bytemuck::cast_slice(std::slice::from_ref(a))[word]
    }

    #[inline(always)]
    fn lane(a: &Self::Vector, lane: usize) -> i32 {
        Self::scores(std::slice::from_ref(a))[lane].into()
    }

    #[inline(always)]
    fn scores(vectors: &[Self::Vector]) -> &[Self::Score] {
        bytemuck::cast_slice(vectors)
    }

    #[inline(always)]
    fn build(self, mut lane: impl FnMut(usize) -> i32) -> Self::Vector {
        let mut vector = [self.splat(0)];
        for (index, slot) in bytemuck::cast_slice_mut(&mut vector).iter_mut().enumerate() {
            *slot = Self::Score::truncate(lane(index));
        }
        vector[0]
    }

    /// `MAX` from lane `first` on, `MIN` before it.
    #[inline(always)]
    fn lanes_from(self, first: i64) -> Self::Vector {
        let skipped = first.clamp(0, MOST_LANES as i64) as usize;
        self.load(&Self::Score::PLATEAU[MOST_LANES - skipped..])
    }

    /// `MAX` before lane `end`, `MIN` from it on.
    #[inline(always)]
    fn lanes_before(self, end: i64) -> Self::Vector {
        let kept = end.clamp(0, MOST_LANES as i64) as usize;
        self.load(&Self::Score::PLATEAU[2 * MOST_LANES - kept..])
    }
}

/// A loop that the compiler might find too long to unroll, though its arrays must stay in registers.
macro_rules! unrolled {
    ($index:ident in [$($value:literal),*] $body:block) => {$({
        let $index: usize = $value;
        $body
    })*};
}
pub(crate) use unrolled;

/// Runs `$step` with `$level` = 0, 1, ... while `1 << $level` is below `$count`. It is unrolled by
/// hand because every shift must be a constant.
macro_rules! for_each_doubling {
    ($level:ident, $count:expr, $step:expr) => {
        for_each_doubling!(@ $level, $count, $step, 0 1 2 3 4 5)
    };
    (@ $level:ident, $count:expr, $step:expr, $($value:literal)*) => {$(
        let $level: usize = $value;
        if 1 << $level < $count {
            $step;
        }
    )*};
}
pub(crate) use for_each_doubling;

/// A vector backend that this CPU has.
#[derive(Clone, Copy)]
pub enum Detected {
    /// `wide` compiles to NEON on AArch64, so this is the NEON backend too.
    Portable(portable::Portable<i8>),
    #[cfg(feature = "wide-portable")]
    WidePortable(wide_portable::WidePortable<i8>),
    #[cfg(target_arch = "x86_64")]
    Sse41(sse41::Sse41<i8>),
    #[cfg(target_arch = "x86_64")]
    Avx2(avx2::Avx2<i8>),
    #[cfg(target_arch = "x86_64")]
    Avx512(avx512::Avx512<i8>),
}

impl Detected {
    #[cfg(feature = "wide-portable")]
    pub fn wide_portable() -> Self {
        Self::WidePortable(wide_portable::WidePortable::new())
    }

    /// `None` for the scalar backend, and for one that the CPU lacks.
    pub fn new(backend: Backend) -> Option<Self> {
        match backend {
            Backend::Portable | Backend::Neon if backend.is_available() => {
                Some(Self::Portable(portable::Portable::new()))
            }
            #[cfg(target_arch = "x86_64")]
            Backend::Sse41 => sse41::Sse41::detect().map(Self::Sse41),
            #[cfg(target_arch = "x86_64")]
            Backend::Avx2 => avx2::Avx2::detect().map(Self::Avx2),
            #[cfg(target_arch = "x86_64")]
            Backend::Avx512 => avx512::Avx512::detect().map(Self::Avx512),
            _ => None,
        }
    }
}

/// Evaluates `$body` with `$lanes` bound to the backend's 8-bit lanes.
macro_rules! with_lanes {
    ($detected:expr, $lanes:ident => $body:expr) => {
        match $detected {
            $crate::lanes::Detected::Portable($lanes) => $body,
            #[cfg(feature = "wide-portable")]
            $crate::lanes::Detected::WidePortable($lanes) => $body,
            #[cfg(target_arch = "x86_64")]
            $crate::lanes::Detected::Sse41($lanes) => $body,
            #[cfg(target_arch = "x86_64")]
            $crate::lanes::Detected::Avx2($lanes) => $body,
            #[cfg(target_arch = "x86_64")]
            $crate::lanes::Detected::Avx512($lanes) => $body,
        }
    };
}
pub(crate) use with_lanes;

/// Defines an x86 backend's proof type.
#[cfg(target_arch = "x86_64")]
macro_rules! x86_backend {
    ($name:ident) => {
        /// Proof that the CPU has the instruction set: only `detect` makes a first one.
        #[derive(Clone, Copy)]
        pub struct $name<S>(std::marker::PhantomData<S>);

        impl<S> $name<S> {
            pub fn detect() -> Option<Self> {
                $crate::Backend::$name.is_available().then_some(Self(std::marker::PhantomData))
            }
        }
    };
}

/// The parts of `Lanes` that differ between x86 backends only in names.
#[cfg(target_arch = "x86_64")]
macro_rules! x86_methods {
    ($name:ident, $features:literal, splat: $splat:tt, $($method:ident: $intrinsics:tt),* $(,)?) => {
        type Score = S;
        type With<T: Score> = $name<T>;

        #[inline(always)]
        fn with<T: Score>(self) -> $name<T> {
            $name(std::marker::PhantomData)
        }

        #[inline(always)]
        fn enable<R>(self, body: impl FnOnce() -> R) -> R {
            #[target_feature(enable = $features)]
            fn enabled<R>(body: impl FnOnce() -> R) -> R {
                body()
            }
            // SAFETY: `self` proves that `Backend::is_available` found these features.
            unsafe { enabled(body) }
        }

        #[inline(always)]
        fn splat(self, value: i32) -> Self::Vector {
            // SAFETY: `self` proves that the CPU has these instructions.
            unsafe { $crate::lanes::by_width!($splat(value as _)) }
        }

        #[inline(always)]
        fn lookup_16(self, table: &[i8; 32], codes: &[u8]) -> wide::u8x16 {
            // SAFETY: every x86 backend includes SSE4.1, and `self` proves that the CPU has it.
            bytemuck::cast(unsafe { lookup_128(table, load(codes, 16)) })
        }

        $(#[inline(always)]
        fn $method(self, a: Self::Vector, b: Self::Vector) -> Self::Vector {
            // SAFETY: `self` proves that the CPU has these instructions.
            unsafe { $crate::lanes::by_width!($intrinsics(a, b)) }
        })*
    };
}

/// Methods that are one instruction, whatever the score type.
#[cfg(target_arch = "x86_64")]
macro_rules! x86_word_methods {
    ($($method:ident($($argument:ident: $type:ty),*) => $body:expr;)*) => {$(
        #[inline(always)]
        fn $method(self, $($argument: $type),*) -> Self::Vector {
            // SAFETY: `self` proves that the CPU has these instructions, and none touches memory.
            unsafe { $body }
        }
    )*};
}

/// Calls the first, second or third function for 8, 16 or 32-bit scores `S`.
#[cfg(target_arch = "x86_64")]
macro_rules! by_width {
    ([$narrow:path, $middle:path, $wide:path] $arguments:tt) => {
        match S::BITS {
            8 => $narrow $arguments,
            16 => $middle $arguments,
            _ => $wide $arguments,
        }
    };
}
#[cfg(target_arch = "x86_64")]
use {by_width, x86_backend, x86_methods, x86_word_methods};
