//! Moves the boundary through the table, one strip at a time.

use super::boundary::{Aim, Boundary, Extent, along_top};
use super::strip::{Recurrence, Strip, View};
use crate::history::{History, Keep, Lookup, Stretch};
use crate::lanes::Lanes;
use crate::{Job, interrupt};

/// A strip up to this many times as tall as wide keeps its cells. A taller one is recomputed.
const SHORT: usize = 3;

#[derive(Default)]
pub struct Memory {
    boundary: Boundary,
    history: History<Strip, Extent>,
}

pub struct Sweep<'a, L, R> {
    lanes: L,
    job: &'a Job<'a>,
    recurrence: R,
    letters: [&'a [u8]; 2],
    memory: &'a mut Memory,
}

impl<'a, L: Lanes, R: Recurrence<L>> Sweep<'a, L, R> {
    /// A sweep that stands at the origin.
    pub fn new(
        lanes: L,
        memory: &'a mut Memory,
        job: &'a Job<'a>,
        recurrence: R,
        letters: [&'a [u8]; 2],
        tracing: bool,
    ) -> Self {
        memory.boundary.reset(letters[0].len(), recurrence.planes(), recurrence.credit());
        memory.history.begin(tracing.then_some(job.budget));
        let mut sweep = Self { lanes, job, recurrence, letters, memory };
        sweep.offer_checkpoint();
        sweep
    }

    #[inline(always)]
    pub fn lanes(&self) -> L {
        self.lanes
    }

    #[inline(always)]
    pub fn job(&self) -> &'a Job<'a> {
        self.job
    }

    #[inline(always)]
    pub fn letters(&self) -> [&'a [u8]; 2] {
        self.letters
    }

    /// The next strip to compute.
    #[inline(always)]
    pub fn index(&self) -> usize {
        self.memory.boundary.at.column / R::SHAPE.width
    }

    /// The latest strip, or the latest one looked up.
    #[inline(always)]
    pub fn view(&self, strip: Strip) -> View<'_, L, R> {
        View::new(strip, self.memory.history.records(), self.recurrence.credit())
    }

    /// Finds a record of strip `index` that `serves`, or goes back to a checkpoint before it.
    pub fn look_up(&mut self, index: usize, serves: impl Fn(&Strip) -> bool) -> Lookup<Strip> {
        let Memory { boundary, history } = self.memory;
        let found = history.look_up(index as i64, serves, |at, state| boundary.restore(at, state));
        if let Lookup::Rewound = found {
            self.offer_checkpoint();
        }
        found
    }

    fn offer_checkpoint(&mut self) {
        let (index, Memory { boundary, history }) = (self.index(), &mut *self.memory);
        history.offer_checkpoint(index as i64, boundary.at, &boundary.state());
    }

    /// Computes the next strip for the paths of `aim`; `None` if there are none.
    ///
    /// Its record has at least the last row. For the traceback it has the rows around `row`.
    #[inline(never)]
    pub fn advance(&mut self, aim: &Aim, keep: Keep, row: usize) -> Option<Strip> {
        self.lanes.enable(
            #[inline(always)]
            || self.compute(aim, keep, row),
        )
    }

    #[inline(always)]
    fn compute(&mut self, aim: &Aim, mut keep: Keep, row: usize) -> Option<Strip> {
        let (shape, job, index) = (R::SHAPE, self.job, self.index());
        let end = (index + 1) * shape.width;
        let needed = self.memory.boundary.trim(job, aim, end.min(aim.goal.corner.1))?;
        let Extent { column, top, .. } = self.memory.boundary.at;

        let room =
            (self.memory.history.room::<L::Vector>() / shape.recorded).saturating_sub(shape.lanes);
        let (mut bottom, mut recorded) = (needed, 1);
        if keep == Keep::ForTraceback {
            recorded = room.max(2 * shape.lanes);
            bottom = bottom.min((row + recorded / 2).max(top + recorded));
        } else if bottom - top <= room.min(SHORT * shape.width) {
            (keep, recorded) = (Keep::ForTraceback, room);
        } else {
            self.offer_checkpoint();
        }

        let Memory { boundary, history } = self.memory;
        boundary.extend_to(bottom, job, |rise| self.recurrence.boundary_row(rise));
        let (anchor, unrecorded) =
            (boundary.bottom_score(), (bottom - top).saturating_sub(recorded));
        let mut strip = Strip {
            index,
            column,
            top,
            bottom,
            anchor,
            unrecorded,
            cut_short: bottom < needed,
            record: (0, 0),
        };
        let start = history.recorded();
        strip.record = (start, start + (strip.steps(shape) - unrecorded) * shape.recorded);
        self.recurrence.run(&strip, boundary.planes(), history.record_mut(strip.record()));
        history.add(strip, keep);
        interrupt::worked(4 * strip.steps(shape));
        boundary.at.top_score += along_top(job, top, column, end);
        boundary.at.column = end;
        Some(strip)
    }
}
