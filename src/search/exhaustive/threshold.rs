//! Tells quickly whether a query's score on a target is significant.

use crate::stats::SearchSpace;

pub(super) struct Threshold<'a> {
    space: &'a SearchSpace,
    largest_evalue: f64,
    /// E-values are slow to compute. A target up to twice as long as another has at least half of that
    /// one's, so a floor for each power of two turns most scores away.
    floors: [Option<i32>; usize::BITS as usize],
}

impl<'a> Threshold<'a> {
    pub fn new(space: &'a SearchSpace, largest_evalue: f64) -> Self {
        Self { space, largest_evalue, floors: [None; usize::BITS as usize] }
    }

    /// The E-value, if it is small enough.
    pub fn admits(&mut self, score: i32, target_length: usize) -> Option<f64> {
        let power = target_length.checked_ilog2().filter(|_| score > 0)?;
        let floor = || self.space.min_score(2.0 * self.largest_evalue, 1 << power);
        if score < *self.floors[power as usize].get_or_insert_with(floor) {
            return None;
        }
        Some(self.space.evalue(score, target_length as u64)).filter(|&e| e <= self.largest_evalue)
    }
}
