//! What the rest of a path must still lose, from the query's words that have no copy in reach
//! (Groot Koerkamp and Ivanov 2024).
//!
//! A path needs an edit for each such word that lies ahead of it, or else must leave the word out.

use super::filter::broken_word_loss;
use crate::memory::Grow;
use crate::{Band, Job};

/// Longer words would need a table that outgrows the cache.
const LENGTHS: [usize; 6] = [5, 6, 7, 8, 9, 10];
/// Real sequences share words by chance about this many times as often as random ones.
const BIAS: f64 = 2.5;
/// The estimate takes the rate of edits to be even within this many words.
const STRETCH: usize = 32;

#[derive(Default)]
pub struct MissingWords {
    /// For each word, how many from it on have no copy.
    counts: Vec<u32>,
    length: usize,
    /// The least that each of them costs.
    loss: i64,
    /// The words that may cost less: one that an open insertion breaks, and one at a free end.
    spared: usize,
    /// The diagonals that were searched.
    band: Band,
    /// For each possible word, the part of the target that had its latest copy, from 1 on.
    seen: Vec<u8>,
}

impl MissingWords {
    /// The length of words that shows the most edits at this `rate` for each letter, and the share
    /// that it shows. Long words hold several edits, and short ones have copies by chance.
    pub fn best_length(band: Band, rate: f64) -> (usize, f64) {
        let shown = |length: usize| {
            let edits = rate * length as f64;
            let by_chance = BIAS * band.width() as f64 / (1 << (2 * length)) as f64;
            (1.0 - by_chance.min(1.0)) / (1.0 + edits * (0.5 + edits / 10.0))
        };
        let better = |best: (usize, f64), length| match shown(length) {
            share if share > best.1 * 1.02 => (length, share),
            _ => best,
        };
        LENGTHS.into_iter().fold((LENGTHS[LENGTHS.len() - 1], 0.0), better)
    }

    /// Counts for the paths through two DNA sequences that stay in `band`, with words for `rate`.
    pub fn count(&mut self, job: &Job, [query, target]: [&[u8]; 2], band: Band, rate: f64) {
        self.band = band;
        let first = (-band.high).clamp(0, target.len() as i64);
        let end = (query.len() as i64 - band.low).clamp(first, target.len() as i64);
        let target = &target[first as usize..end as usize];
        let band = Band { low: band.low + first, high: band.high + first };
        let part_bits = (target.len() / 254 + 1).next_power_of_two().ilog2();
        let (length, _) = Self::best_length(band.widened(1 << part_bits >> 1), rate);
        (self.length, self.spared) = (length, 1);
        self.loss = broken_word_loss(job.scheme, length, target);
        if job.mode.free().query_end {
            self.loss = self.loss.min(length as i64 * i64::from(job.scheme.best));
            self.spared += 1;
        }
        self.seen.clear();
        self.seen.set_length(1 << (2 * length), 0);
        self.counts.clear();
        self.counts.set_length(query.len() / length + 1, 0);

        // A letter that is no base passes for one here, which can only add copies.
        let append =
            |code: usize, &letter: &u8| code.wrapping_mul(4).wrapping_add(usize::from(letter & 3));
        let mask = (1 << (2 * length)) - 1;
        let (seen, mut parts) = (&mut self.seen[..=mask], target.chunks(1 << part_bits));
        let (mut code, mut scanned) = (0, 0u8);
        for (index, (word, missing)) in query.chunks_exact(length).zip(&mut self.counts).enumerate()
        {
            let last_row = ((index + 1) * length - 1) as i64;
            while i64::from(scanned) << part_bits <= last_row - band.low {
                let Some(part) = parts.next() else { break };
                scanned += 1;
                for letter in part {
                    code = append(code, letter);
                    seen[code & mask] = scanned;
                }
            }
            let earliest = ((last_row - band.high).max(0) >> part_bits) + 1;
            let (own, all) =
                word.iter().fold((0, 0), |(own, all), letter| (append(own, letter), all | letter));
            *missing = u32::from(all < 4 && i64::from(seen[own & mask]) < earliest);
        }
        let mut later = 0;
        for count in self.counts.iter_mut().rev() {
            later += *count;
            *count = later;
        }
    }

    /// Whether the count holds for the paths in `band`.
    pub fn covers(&self, band: Band) -> bool {
        self.band.meet(band) == band
    }

    /// The least that a path from `row` on loses against the best pair for every query letter,
    /// even if it is in a gap already.
    #[inline(always)]
    pub fn loss_after(&self, row: usize) -> i64 {
        self.counts
            .get(row.div_ceil(self.length) + self.spared)
            .map_or(0, |&count| i64::from(count) * self.loss)
    }

    /// About how many edits it takes to break the missing words of the first `rows`. Some share a word,
    /// and some broken words have a copy by chance.
    pub fn likely_edits(&self, rows: usize) -> f64 {
        let by_chance = (self.band.width() as f64 / self.seen.len() as f64).min(0.5);
        let last = (rows / self.length).min(self.counts.len() - 1);
        let stretches = (0..last).step_by(STRETCH).map(|first| {
            let end = (first + STRETCH).min(last);
            let (words, missing) = ((end - first) as f64, self.counts[first] - self.counts[end]);
            let broken = (f64::from(missing) / (1.0 - by_chance)).min(words);
            -words * (1.0 - broken / (words + 0.5)).ln()
        });
        stretches.sum()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::letters::Alphabet;
    use crate::{Gaps, Mode, Scheme};

    /// Forty letters in which A never follows A.
    fn target() -> Vec<u8> {
        (0..40)
            .map(|at: usize| {
                if at.is_multiple_of(2) { 1 + (at * at / 7 % 3) as u8 } else { (at / 3 % 4) as u8 }
            })
            .collect()
    }

    fn counted(mode: Mode, query: &[u8]) -> MissingWords {
        let scheme =
            Scheme::new(Alphabet::Dna, |q, t| if q == t { 2 } else { -19 }, Gaps::affine(24, 1));
        let mut words = MissingWords::default();
        words.count(&Job::new(&scheme, mode), [query, &target()], Band { low: -2, high: 2 }, 0.5);
        assert_eq!(words.length, 5);
        words
    }

    #[test]
    fn an_insertion_that_is_open_breaks_the_next_word_for_one_letter() {
        let mut query = target();
        query.splice(19..19, [0, 0]);
        query[18] = 0;
        query[21] = 0;
        let words = counted(Mode::GLOBAL, &query);
        assert!(words.loss_after(0) > 0);
        assert_eq!(words.counts[4], 1);
        assert_eq!(words.loss_after(20), 0);
    }

    #[test]
    fn a_free_end_breaks_the_last_word_for_one_letter_too() {
        let mut query = target();
        query[28..31].fill(0);
        query[38..].fill(0);
        let words = counted(Mode::Local, &query);
        assert_eq!(words.counts[6], 2);
        assert_eq!(words.loss_after(30), 0);
    }
}
