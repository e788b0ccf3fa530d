//! The columns in which a site might end, with a bit for each granule of them.

use crate::memory::Grow;
use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

const GRANULE: usize = 32;
/// The columns that a word of bits stands for.
const WORD: usize = 64 * GRANULE;

/// Threads that sift different blocks share it.
pub struct Marks {
    columns: Range<usize>,
    words: Vec<AtomicU64>,
}

impl Marks {
    pub fn new(columns: Range<usize>) -> Self {
        let (count, mut words) = (columns.len().div_ceil(WORD), Vec::new());
        words.make_room(count);
        words.resize_with(count, AtomicU64::default);
        Self { columns, words }
    }

    fn granule(&self, column: usize) -> usize {
        (column.clamp(self.columns.start, self.columns.end - 1) - self.columns.start) / GRANULE
    }

    /// Marks the columns from `first` to `last`, and returns whether that changed anything.
    #[inline]
    pub fn mark(&self, first: usize, last: usize) -> bool {
        let (first, last, mut changed) = (self.granule(first), self.granule(last), false);
        for (index, word) in (first / 64..).zip(&self.words[first / 64..=last / 64]) {
            let (low, high) = (first.saturating_sub(64 * index), (last - 64 * index).min(63));
            let bits = (u64::MAX << low) & (u64::MAX >> (63 - high));
            if bits & !word.load(Relaxed) != 0 {
                word.fetch_or(bits, Relaxed);
                changed = true;
            }
        }
        changed
    }

    /// About how many of the `count` columns from `start` on are marked.
    #[inline]
    pub fn count_near(&self, start: usize, count: usize) -> usize {
        let words = self.words[self.granule(start) / 64..].iter().take(count / WORD);
        let marked = words.map(|word| word.load(Relaxed)).filter(|&bits| bits != 0);
        marked.map(|bits| bits.count_ones() as usize * GRANULE).sum()
    }

    /// The first of `columns` that is marked, or else that is not.
    pub fn first(&self, columns: Range<usize>, marked: bool) -> Option<usize> {
        if columns.is_empty() {
            return None;
        }
        let (first, last) = (self.granule(columns.start), self.granule(columns.end - 1));
        let granule = (first / 64..=last / 64).find_map(|index| {
            let bits = self.words[index].load(Relaxed);
            let bits = if marked { bits } else { !bits };
            let bits = bits & (u64::MAX << first.saturating_sub(64 * index));
            (bits != 0).then(|| 64 * index + bits.trailing_zeros() as usize)
        })?;
        (granule <= last).then(|| columns.start.max(self.columns.start + granule * GRANULE))
    }
}
