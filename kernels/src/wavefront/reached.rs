//! Answers the traceback's questions from the wavefronts.

use super::fronts::Fronts;
use super::{Penalties, step};
use crate::Cell;
use crate::traceback::Table;

pub struct Reached<'a> {
    pub cells: &'a Fronts,
    pub best: i64,
    /// Whether costs are edits.
    pub edits: bool,
    pub penalties: &'a Penalties,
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
