//! Cuts the input into slices of work: large enough to fill the lanes, small enough to stream.

use std::ops::Range;
use std::sync::Arc;

use super::{Job, effort};
use crate::files::{Inputs, Load};
use crate::messages::Result;

/// For each thread, a slice ends with this many pairs, or with both this much work and a few pairs.
const SLICE_PAIRS: usize = 1 << 16;
const SLICE_SECONDS: f64 = 2.0;
const FEW_PAIRS: usize = 8;

/// Consecutive queries of a load.
pub struct Slice {
    pub load: Arc<Load>,
    pub queries: Range<usize>,
}

impl Slice {
    /// The targets that its queries meet.
    pub fn targets(&self, paired: bool) -> Range<usize> {
        if paired { self.queries.clone() } else { 0..self.load.targets.len() }
    }

    /// The share of the whole job that is done with this slice.
    pub fn progress(&self) -> Option<f64> {
        let (before, after) = self.load.progress?;
        Some(
            before
                + (after - before) * self.queries.end as f64
                    / self.load.queries.len().max(1) as f64,
        )
    }
}

pub struct Slices {
    inputs: Inputs,
    job: Job,
    rest: Option<Slice>,
    has_warned: bool,
}

impl Slices {
    pub fn new(inputs: Inputs, job: Job) -> Self {
        Self { inputs, job, rest: None, has_warned: false }
    }

    pub fn file_names(&self) -> [String; 2] {
        self.inputs.names()
    }

    fn seconds(&self, job: &Job, load: &Load, query: usize) -> f64 {
        let pairs = self.job.targets_per_query(load) as f64;
        let target_letters = if self.job.paired {
            load.targets.get(query).letters().len()
        } else {
            load.targets.total_letters()
        };
        pairs
            * effort::seconds(
                job,
                load.queries.get(query).letters().len() as f64,
                target_letters as f64 / pairs.max(1.0),
            )
    }

    /// Estimates the whole job from `load`, and returns the load's own seconds.
    fn appraise(&mut self, load: &Load) -> f64 {
        let total = |job: &Job| -> f64 {
            (0..load.queries.len()).map(|query| self.seconds(job, load, query)).sum()
        };
        let seconds = total(&self.job);
        let share = load.progress.map_or(1.0, |(before, after)| after - before);
        let busy_threads =
            rayon::current_num_threads().min(load.queries.len() * self.job.targets_per_query(load));
        if !self.has_warned && share > 0.0 && busy_threads > 0 {
            self.has_warned =
                effort::warn_if_long(&self.job, |job| total(job) / share / busy_threads as f64);
        }
        seconds
    }

    fn cut(&mut self) -> Result<Option<Slice>> {
        let threads = rayon::current_num_threads();
        let (most_pairs, most_seconds) = (SLICE_PAIRS * threads, SLICE_SECONDS * threads as f64);
        let Slice { load, queries } = match self.rest.take() {
            Some(rest) => rest,
            None => {
                let Some(load) = self.inputs.next_load()? else { return Ok(None) };
                let queries = 0..load.queries.len();
                let is_small = self.appraise(&load) <= most_seconds
                    && queries.len() * self.job.targets_per_query(&load) <= most_pairs;
                // With --all, the library does the cutting.
                if is_small || self.job.all {
                    return Ok(Some(Slice { load, queries }));
                }
                Slice { load, queries }
            }
        };
        let (mut end, mut pairs, mut seconds) = (queries.start, 0, 0.0);
        while end < queries.end
            && pairs < most_pairs
            && (seconds < most_seconds || pairs < FEW_PAIRS * threads)
        {
            seconds += self.seconds(&self.job, &load, end);
            pairs += self.job.targets_per_query(&load);
            end += 1;
        }
        self.rest = (end < queries.end)
            .then(|| Slice { load: Arc::clone(&load), queries: end..queries.end });
        Ok(Some(Slice { load, queries: queries.start..end }))
    }
}

impl Iterator for Slices {
    type Item = Result<Slice>;

    fn next(&mut self) -> Option<Self::Item> {
        self.cut().transpose()
    }
}
