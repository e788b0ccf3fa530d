//! The optimal alignment in any mode, from every cell of a band or from those that can matter.

use super::ends::Ends;
use super::outline::Outline;
use super::replay;
use super::sweep::{Memory, Origin, Sweep};
use super::window::Window;
use crate::bounds::Goal;
use crate::history::Keep;
use crate::lanes::Lanes;
use crate::words::{Guide, MissingWords};
use crate::{Band, Cell, Found, Job, Path};

/// Which cells of the band a sweep computes.
#[derive(Clone, Copy)]
pub enum Cells<'a> {
    All,
    /// Those that can be on a path with this score that stays in this band. If every optimal path is
    /// one, none of their cells is skipped, so the path is the full table's. The words must hold for it.
    Reaching(i64, Band, Option<&'a MissingWords>),
    /// Those near a guide. The optimum may be higher than the result.
    Near(Guide<'a>),
}

/// Aligns within the job's band, which must hold a start. The spread of the cells must fit the lanes.
pub fn align<L: Lanes>(
    lanes: L,
    memory: &mut Memory,
    job: &Job,
    cells: Cells,
    letters: [&[u8]; 2],
    path: Option<&mut Path>,
) -> Option<Found> {
    let ([m, n], free) = (letters.map(<[u8]>::len), job.mode.free());
    let (mut outline, goal) = (Outline::new(job, m, n), Goal::of(job, m, n));
    let by_rows = Goal::last_row(job.scheme, m, n);
    // A window that no band cuts is the quickest, so these leave room for a vector.
    outline.band = outline.band.meet(match cells {
        Cells::All => outline.band,
        Cells::Reaching(_, band, _) => band.widened(2 * L::COUNT as i64 + 4),
        Cells::Near(guide) => guide.band().widened(2 * L::COUNT as i64 + 4),
    });
    if outline.band.is_empty() {
        return None;
    }
    let mut sweep = Sweep::new(lanes, memory, job, outline, Origin::default(), path.is_some());
    let (last_sum, mut ends) = (outline.last_sum(), Ends::default());
    lanes.enable(
        #[inline(always)]
        || {
            while sweep.step() <= last_sum / 2 {
                let window = match cells {
                    Cells::Reaching(wanted, band, missing) => {
                        let mut needed = sweep.needed(&goal, wanted).meet(band);
                        if let Some(missing) = missing.filter(|_| !needed.is_empty()) {
                            let last_row = (sweep.next_sums().1 + needed.high).max(0) as usize / 2;
                            let wanted = wanted + missing.loss_after(last_row);
                            needed = needed.meet(sweep.needed(&by_rows, wanted));
                        }
                        Window::covering::<L>(needed)
                    }
                    Cells::All => sweep.full_window(),
                    Cells::Near(guide) => {
                        let (first, last) = sweep.next_sums();
                        Window::around::<L>(
                            guide.between(first - 2, last).meet(sweep.extent(&outline)),
                        )
                    }
                };
                let on_border = (free.query_end || free.target_end)
                    && outline.meets_far_borders(window.band::<L>(), sweep.next_sums().1);
                let may_end = job.mode.ends_anywhere() || on_border;
                let keep = if may_end { Keep::UntilNext } else { Keep::Never };
                let block = sweep.advance(window, last_sum / 2, keep, letters);
                if job.mode.ends_anywhere() {
                    ends.scan_all(&sweep.computed(block));
                } else if may_end {
                    ends.scan_borders(&sweep.computed(block), &outline, 0, last_sum);
                }
            }
        },
    );

    let mut end = ends.anywhere;
    if !job.mode.ends_anywhere() {
        let borders = [
            ends.last_row.filter(|_| free.target_end),
            ends.last_column.filter(|_| free.query_end),
        ];
        borders
            .into_iter()
            .chain([corner(&sweep, m, n)])
            .flatten()
            .for_each(|cell| cell.offer(&mut end));
    }
    let end = end
        .filter(|end| !matches!(cells, Cells::Reaching(wanted, ..) if wanted > end.score.into()))?;
    finish(&mut sweep, letters, end, path)
}

/// The last cell of an `m` by `n` table, if the sweep ended with it.
pub fn corner<L: Lanes>(sweep: &Sweep<L>, m: usize, n: usize) -> Option<Cell> {
    let score = sweep.front().cell::<L>(m as i64, n as i64)?;
    Some(Cell::new(score.max(i32::MIN.into()) as i32, m, n))
}

/// The alignment that ends at `end`, unless it scores under the job's minimum.
pub fn finish<L: Lanes>(
    sweep: &mut Sweep<L>,
    letters: [&[u8]; 2],
    end: Cell,
    path: Option<&mut Path>,
) -> Option<Found> {
    (end.score >= sweep.job().min_score).then(|| Found {
        start: path.map_or((0, 0), |path| replay::trace(sweep, letters, end, path)),
        end,
    })
}
