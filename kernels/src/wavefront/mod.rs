//! Furthest-reaching diagonals, for sequences with few differences (Ukkonen 1985; Myers 1986; for
//! affine gaps, Marco-Sola et al. 2021).
//!
//! With free matches, the cost of reaching a cell never falls along its diagonal. So the cells
//! within a cost are described by the furthest column on each diagonal: a *wavefront*.
//!
//! ```text
//!     diagonal +1        . . 1 1 1 2 2          each cost adds one mismatch or gap letter
//!     diagonal  0    0 0 0 0 1 2 2 2 2 2 2      to earlier wavefronts, and then slides over
//!     diagonal -1          . 1 2                the matches that follow
//! ```
//!
//! Work follows the square of the cost, and matches are passed a vector at a time. The wavefronts
//! also answer the traceback's question, whether a cell scores enough.

mod fronts;
mod penalties;
mod short;
mod step;

pub use penalties::Penalties;

use crate::attempt::Attempt;
use crate::lanes::Lanes;
use crate::letters::{CLASHES, write_translated};
use crate::matching::matches_after;
use crate::memory::Grow;
use crate::scheme::only_bases;
use crate::traceback::{Table, trace};
use crate::words::MissingWords;
use crate::{Band, Cell, Found, Job, Op, Path, interrupt};
use fronts::{Fronts, blank};

/// Sums of positions stay far from the blank value.
const MOST_LETTERS: usize = 1 << 29;
/// Asking whether to go on has its price. Between two questions it visits a diagonal for this many
/// cells of the table, within these limits, and a fraction more than it has so far.
const CELLS_A_VISIT: usize = 300;
const UNASKED_VISITS: (usize, usize) = (6, 130);

#[derive(Default)]
pub struct Memory {
    cells: Fronts,
    gaps: Fronts,
    short: short::Table,
    /// The letters as sets of bases, under IUPAC matching.
    sets: [Vec<u8>; 2],
}

/// How far a search has got.
#[derive(Clone, Copy, Default)]
pub struct Progress {
    /// The alignment loses more than this against a match for every query letter.
    pub loss: i64,
    /// The furthest row within that loss.
    pub row: usize,
}

/// The job's penalties, if the kernel can align these letters.
#[inline(always)]
pub fn penalties<'a, L: Lanes>(
    lanes: L,
    job: &Job<'a>,
    [query, target]: [&[u8]; 2],
) -> Option<&'a Penalties> {
    let fits = job.mode.spans_query() && query.len() + target.len() < MOST_LETTERS;
    job.scheme.penalties.as_ref().filter(|penalties| {
        fits && (penalties.any_letters
            || lanes.enable(
                #[inline(always)]
                || only_bases(query) && only_bases(target),
            ))
    })
}

/// Aligns within the band, which must hold a path.
///
/// Now and then it asks `go_on`. It also gives up when a path would take more than the budget.
/// `missing` must hold for every path with the job's least score.
#[inline(always)]
pub fn align<L: Lanes>(
    lanes: L,
    (memory, penalties): (&mut Memory, &Penalties),
    (job, missing): (&Job, Option<&MissingWords>),
    letters: [&[u8]; 2],
    mut path: Option<&mut Path>,
    go_on: &mut dyn FnMut(Progress) -> bool,
) -> Attempt {
    // Equal sequences are common, and need no more than this.
    let ([m, n], free_start) = (letters.map(<[u8]>::len), job.mode.free().target_start);
    let matched = lanes.enable(
        #[inline(always)]
        || matches_after::<L, false>(lanes, letters[0], letters[1]),
    );
    let settled = |score: i32| {
        let found = Found { start: (0, 0), end: Cell::new(score, m, n) };
        Attempt::Settled((score >= job.min_score).then_some(found))
    };
    if matched == m && m == n && !free_start {
        if let Some(path) = path {
            path.runs.clear();
            path.push(Op::Match, m);
        }
        return settled(m as i32 * job.scheme.best);
    }

    let compares_sets = lanes.enable(
        #[inline(always)]
        || job.scheme.compares_sets(letters[0]),
    );
    let mut known = 0;
    if short::serves(job, [m, n]) && !compares_sets {
        let distance = lanes.enable(
            #[inline(always)]
            || {
                let distance = memory.short.distance(lanes, letters, matched)?;
                if let Some(path) = path.as_deref_mut() {
                    memory.short.trace(lanes, letters, distance, path);
                }
                Ok(distance)
            },
        );
        match distance {
            Ok(distance) => return settled(-(distance as i32)),
            Err(progress) if !go_on(progress) => return Attempt::Declined,
            Err(progress) => known = progress.loss,
        }
    }

    let Memory { cells, gaps, sets, short } = memory;
    let mut search = Search {
        lanes: lanes.with::<i32>(),
        job,
        missing,
        penalties,
        letters,
        matched,
        known: (short, known),
        tracing: path.is_some(),
        go_on,
    };
    let outcome = if compares_sets {
        for ((sets, codes), table) in sets.iter_mut().zip(letters).zip(&CLASHES) {
            sets.set_length(codes.len(), 0);
            write_translated(lanes, table, codes, sets);
        }
        search.letters = [&sets[0], &sets[1]];
        search.run::<true>(cells, gaps)
    } else {
        search.run::<false>(cells, gaps)
    };
    let Ok(end) = outcome else { return Attempt::Declined };
    let table =
        Reached { cells, best: job.scheme.best.into(), edits: job.scheme.unit_costs, penalties };
    let Some(end) = end else { return Attempt::Settled(None) };
    let start = path.map_or((0, 0), |path| trace(lanes, table, job, letters, end, path));
    Attempt::Settled(Some(Found { start, end }))
}

/// The end of the alignment, if it has one, or how far a search got that gave up.
type Outcome = Result<Option<Cell>, Progress>;

struct Search<'a, L> {
    lanes: L,
    job: &'a Job<'a>,
    missing: Option<&'a MissingWords>,
    penalties: &'a Penalties,
    letters: [&'a [u8]; 2],
    /// The letters at the start that are known to match.
    matched: usize,
    /// The wavefronts up to this cost are in this table.
    known: (&'a short::Table, i64),
    tracing: bool,
    go_on: &'a mut dyn FnMut(Progress) -> bool,
}

impl<L: Lanes<Score = i32>> Search<'_, L> {
    #[inline(always)]
    fn run<const SETS: bool>(&mut self, cells: &mut Fronts, gaps: &mut Fronts) -> Outcome {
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
        let perfect = m as i64 * i64::from(job.scheme.best);
        let (insertion, deletion) = (penalties.gaps.insertion, penalties.gaps.deletion);
        let starts = band.meet(Band { low: if free.target_start { band.low } else { 0 }, high: 0 });

        let depth = penalties.depth();
        let gap_depth = insertion.short.extend.max(deletion.short.extend) as usize;
        cells.reset(lanes, 1, depth, starts);
        if PIECES > 0 {
            gaps.reset(lanes, 2 * PIECES, gap_depth, starts);
            blank(lanes, gaps.add(starts).1);
        }
        let cheapest = i64::from(penalties.mismatch).min(insertion.of(1)).min(deletion.of(1));
        // The longest gaps within the cost so far, and the costs at which they grow.
        let (mut inserted, mut deleted) = (0, 0);
        let (mut next_insertion, mut next_deletion) = (insertion.of(1), deletion.of(1));
        // The same visits go much further in an edit distance.
        let unasked = (m * n / CELLS_A_VISIT).clamp(UNASKED_VISITS.0, UNASKED_VISITS.1)
            * if PIECES == 0 { 3 } else { 1 };
        let mut open = band;
        let (mut visits, mut next_question) = (0, unasked);

        for cost in 0.. {
            let spare = perfect - cost * penalties.unit - i64::from(job.min_score);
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
                high: starts.high + inserted as i64,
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
                    diagonals,
                    letters,
                )
            };

            let rows = || front.iter().zip(diagonals.low as i32..).map(|(column, k)| column + k);
            let furthest_row = || step::furthest_row(front, diagonals.low);
            let end = match free.target_end {
                true if furthest_row() < m => None,
                true => (diagonals.low..)
                    .zip(rows())
                    .filter(|&(_, row)| row == m as i32)
                    .last()
                    .map(|(k, _)| k),
                false => (front.get((corner - diagonals.low) as usize) == Some(&(n as i32)))
                    .then_some(corner),
            };
            if let Some(diagonal) = end {
                let score = (perfect - cost * penalties.unit) as i32;
                return Ok(Some(Cell::new(score, m, (m as i64 - diagonal) as usize)));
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
                let progress = Progress { loss: cost * penalties.unit, row: furthest_row() };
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
        Ok(None)
    }

    /// The diagonals from which an end can be reached with a loss of `spare`, or with a step that
    /// is under way.
    #[inline(always)]
    fn near_an_end(&self, spare: i64, corner: i64) -> Band {
        let Penalties { unit, gaps, .. } = *self.penalties;
        let letters =
            |extend: i64| (spare + self.penalties.depth() as i64 * unit) / (extend * unit);
        let above = if self.job.mode.free().target_end {
            self.letters[1].len() as i64
        } else {
            letters(gaps.deletion.least_extend())
        };
        Band { low: corner - letters(gaps.insertion.least_extend()), high: corner + above }
    }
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

struct Reached<'a> {
    cells: &'a Fronts,
    best: i64,
    /// Whether costs are edits.
    edits: bool,
    penalties: &'a Penalties,
}

impl Table for Reached<'_> {
    #[inline(always)]
    fn reads_anywhere(&self) -> bool {
        true
    }

    #[inline(always)]
    fn known_matches(&self, cell: Cell) -> usize {
        let loss = cell.query as i64 * self.best - i64::from(cell.score);
        if loss == 0 || !self.edits {
            return if loss == 0 { cell.query } else { 0 };
        }
        // Its wavefront slid to it from one edit past the wavefront before.
        let before = self.cells.around(loss as usize - 1, cell.query as i64 - cell.target as i64);
        (cell.target as i32 - step::after_edit(before)).max(0) as usize
    }

    /// A cell is within a cost exactly when that cost's wavefront has got that far on its diagonal.
    #[inline(always)]
    fn reaches(&mut self, _: Cell, i: usize, j: usize, score: i64) -> bool {
        let Ok(loss) = u32::try_from(i as i64 * self.best - score) else { return false };
        let cost = if self.edits { loss } else { self.penalties.units(loss) };
        let furthest = self.cells.furthest(cost as usize, i as i64 - j as i64);
        furthest.is_some_and(|column| column >= j as i32)
    }
}
