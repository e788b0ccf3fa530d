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
//!
//! A pair with N may cost less than a mismatch. That is one more step, open only to the diagonals
//! that have stopped at such a pair.
//!
//! Where a path may leave out query letters, each costs the match that it forgoes. So a local
//! alignment can start in row `i` at `i` times that cost.

mod clashes;
mod fronts;
mod penalties;
mod reached;
mod search;
mod short;
mod step;

pub use penalties::Penalties;

use crate::attempt::Attempt;
use crate::lanes::Lanes;
use crate::letters::CLASHES;
use crate::matching::matches_after;
use crate::scheme::only_bases;
use crate::traceback::trace;
use crate::words::MissingWords;
use crate::{Cell, Found, Job, Op, Path};
use clashes::{AMBIGUOUS, Clashes};
use fronts::Fronts;
use reached::Reached;
use search::Search;

/// Sums of positions stay far from the blank value.
const MOST_LETTERS: usize = 1 << 29;

#[derive(Default)]
pub struct Memory {
    cells: Fronts,
    gaps: Fronts,
    short: short::Table,
    clashes: Clashes,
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
    let [for_bases, for_any] = &job.scheme.penalties;
    if for_bases.is_none() || query.len() + target.len() >= MOST_LETTERS {
        return None;
    }
    let serves_all = for_any.as_ref().is_some_and(|penalties| penalties.ambiguous.is_none());
    let is_plain = serves_all
        || lanes.enable(
            #[inline(always)]
            || only_bases(query) && only_bases(target),
        );
    let penalties = if is_plain { for_bases } else { for_any };
    penalties
        .as_ref()
        .filter(|penalties| job.mode.spans_query() || can_skip_letters(job, penalties))
}

/// Whether the query letters that a path leaves out can be charged for like any difference.
fn can_skip_letters(job: &Job, penalties: &Penalties) -> bool {
    let best = i64::from(job.scheme.best);
    best > 0 && (!job.mode.free().query_start || best % penalties.unit == 0)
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
    // Skipped letters are counted from a start in row 0.
    if !job.mode.spans_query() && job.band.is_some_and(|band| band.low > 0) {
        return Attempt::Declined;
    }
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
    if matched == m && m == n && !free_start && penalties.ambiguous.is_none() {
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

    let Memory { cells, gaps, clashes, short } = memory;
    let tables = penalties.ambiguous.map(|_| &AMBIGUOUS).or(compares_sets.then_some(&CLASHES));
    if let Some(tables) = tables {
        clashes.write(lanes, tables, letters);
    }
    let mut search = Search {
        lanes: lanes.with::<i32>(),
        job,
        missing,
        penalties,
        letters,
        clashes,
        matched,
        known: (short, known),
        tracing: path.is_some(),
        go_on,
    };
    let outcome = if tables.is_some() {
        search.letters = clashes.letters();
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
