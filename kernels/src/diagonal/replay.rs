//! Answers the traceback's questions from the logs, recomputing what they left out.
//!
//! The walk knows its cell's exact score, so only the few diagonals that can reach that score are
//! computed again, however wide the sweep was.

use super::front::Window;
use super::log::Leg;
use super::sweep::{Keep, LEG_STEPS, Sweep};
use crate::lanes::Lanes;
use crate::traceback::{Table, trace};
use crate::{Cell, Path};

struct Replay<'s, 'a, L> {
    sweep: &'s mut Sweep<'a, L>,
    query: &'s [u8],
    target: &'s [u8],
    /// The leg last looked at, which is in the log at the sweep's depth.
    leg: Leg,
}

impl<L: Lanes> Sweep<'_, L> {
    /// Writes the path to `end` and returns its start.
    pub fn trace(
        &mut self,
        query: &[u8],
        target: &[u8],
        end: Cell,
        path: &mut Path,
    ) -> (usize, usize) {
        let job = self.job;
        trace(
            &mut Replay { sweep: self, query, target, leg: Leg::default() },
            &job,
            query,
            target,
            end,
            path,
        )
    }
}

impl<L: Lanes> Replay<'_, '_, L> {
    /// Finds or recomputes the leg that holds `step`; `None` if the sweep began after it.
    #[inline(always)]
    fn find(&mut self, from: Cell, step: i64) -> Option<Leg> {
        let sweep = &mut *self.sweep;
        loop {
            let memory = &mut *sweep.memory;
            let log = &memory.logs[sweep.depth];
            if let Some(leg) = log.leg_with(step) {
                return Some(leg);
            }
            if let Some((at, state)) = log.mark_before(step) {
                memory.front.restore(sweep.lanes, at, state);
                break;
            }
            sweep.depth = sweep.depth.checked_sub(1)?;
        }
        // A log that has only its first checkpoint to offer is replaced, which bounds the depth.
        let spent = sweep.depth > 0
            && sweep.memory.logs[sweep.depth].mark_before::<L::Vector>(sweep.step() - 1).is_none();
        sweep.open_log(sweep.depth + usize::from(!spent));

        let goal = (from.query, from.target);
        // The walk may come back by a step.
        let last_step = (step + 1).min((goal.0 + goal.1) as i64 / 2);
        while sweep.step() <= last_step {
            // X-drop kills by the best of whole anti-diagonals, so none can be cut short.
            let window = match sweep.xdrop {
                Some(_) => sweep.full_window(),
                None => Window::covering::<L>(sweep.needed(goal, from.score.into())),
            };
            let keep =
                if step - sweep.step() < LEG_STEPS as i64 { Keep::Cells } else { Keep::Nothing };
            sweep.leg(window, last_step, keep, self.query, self.target);
        }
        sweep.memory.logs[sweep.depth].leg_with(step)
    }

    #[inline(never)]
    fn turn_to(&mut self, from: Cell, step: i64) {
        let found = self.sweep.lanes.enable(
            #[inline(always)]
            || self.find(from, step),
        );
        self.leg = found.unwrap_or_default();
    }
}

impl<L: Lanes> Table for Replay<'_, '_, L> {
    fn trusts_best_pairs(&self) -> bool {
        self.sweep.xdrop.is_none()
    }

    #[inline(always)]
    fn reaches(&mut self, from: Cell, i: usize, j: usize, score: i64) -> bool {
        let step = (i + j) as i64 / 2;
        if !self.leg.holds(step) {
            self.turn_to(from, step);
        }
        let records = self.sweep.memory.logs[self.sweep.depth].records.view();
        self.leg.holds(step)
            && self.leg.cell::<L>(records, i as i64, j as i64).is_some_and(|h| h >= score)
    }
}
