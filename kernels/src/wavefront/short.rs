//! A global edit distance of few edits, where keeping the books would cost more than the search.
//!
//! All wavefronts fit a fixed table, and the walk back reads it directly.

use super::Progress;
use super::fronts::NOWHERE;
use super::step::{add_edit, after_edit, furthest_row, slide_one};
use crate::lanes::{Lanes, MOST_LANES};
use crate::matching::matches_before;
use crate::strips::word;
use crate::{Band, GapPlacement, Job, Mode, Op, Path, Rules};

const MOST_EDITS: usize = 31;
/// Where diagonal 0 lies in a wavefront.
const MIDDLE: usize = MOST_EDITS + 1;
/// A wavefront with room for a vector beyond its end.
const ROW: usize = 2 * MIDDLE + 1 + MOST_LANES / 4;
/// The edits after which it checks that it is on course.
const CHECK: usize = 4;

/// The furthest column, by edits and diagonal. Those out of reach are always blank.
pub struct Table([[i32; ROW]; MOST_EDITS + 1]);

impl Default for Table {
    fn default() -> Self {
        Self([[NOWHERE; ROW]; MOST_EDITS + 1])
    }
}

/// Beyond this many edits the whole table is quicker. Every diagonal within them crosses it.
#[inline(always)]
fn most_edits([m, n]: [usize; 2]) -> usize {
    let affordable = if n <= word::COLUMNS { 2 + m / 16 } else { 8 + m / 9 };
    MOST_EDITS.min(m.min(n) - 1).min(affordable)
}

#[inline(always)]
pub fn serves(job: &Job, [m, n]: [usize; 2]) -> bool {
    job.scheme.unit_costs
        && (job.mode, job.placement, job.rules)
            == (Mode::GLOBAL, GapPlacement::Left, Rules::Standard)
        && job.band.is_none()
        && 3 * m.abs_diff(n) <= 2 * most_edits([m, n])
}

impl Table {
    /// The distance of unequal sequences whose first `matched` letters match, or how far it got.
    #[inline(always)]
    pub fn distance<L: Lanes>(
        &mut self,
        lanes: L,
        letters: [&[u8]; 2],
        matched: usize,
    ) -> Result<usize, Progress> {
        let [m, n] = letters.map(<[u8]>::len);
        let (corner, most, mut row) = (MIDDLE + m - n, most_edits([m, n]), 0);
        self.0[0][MIDDLE] = matched as i32;
        // These edits may all come before the first match.
        let excused = m.abs_diff(n).max(2);
        for edits in 1..=most {
            // The last wavefront needs only the corner's diagonal, so that one goes first.
            let start = self.start(edits, corner);
            if start >= 0
                && slide_one::<L, false>(lanes, letters, m as i32 - n as i32, start) >= n as i32
            {
                return Ok(edits);
            }
            let (earlier, later) = self.0.split_at_mut(edits);
            let (low, diagonals) = (MIDDLE - edits, Band { low: 0, high: 0 }.widened(edits as i64));
            let (before, front) = (&earlier[edits - 1][low - 1..], &mut later[0][low..]);
            let front =
                add_edit::<_, false>(lanes.with::<i32>(), before, front, diagonals, letters);
            if edits % CHECK == 0 || edits == most {
                row = furthest_row(front, diagonals.low);
                if edits.saturating_sub(excused) * m > most * row {
                    return Err(Progress { loss: edits as i64, row });
                }
            }
        }
        Err(Progress { loss: most as i64, row })
    }

    /// A part of a finished wavefront.
    #[inline(always)]
    pub fn front(&self, edits: usize, diagonals: Band) -> &[i32] {
        &self.0[edits][(MIDDLE as i64 + diagonals.low) as usize..][..diagonals.width() as usize]
    }

    /// The column from which a diagonal slides after this many edits.
    #[inline(always)]
    fn start(&self, edits: usize, place: usize) -> i32 {
        after_edit(&self.0[edits - 1][place - 1..=place + 1])
    }

    /// Writes the path with its gaps left, given the distance.
    #[inline(always)]
    pub fn trace<L: Lanes>(
        &self,
        lanes: L,
        [query, target]: [&[u8]; 2],
        distance: usize,
        path: &mut Path,
    ) {
        path.runs.clear();
        let (mut i, mut j, mut edits) = (query.len(), target.len(), distance);
        while edits > 0 {
            let place = MIDDLE + i - j;
            let mut run = j.saturating_sub(self.start(edits, place) as usize);
            if run < i.min(j) && query[i - run - 1] == target[j - run - 1] {
                run += matches_before(lanes, &query[..i - run], &target[..j - run], 0, usize::MAX);
            }
            path.push(Op::Match, run);
            (i, j) = (i - run, j - run);
            if i == 0 || j == 0 {
                path.push(if i == 0 { Op::Deletion } else { Op::Insertion }, i + j);
                (i, j) = (0, 0);
                break;
            }
            edits -= 1;
            let paired = self.0[edits][place] >= j as i32 - 1;
            let inserted = !paired && self.0[edits][place - 1] >= j as i32;
            let gap = if inserted { Op::Insertion } else { Op::Deletion };
            path.push(if paired { Op::Mismatch } else { gap }, 1);
            (i, j) = (i - usize::from(paired || inserted), j - usize::from(!inserted));
        }
        debug_assert_eq!(i, j);
        path.push(Op::Match, i);
        path.runs.reverse();
    }
}
