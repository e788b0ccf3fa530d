//! Runs a batch of seed hits past the screen. Each step is a short loop of its own, without a branch
//! that depends on the letters, so that the processor overlaps many hits' cache misses.

use super::screen::{Glance, Screen};
use super::words::QueryWords;
use crate::seeds::packed::Packed;
use crate::seeds::shape::Shape;
use crate::seeds::table::{Entry, Found};

/// What [`WordTable::scan`](crate::seeds::table::WordTable::scan) found.
pub(super) struct Hits<'a> {
    pub shape: Shape,
    pub entries: &'a [Entry],
    pub positions: &'a [u32],
    /// Where the scan began.
    pub first_position: usize,
}

pub(super) struct Sieve {
    /// For each hit, the letters that differ in the window around it.
    mismatches: [u64; Found::CAPACITY],
    /// The hits still in the running.
    kept: [u16; Found::CAPACITY],
    passes: [bool; Found::CAPACITY],
}

impl Sieve {
    pub fn new() -> Self {
        Self { mismatches: [0; _], kept: [0; _], passes: [false; _] }
    }

    /// Calls `visit` for each promising hit, with the middle of its seed in the queries and in `text`.
    #[inline]
    pub fn run(
        &mut self,
        screen: &Screen,
        words: &QueryWords,
        text: &Packed,
        hits: Hits,
        mut visit: impl FnMut(Glance, usize, usize),
    ) {
        let Hits { shape, entries, positions, first_position } = hits;
        let lead = (64 - shape.span) / 2;
        let ones = shape.ones << lead;
        let touched =
            entries.iter().fold(0, |sum, entry| sum ^ words.letters.touch(entry.position() - lead));
        std::hint::black_box(touched);

        for ((entry, &position), mismatches) in
            entries.iter().zip(positions).zip(&mut self.mismatches)
        {
            let window = words.letters.window(entry.position() - lead);
            *mismatches = window.differences(text.window(position as usize - lead));
        }
        let (mut promising, least_score) = (0, words.least_score);
        for (hit, ((entry, &position), &mismatches)) in
            (0..).zip(entries.iter().zip(positions).zip(&self.mismatches))
        {
            // Of consecutive hits on a diagonal only the first counts.
            let first = (mismatches & ones >> 1 != 0)
                | entry.follows_gap()
                | (position as usize == first_position);
            self.kept[promising % Found::CAPACITY] = hit;
            promising += usize::from(first & (mismatches & ones == 0));
        }
        let firsts = std::mem::take(&mut promising);
        for (passes, &hit) in self.passes.iter_mut().zip(&self.kept[..firsts]) {
            let glance = screen.glance(self.mismatches[usize::from(hit) % Found::CAPACITY]);
            *passes = glance.goes_on | (glance.score() >= least_score);
        }
        for (place, &passes) in self.passes[..firsts].iter().enumerate() {
            self.kept[promising % Found::CAPACITY] = self.kept[place];
            promising += usize::from(passes);
        }

        for hit in self.kept[..promising].iter().map(|&hit| usize::from(hit)) {
            let [indexed, position] =
                [entries[hit].position(), positions[hit] as usize].map(|start| start + 32 - lead);
            visit(screen.glance(self.mismatches[hit]), indexed, position);
        }
    }
}
