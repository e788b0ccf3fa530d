//! The table from one seed's words to their positions.

use std::ops::Range;

use super::Seed;
use super::packed::{Packed, Window};
use crate::{Error, Result};

/// A word takes two bits a letter.
const MAX_WEIGHT: usize = 32;
/// A word must fit in the middle of one [`Window`], with a letter to spare on each side.
const MAX_SPAN: usize = 62;
/// An [`Entry`] keeps one bit for itself.
pub(crate) const MAX_POSITIONS: usize = 1 << 31;
/// Entries are copied this many at a time, whatever a slot holds, which spares a branch.
const STRIDE: usize = 8;
/// Words are looked up this many at a time, so that their cache misses overlap.
const LOOKUPS: usize = 256;

/// A seed that fits the index.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Shape {
    pub ones: u64,
    pub span: usize,
}

impl Shape {
    pub fn new(seed: &Seed) -> Result<Self> {
        if seed.weight() > MAX_WEIGHT || seed.span > MAX_SPAN {
            return Err(Error::seed(format!(
                "a seed of weight {} and span {} cannot be indexed; the limits are {MAX_WEIGHT} and {MAX_SPAN}",
                seed.weight(),
                seed.span
            )));
        }
        Ok(Self { ones: seed.ones as u64, span: seed.span })
    }

    pub fn weight(self) -> u32 {
        self.ones.count_ones()
    }

    /// The positions at which a word lies wholly within `letters`.
    pub fn starts(self, letters: Range<usize>) -> Range<usize> {
        letters.start..(letters.end + 1).saturating_sub(self.span).max(letters.start)
    }

    fn word(self, window: Window) -> (u64, u64) {
        (window.high & self.ones, window.low & self.ones)
    }
}

/// An indexed position.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Entry(u32);

impl Entry {
    #[inline]
    pub fn position(self) -> usize {
        self.0 as usize >> 1
    }

    /// Whether the position before this one was left out of the table.
    #[inline]
    pub fn follows_gap(self) -> bool {
        self.0 & 1 == 1
    }
}

/// Picks a word's slot: the word itself if the table has room for all `4^k`, or else a hash.
#[derive(Clone, Copy, Debug)]
struct Slots {
    shape: Shape,
    bits: u32,
    direct: bool,
}

impl Slots {
    fn new(shape: Shape, words: usize) -> Self {
        // A sparse table turns most lookups away at once, but pays only while it stays in cache.
        let sparse = (32 * words).clamp(1 << 12, 1 << 22);
        let bits = sparse.max(words).next_power_of_two().ilog2();
        let direct = shape.span == shape.weight() as usize && 2 * shape.weight() <= bits;
        Self { shape, bits: if direct { 2 * shape.weight() } else { bits }, direct }
    }

    /// The slot of words with an ambiguous letter, which stays empty.
    fn void(self) -> usize {
        1 << self.bits
    }

    #[inline]
    fn of(self, window: Window) -> usize {
        let (high, low) = self.shape.word(window);
        let slot = if self.direct {
            high << self.shape.span | low
        } else {
            let mixed = high.wrapping_mul(0x9e37_79b9_7f4a_7c15).rotate_left(32) ^ low;
            mixed.wrapping_mul(0xd6e8_feb8_6659_fd93) >> (64 - self.bits)
        };
        if window.unknown & self.shape.ones == 0 { slot as usize } else { self.void() }
    }

    /// Calls `visit` with the first position and the slots of each batch of consecutive `starts`.
    #[inline]
    fn batches(self, packed: &Packed, starts: Range<usize>, mut visit: impl FnMut(usize, &[u32])) {
        let mut slots = [0; LOOKUPS];
        for first in starts.clone().step_by(LOOKUPS) {
            let batch = first..starts.end.min(first + LOOKUPS);
            packed.for_each_window(batch.clone(), |at, window| {
                slots[(at - first) % LOOKUPS] = self.of(window) as u32
            });
            visit(first, &slots[..batch.len()]);
        }
    }
}

/// One offset a slot and one entry a position.
#[derive(Clone, Debug)]
pub(crate) struct WordTable {
    slots: Slots,
    /// Slot `s` owns `entries[offsets[s]..offsets[s + 1]]`.
    offsets: Vec<u32>,
    entries: Vec<Entry>,
}

impl WordTable {
    /// Indexes the words at `starts`, which ascend and lie below [`MAX_POSITIONS`].
    pub fn new(shape: Shape, packed: &Packed, starts: &[Range<usize>]) -> Self {
        let slots = Slots::new(shape, starts.iter().map(Range::len).sum());
        let void = slots.void();
        // Until it is filled, slot `s` keeps its count and then its cursor in `offsets[s + 1]`.
        let mut offsets = vec![0u32; void + 2];
        for run in starts {
            slots.batches(packed, run.clone(), |_, batch| {
                batch.iter().for_each(|&s| offsets[s as usize + 1] += 1)
            });
        }
        let total = offsets.iter_mut().fold(0, |sum, count| sum + std::mem::replace(count, sum));
        let mut entries = vec![Entry::default(); total as usize + STRIDE];
        let mut places = [0; LOOKUPS];
        for run in starts {
            slots.batches(packed, run.clone(), |first, batch| {
                for (place, &slot) in places.iter_mut().zip(batch) {
                    let cursor = &mut offsets[slot as usize + 1];
                    *place = std::mem::replace(cursor, *cursor + 1);
                }
                for (position, &place) in (first..).zip(&places[..batch.len()]) {
                    entries[place as usize] =
                        Entry((position as u32) << 1 | u32::from(position == run.start));
                }
            });
        }
        offsets[void + 1] = offsets[void];
        Self { slots, offsets, entries }
    }

    pub fn shape(&self) -> Shape {
        self.slots.shape
    }

    /// Keeps only the first `limit` copies of a word in each part of `packed`, and returns the parts
    /// that lost some. `part_of` maps a position to its part.
    pub fn thin(
        &mut self,
        packed: &Packed,
        limit: usize,
        part_of: impl Fn(usize) -> usize,
    ) -> Vec<usize> {
        let mut dropped = Vec::new();
        let mut parts = Vec::new();
        for bounds in
            self.offsets.windows(2).filter(|bounds| (bounds[1] - bounds[0]) as usize > limit)
        {
            let positions = self.entries[bounds[0] as usize..bounds[1] as usize]
                .iter()
                .map(|entry| entry.position());
            let mut copies: Vec<_> = positions
                .map(|at| ((part_of(at), self.shape().word(packed.window(at))), at))
                .collect();
            copies.sort_unstable();
            for same in copies.chunk_by(|a, b| a.0 == b.0).filter(|same| same.len() > limit) {
                dropped.resize(packed.len(), false);
                same[limit..].iter().for_each(|&(_, at)| dropped[at] = true);
                parts.push(same[0].0.0);
            }
        }
        if !parts.is_empty() {
            self.remove(&dropped);
        }
        parts
    }

    fn remove(&mut self, dropped: &[bool]) {
        let (mut from, mut kept) = (0, 0);
        for end in &mut self.offsets[1..] {
            for i in from..*end as usize {
                let entry = self.entries[i];
                self.entries[kept] = Entry(entry.0 | u32::from(dropped[entry.position() - 1]));
                kept += usize::from(!dropped[entry.position()]);
            }
            from = std::mem::replace(end, kept as u32) as usize;
        }
    }

    /// Looks up the words of `text` at `starts`, and hands `visit` batches of entries, each beside
    /// its position in `text`. Different words can share a slot: the caller compares the letters.
    #[inline]
    pub fn scan(
        &self,
        text: &Packed,
        starts: Range<usize>,
        found: &mut Found,
        mut visit: impl FnMut(&[Entry], &[u32]),
    ) {
        self.slots.batches(text, starts, |first, batch| {
            let mut occupied = 0;
            for (position, &slot) in (first as u32..).zip(batch) {
                let bounds = &self.offsets[slot as usize..][..2];
                found.slots[occupied % LOOKUPS] = (position, bounds[0], bounds[1]);
                occupied += usize::from(bounds[0] != bounds[1]);
            }
            let mut count = 0;
            for &(position, from, to) in &found.slots[..occupied] {
                let (mut from, to) = (from as usize, to as usize);
                while from < to {
                    found.entries[count..][..STRIDE]
                        .copy_from_slice(&self.entries[from..][..STRIDE]);
                    found.positions[count..][..STRIDE].fill(position);
                    count += STRIDE.min(to - from);
                    from += STRIDE;
                    if count > Found::CAPACITY - STRIDE {
                        visit(&found.entries[..count], &found.positions[..count]);
                        count = 0;
                    }
                }
            }
            visit(&found.entries[..count], &found.positions[..count]);
        });
    }
}

/// Scratch memory for [`WordTable::scan`].
pub(crate) struct Found {
    slots: [(u32, u32, u32); LOOKUPS],
    entries: [Entry; Self::CAPACITY],
    positions: [u32; Self::CAPACITY],
}

impl Found {
    const CAPACITY: usize = 1024;

    pub fn new() -> Self {
        Self { slots: [(0, 0, 0); _], entries: [Entry(0); _], positions: [0; _] }
    }
}
