//! What the rest of a path must still lose, from the query's words that have no copy in reach
//! (Groot Koerkamp and Ivanov 2024).
//!
//! A path needs an edit for each such word that lies ahead of it, or else must leave the word out.

use super::filter::broken_word_loss;
use crate::letters::count_bytes;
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
    /// Whether a path may end inside one of them, and so lose just a letter of it.
    may_end_in_one: bool,
    /// The diagonals that were searched.
    band: Band,
    /// For each possible word, the part of the target that had its latest copy, from 1 on.
    seen: Vec<u8>,
    /// The target letters that were searched.
    searched: usize,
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
        self.searched = target.len();
        let part_bits = (target.len() / 254 + 1).next_power_of_two().ilog2();
        let (length, _) = Self::best_length(band.widened(1 << part_bits >> 1), rate);
        (self.length, self.may_end_in_one) = (length, job.mode.free().query_end);
        self.loss = broken_word_loss(job.scheme, length, target);
        if self.may_end_in_one {
            self.loss = self.loss.min(length as i64 * i64::from(job.scheme.best));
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

    /// Whether the target has far fewer different words than chance would give it.
    pub fn is_repetitive(&self) -> bool {
        3 * count_bytes(&self.seen, |part| part != 0) < self.searched.min(self.seen.len())
    }

    /// Whether the count holds for the paths in `band`.
    pub fn covers(&self, band: Band) -> bool {
        self.band.meet(band) == band
    }

    /// The least that a path from `row` on loses against the best pair for every query letter,
    /// even if it is in a gap already.
    #[inline(always)]
    pub fn loss_after(&self, row: usize) -> i64 {
        // An open insertion may break the next word for one letter.
        let count = self.counts.get(row.div_ceil(self.length) + 1).copied().unwrap_or(0);
        i64::from(count.saturating_sub(self.may_end_in_one.into())) * self.loss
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
    use crate::{FreeEnds, Gaps, Mode, Scheme};
    use rand::prelude::*;

    /// For each row, the most that a path can still earn from any of its cells, in a gap or not.
    fn best_rests(job: &Job, [query, target]: [&[u8]; 2], (open, extend): (i32, i32)) -> Vec<i32> {
        const NEVER: i32 = i32::MIN / 2;
        let (m, n, free) = (query.len(), target.len(), job.mode.free());
        let (mut below, mut inserting) = (vec![NEVER; n + 2], vec![NEVER; n + 1]);
        let mut rests = vec![NEVER; m + 1];
        for i in (0..=m).rev() {
            let (mut row, mut deleting) = (vec![NEVER; n + 2], NEVER);
            for j in (0..=n).rev() {
                let may_end = job.mode.ends_anywhere()
                    || (i == m && (j == n || free.target_end))
                    || (j == n && free.query_end);
                let pair = query.get(i).zip(target.get(j)).map(|(&q, &t)| job.scheme.score(q, t));
                row[j] = (if may_end { 0 } else { NEVER })
                    .max(pair.map_or(NEVER, |pair| pair + below[j + 1]))
                    .max(inserting[j].max(deleting) - open);
                inserting[j] = row[j].max(inserting[j] - extend);
                deleting = row[j].max(deleting - extend);
                rests[i] = rests[i].max(inserting[j]).max(deleting);
            }
            below = row;
        }
        rests
    }

    #[test]
    fn no_path_loses_less_than_the_words_show() {
        let overlap = Mode::Global(FreeEnds { query_end: true, ..FreeEnds::default() });
        let prefix = Mode::Global(FreeEnds { target_end: true, ..FreeEnds::default() });
        let mut tight = 0;
        for seed in 0..3000 {
            let rng = &mut StdRng::seed_from_u64(seed);
            let target: Vec<u8> =
                (0..rng.random_range(20..60)).map(|_| rng.random_range(0..4)).collect();
            let mut query = target.clone();
            for _ in 0..rng.random_range(1..4) {
                let (at, [gone, new]) =
                    (rng.random_range(0..query.len()), [(); 2].map(|()| rng.random_range(0..3)));
                let letters = (0..new).map(|_| rng.random_range(0..5));
                query.splice(at..(at + gone).min(query.len()), letters);
            }
            let (best, worst, gap) =
                *[(2, -4, (6, 2)), (2, -19, (24, 1)), (1, -9, (3, 3)), (0, -1, (1, 1))]
                    .choose(rng)
                    .unwrap();
            let score = |q, t| if q == t { best } else { worst };
            let scheme = Scheme::new(Alphabet::Dna, score, Gaps::affine(gap.0, gap.1));
            let mode = *[Mode::GLOBAL, Mode::Extend, overlap, prefix].choose(rng).unwrap();
            let (job, m) = (Job::new(&scheme, mode), query.len());
            let mut words = MissingWords::default();
            words.count(&job, [&query, &target], Band::whole(m, target.len()), 0.5);
            for (row, rest) in best_rests(&job, [&query, &target], gap).into_iter().enumerate() {
                let (shown, lost) = (words.loss_after(row), (m - row) as i32 * best - rest);
                assert!(shown <= lost.into(), "seed {seed}, row {row}: {shown} > {lost}");
                tight += usize::from(shown > 0 && shown == lost.into());
            }
        }
        assert!(tight > 1000, "{tight}");
    }

    #[test]
    fn a_copy_on_the_edge_of_the_band_counts_and_one_far_beyond_does_not() {
        let scheme = Scheme::new(Alphabet::Dna, |q, t| -i32::from(q != t), Gaps::UNIT);
        let job = Job::new(&scheme, Mode::GLOBAL);
        for seed in 0..1000 {
            let rng = &mut StdRng::seed_from_u64(seed);
            let target: Vec<u8> =
                (0..rng.random_range(100..1200)).map(|_| rng.random_range(0..4)).collect();
            let start = rng.random_range(0..30);
            let query = &target[start..target.len() - rng.random_range(0..30)];
            let shown = |low, high| {
                let mut words = MissingWords::default();
                words.count(&job, [query, &target], Band { low, high }, 0.5);
                words.counts[0]
            };
            let (own, width) = (-(start as i64), rng.random_range(0..20));
            assert_eq!([shown(own - width, own), shown(own, own + width)], [0, 0], "seed {seed}");
            assert!(shown(own + 20, own + 20 + width) > 0, "seed {seed}");
        }
    }
}
