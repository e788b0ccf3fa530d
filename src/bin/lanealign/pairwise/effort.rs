//! A rough measure of the work ahead, to size slices and to speak up before a very large job.

use lanealign::{Alphabet, Backend, Mode};

use super::Job;
use crate::messages::warn;

/// Slow rates of one thread, in cells a second, as on long sequences that need wide lanes.
const VECTOR_RATE: f64 = 5e9;
const SCALAR_RATE: f64 = 2e8;
const SIEVE_RATE: f64 = 1e11;
/// The bit-parallel kernel's lead over those.
const EDIT_SPEEDUP: f64 = 3.0;
/// About the cells that a drop rule keeps alive for each letter.
const DROP_WIDTH: f64 = 200.0;
const WARN_SECONDS: f64 = 300.0;
const SUGGESTED_BAND: u32 = 100;
/// The least that a full table keeps for each query letter, in its profile and its columns.
const BYTES_PER_ROW: usize = 24;
const EDIT_BYTES_PER_ROW: usize = 7;

/// About how many seconds one thread takes for a pair of these lengths, if no shortcut applies.
pub fn seconds(job: &Job, query: f64, target: f64) -> f64 {
    let options = &job.options;
    if job.all && options.mode != Mode::Local && options.backend != Some(Backend::Scalar) {
        return seconds_for_sites(job, query, target) * strands(job);
    }
    let (shorter, longer) = (query.min(target), query.max(target));
    let skew = if options.diagonal.is_some() || options.mode == Mode::Extend {
        0.0
    } else {
        longer - shorter
    };
    let limit = options.min_score.filter(|_| job.is_edit).map(i32::unsigned_abs);
    let widths = [
        Some(longer),
        options.band.map(|band| skew + 2.0 * f64::from(band) + 1.0),
        limit.map(|edits| skew + 2.0 * f64::from(edits) + 1.0),
        options.xdrop.or(options.zdrop).map(|drop| DROP_WIDTH.max(drop.into())),
        options.ungapped.then_some(1.0),
    ];
    let cells = shorter * widths.into_iter().flatten().fold(f64::INFINITY, f64::min);
    let rate = match options.backend {
        Some(Backend::Scalar) => SCALAR_RATE,
        _ if job.is_edit => VECTOR_RATE * EDIT_SPEEDUP,
        _ => VECTOR_RATE,
    };
    cells / rate * strands(job)
}

fn strands(job: &Job) -> f64 {
    job.strands().len() as f64
}

/// A column dies after about two rows for each edit that is allowed.
fn seconds_for_sites(job: &Job, query: f64, target: f64) -> f64 {
    match job.options.min_score.filter(|_| job.is_edit) {
        Some(score) => query.min(12.0 - 2.0 * f64::from(score)) * target / SIEVE_RATE,
        None => query * target / VECTOR_RATE,
    }
}

/// About how many bytes of scratch memory grow with a pair of these lengths.
pub fn bytes(job: &Job, query: usize, target: usize) -> usize {
    let options = &job.options;
    let may_stop_early = options.xdrop.or(options.zdrop).is_some() || options.ungapped;
    match options.band {
        _ if may_stop_early => 0,
        Some(_) => 2 * query.min(target),
        None if job.is_edit => query.saturating_mul(1 + EDIT_BYTES_PER_ROW).saturating_add(target),
        None => query.saturating_mul(1 + BYTES_PER_ROW).saturating_add(target),
    }
}

/// `job` in a band of the width that advice suggests.
fn banded(job: &Job) -> Job {
    Job { options: job.options.clone().band(SUGGESTED_BAND), ..job.clone() }
}

/// The changes that would at least halve the memory for a pair of these lengths.
pub fn ways_to_save_memory(job: &Job, query: usize, target: usize) -> String {
    let saves = |other: usize| other < bytes(job, query, target) / 2;
    // In the other modes, swapping the sequences would ask another question.
    let is_symmetric = matches!(job.options.mode, Mode::Local | Mode::Global | Mode::Overlap);
    let mut ways = String::new();
    // A band spans the difference in length too.
    if query.abs_diff(target) < query / 2 && saves(bytes(&banded(job), query, target)) {
        ways += &format!("; --band {SUGGESTED_BAND} needs less");
    }
    if is_symmetric && saves(bytes(job, target, query)) {
        ways += "; making the shorter sequence the query needs less";
    }
    ways
}

/// Warns if `seconds_of` the job is long, and says whether it did.
pub fn warn_if_long(job: &Job, seconds_of: impl Fn(&Job) -> f64) -> bool {
    let seconds = seconds_of(job);
    if seconds < WARN_SECONDS {
        return false;
    }
    let time = match seconds / 3600.0 {
        hours @ 48.0.. => format!("many hours (about {:.0} days)", hours / 24.0),
        hours @ 1.5.. => format!("about {hours:.0} hours"),
        _ => format!("about {:.0} minutes", seconds / 60.0),
    };
    let mut message = format!("this job may take {time}, unless the sequences are very similar");
    if !job.all && seconds_of(&banded(job)) < seconds / 2.0 {
        message += &format!("; a band, such as --band {SUGGESTED_BAND}, limits the work");
    }
    // Protein is searched exhaustively, and a search has no pairs of records.
    if job.options.scoring.alphabet() == Alphabet::Dna && !job.paired {
        message += "; `lanealign search` finds local matches in long sequences quickly";
    }
    warn(message);
    true
}
