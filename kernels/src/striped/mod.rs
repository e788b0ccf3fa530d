//! The whole table of one pair, in every mode.

mod profile;
mod sweep;

use crate::columns::Columns;
use crate::lanes::{Lanes, Score};
use crate::traceback::{Table, trace};
use crate::{Cell, Found, Job, Path};
pub(crate) use profile::Profile;
pub(crate) use sweep::CarryScan;
use sweep::Sweep;

/// A profile for each lane width, so that widening does not evict the narrow one.
#[derive(Default)]
pub struct Profiles([Profile; 3]);

/// The lanes cannot hold this job's scores.
#[derive(Debug)]
pub struct TooNarrow;

/// Aligns two sequences that are not empty, ignoring the job's band.
pub fn align<L: Lanes>(
    lanes: L,
    (profiles, columns): (&mut Profiles, &mut Columns),
    job: &Job,
    query: &[u8],
    target: &[u8],
    path: Option<&mut Path>,
) -> Result<Option<Found>, TooNarrow> {
    let (m, n, free) = (query.len(), target.len(), job.mode.free());
    let (low, _) = job.score_range(m, n);
    if !job.scheme.fits::<L::Score>() || -low >= L::Score::RANGE {
        return Err(TooNarrow);
    }
    let profile = &mut profiles.0[L::BITS as usize / 16];
    profile.prepare(lanes, job.scheme, query, target);
    let zero = i64::from(L::MIN) - low;
    let ends_anywhere = job.mode.ends_anywhere();
    let border = |i, j| Cell::new(job.border(i, j) as i32, i, j);
    let mut sweep = Sweep {
        lanes,
        job,
        profile,
        target,
        rows: m,
        segments: m.div_ceil(L::COUNT),
        zero,
        peak: (zero as i32, 0),
        last_row: (free.target_end && !ends_anywhere).then(|| border(m, 0)),
    };
    columns.fill(&mut sweep, n, path.is_some().then_some(job.budget)).ok_or(TooNarrow)?;

    let mut end = Cell::new((i64::from(sweep.peak.0) - zero) as i32, 0, sweep.peak.1);
    if !ends_anywhere {
        let cell = |i| match i {
            0 => border(0, n),
            _ => Cell::new(sweep.score_at(columns.final_state(), i) as i32, i, n),
        };
        let mut best = sweep.last_row;
        (if free.query_end { 0 } else { m }..=m).for_each(|i| cell(i).offer(&mut best));
        end = best.unwrap_or(end);
    }
    if end.score < job.min_score {
        return Ok(None);
    }
    let Some(path) = path else { return Ok(Some(Found { start: (0, 0), end })) };

    let mut table = StripedTable { sweep, columns };
    if ends_anywhere && end.target > 0 {
        end.query = table.first_row_with(end.target, (i64::from(end.score) + zero) as i32);
    }
    Ok(Some(Found { start: trace(lanes, table, job, [query, target], end, path), end }))
}

struct StripedTable<'a, L> {
    sweep: Sweep<'a, L>,
    columns: &'a mut Columns,
}

impl<L: Lanes> StripedTable<'_, L> {
    /// The first row of column `j` that holds its peak. Carries only ever repeat a peak.
    fn first_row_with(&mut self, j: usize, peak: i32) -> usize {
        let (lanes, segments) = (self.sweep.lanes, self.sweep.segments);
        let column = &self.columns.column(&mut self.sweep, j, j)[..segments];
        lanes.enable(
            #[inline(always)]
            || {
                let mut first = usize::MAX;
                for (segment, &scores) in column.iter().enumerate() {
                    let lane = lanes.equal_bits(scores, lanes.splat(peak)).trailing_zeros();
                    first = first.min(lane as usize * segments + segment + 1);
                }
                first
            },
        )
    }
}

impl<L: Lanes> Table for StripedTable<'_, L> {
    #[inline(always)]
    fn reaches(&mut self, from: Cell, i: usize, j: usize, score: i64) -> bool {
        if i == 0 {
            return self.sweep.job.border(0, j) >= score;
        }
        let column = self.columns.column(&mut self.sweep, j, from.target);
        self.sweep.score_at(column, i) >= score
    }
}
