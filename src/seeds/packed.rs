//! DNA as bit planes, so that one operation compares 64 letters.

use std::ops::Range;

/// The letters kept on each side of a stretch: every window that touches it lies within them.
const MARGIN: usize = 128;

/// For each byte: the high bit of its base at bit 0, the low bit at bit 8, "not a base" at bit 16.
const SPREAD: [u32; 256] = {
    let mut table = [1 << 16; 256];
    let bases = [(b'A', 0), (b'C', 1 << 8), (b'G', 1), (b'T', 1 << 8 | 1), (b'U', 1 << 8 | 1)];
    let mut i = 0;
    while i < bases.len() {
        table[bases[i].0 as usize] = bases[i].1;
        table[bases[i].0.to_ascii_lowercase() as usize] = bases[i].1;
        i += 1;
    }
    table
};

/// A, C, G and T (or U) as 0 to 3, in either case.
#[inline]
pub(crate) fn base_code(letter: u8) -> Option<usize> {
    let spread = SPREAD[usize::from(letter)] as usize;
    (spread >> 16 == 0).then_some((spread & 1) << 1 | spread >> 8)
}

/// 64 letters, the first in the lowest bit of each plane.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Window {
    pub high: u64,
    pub low: u64,
    /// Ambiguous letters, and the padding between sequences.
    pub unknown: u64,
}

impl Window {
    const PADDING: Self = Self { high: 0, low: 0, unknown: u64::MAX };

    /// The positions that do not hold the same base in both.
    #[inline]
    pub fn differences(self, other: Self) -> u64 {
        (self.high ^ other.high) | (self.low ^ other.low) | self.unknown | other.unknown
    }

    /// The window that starts `shift` (below 64) letters into `self` and runs on into `next`.
    #[inline]
    pub fn slide(self, next: Self, shift: usize) -> Self {
        Self {
            high: join(self.high, next.high, shift),
            low: join(self.low, next.low, shift),
            unknown: join(self.unknown, next.unknown, shift),
        }
    }

    #[inline]
    pub fn map(self, change: impl Fn(u64) -> u64) -> Self {
        Self { high: change(self.high), low: change(self.low), unknown: change(self.unknown) }
    }

    fn of(letters: &[u8; 64]) -> Self {
        let mut window = Self { high: 0, low: 0, unknown: 0 };
        for (i, eight) in letters.as_chunks::<8>().0.iter().enumerate() {
            let bits =
                eight.iter().rev().fold(0, |bits, &letter| bits * 2 + SPREAD[usize::from(letter)]);
            let [high, low, unknown, _] = bits.to_le_bytes().map(|byte| u64::from(byte) << (8 * i));
            window = Self {
                high: window.high | high,
                low: window.low | low,
                unknown: window.unknown | unknown,
            };
        }
        window
    }
}

/// The 64 bits that start `shift` (below 64) bits into `first`.
#[inline]
fn join(first: u64, second: u64, shift: usize) -> u64 {
    ((u128::from(second) << 64 | u128::from(first)) >> (shift % 64)) as u64
}

/// Stretches of sequences laid end to end, with padding so that no window sees two of them.
#[derive(Clone, Debug)]
pub(crate) struct Packed {
    blocks: Vec<Window>,
}

impl Packed {
    const PADDING: [Window; MARGIN / 64 + 1] = [Window::PADDING; _];

    pub fn new() -> Self {
        Self { blocks: Self::PADDING.to_vec() }
    }

    pub fn clear(&mut self) {
        self.blocks.truncate(Self::PADDING.len());
    }

    /// The number of positions, padding included.
    pub fn len(&self) -> usize {
        self.blocks.len() * 64
    }

    /// Appends `letters[stretch]` with its margins, and returns the positions it now has.
    pub fn push(&mut self, letters: &[u8], stretch: Range<usize>) -> Range<usize> {
        let from = stretch.start.saturating_sub(MARGIN);
        let start = self.len() + stretch.start - from;
        let (whole, rest) = letters[from..letters.len().min(stretch.end + MARGIN)].as_chunks();
        let mut last = [0; 64];
        last[..rest.len()].copy_from_slice(rest);
        self.blocks.extend(whole.iter().chain([&last]).map(Window::of));
        self.blocks.extend(Self::PADDING);
        start..start + stretch.len()
    }

    /// The 64 letters from `position`.
    #[inline]
    pub fn window(&self, position: usize) -> Window {
        let pair = &self.blocks[position / 64..][..2];
        pair[0].slide(pair[1], position % 64)
    }

    /// Reads both ends of the window at `position`, which brings it into the cache.
    #[inline]
    pub fn touch(&self, position: usize) -> u64 {
        let pair = &self.blocks[position / 64..][..2];
        pair[0].high ^ pair[1].unknown
    }

    /// Calls `visit` with each of `positions` and its window; faster than asking for each.
    #[inline]
    pub fn for_each_window(&self, positions: Range<usize>, mut visit: impl FnMut(usize, Window)) {
        for block in positions.start / 64..positions.end.div_ceil(64) {
            let (first, second) = (self.blocks[block], self.blocks[block + 1]);
            for position in positions.start.max(block * 64)..positions.end.min(block * 64 + 64) {
                visit(position, first.slide(second, position));
            }
        }
    }
}
