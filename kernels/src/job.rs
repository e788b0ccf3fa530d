//! What a kernel is asked, and what it answers.

use crate::{GapPlacement, Rules, Scheme};

/// The ends of a global alignment that may stay unaligned at no cost.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct FreeEnds {
    /// The alignment may start anywhere in the query, at the target's start.
    pub query_start: bool,
    /// The alignment may end anywhere in the query, at the target's end.
    pub query_end: bool,
    /// The alignment may start anywhere in the target, at the query's start.
    pub target_start: bool,
    /// The alignment may end anywhere in the target, at the query's end.
    pub target_end: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    Local,
    /// From the origin to any cell.
    Extend,
    Global(FreeEnds),
}

impl Mode {
    pub const GLOBAL: Self = Self::Global(FreeEnds {
        query_start: false,
        query_end: false,
        target_start: false,
        target_end: false,
    });

    /// Whether a path may end in any cell.
    #[inline]
    pub(crate) fn ends_anywhere(self) -> bool {
        !matches!(self, Self::Global(_))
    }

    /// Whether a path runs from row 0 to the last row.
    #[inline]
    pub(crate) fn spans_query(self) -> bool {
        matches!(self, Self::Global(free) if !free.query_start && !free.query_end)
    }

    /// The borders of the table on which a path may start or end.
    #[inline]
    pub(crate) fn free(self) -> FreeEnds {
        match self {
            Self::Global(free) => free,
            _ => {
                let start = self == Self::Local;
                FreeEnds {
                    query_start: start,
                    target_start: start,
                    query_end: true,
                    target_end: true,
                }
            }
        }
    }
}

/// The diagonals `i - j` that exist, both ends included.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Band {
    pub low: i64,
    pub high: i64,
}

impl Band {
    pub(crate) const EMPTY: Self = Self { low: 1, high: 0 };

    /// Every diagonal of an `m` by `n` table.
    pub fn whole(m: usize, n: usize) -> Self {
        Self { low: -(n as i64), high: m as i64 }
    }

    pub(crate) fn contains(self, diagonal: i64) -> bool {
        (self.low..=self.high).contains(&diagonal)
    }

    pub(crate) fn width(self) -> i64 {
        (self.high - self.low + 1).max(0)
    }

    #[inline]
    pub(crate) fn meet(self, other: Self) -> Self {
        Self { low: self.low.max(other.low), high: self.high.min(other.high) }
    }

    #[inline]
    pub(crate) fn is_empty(self) -> bool {
        self.low > self.high
    }

    /// The narrowest band that holds both.
    #[inline]
    pub(crate) fn join(self, other: Self) -> Self {
        match (self.is_empty(), other.is_empty()) {
            (true, _) => other,
            (_, true) => self,
            _ => Self { low: self.low.min(other.low), high: self.high.max(other.high) },
        }
    }

    #[inline]
    pub(crate) fn widened(self, by: i64) -> Self {
        Self { low: self.low - by, high: self.high + by }
    }
}

/// One alignment problem, apart from its letters.
#[derive(Clone, Copy, Debug)]
pub struct Job<'a> {
    pub scheme: &'a Scheme,
    pub mode: Mode,
    pub band: Option<Band>,
    pub placement: GapPlacement,
    /// Only the path follows them, except in an extension.
    pub rules: Rules,
    /// A result below this counts as no alignment.
    pub min_score: i32,
    /// The bytes that a traceback may keep.
    pub budget: usize,
}

impl<'a> Job<'a> {
    pub const DEFAULT_BUDGET: usize = 64_000_000;
    /// The longest sequence, which keeps positions and run lengths in 32 bits.
    pub const MAX_LENGTH: usize = 2_000_000_000;

    pub fn new(scheme: &'a Scheme, mode: Mode) -> Self {
        Self {
            scheme,
            mode,
            band: None,
            placement: GapPlacement::Left,
            rules: Rules::Standard,
            min_score: i32::MIN,
            budget: Self::DEFAULT_BUDGET,
        }
    }

    /// The job's band, cut to an `m` by `n` table.
    #[inline]
    pub(crate) fn band_within(&self, m: usize, n: usize) -> Band {
        let whole = Band::whole(m, n);
        self.band.map_or(whole, |band| band.meet(whole))
    }

    /// Whether the band holds a path from a start to an end.
    #[inline]
    pub(crate) fn has_path(&self, m: usize, n: usize) -> bool {
        if self.band.is_none() {
            return true;
        }
        let (band, free, corner) = (self.band_within(m, n), self.mode.free(), m as i64 - n as i64);
        band.low <= band.high
            && (band.low <= 0 || free.query_start)
            && (band.high >= 0 || free.target_start)
            && (band.low <= corner || free.target_end)
            && (band.high >= corner || free.query_end)
    }

    /// `H` on row 0 or column 0, without a band.
    #[inline(always)]
    pub(crate) fn border(&self, i: usize, j: usize) -> i64 {
        let free = self.mode.free();
        match i {
            0 if free.target_start => 0,
            0 => -self.scheme.gaps.deletion.of(j),
            _ if free.query_start => 0,
            _ => -self.scheme.gaps.insertion.of(i),
        }
    }

    /// The lowest and highest `H` that an `m` by `n` table can hold.
    #[inline]
    pub fn score_range(&self, m: usize, n: usize) -> (i64, i64) {
        let (scheme, free, short) = (self.scheme, self.mode.free(), m.min(n));
        let high = short as i64 * i64::from(scheme.best);
        if self.mode == Mode::Local {
            return (0, high);
        }
        let down = if free.query_start { short } else { m };
        let across = if free.target_start { short } else { n };
        let low = match self.band {
            // A band can force a path through mismatches that gaps would avoid.
            Some(band) => {
                let drift = band.low.abs().max(band.high.abs()).min(down.max(across) as i64);
                short as i64 * i64::from(-scheme.worst) + scheme.gaps.dearer(drift as usize)
            }
            None if free.query_start && free.target_start => scheme.gaps.dearer(short),
            None if free.target_start => scheme.gaps.insertion.of(m),
            None if free.query_start => scheme.gaps.deletion.of(n),
            None => scheme.gaps.insertion.of(m) + scheme.gaps.deletion.of(n),
        };
        (-low, high)
    }

    /// The [`score_range`](Self::score_range), unless it [`fits`](Self::fits).
    #[inline]
    pub fn overflow(&self, m: usize, n: usize) -> Option<(i64, i64)> {
        // No letter moves a score by more than the limit, either way.
        if m + n < 2_000_000_000 / 2 / Scheme::LIMIT as usize {
            return None;
        }
        Some(self.score_range(m, n)).filter(|&(low, high)| !Self::fits(low, high))
    }

    /// Whether 32-bit lanes, and the result, can hold every score from `low` to `high`.
    pub fn fits(low: i64, high: i64) -> bool {
        low >= -2_000_000_000 && high <= 2_000_000_000 && high - low <= 2_000_000_000
    }
}

/// The rules that end a gapped extension early, and what it starts from.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Drops {
    pub start_score: i32,
    pub xdrop: Option<u32>,
    pub zdrop: Option<u32>,
    /// Stop after the first query letter whose row holds no positive score.
    pub nonpositive_row: bool,
    pub end_bonus: u32,
    /// Run to the end of both sequences, unless a rule stops it first.
    pub to_both_ends: bool,
    /// Whether the best cells of the last row and column are wanted for their own sake.
    pub reports_ends: bool,
}

/// The rules of an ungapped extension.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Ungapped {
    pub start_score: i32,
    pub xdrop: Option<u32>,
    pub floor: Option<i32>,
    pub end_bonus: u32,
}

/// A cell of the table and its score.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Cell {
    /// The score of the best path to the cell.
    pub score: i32,
    /// The position in the query, between letters and counted from 0.
    pub query: usize,
    /// The position in the target, between letters and counted from 0.
    pub target: usize,
}

impl Cell {
    #[inline]
    pub(crate) fn new(score: i32, query: usize, target: usize) -> Self {
        Self { score, query, target }
    }

    /// The tie rule for ends: the higher score, then the earlier column, then the earlier row.
    #[inline]
    pub(crate) fn beats(&self, other: &Self) -> bool {
        (self.score, other.target, other.query) > (other.score, self.target, self.query)
    }

    /// Keeps the better of `self` and `best`.
    #[inline]
    pub(crate) fn offer(self, best: &mut Option<Self>) {
        if best.is_none_or(|best| self.beats(&best)) {
            *best = Some(self);
        }
    }
}

/// An optimal alignment. Its coordinates mean something only if a path was asked for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Found {
    pub start: (usize, usize),
    pub end: Cell,
}

impl Found {
    /// The same alignment in a target that has `columns` more letters before it.
    pub(crate) fn shifted(self, columns: usize) -> Self {
        let Self { start, end } = self;
        Self {
            start: (start.0, start.1 + columns),
            end: Cell { target: end.target + columns, ..end },
        }
    }
}

/// Why an extension ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Stop {
    /// It ran out of letters, or the band left the table.
    End,
    /// Every score fell more than X below the best.
    XDrop,
    /// The best score of an anti-diagonal fell more than Z below the best.
    ZDrop,
    /// A row held no positive score.
    NonPositiveRow,
    /// The running score of an ungapped extension fell below the floor.
    Floor,
    /// Under ksw2's rules, an anti-diagonal had no cell in the band. That counts as a drop.
    Band,
}

/// How far an extension got in one direction. Scores include the hit's.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Reach {
    /// The best cell.
    pub best: Cell,
    /// The best cell that uses up the query in this direction, if one was reached.
    pub query_end: Option<Cell>,
    /// The best cell that uses up the target in this direction, if one was reached.
    pub target_end: Option<Cell>,
    /// The cell that uses up both, if it was reached.
    pub both_ends: Option<Cell>,
    /// Why it went no further.
    pub stop: Stop,
}

/// The outcome of an extension, in letters from the hit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Extent {
    pub reach: Reach,
    /// The cell that the alignment runs to.
    pub end: Cell,
    /// No letter of either sequence from this position on affected the outcome.
    pub letters_read: usize,
}

impl Ungapped {
    /// The outcome of a run that stopped at `last`, in sequences of `m` and `n` letters.
    pub(crate) fn extent(
        &self,
        best: Cell,
        last: Cell,
        stop: Stop,
        (m, n): (usize, usize),
    ) -> Extent {
        let at_end = |length| (stop == Stop::End && last.query == length).then_some(last);
        let (query_end, target_end) = (at_end(m), at_end(n));
        let reach =
            Reach { best, query_end, target_end, both_ends: query_end.and(target_end), stop };
        Extent::new(
            reach,
            Rules::Standard,
            &Drops { end_bonus: self.end_bonus, ..Drops::default() },
            last.query,
        )
    }
}

impl Extent {
    #[inline]
    pub(crate) fn new(reach: Reach, rules: Rules, drops: &Drops, letters_read: usize) -> Self {
        let (best, dropped) = (reach.best, reach.stop != Stop::End);
        let pays =
            |end: &Cell| i64::from(end.score) + i64::from(drops.end_bonus) > i64::from(best.score);
        let end = match drops.to_both_ends {
            true => reach.both_ends.filter(|_| !dropped),
            false if rules == Rules::Ksw2Approximate => None,
            false => reach.query_end.filter(|end| pays(end) && !(dropped && rules.are_ksw2())),
        };
        Self { reach, end: end.unwrap_or(best), letters_read }
    }

    /// The same cells, with `place` applied to their (query, target) positions.
    pub fn placed(&self, place: impl Fn(usize, usize) -> (usize, usize)) -> Reach {
        let moved = |cell: Cell| {
            let (query, target) = place(cell.query, cell.target);
            Cell::new(cell.score, query, target)
        };
        let Reach { best, query_end, target_end, both_ends, stop } = self.reach;
        Reach {
            best: moved(best),
            query_end: query_end.map(moved),
            target_end: target_end.map(moved),
            both_ends: both_ends.map(moved),
            stop,
        }
    }
}
