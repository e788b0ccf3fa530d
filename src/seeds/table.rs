//! The table from one seed's words to their positions.

use rayon::prelude::*;
use std::ops::Range;

use super::packed::{Packed, Window};
use super::probes::Probes;
use super::shape::Shape;

/// An [`Entry`] keeps one bit for itself.
pub(crate) const MAX_POSITIONS: usize = 1 << 31;
/// Entries are copied this many at a time, whatever a slot holds, which spares a branch.
const STRIDE: usize = 8;
/// Words are looked up this many at a time, so that their cache misses overlap.
const LOOKUPS: usize = 256;
/// The table is built in about `2^BIN_BITS` bins, few enough to write to all at once.
const BIN_BITS: u32 = 7;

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
        let direct = shape.is_contiguous() && 2 * shape.weight() <= bits;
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

/// Turns counts into the places where each starts, from `first` on, and returns the end.
fn to_starts(counts: &mut [u32], first: u32) -> u32 {
    counts.iter_mut().fold(first, |sum, count| sum + std::mem::replace(count, sum))
}

/// Takes the next place from a cursor.
#[inline]
fn advance(cursor: &mut u32) -> usize {
    std::mem::replace(cursor, *cursor + 1) as usize
}

/// One offset a slot and one entry a position.
#[derive(Clone, Debug)]
pub(crate) struct WordTable {
    slots: Slots,
    /// Slot `s` owns `entries[offsets[s]..offsets[s + 1]]`.
    offsets: Vec<u32>,
    entries: Vec<Entry>,
    probes: Option<Probes>,
}

impl WordTable {
    /// Indexes the words at `starts`, which ascend and lie below [`MAX_POSITIONS`].
    pub fn new(shape: Shape, packed: &Packed, starts: &[Range<usize>]) -> Self {
        let slots = Slots::new(shape, starts.iter().map(Range::len).sum());
        // Entries are dealt into bins of slots, and each bin is then sorted within the cache.
        let in_bin_bits = slots.bits.saturating_sub(BIN_BITS).clamp(slots.bits.min(8), u16::BITS);
        let mut ends = vec![0u32; (slots.void() >> in_bin_bits) + 1];
        for run in starts {
            slots.batches(packed, run.clone(), |_, batch| {
                batch.iter().for_each(|&slot| ends[(slot >> in_bin_bits) as usize] += 1)
            });
        }
        let total = to_starts(&mut ends, 0) as usize;
        let mut entries = vec![Entry::default(); total + STRIDE];
        let mut in_bin = vec![0u16; total];
        for run in starts {
            slots.batches(packed, run.clone(), |first, batch| {
                for (position, &slot) in (first..).zip(batch) {
                    let place = advance(&mut ends[(slot >> in_bin_bits) as usize]);
                    entries[place] =
                        Entry((position as u32) << 1 | u32::from(position == run.start));
                    in_bin[place] = (slot & ((1 << in_bin_bits) - 1)) as u16;
                }
            });
        }
        let mut offsets = vec![0; slots.void() + 2];
        let (mut bins, mut rest, mut start) = (Vec::new(), &mut entries[..], 0);
        for (cursors, &end) in offsets[1..].chunks_exact_mut(1 << in_bin_bits).zip(&ends) {
            let own;
            (own, rest) = rest.split_at_mut((end - start) as usize);
            bins.push((cursors, own, std::mem::replace(&mut start, end)));
        }
        bins.into_par_iter().with_min_len(16).for_each_init(
            Vec::new,
            |unsorted, (cursors, entries, start)| {
                let in_bin = &in_bin[start as usize..][..entries.len()];
                in_bin.iter().for_each(|&slot| cursors[usize::from(slot)] += 1);
                to_starts(cursors, start);
                entries.clone_into(unsorted);
                for (&slot, &entry) in in_bin.iter().zip(&*unsorted) {
                    entries[advance(&mut cursors[usize::from(slot)]) - start as usize] = entry;
                }
            },
        );
        offsets[slots.void() + 1] = start;
        Self { slots, offsets, entries, probes: Probes::new(shape, packed, starts) }
    }

    pub fn shape(&self) -> Shape {
        self.slots.shape
    }

    /// The positions of each word that has more than `copies` copies, ascending.
    pub fn frequent_words(&self, packed: &Packed, copies: usize) -> Vec<Vec<u32>> {
        let word = |&position: &u32| self.shape().word(packed.window(position as usize));
        let mut words = Vec::new();
        for bounds in
            self.offsets.windows(2).filter(|bounds| (bounds[1] - bounds[0]) as usize > copies)
        {
            let entries = &self.entries[bounds[0] as usize..bounds[1] as usize];
            let mut positions: Vec<_> =
                entries.iter().map(|entry| entry.position() as u32).collect();
            positions.sort_by_key(word);
            let same = positions.chunk_by(|a, b| word(a) == word(b));
            words.extend(same.filter(|same| same.len() > copies).map(<[u32]>::to_vec));
        }
        words
    }

    /// Removes the entries whose positions are marked in `dropped`.
    pub fn remove(&mut self, dropped: &[bool]) {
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
        let Some(probes) = &self.probes else {
            return self.slots.batches(text, starts, |first, batch| {
                self.look_up((first as u32..).zip(batch.iter().copied()), found, &mut visit);
            });
        };
        let mut batch = Vec::new();
        probes.survivors(text, starts).for_each(|position| {
            batch.push((position as u32, self.slots.of(text.window(position)) as u32));
            if batch.len() == LOOKUPS {
                self.look_up(batch.drain(..), found, &mut visit);
            }
        });
        self.look_up(batch.into_iter(), found, &mut visit);
    }

    /// Takes up to [`LOOKUPS`] positions, each with its slot.
    #[inline]
    fn look_up(
        &self,
        words: impl Iterator<Item = (u32, u32)>,
        found: &mut Found,
        visit: &mut impl FnMut(&[Entry], &[u32]),
    ) {
        // Loops that only load let the processor overlap their cache misses.
        let mut lookups = 0;
        for ((position, slot), found) in words.zip(&mut found.slots) {
            let bounds = &self.offsets[slot as usize..][..2];
            *found = (position, bounds[0], bounds[1]);
            lookups += 1;
        }
        let mut occupied = 0;
        for lookup in 0..lookups {
            let slot = found.slots[lookup];
            found.slots[occupied % LOOKUPS] = slot;
            occupied += usize::from(slot.1 != slot.2);
        }
        let ends = found.slots[..occupied].iter().flat_map(|&(_, from, to)| [from, to - 1]);
        std::hint::black_box(ends.fold(0, |sum, end| sum ^ self.entries[end as usize].0));
        let mut count = 0;
        for &(position, from, to) in &found.slots[..occupied] {
            let (mut from, to) = (from as usize, to as usize);
            while from < to {
                found.entries[count..][..STRIDE].copy_from_slice(&self.entries[from..][..STRIDE]);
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
    }
}

/// Scratch memory for [`WordTable::scan`].
pub(crate) struct Found {
    slots: [(u32, u32, u32); LOOKUPS],
    entries: [Entry; Self::CAPACITY],
    positions: [u32; Self::CAPACITY],
}

impl Found {
    pub const CAPACITY: usize = 1024;

    pub fn new() -> Self {
        Self { slots: [(0, 0, 0); _], entries: [Entry(0); _], positions: [0; _] }
    }
}
