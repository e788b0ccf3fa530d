//! Edit distance: greedy for few edits, bit-parallel for many. Both give the affine kernels' path.

pub mod bit_parallel;
pub mod greedy;

use crate::{Job, Mode};

/// Whether the job is an edit distance that uses up the query: global, prefix or infix.
pub fn applies(job: &Job) -> bool {
    job.scheme.unit_costs
        && matches!(job.mode, Mode::Global(free) if !free.query_start && !free.query_end)
}

/// The most edits worth looking for.
pub fn most_edits(job: &Job, m: usize, n: usize) -> i64 {
    (-i64::from(job.min_score)).min((m + n) as i64)
}

/// A search ran out of edits or of patience.
pub struct GaveUp {
    /// The distance is more than this.
    pub tried: i64,
    /// What the distance would be if the rest went as the part seen.
    pub estimate: i64,
}
