//! E-values in a search of finite size, where no alignment can start too near an end.

use super::spouge::Spouge;
use super::{Karlin, Statistics};
use libm::log;

/// The size of a database, as E-values need it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct DatabaseSize {
    /// The letters of all its sequences, on one strand.
    pub letters: u64,
    /// The number of its sequences.
    pub sequences: u64,
}

impl DatabaseSize {
    /// A database of so many letters in so many sequences.
    pub fn new(letters: u64, sequences: u64) -> Self {
        Self { letters, sequences }
    }

    /// The size of `sequences`. Empty ones do not count.
    pub fn of(sequences: &[impl AsRef<[u8]>]) -> Self {
        let lengths = sequences.iter().map(|sequence| sequence.as_ref().len() as u64);
        Self::new(lengths.clone().sum(), lengths.filter(|&length| length > 0).count() as u64)
    }
}

/// One query against one database: turns scores into E-values.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct SearchSpace {
    karlin: Karlin,
    even_scores: bool,
    spouge: Option<Spouge>,
    query_length: f64,
    database_letters: f64,
    adjustment: u64,
    effective_size: f64,
}

impl Statistics {
    /// Prepares the E-values of one query against a database.
    pub fn search_space(&self, query_length: u64, database: DatabaseSize) -> SearchSpace {
        let &Self { gapped: karlin, alpha, beta, even_scores, spouge, .. } = self;
        let (m, n) = (query_length as f64, database.letters as f64);
        let size = |cut: u64| (m - cut as f64) * (n - database.sequences as f64 * cut as f64);
        let allowed = |cut: u64| {
            let scaled = karlin.k * size(cut);
            scaled > m.max(n) && cut as f64 <= alpha / karlin.lambda * log(scaled) + beta
        };
        let (mut adjustment, mut too_large) = (0, query_length);
        while too_large - adjustment > 1 {
            let middle = adjustment.midpoint(too_large);
            *if allowed(middle) { &mut adjustment } else { &mut too_large } = middle;
        }
        let effective_size = size(adjustment);
        SearchSpace {
            karlin,
            even_scores,
            spouge,
            query_length: m,
            database_letters: n,
            adjustment,
            effective_size,
        }
    }
}

impl SearchSpace {
    /// The letters taken off the query and off each database sequence.
    pub fn length_adjustment(&self) -> u64 {
        self.adjustment
    }

    /// The product of the adjusted lengths. Two strands do not double it.
    pub fn effective_size(&self) -> f64 {
        self.effective_size
    }

    /// Whether E-values use Spouge's correction, as for a protein scoring with published constants,
    /// in place of the length adjustment.
    pub fn uses_spouge(&self) -> bool {
        self.spouge.is_some()
    }

    /// How many targets of this length the database amounts to.
    pub(crate) fn targets_like(&self, target_length: u64) -> f64 {
        (self.database_letters / target_length as f64).max(1.0)
    }

    pub(crate) fn bits(&self, score: i32) -> f64 {
        self.karlin.bits(score)
    }

    /// The number of alignments expected by chance to score `score` or more in the whole database.
    /// Only Spouge's correction looks at the length of the target that was hit.
    pub fn evalue(&self, score: i32, target_length: u64) -> f64 {
        let Some(spouge) = self.spouge else {
            return self.karlin.evalue(score & !i32::from(self.even_scores), self.effective_size);
        };
        let n = target_length.max(1) as f64;
        let area = spouge.area(self.karlin.lambda, f64::from(score), [self.query_length, n]);
        self.karlin.evalue(score, area.max(0.0) * self.database_letters / n)
    }

    /// The least positive score whose [`evalue`](Self::evalue) is at most `limit`.
    pub fn min_score(&self, limit: f64, target_length: u64) -> i32 {
        let passes = |score| self.evalue(score, target_length) <= limit;
        let (mut too_low, mut enough) = (0, 32);
        while enough < i32::MAX && !passes(enough) {
            (too_low, enough) = (enough, enough.saturating_mul(2));
        }
        while enough - too_low > 1 {
            let middle = too_low.midpoint(enough);
            *if passes(middle) { &mut enough } else { &mut too_low } = middle;
        }
        enough
    }
}
