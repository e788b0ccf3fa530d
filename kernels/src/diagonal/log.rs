//! What a sweep keeps for its traceback: the cells of narrow legs, and checkpoints before the rest.

use super::front::{Position, Window};
use crate::arena::Arena;
use crate::lanes::Lanes;

/// Cells kept beyond this would fall out of the cache, where recomputing them is faster.
const MOST_CELL_BYTES: usize = 4 << 20;
/// However small the budget, this many checkpoints keep the recomputation from being quadratic.
const FEWEST_MARKS: usize = 8;

/// A run of steps over one window, with its cells in a record.
#[derive(Clone, Copy, Default)]
pub struct Leg {
    pub first_step: i64,
    pub steps: usize,
    pub window: Window,
    pub base: i64,
    pub tilt: i64,
    /// Where its record starts, in vectors.
    pub offset: usize,
}

impl Leg {
    #[inline(always)]
    pub fn record_len(steps: usize, window: Window) -> usize {
        2 * (steps + 1) * window.vectors
    }

    #[inline(always)]
    pub fn holds(&self, step: i64) -> bool {
        ((step - self.first_step) as usize) < self.steps
    }

    /// The lanes of anti-diagonal `sum`.
    #[inline(always)]
    pub fn line<'a, V>(&self, records: &'a [V], sum: i64) -> &'a [V] {
        let line = (sum - 2 * self.first_step + 2) as usize;
        &records[self.offset + line * self.window.vectors..][..self.window.vectors]
    }

    #[inline(always)]
    pub fn score(&self, level: i32, sum: i64) -> i64 {
        i64::from(level) + self.base - self.tilt * sum
    }

    /// `H[i][j]`, unless the cell is dead or outside the window.
    #[inline(always)]
    pub fn cell<L: Lanes>(&self, records: &[L::Vector], i: i64, j: i64) -> Option<i64> {
        let lane = ((i - j) >> 1) - self.window.first_lane;
        let level: i32 = (*L::scores(self.line(records, i + j)).get(lane as usize)?).into();
        (level > L::MIN).then(|| self.score(level, i + j))
    }
}

#[derive(Default)]
pub struct Log {
    pub legs: Vec<Leg>,
    pub records: Arena,
    /// Checkpoints in order, each with the offset of its state.
    marks: Vec<(Position, usize)>,
    states: Arena,
    /// The fewest steps between checkpoints.
    spacing: i64,
    /// The bytes for cells, and as many again for checkpoints.
    share: usize,
    /// One past the last step that it covers.
    pub end: i64,
}

impl Log {
    pub fn reset(&mut self, share: usize) {
        self.legs.clear();
        self.marks.clear();
        (self.spacing, self.share, self.end) = (0, share, 0);
    }

    /// The vectors of `records` that are in use.
    #[inline(always)]
    pub fn recorded(&self) -> usize {
        self.legs.last().map_or(0, |leg| leg.offset + Leg::record_len(leg.steps, leg.window))
    }

    #[inline(always)]
    pub fn has_room<V>(&self, vectors: usize) -> bool {
        (self.recorded() + vectors) * size_of::<V>() <= self.share.min(MOST_CELL_BYTES)
    }

    /// Keeps a checkpoint, unless the last one is near enough.
    #[inline(always)]
    pub fn mark<V: bytemuck::Pod>(&mut self, at: Position, state: &[V]) {
        if self.marks.last().is_some_and(|(last, _)| at.step - last.step < self.spacing) {
            return;
        }
        let bytes = (self.stored() + state.len()) * size_of::<V>() + size_of_val(&self.marks[..]);
        if bytes > self.share && self.marks.len() >= FEWEST_MARKS {
            self.thin::<V>(at.step);
        }
        let offset = self.stored();
        self.states.keep(offset + state.len())[offset..].copy_from_slice(state);
        self.marks.push((at, offset));
    }

    fn stored(&self) -> usize {
        self.marks.last().map_or(0, |(at, offset)| offset + at.window.state_len())
    }

    /// Drops every second checkpoint.
    fn thin<V: bytemuck::Pod>(&mut self, now: i64) {
        let states = self.states.keep::<V>(self.stored());
        let kept = self.marks.len().div_ceil(2);
        let mut end = 0;
        for index in 0..kept {
            let (at, offset) = self.marks[2 * index];
            states.copy_within(offset..offset + at.window.state_len(), end);
            self.marks[index] = (at, end);
            end += at.window.state_len();
        }
        self.marks.truncate(kept);
        self.spacing = (now - self.marks[0].0.step) / kept as i64;
    }

    pub fn leg_with(&self, step: i64) -> Option<Leg> {
        let after = self.legs.partition_point(|leg| leg.first_step <= step);
        self.legs[..after].last().copied().filter(|leg| leg.holds(step))
    }

    /// The last checkpoint from which `step` can be computed, if the log covers the step.
    pub fn mark_before<V: bytemuck::Pod>(&self, step: i64) -> Option<(Position, &[V])> {
        let after = self.marks.partition_point(|(at, _)| at.step <= step);
        let &(at, offset) = self.marks[..after].last().filter(|_| step < self.end)?;
        Some((at, &self.states.view()[offset..][..at.window.state_len()]))
    }
}
