//! Finds the bands that have enough hits to hold a good alignment. It never loses one.
//!
//! An alignment's *loss* is what it lacks against the best pair for every query letter. Each word
//! that it does not match whole adds to the loss, and so does each diagonal that it crosses. So a
//! small loss means many hits on diagonals close together.

use super::Hit;
use crate::memory::Grow;
use crate::{Band, Job, Scheme};

/// The least that an alignment loses for each word of `length` bases that it does not match whole.
pub fn broken_word_loss(scheme: &Scheme, length: usize, target: &[u8]) -> i64 {
    // No letter of the target has a bit that this lacks.
    let highest_code = target.iter().fold(3, |all, code| all | code);
    let unequal =
        (0..4).flat_map(|q| (0..=highest_code).filter(move |&t| t != q).map(move |t| (q, t)));
    let mismatch =
        scheme.best - unequal.fold(scheme.worst, |most, (q, t)| most.max(scheme.score(q, t)));
    // Two inserted letters can break two words, and each further word takes a word's length.
    let insertion = scheme.gaps.insertion.plus(scheme.best);
    let inserted =
        insertion.of(1).min(insertion.of(2) / 2).min(length as i64 * insertion.least_extend());
    i64::from(mismatch).min(scheme.gaps.deletion.of(1)).min(inserted)
}

/// What an alignment with the wanted score must have.
pub struct Demand {
    hits: usize,
    size: (i64, i64),
    best: i64,
    wanted: i64,
    /// The least that an inserted letter costs, and a deleted one.
    extends: (i64, i64),
}

impl Demand {
    /// For `count` words of `length` letters. `None` if such an alignment need have no hit, or could cross any number of diagonals.
    pub fn new(
        job: &Job,
        (length, count): (usize, usize),
        [query, target]: [&[u8]; 2],
        wanted: i64,
    ) -> Option<Self> {
        let (scheme, free) = (job.scheme, job.mode.free());
        let mut broken_word = broken_word_loss(scheme, length, target);
        let (best, length) = (i64::from(scheme.best), length as i64);
        // Of the words at a free end of the query, one may lose just a letter.
        let open_ends = i64::from(free.query_start) + i64::from(free.query_end);
        if open_ends > 0 {
            broken_word = broken_word.min(length * best);
        }

        let loss = query.len() as i64 * best - wanted;
        let hits = count as i64 - open_ends - loss.checked_div(broken_word)?;
        let extends = (scheme.gaps.insertion.least_extend(), scheme.gaps.deletion.least_extend());
        let size = (query.len() as i64, target.len() as i64);
        (hits > 0 && extends.0.min(extends.1) > 0).then_some(Self {
            hits: hits as usize,
            size,
            best,
            wanted,
            extends,
        })
    }

    /// How far apart the diagonals of such an alignment can lie, if `diagonal` is one of them. It
    /// has no more pairs than that diagonal.
    fn spread(&self, diagonal: i64) -> i64 {
        let ((m, n), (insertion, deletion)) = (self.size, self.extends);
        let pairs = m.min(n + diagonal) - diagonal.max(0);
        let by_pairs = (self.best * pairs - self.wanted).div_euclid(insertion.min(deletion));
        by_pairs.min((self.best * m - self.wanted) / deletion.min(insertion + self.best))
    }

    /// How many times as many hits it asks for as random letters would give, for words of `length`.
    pub fn margin(&self, length: usize) -> f64 {
        let words = self.size.0.min(self.size.1) as f64 / length as f64;
        self.hits as f64 / (1.0 + words * self.spread(0) as f64 / 4f64.powi(length as i32))
    }

    /// Adds the bands, from the lowest up, cut to `whole`.
    pub fn bands(
        &self,
        hits: &[Hit],
        whole: Band,
        diagonals: &mut Vec<i32>,
        bands: &mut Vec<Band>,
    ) {
        diagonals.clear();
        hits.iter().for_each(|hit| diagonals.add(hit.diagonal() as i32));
        diagonals.sort_unstable();
        for run in diagonals.windows(self.hits) {
            let (lowest, highest) = (i64::from(run[0]), i64::from(run[self.hits - 1]));
            let spread = self.spread(lowest).min(self.spread(highest));
            if highest - lowest > spread {
                continue;
            }
            let mut joined = Band { low: highest - spread, high: lowest + spread }.meet(whole);
            while let Some(last) = bands.pop_if(|last| joined.low <= last.high + 1) {
                joined = joined.join(last);
            }
            bands.add(joined);
        }
    }
}
