//! Adds one wavefront after another, until no further one can hold a better end.

use super::clashes::Clashes;
use super::fronts::{Fronts, blank};
use super::{Penalties, Progress, short, step};
use crate::lanes::Lanes;
use crate::words::MissingWords;
use crate::{Band, Cell, Job, Mode, interrupt};

/// Asking whether to go on has its price. Between two questions it visits a diagonal for this many
/// cells of the table, within these limits, and a fraction more than it has so far.
const CELLS_A_VISIT: usize = 300;
const UNASKED_VISITS: (usize, usize) = (6, 130);

/// The end of the alignment, if it has one, or how far a search got that gave up.
pub type Outcome = Result<Option<Cell>, Progress>;

pub struct Search<'a, L> {
    pub lanes: L,
    pub job: &'a Job<'a>,
    pub missing: Option<&'a MissingWords>,
    pub penalties: &'a Penalties,
    pub letters: [&'a [u8]; 2],
    /// What `letters` are part of, in a search with `SETS`.
    pub clashes: &'a Clashes,
    /// The letters at the start that are known to match.
    pub matched: usize,
    /// The wavefronts up to this cost are in this table.
    pub known: (&'a short::Table, i64),
    pub tracing: bool,
    pub go_on: &'a mut dyn FnMut(Progress) -> bool,
}

impl<L: Lanes<Score = i32>> Search<'_, L> {
    #[inline(always)]
    pub fn run<const SETS: bool>(&mut self, cells: &mut Fronts, gaps: &mut Fronts) -> Outcome {
        match self.penalties.gaps.piece_count() {
            _ if self.job.scheme.unit_costs => self.run_with::<0, SETS>(cells, gaps),
            1 => self.run_with::<1, SETS>(cells, gaps),
            _ => self.run_with::<2, SETS>(cells, gaps),
        }
    }

    #[inline(never)]
    fn run_with<const PIECES: usize, const SETS: bool>(
        &mut self,
        cells: &mut Fronts,
        gaps: &mut Fronts,
    ) -> Outcome {
        self.lanes.enable(
            #[inline(always)]
            || self.find_end::<PIECES, SETS>(cells, gaps),
        )
    }

    #[inline(always)]
    fn find_end<const PIECES: usize, const SETS: bool>(
        &mut self,
        cells: &mut Fronts,
        gaps: &mut Fronts,
    ) -> Outcome {
        let Self { lanes, job, letters, matched, .. } = *self;
        let penalties = if PIECES == 0 { &Penalties::UNIT } else { self.penalties };
        let ([m, n], free) = (letters.map(<[u8]>::len), job.mode.free());
        let (band, corner) = (job.band_within(m, n), m as i64 - n as i64);
        let best = i64::from(job.scheme.best);
        let perfect = m as i64 * best;
        let (insertion, deletion) = (penalties.gaps.insertion, penalties.gaps.deletion);
        let starts = band.meet(Band { low: if free.target_start { band.low } else { 0 }, high: 0 });

        let depth = penalties.depth();
        let gap_depth = insertion.short.extend.max(deletion.short.extend) as usize;
        cells.reset(lanes, 1, depth, starts);
        if PIECES > 0 {
            gaps.reset(lanes, 2 * PIECES, gap_depth, starts);
            blank(lanes, gaps.add(starts).1);
        }
        let cheapest = match free.query_start {
            true => 1,
            false => i64::from(penalties.cheapest_pair()).min(insertion.of(1)).min(deletion.of(1)),
        };
        // The query letters that a start can leave out within the cost so far.
        let mut skipped = 0;
        let (mut wanted, mut end) = (i64::from(job.min_score), None);
        // The longest gaps within the cost so far, and the costs at which they grow.
        let (mut inserted, mut deleted) = (0, 0);
        let (mut next_insertion, mut next_deletion) = (insertion.of(1), deletion.of(1));
        // The same visits go much further in an edit distance.
        let unasked = (m * n / CELLS_A_VISIT).clamp(UNASKED_VISITS.0, UNASKED_VISITS.1)
            * if PIECES == 0 { 3 } else { 1 };
        let mut open = band;
        let (mut visits, mut next_question) = (0, unasked);

        for cost in 0.. {
            let spare = perfect - cost * penalties.unit - wanted;
            let skips_one_more =
                PIECES > 0 && free.query_start && cost * penalties.unit == (skipped + 1) * best;
            skipped += i64::from(skips_one_more);
            if PIECES == 0 {
                (inserted, deleted) = (cost as usize, cost as usize);
            }
            if PIECES > 0 && next_insertion == cost {
                inserted += 1;
                next_insertion = insertion.of(inserted + 1);
            }
            if PIECES > 0 && next_deletion == cost {
                deleted += 1;
                next_deletion = deletion.of(deleted + 1);
            }
            let mut diagonals = open.meet(Band {
                low: starts.low - deleted as i64,
                high: (starts.high + inserted as i64).max(if skipped > 0 {
                    skipped
                } else {
                    i64::MIN
                }),
            });
            if job.min_score > i32::MIN && cost > 0 {
                diagonals = diagonals.meet(self.near_an_end(spare, corner));
            }
            if spare < 0 || diagonals.is_empty() {
                break;
            }

            if cost > 0 && cost < cheapest {
                cells.repeat();
                gaps.repeat();
                continue;
            }
            let front = if cost == 0 {
                step::start::<L, SETS>(lanes, cells.add(starts).1, starts, letters, matched)
            } else if PIECES == 0 && cost <= self.known.1 {
                step::copy(
                    lanes,
                    self.known.0.front(cost as usize, diagonals),
                    cells.add(diagonals).1,
                )
            } else {
                step::advance::<L, PIECES, SETS>(
                    lanes,
                    (cells, gaps),
                    penalties,
                    (diagonals, (job.mode == Mode::Local).then_some(skipped as i32)),
                    (letters, self.clashes),
                )
            };
            if skips_one_more && job.mode != Mode::Local && diagonals.contains(skipped) {
                let started = step::slide_one::<L, SETS>(lanes, letters, skipped as i32, 0);
                let column = &mut front[(skipped - diagonals.low) as usize];
                *column = started.max(*column);
            }

            if let Some((i, j)) = best_end(job.mode, front, diagonals, [m, n]) {
                let score = i as i64 * best - cost * penalties.unit;
                if score >= wanted {
                    Cell::new(score as i32, i, j).offer(&mut end);
                    wanted = score;
                }
                // Any later end scores less than a path that lost no more and skipped nothing.
                if i == m {
                    break;
                }
            }

            if let Some(missing) = self.missing {
                // The steps that are under way left from cells of a lower cost.
                let spare = spare + depth as i64 * penalties.unit;
                let Some(alive) = alive(front, diagonals.low, missing, spare) else { break };
                open = band.meet(alive.widened(1));
            }
            visits += front.len();
            if visits >= next_question && cost > self.known.1 {
                interrupt::worked(visits / 4);
                next_question = visits + visits / 3 + unasked;
                let progress = Progress {
                    loss: cost * penalties.unit,
                    row: step::furthest_row(front, diagonals.low),
                };
                if !(self.go_on)(progress) || cells.bytes() + gaps.bytes() > job.budget / 4 {
                    return Err(progress);
                }
            }
            if PIECES > 0 {
                gaps.forget_all_but(gap_depth);
            }
            if !self.tracing {
                cells.forget_all_but(depth);
            }
        }
        Ok(end)
    }

    /// The diagonals from which an end can be reached with a loss of `spare`, or with a step that
    /// is under way.
    #[inline(always)]
    fn near_an_end(&self, spare: i64, corner: i64) -> Band {
        let Penalties { unit, gaps, .. } = *self.penalties;
        let letters =
            |extend: i64| (spare + self.penalties.depth() as i64 * unit) / (extend * unit);
        let free = self.job.mode.free();
        let above = if free.target_end {
            self.letters[1].len() as i64
        } else {
            letters(gaps.deletion.least_extend())
        };
        // A free start can still open the diagonals up to the corner's, and the search must last so long.
        let below = match free.query_end || free.query_start {
            true => {
                (spare + self.penalties.depth() as i64 * unit) / i64::from(self.job.scheme.best)
            }
            false => letters(gaps.insertion.least_extend()),
        };
        Band { low: corner - below, high: corner + above }
    }
}

/// Of the cells of a front at which a path may end, the first one in the furthest row.
#[inline(always)]
fn best_end(
    mode: Mode,
    front: &[i32],
    diagonals: Band,
    [m, n]: [usize; 2],
) -> Option<(usize, usize)> {
    let (free, corner) = (mode.free(), m as i64 - n as i64);
    let column_of = |diagonal: i64| front.get((diagonal - diagonals.low) as usize).copied();
    if free.target_end {
        let row = step::furthest_row(front, diagonals.low);
        if row == m || mode.ends_anywhere() {
            let mut cells = front.iter().zip(diagonals.low as i32..diagonals.high as i32 + 1);
            let (&column, _) = cells.rfind(|&(column, k)| column + k == row as i32)?;
            return Some((row, column as usize));
        }
    }
    let lowest = if free.query_end { diagonals.low } else { corner };
    let diagonal =
        (lowest..corner.min(diagonals.high) + 1).rfind(|&k| column_of(k) == Some(n as i32))?;
    Some(((n as i64 + diagonal) as usize, n))
}

/// The diagonals of a front from the first to the last on which the missing words cost `spare` at most.
#[inline(always)]
fn alive(front: &[i32], low: i64, missing: &MissingWords, spare: i64) -> Option<Band> {
    let lives = |&k: &i64| {
        let row = usize::try_from(i64::from(front[(k - low) as usize]) + k);
        row.is_ok_and(|row| missing.loss_after(row) <= spare)
    };
    let mut diagonals = low..low + front.len() as i64;
    let low = diagonals.find(lives)?;
    Some(Band { low, high: diagonals.rfind(lives).unwrap_or(low) })
}
