//! The choices among equally good answers.

use crate::{Cell, Gaps, Op};
use std::ops::RangeInclusive;

/// Where gaps go among equally good alignments. The end and the score never depend on it,
/// except where two extensions join their gaps at a hit.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum GapPlacement {
    /// As far left as they go, as in VCF. Walking back from the end: stop, pair, the shortest
    /// insertion, the shortest deletion.
    #[default]
    Left,
    /// As far right as they go, which is the 3' rule for naming variants. Walking back from the
    /// end: stop, the longest deletion, the longest insertion, pair.
    Right,
}

/// Whose conventions decide ties, an extension's best cell and Z-drop.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Rules {
    /// lanealign's own.
    #[default]
    Standard,
    /// Those of ksw2, and so of minimap2.
    Ksw2,
    /// The same with ksw2's `APPROX_DROP`: one cell, which steps to its better gap neighbour,
    /// stands in for the best cell of each anti-diagonal, and there is no end bonus.
    Ksw2Approximate,
}

/// ksw2's order of gaps when they go left, each with the index of its piece. Right is the reverse.
pub(crate) const KSW2_GAPS: [(Op, usize); 4] =
    [(Op::Deletion, 0), (Op::Insertion, 0), (Op::Deletion, 1), (Op::Insertion, 1)];

impl Rules {
    #[inline(always)]
    pub(crate) fn are_ksw2(self) -> bool {
        self != Self::Standard
    }

    /// The first anti-diagonal that can raise the best score. ksw2's function for one piece starts
    /// to watch its approximate cell a step late.
    pub(crate) fn first_contender(self, gaps: &Gaps) -> usize {
        if self == Self::Ksw2Approximate && !gaps.lists_second { 3 } else { 0 }
    }

    /// What Z-drop forgives for each diagonal.
    pub(crate) fn zdrop_slope(self, gaps: &Gaps) -> i64 {
        match self.are_ksw2() {
            true => {
                gaps.listed(Op::Insertion)[1].extend.min(gaps.listed(Op::Deletion)[1].extend).into()
            }
            false => gaps.least_extend(),
        }
    }
}

/// Whether `here`, the best cell of its anti-diagonal, ends an extension whose best is `best`.
#[inline]
pub(crate) fn zdrops(zdrop: u32, slope: i64, best: Cell, here: Cell) -> bool {
    let (Some(down), Some(across)) =
        (here.query.checked_sub(best.query), here.target.checked_sub(best.target))
    else {
        return false;
    };
    i64::from(best.score) - i64::from(here.score)
        > i64::from(zdrop) + down.abs_diff(across) as i64 * slope
}

/// ksw2's order among the equal cells of an anti-diagonal that has these `columns`, least first. It
/// comes from a scan in four lanes: the last column, whole fours lane by lane, and then the rest.
#[inline]
pub(crate) fn ksw2_rank(column: i64, columns: &RangeInclusive<i64>) -> (i64, i64) {
    let (offset, before_last) = (column - columns.start(), columns.end() - columns.start());
    match offset {
        _ if offset == before_last => (-1, 0),
        _ if offset < before_last / 4 * 4 => (offset % 4, offset),
        _ => (4, offset),
    }
}
