//! Exact words that two DNA sequences share, and what they tell about an alignment.
//!
//! The query is cut into words that do not overlap, and each copy of one in the target is a *hit*.
//! A chain of hits shows where a good alignment runs ([`chain`]). A word that an alignment does not
//! match whole costs it at least one edit, so a good one must run through many hits ([`filter`]),
//! and the words without one bound what is left of it ([`missing`]).

mod chain;
mod filter;
mod index;
mod missing;

pub use chain::{Chain, Guide};
pub use missing::MissingWords;

use crate::{Band, Job};
use filter::Demand;
use index::{Index, SHORTEST};

/// Real sequences share more words than random ones, but seldom this many times as many.
const SAFE_MARGIN: f64 = 4.0;

/// A word's first letters in the query and in the target.
#[derive(Clone, Copy)]
struct Hit {
    row: u32,
    column: u32,
}

impl Hit {
    fn diagonal(self) -> i64 {
        i64::from(self.row) - i64::from(self.column)
    }
}

#[derive(Default)]
pub struct Words {
    index: Index,
    /// In the target's order.
    hits: Vec<Hit>,
    chains: chain::Memory,
    diagonals: Vec<i32>,
}

impl Words {
    /// Finds the hits within the job's band. Returns false if there are too many to be of use.
    pub fn find(&mut self, job: &Job, letters: [&[u8]; 2]) -> bool {
        self.find_of_length(job, letters, Index::length_for(letters[0]))
    }

    fn find_of_length(&mut self, job: &Job, [query, target]: [&[u8]; 2], length: usize) -> bool {
        self.index.build(query, length);
        let (band, most) =
            (job.band_within(query.len(), target.len()), (query.len() + target.len()) / 4 + 16);
        self.index.scan(target, band, most, &mut self.hits)
    }

    /// Lays a route through an `m` by `n` table along the best chain of hits, if one stands out from
    /// chance.
    pub fn chain(&mut self, job: &Job, m: usize, n: usize) -> Option<Chain> {
        self.chains.lay_route((&self.hits, self.index.length()), job, (m, n))
    }

    /// That route.
    pub fn guide(&self) -> Guide<'_> {
        self.chains.guide()
    }

    /// If the hits rule anything out, replaces `bands` by ones that do not touch, of which one holds
    /// each alignment that scores `wanted` or more.
    ///
    /// An edit breaks one word of any length, so shorter words may do where these would not. They
    /// are looked for if `thorough`.
    pub fn bands(
        &mut self,
        job: &Job,
        letters: [&[u8]; 2],
        wanted: i64,
        thorough: bool,
        bands: &mut Vec<Band>,
    ) {
        let demand =
            |index: &Index| Demand::new(job, (index.length(), index.count()), letters, wanted);
        let margin = |length: usize| {
            Demand::new(job, (length, letters[0].len() / length), letters, wanted)
                .map_or(0.0, |demand| demand.margin(length))
        };
        let length = self.index.length();
        if thorough && margin(length) < SAFE_MARGIN {
            let lengths = (length - 2).max(SHORTEST)..=length;
            let best =
                lengths.map(|length| (margin(length), length)).max_by(|a, b| a.0.total_cmp(&b.0));
            if let Some((_, shorter)) = best.filter(|&(margin, best)| margin > 1.0 && best < length)
                && !self.find_of_length(job, letters, shorter)
            {
                return;
            }
        }
        if let Some(demand) = demand(&self.index) {
            bands.clear();
            let whole = job.band_within(letters[0].len(), letters[1].len());
            demand.bands(&self.hits, whole, &mut self.diagonals, bands);
        }
    }
}
