//! Answers the traceback's questions by adding up differences from a cell whose score is known.
//!
//! Strips that were not kept are computed again, on the few rows that can reach the walk's score.

use super::boundary::Aim;
use super::strip::{Recurrence, Strip};
use super::sweep::Sweep;
use crate::bounds::Goal;
use crate::history::{Keep, Lookup};
use crate::lanes::Lanes;
use crate::traceback::{self, Table};
use crate::{Cell, Path};

/// Writes the path to `end` and returns its start.
#[inline(never)]
pub fn trace<L: Lanes, R: Recurrence<L>>(
    sweep: &mut Sweep<L, R>,
    end: Cell,
    path: &mut Path,
) -> (usize, usize) {
    let (lanes, job, letters) = (sweep.lanes(), sweep.job(), sweep.letters());
    let replay = Replay { sweep, strip: Strip::default(), cursor: (0, 0, 0) };
    traceback::trace(lanes, replay, job, letters, end, path)
}

struct Replay<'s, 'a, L, R> {
    sweep: &'s mut Sweep<'a, L, R>,
    /// The strip last looked at.
    strip: Strip,
    /// The row, column and score of the cell last read in it.
    cursor: (usize, usize, i64),
}

impl<L: Lanes, R: Recurrence<L>> Replay<'_, '_, L, R> {
    /// Whether the strip's record has the cell.
    #[inline(always)]
    fn holds(&self, i: usize, j: usize) -> bool {
        let Strip { column, top, bottom, unrecorded, .. } = self.strip;
        top + unrecorded < i && i <= bottom && column < j && j <= column + R::SHAPE.width
    }

    /// Finds or recomputes the strip with cell `(i, j)`, unless the cell is dead.
    #[inline(never)]
    fn turn_to(&mut self, from: Cell, i: usize, j: usize) {
        let index = (j - 1) / R::SHAPE.width;
        let serves = |strip: &Strip| strip.unrecorded == 0 && !strip.cut_short;
        let strip = match self.sweep.look_up(index, serves) {
            Lookup::Recorded(strip) => Some(strip),
            Lookup::Rewound => self.recompute(from, index, i),
            Lookup::Nothing => None,
        };
        self.strip = strip.unwrap_or_default();
        self.cursor = (self.strip.bottom, self.strip.column, self.strip.anchor);
    }

    fn recompute(&mut self, from: Cell, index: usize, row: usize) -> Option<Strip> {
        let goal = Goal::cell(self.sweep.job().scheme, from.query, from.target);
        let aim = Aim { goal, wanted: from.score.into(), missing: None };
        while self.sweep.index() < index {
            self.sweep.advance(&aim, Keep::UntilNext, row)?;
        }
        self.sweep.advance(&aim, Keep::ForTraceback, row)
    }

    /// Moves the cursor along its row and then its column.
    #[inline(never)]
    fn read(&mut self, from: Cell, i: usize, j: usize) -> i64 {
        let distance = |row: usize, column: usize| row.abs_diff(i) + column.abs_diff(j);
        if self.holds(from.query, from.target)
            && distance(from.query, from.target) < distance(self.cursor.0, self.cursor.1)
        {
            self.cursor = (from.query, from.target, from.score.into());
        }
        let (view, (row, column, mut score)) = (self.sweep.view(self.strip), self.cursor);
        (column + 1..j + 1).for_each(|j| score += view.across(row, j));
        (j + 1..column + 1).for_each(|j| score -= view.across(row, j));
        (row + 1..i + 1).for_each(|i| score += view.down(i, j));
        (i + 1..row + 1).for_each(|i| score -= view.down(i, j));
        self.cursor = (i, j, score);
        score
    }
}

impl<L: Lanes, R: Recurrence<L>> Table for Replay<'_, '_, L, R> {
    #[inline(always)]
    fn reaches(&mut self, from: Cell, i: usize, j: usize, score: i64) -> bool {
        if i == 0 || j == 0 {
            return self.sweep.job().border(i, j) >= score;
        }
        if !self.holds(i, j) {
            self.turn_to(from, i, j);
            if !self.holds(i, j) {
                return false;
            }
        }
        // Nearly every question is about a neighbour of the walk's cell.
        let (row, column) = (from.query, from.target);
        if i + 1 >= row && j + 1 >= column && self.holds(row, column) {
            let view = self.sweep.view(self.strip);
            let across = if j < column { view.across(row, column) } else { 0 };
            let down = if i < row { view.down(row, j) } else { 0 };
            return i64::from(from.score) - across - down >= score;
        }
        self.read(from, i, j) >= score
    }
}
