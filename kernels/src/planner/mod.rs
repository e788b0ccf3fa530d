//! Picks the kernel and the lane width for each job, by the estimates in [`costs`].
//!
//! [`similar`] tries the ways whose time follows the differences: [`greedy`] or, with a free start,
//! [`free_start`]; then [`guessing`]; then [`shortcut`], which ends in [`exact`]. What they decline
//! goes to [`windows`] or the whole [`table`]. [`many`] and [`extension`] are the other two entries.

mod bounded;
mod costs;
mod exact;
mod extension;
mod forecast;
mod free_start;
mod greedy;
mod guess;
mod guessing;
mod habits;
mod many;
mod shortcut;
mod similar;
mod table;
mod task;
mod windows;

pub use many::Report;

use crate::attempt::settle;
use crate::columns::Columns;
use crate::diagonal::{self, spread_fits};
use crate::lanes::Lanes;
use crate::words::{MissingWords, Words};
use crate::{Band, Cell, Found, Job, Op, Path};
use crate::{batch, striped, strips, wavefront};
use habits::Habits;
use task::Task;

/// The lanes of a first narrow pass.
const SCOUT_LANES: usize = 64;

/// A way of computing an alignment.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Kernel {
    /// Plain scalar code: the oracles, or the formula for an empty sequence.
    Scalar,
    /// The whole table of one pair.
    Striped,
    /// Anti-diagonals within a band, or under X-drop.
    AntiDiagonal,
    /// Anti-diagonals, skipping those cells that are proven to be on no optimal path.
    Shortcut,
    /// One pair in each lane.
    Batch,
    /// One diagonal.
    Ungapped,
    /// Furthest-reaching diagonals, for few differences.
    Greedy,
    /// Edit distance with a bit for each cell.
    BitParallel,
    /// The differences between neighbouring cells, with a byte for each.
    Differences,
}

/// What the planner picked for a job. It affects only the speed, and may change between releases.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Plan {
    /// The kernel that gave the result.
    pub kernel: Kernel,
    /// The width of its lanes in bits.
    pub lane_bits: u32,
}

/// All that outlives a job. None of it affects a later result.
#[derive(Default)]
pub struct Scratch {
    pub plan: Option<Plan>,
    pub preferred: Option<Plan>,
    habits: Habits,
    /// The cost of the rival, less that of the passes which the current try has run in its place.
    saved: f64,
    missing: MissingWords,
    profiles: striped::Profiles,
    columns: Columns,
    diagonal: diagonal::Memory,
    positive_rows: Vec<bool>,
    wavefront: wavefront::Memory,
    strips: strips::Memory,
    words: Words,
    bands: Vec<Band>,
    batch: batch::Memory,
}

pub struct Planner<'a, L> {
    pub lanes: L,
    pub scratch: &'a mut Scratch,
}

/// Evaluates `$body` with `$lanes` of `$bits` bits, which is one of those listed.
macro_rules! in_lanes {
    ($planner:ident, $kernel:expr, $bits:expr, [$($type:ty),*], $lanes:ident => $body:expr) => {{
        let lane_bits = $bits;
        $planner.scratch.plan = Some($crate::Plan { kernel: $kernel, lane_bits });
        $(if lane_bits == <$type>::BITS {
            let $lanes = $planner.lanes.with::<$type>();
            $body
        } else)* {
            unreachable!("no kernel has {lane_bits}-bit lanes")
        }
    }};
}
use in_lanes;

impl<L: Lanes<Score = i8>> Planner<'_, L> {
    /// Whether to use `kernel`, given whether it is the cheaper choice.
    fn picks(&self, kernel: Kernel, cheaper: impl FnOnce() -> bool) -> bool {
        self.scratch.preferred.map_or_else(cheaper, |plan| plan.kernel == kernel)
    }

    /// Whether a test asks for wavefronts within the bounds that words give.
    fn forces_words(&self) -> bool {
        self.scratch.preferred == Some(Plan { kernel: Kernel::Greedy, lane_bits: 16 })
    }

    fn fewest_bits(&self) -> u32 {
        self.scratch.preferred.map_or(8, |plan| plan.lane_bits)
    }

    /// The lane width for anti-diagonals of up to `cells` cells.
    fn diagonal_bits(&self, job: &Job, (m, n): (usize, usize), cells: usize) -> u32 {
        let (low, high) = job.score_range(m, n);
        if spread_fits::<i16>(job.scheme, cells as i64, high - low) {
            self.fewest_bits().max(16)
        } else {
            32
        }
    }

    pub fn align(
        &mut self,
        job: &Job,
        query: &[u8],
        target: &[u8],
        mut path: Option<&mut Path>,
    ) -> Option<Found> {
        let (m, n) = (query.len(), target.len());
        if !job.has_path(m, n) {
            return None;
        }
        // A band around the whole table can go, unless the scores are known to fit only within it.
        let matters = |_: &Band| {
            job.band_within(m, n) != Band::whole(m, n)
                || Job { band: None, ..*job }.overflow(m, n).is_some()
        };
        // Copying a job that was just written would stall, which a short pair feels.
        let job = match &job.band {
            Some(band) if !matters(band) => &Job { band: None, ..*job },
            _ => job,
        };
        let task = &Task::new(job, query, target);
        if m > 0 && n > 0 {
            if self.scratch.preferred.is_some() || !self.scratch.habits.patience.waits((m, n)) {
                let attempt = self.by_similarity(task, path.as_deref_mut());
                let paid = self.has_paid(&attempt);
                self.scratch.habits.patience.note(paid);
                settle!(attempt);
            }
            let found = self.plain(task, path);
            self.note_loss(task, found);
            found
        } else if job.band.is_some() {
            self.whole_band(task, path)
        } else {
            self.scratch.plan = Some(Plan { kernel: Kernel::Scalar, lane_bits: 64 });
            along_border(job, m, n, path)
        }
    }
}

/// The most cells that an anti-diagonal has within the job's band.
fn cells_across(job: &Job, m: usize, n: usize) -> usize {
    (job.band_within(m, n).width() as usize / 2).min(m).min(n) + 1
}

/// The alignment when a sequence is empty and there is no band: one gap, or nothing.
fn along_border(job: &Job, m: usize, n: usize, path: Option<&mut Path>) -> Option<Found> {
    let free = job.mode.free();
    let (free_start, free_end, op) = match m {
        0 => (free.target_start, free.target_end, Op::Deletion),
        _ => (free.query_start, free.query_end, Op::Insertion),
    };
    let (i, j) = if free_end { (0, 0) } else { (m, n) };
    if let Some(path) = path {
        path.runs.clear();
        path.push(op, if free_start { 0 } else { i + j });
    }
    let end = Cell::new(job.border(i, j) as i32, i, j);
    (end.score >= job.min_score)
        .then_some(Found { start: if free_start { (i, j) } else { (0, 0) }, end })
}
