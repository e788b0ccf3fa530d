//! The global edit distance of short reads, where keeping the books would cost more than the search.
//!
//! All wavefronts fit a fixed table, and the walk back reads it directly.

use super::Progress;
use super::fronts::NOWHERE;
use super::step::{add_edit, slide_one};
use crate::lanes::Lanes;
use crate::matching::matches_before;
use crate::{GapPlacement, Job, Mode, Op, Path, Rules};

const LONGEST: usize = 320;
const MOST_EDITS: usize = 15;
/// Where diagonal 0 lies in a wavefront.
const MIDDLE: usize = MOST_EDITS + 1;
/// The edits after which it checks that it is on course.
const CHECK: usize = 4;

/// The furthest column, by edits and diagonal. Those out of reach are never written.
pub struct Table([[i32; 2 * MIDDLE + 1]; MOST_EDITS + 1]);

impl Default for Table {
    fn default() -> Self {
        Self([[NOWHERE; 2 * MIDDLE + 1]; MOST_EDITS + 1])
    }
}

#[inline(always)]
pub fn serves(job: &Job, [m, n]: [usize; 2]) -> bool {
    job.scheme.unit_costs
        && (job.mode, job.placement, job.rules)
            == (Mode::GLOBAL, GapPlacement::Left, Rules::Standard)
        && job.band.is_none()
        && m.min(n) > MOST_EDITS
        && m.max(n) <= LONGEST
        && m.abs_diff(n) <= MOST_EDITS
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
        let (corner, mut row) = (MIDDLE + m - n, 0);
        self.0[0][MIDDLE] = matched as i32;
        for edits in 1..=MOST_EDITS {
            // The last wavefront needs only the corner's diagonal, so that one goes first.
            let start = self.start(edits, corner);
            if start >= 0
                && slide_one::<L, false>(lanes, letters, m as i32 - n as i32, start) >= n as i32
            {
                return Ok(edits);
            }
            let (earlier, later) = self.0.split_at_mut(edits);
            let (low, high) = (MIDDLE - edits, MIDDLE + edits);
            let front = &mut later[0][low..=high];
            add_edit::<L, false>(
                lanes,
                &earlier[edits - 1][low - 1..=high + 1],
                front,
                -(edits as i64),
                letters,
            );
            if edits >= CHECK && (edits % CHECK == 0 || edits == MOST_EDITS) {
                let rows = front.iter().zip(-(edits as i32)..).map(|(column, k)| column + k);
                row = rows.fold(0, i32::max) as usize;
                if row * 2 * MOST_EDITS < (edits - 1) * m {
                    return Err(Progress { loss: edits as i64, row });
                }
            }
        }
        Err(Progress { loss: MOST_EDITS as i64, row })
    }

    /// The column from which a diagonal slides after this many edits.
    #[inline(always)]
    fn start(&self, edits: usize, place: usize) -> i32 {
        let before = &self.0[edits - 1][place - 1..=place + 1];
        before[0].max(before[1].max(before[2]) + 1)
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
