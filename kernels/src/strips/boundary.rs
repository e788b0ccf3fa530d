//! The column between two strips, and the choice of the rows that the next strip needs.
//!
//! A cell is *dead* if no path through it can have the wanted score. The first and last row of the
//! boundary are dead, or else the table's own. The cells that a strip needs beyond them are made up
//! as if a gap were already open there. That is too generous, but they are as dead as the cell
//! they come from, and it keeps every difference as small as in a whole table.

use super::strip::{PADDING, Planes};
use crate::bounds::Goal;
use crate::memory::Grow;
use crate::words::MissingWords;
use crate::{Band, Job};
use std::ops::Range;

/// Rows are found dead this many at a time.
const CHUNK: usize = 16;

/// The paths that a sweep must not lose.
#[derive(Clone, Copy)]
pub struct Aim<'a> {
    pub goal: Goal,
    /// Their least score.
    pub wanted: i64,
    /// It must hold for them, so it needs a goal in the last row.
    pub missing: Option<&'a MissingWords>,
}

impl Aim<'_> {
    /// How much more than the missing words after row `last` a path can still lose, if it has
    /// `score` in row `first`.
    #[inline(always)]
    fn slack(&self, job: &Job, score: i64, first: usize, last: usize) -> i64 {
        let perfect = score + i64::from(job.scheme.best) * (self.goal.corner.0 - first) as i64;
        perfect - self.wanted - self.missing.map_or(0, |missing| missing.loss_after(last))
    }
}

/// Which rows of which column the boundary holds. With the planes, it is a checkpoint.
#[derive(Clone, Copy, Default)]
pub struct Extent {
    pub column: usize,
    pub top: usize,
    pub bottom: usize,
    /// `H[top][column]`.
    pub top_score: i64,
}

#[derive(Default)]
pub struct Boundary {
    pub at: Extent,
    planes: [Vec<i8>; 3],
    used_planes: usize,
    credit: i64,
}

/// Where the rows `top + 1..=bottom` lie in a plane.
fn place(top: usize, bottom: usize) -> Range<usize> {
    PADDING + top..PADDING + bottom
}

impl Boundary {
    /// Goes to the origin of a table with `rows` rows.
    pub fn reset(&mut self, rows: usize, used_planes: usize, credit: i64) {
        (self.at, self.used_planes, self.credit) = (Extent::default(), used_planes, credit);
        for plane in &mut self.planes[..used_planes] {
            plane.set_length(plane.len().max(rows + 3 * PADDING), 0);
        }
    }

    #[inline(always)]
    pub fn planes(&mut self) -> Planes<'_> {
        self.planes.each_mut().map(Vec::as_mut_slice)
    }

    #[inline(always)]
    pub fn state(&self) -> [&[i8]; 3] {
        let rows = place(self.at.top, self.at.bottom);
        std::array::from_fn(|plane| {
            if plane < self.used_planes { &self.planes[plane][rows.clone()] } else { &[] }
        })
    }

    pub fn restore(&mut self, at: Extent, state: &[i8]) {
        self.at = at;
        for (plane, saved) in
            self.planes.iter_mut().zip(state.chunks_exact((at.bottom - at.top).max(1)))
        {
            plane[place(at.top, at.bottom)].copy_from_slice(saved);
        }
    }

    /// How much `H` rises from row `top` to row `bottom`.
    #[inline(always)]
    fn rise(&self, top: usize, bottom: usize) -> i64 {
        // A sum of 16 bits vectorises best, and holds this many bytes.
        let sum = |rises: &[i8]| i64::from(rises.iter().map(|&rise| i16::from(rise)).sum::<i16>());
        let (chunks, rest) = self.planes[0][place(top, bottom)].as_chunks::<256>();
        chunks.iter().map(|chunk| sum(chunk)).sum::<i64>() + sum(rest)
            - self.credit * (bottom - top) as i64
    }

    /// `H` of the last row.
    #[inline(always)]
    pub fn bottom_score(&self) -> i64 {
        self.at.top_score + self.rise(self.at.top, self.at.bottom)
    }

    /// Whether the rows `top..=top + CHUNK`, of which the first has `score`, are all dead.
    #[inline(always)]
    fn is_dead(&self, top: usize, score: i64, job: &Job, aim: &Aim) -> bool {
        let rises = &self.planes[0][place(top, top + CHUNK)];
        let gain: i16 =
            rises.iter().map(|&rise| (i16::from(rise) - self.credit as i16).max(0)).sum();
        let low = top as i64 - self.at.column as i64;
        let diagonals = Band { low, high: low + CHUNK as i64 };
        let most = score + i64::from(gain);
        !aim.goal.within_reach(most, (top + self.at.column) as i64, diagonals, aim.wanted)
            || aim.slack(job, most, top, top + CHUNK) < 0
    }

    /// Drops dead rows from both ends. Returns the last row that a strip ending at column `end`
    /// needs, or `None` if no path can meet the aim.
    #[inline(always)]
    pub fn trim(&mut self, job: &Job, aim: &Aim, end: usize) -> Option<usize> {
        let Aim { goal, wanted, .. } = *aim;
        let Extent { column, mut top, bottom, mut top_score } = self.at;
        let mut bottom = bottom.min(goal.corner.0).max(top);
        let only = |diagonal: i64| Band { low: diagonal, high: diagonal };
        let best_start = (-goal.diagonal()).max(column as i64);
        let starts_ahead = top == 0
            && job.mode.free().target_start
            && goal.within_reach(0, best_start, only(-best_start), wanted);
        while !starts_ahead && top + CHUNK <= bottom && self.is_dead(top, top_score, job, aim) {
            top_score += self.rise(top, top + CHUNK);
            top += CHUNK;
        }
        let mut bottom_score = top_score + self.rise(top, bottom);
        while top + CHUNK <= bottom {
            let score = bottom_score - self.rise(bottom - CHUNK, bottom);
            if !self.is_dead(bottom - CHUNK, score, job, aim) {
                break;
            }
            (bottom, bottom_score) = (bottom - CHUNK, score);
        }
        self.at = Extent { column, top, bottom, top_score };

        let lives = |i: usize| {
            let score = top_score + self.rise(top, i);
            goal.within_reach(score, (i + column) as i64, only(i as i64 - column as i64), wanted)
                && aim.slack(job, score, i, i) >= 0
        };
        if !starts_ahead && bottom - top < CHUNK && !(top..=bottom).any(lives) {
            return None;
        }
        // Any cell above could have reached the last row by a gap, so that row bounds them all.
        let long = job.scheme.gaps.insertion.long;
        let score = bottom_score + i64::from(long.open - long.extend);
        let bound =
            goal.bound(score, (bottom + column) as i64, only(bottom as i64 - column as i64));
        let first_dead = goal.diagonals(bound, wanted).high + 1 + end as i64;
        let mut first_dead = (first_dead.max(top as i64 + 1) as usize).min(goal.corner.0);
        // Each row beyond the strip's diagonal takes an inserted letter.
        let inserted = i64::from(job.scheme.best + long.extend);
        for _ in 0..if aim.missing.is_some() && inserted > 0 { 2 } else { 0 } {
            let spare = aim.slack(job, score, bottom, first_dead).max(0) / inserted;
            first_dead = first_dead.min(bottom + (end - column) + spare as usize + 1);
        }
        Some(first_dead)
    }

    /// Makes `bottom` the last row. `row` gives each plane's byte for a rise.
    #[inline(always)]
    pub fn extend_to(&mut self, bottom: usize, job: &Job, row: impl Fn(i64) -> [i8; 3]) {
        let (mut last, steady) = (self.at.bottom, -job.scheme.gaps.insertion.least_extend());
        while self.at.column == 0 && last < bottom {
            let rise = job.border(last + 1, 0) - job.border(last, 0);
            if rise == steady {
                break;
            }
            self.fill(last, last + 1, row(rise));
            last += 1;
        }
        self.fill(last, bottom.max(last), row(steady));
        self.at.bottom = bottom;
    }

    #[inline(always)]
    fn fill(&mut self, top: usize, bottom: usize, bytes: [i8; 3]) {
        for (plane, byte) in self.planes[..self.used_planes].iter_mut().zip(bytes) {
            plane[place(top, bottom)].fill(byte);
        }
    }
}

/// `H[top][j] - H[top][column]` for a strip's top row.
#[inline(always)]
pub fn along_top(job: &Job, top: usize, column: usize, j: usize) -> i64 {
    match top {
        0 => job.border(0, j) - job.border(0, column),
        _ => -job.scheme.gaps.deletion.least_extend() * (j - column) as i64,
    }
}
