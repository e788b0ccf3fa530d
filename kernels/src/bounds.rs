//! Upper bounds on what a path can still score, which rule out cells without losing a tie.
//!
//! At best a path earns `best / 2` on every anti-diagonal. Each gap letter forgoes that and pays
//! to extend its gap, and so does each diagonal between a cell and the corner where paths must
//! end. If a border may end a path instead, the letters left over only forgo their earnings.
//! Scores are doubled here, to keep those halves whole.

use crate::{Band, FreeEnds, Job, Scheme};

/// Stands for no limit on a diagonal.
const FAR: i64 = 1 << 40;

/// Where paths must get to.
#[derive(Clone, Copy)]
pub struct Goal {
    /// The last row and the last column.
    pub corner: (usize, usize),
    best: i64,
    /// What a path loses for each diagonal that it moves up, and down.
    insertion: i64,
    deletion: i64,
    /// What it must lose for each diagonal that it lies above the corner's, and below.
    above: i64,
    below: i64,
}

/// Bounds the paths through a set of cells. Those that touch diagonal `k` score at most
/// `rising - insertion * k` and at most `falling + deletion * k`, less the way on from `k`.
#[derive(Clone, Copy)]
pub struct UpperBound {
    pub rising: i64,
    pub falling: i64,
}

impl UpperBound {
    /// For no cells at all.
    pub const NONE: Self = Self { rising: i64::MIN / 4, falling: i64::MIN / 4 };

    /// For the cells of both.
    #[inline(always)]
    pub fn join(self, other: Self) -> Self {
        Self { rising: self.rising.max(other.rising), falling: self.falling.max(other.falling) }
    }
}

impl Goal {
    #[inline(always)]
    fn new(scheme: &Scheme, corner: (usize, usize), free: FreeEnds) -> Self {
        let best = i64::from(scheme.best);
        let insertion = best + 2 * scheme.gaps.insertion.least_extend();
        let deletion = best + 2 * scheme.gaps.deletion.least_extend();
        let above = if free.target_end { best } else { deletion };
        let below = if free.query_end { best } else { insertion };
        Self { corner, best, insertion, deletion, above, below }
    }

    /// Wherever the job's mode lets a path end in an `m` by `n` table.
    #[inline(always)]
    pub fn of(job: &Job, m: usize, n: usize) -> Self {
        Self::new(job.scheme, (m, n), job.mode.free())
    }

    /// The last anti-diagonal of such a table, if it went on beyond the borders.
    pub fn last_line(scheme: &Scheme, m: usize, n: usize) -> Self {
        Self { above: 0, below: 0, ..Self::cell(scheme, m, n) }
    }

    /// The last row of a table of `m` by `n`, if it had no last column.
    pub fn last_row(scheme: &Scheme, m: usize, n: usize) -> Self {
        Self::new(scheme, (m, m + 2 * n), FreeEnds { target_end: true, ..FreeEnds::default() })
    }

    /// One cell.
    #[inline(always)]
    pub fn cell(scheme: &Scheme, i: usize, j: usize) -> Self {
        Self::new(scheme, (i, j), FreeEnds::default())
    }

    /// What moving two diagonals up costs a score, and two down.
    #[inline(always)]
    pub fn slopes(&self) -> (i64, i64) {
        (self.insertion, self.deletion)
    }

    #[inline(always)]
    pub fn diagonal(&self) -> i64 {
        self.corner.0 as i64 - self.corner.1 as i64
    }

    /// The doubled total of a cell on anti-diagonal `sum` if it loses nothing more.
    #[inline(always)]
    fn lossless(&self, score: i64, sum: i64) -> i64 {
        2 * score + self.best * ((self.corner.0 + self.corner.1) as i64 - sum)
    }

    #[inline(always)]
    fn loss_from(&self, diagonal: i64) -> i64 {
        (self.above * (diagonal - self.diagonal())).max(self.below * (self.diagonal() - diagonal))
    }

    /// Whether a cell with `score` on anti-diagonal `sum` and one of `diagonals` could end with
    /// `wanted` or more.
    #[inline(always)]
    pub fn within_reach(&self, score: i64, sum: i64, diagonals: Band, wanted: i64) -> bool {
        let nearest = self.diagonal().max(diagonals.low).min(diagonals.high);
        self.lossless(score, sum) - self.loss_from(nearest) >= 2 * wanted
    }

    /// The least score with which a cell on the corner's diagonal could.
    #[inline(always)]
    pub fn least_score(&self, sum: i64, wanted: i64) -> i64 {
        wanted - (self.lossless(0, sum) >> 1)
    }

    /// The diagonals on which a cell with `score` could.
    #[inline(always)]
    pub fn viable(&self, score: i64, sum: i64, wanted: i64) -> Band {
        let slack = self.lossless(score, sum) - 2 * wanted;
        let (down, up) = (quotient(slack, self.below), quotient(slack, self.above));
        Band { low: self.diagonal() - down, high: self.diagonal() + up }
    }

    /// For cells with `score` on anti-diagonal `sum` and any of `diagonals`.
    #[inline(always)]
    pub fn bound(&self, score: i64, sum: i64, diagonals: Band) -> UpperBound {
        let total = self.lossless(score, sum);
        UpperBound {
            rising: total + self.insertion * diagonals.high,
            falling: total - self.deletion * diagonals.low,
        }
    }

    /// The diagonals that a path scoring `wanted` or more can touch.
    #[inline(always)]
    pub fn diagonals(&self, bound: UpperBound, wanted: i64) -> Band {
        let (rising, falling) = (bound.rising - 2 * wanted, bound.falling - 2 * wanted);
        let (above, below) = (self.above * self.diagonal(), self.below * self.diagonal());
        // Each side has one limit for diagonals beyond the corner's, and one for those short of it.
        let high = quotient(rising + above, self.insertion + self.above)
            .min(quotient(rising - below, self.insertion - self.below));
        let low = quotient(falling - below, self.deletion + self.below)
            .min(quotient(falling + above, self.deletion - self.above));
        Band { low: -low, high }
    }

    /// The same for paths that start with 0 at the origin, or on a `free` border.
    pub fn diagonals_from_starts(&self, free: FreeEnds, wanted: i64) -> Band {
        // To get to a diagonal by a free border only forgoes the earnings on the way.
        let insertion = if free.query_start { self.best } else { self.insertion };
        let deletion = if free.target_start { self.best } else { self.deletion };
        let total = self.lossless(0, 0) - 2 * wanted;
        let high = quotient(total + self.above * self.diagonal(), insertion + self.above);
        let low = quotient(total - self.below * self.diagonal(), deletion + self.below);
        Band { low: -low, high }
    }

    /// The most that a path can score if it touches a diagonal of `all` outside `held`.
    #[inline(always)]
    pub fn outside(&self, bound: UpperBound, held: Band, all: Band) -> i64 {
        let (up, down) = (held.high + 1, held.low - 1);
        let above =
            (up <= all.high).then(|| bound.rising - self.insertion * up - self.loss_from(up));
        let below =
            (down >= all.low).then(|| bound.falling + self.deletion * down - self.loss_from(down));
        above.max(below).map_or(i64::MIN, |doubled| doubled >> 1)
    }
}

/// The greatest `k` with `k * cost <= slack`, within `FAR`.
#[inline(always)]
fn quotient(slack: i64, cost: i64) -> i64 {
    match cost {
        0 if slack < 0 => -FAR,
        0 => FAR,
        _ => slack.div_euclid(cost).clamp(-FAR, FAR),
    }
}
