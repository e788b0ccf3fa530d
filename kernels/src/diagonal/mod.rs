//! The anti-diagonal kernel: bands, X-drop, and the exact shortcut for similar sequences.
//!
//! A sweep goes in *legs* of up to 128 anti-diagonals. Between legs it picks a new window of
//! diagonals and moves the base that lanes count from, so the lane width depends on the window and
//! never on the length.

mod bounds;
mod front;
mod log;
mod recurrence;
mod replay;
mod run;
mod scores;
pub mod similar;
mod sweep;
mod watch;

pub use sweep::{Memory, spread_fits, xdrop_fits};

use crate::lanes::Lanes;
use crate::letters::Flank;
use crate::{Cell, Drops, Extent, Found, Job, Path, Reach, Stop};
use sweep::{Keep, LEG_STEPS, Sweep};
use watch::{Watch, nears_far_borders};

/// Aligns within the job's band, which must hold a start. The band's spread must fit the lanes.
pub fn align<L: Lanes>(
    lanes: L,
    memory: &mut Memory,
    job: &Job,
    query: &[u8],
    target: &[u8],
    path: Option<&mut Path>,
) -> Option<Found> {
    let (m, n, free) = (query.len(), target.len(), job.mode.free());
    let mut sweep = Sweep::new(lanes, memory, job, (m, n), path.is_some());
    let mut watch = Watch::default();
    let last_sum = sweep.last_sum();
    let corner = lanes.enable(
        #[inline(always)]
        || {
            sweep.rewind();
            while sweep.step() <= last_sum / 2 {
                let window = sweep.full_window();
                let leg_end = 2 * (sweep.step() + LEG_STEPS as i64);
                let may_end = (free.query_end || free.target_end)
                    && nears_far_borders(&sweep, window.band::<L>(), leg_end);
                let leg = sweep.leg(
                    window,
                    last_sum / 2,
                    if may_end { Keep::Glimpse } else { Keep::Nothing },
                    query,
                    target,
                );
                if sweep.watches() {
                    watch.lines(&mut sweep, &leg, &Drops::default());
                } else if may_end {
                    watch.borders(&sweep, &leg, last_sum);
                }
            }
            sweep.corner()
        },
    );
    let mut end = watch.best;
    if !sweep.watches() {
        let ends = [
            corner,
            watch.last_row.filter(|_| free.target_end),
            watch.last_column.filter(|_| free.query_end),
        ];
        ends.into_iter().flatten().for_each(|cell| cell.offer(&mut end));
    }
    sweep.finish(end?, query, target, path)
}

/// Extends from the origin, which the band must hold. `xdrop`, or else the spread, must fit the lanes.
pub fn extend<L: Lanes>(
    lanes: L,
    memory: &mut Memory,
    job: &Job,
    drops: &Drops,
    (query, target): (&mut Flank, &mut Flank),
    path: Option<&mut Path>,
) -> Extent {
    let (m, n) = (query.len(), target.len());
    let mut sweep = Sweep::new(lanes, memory, job, (m, n), path.is_some());
    sweep.start_score = drops.start_score.into();
    sweep.xdrop = drops.xdrop.map(|x| x as i32);
    let (mut extent, last_row) = sweep.until_stopped(drops, query, target);

    if extent.reach.stop == Stop::NonPositiveRow && last_row < m {
        // Rows after the stop were already begun. If they left a trace, go again without them.
        let Reach { best, target_end, .. } = extent.reach;
        let beyond = best.query > last_row || target_end.is_some_and(|cell| cell.query > last_row);
        if beyond || drops.xdrop.is_some() || drops.zdrop.is_some() {
            (sweep.rows, sweep.band) = (last_row, job.band_within(last_row, n));
            let (cut, _) =
                sweep.until_stopped(&Drops { nonpositive_row: false, ..*drops }, query, target);
            extent.reach = Reach { stop: Stop::NonPositiveRow, ..cut.reach };
        }
        extent.reach.query_end = None;
    }
    if let Some(path) = path {
        sweep.trace(query.reached(), target.reached(), extent.end(drops.end_bonus), path);
    }
    extent
}

impl<L: Lanes> Sweep<'_, L> {
    /// Also returns the first row that is not known to be complete and positive.
    fn until_stopped(
        &mut self,
        drops: &Drops,
        query: &mut Flank,
        target: &mut Flank,
    ) -> (Extent, usize) {
        let mut watch = Watch::default();
        let last_step = self.last_sum() / 2;
        self.memory.positive_rows.clear();
        let (sum, stop) = self.lanes.enable(
            #[inline(always)]
            || {
                self.rewind();
                loop {
                    let window = self.full_window();
                    let (held, end) = (window.band::<L>(), self.step() + LEG_STEPS as i64);
                    let query = query.reach((end + held.high / 2 + 1).max(0) as usize);
                    let target = target.reach((end - held.low / 2 + 1).max(0) as usize);
                    let leg = self.leg(window, last_step, Keep::Glimpse, query, target);
                    if let Some(stop) = watch.lines(self, &leg, drops) {
                        break stop;
                    }
                }
            },
        );
        let best = watch.best.unwrap_or(Cell::new(drops.start_score, 0, 0));
        let reach = Reach { best, query_end: watch.last_row, target_end: watch.last_column, stop };
        (Extent { reach, letters_read: sum as usize }, watch.positive_through + 1)
    }

    /// The table's last cell, if the front holds it.
    fn corner(&self) -> Option<Cell> {
        let (at, (even, odd)) = (self.memory.front.at, self.memory.front.cells::<L>());
        let (m, n) = (self.rows as i64, self.columns as i64);
        let cells = L::scores(if (m + n) % 2 == 0 { even } else { odd });
        let level: i32 = (*cells.get((((m - n) >> 1) - at.window.first_lane) as usize)?).into();
        let score = (i64::from(level) + at.base - self.tilt() * (m + n)).max(i32::MIN.into());
        (at.step == (m + n) / 2 + 1 && level > L::MIN)
            .then(|| Cell::new(score as i32, self.rows, self.columns))
    }

    fn finish(
        &mut self,
        end: Cell,
        query: &[u8],
        target: &[u8],
        path: Option<&mut Path>,
    ) -> Option<Found> {
        (end.score >= self.job.min_score).then(|| Found {
            start: path.map_or((0, 0), |path| self.trace(query, target, end, path)),
            end,
        })
    }
}
