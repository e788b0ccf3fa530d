//! What guesses and exact passes share: strips for a wanted score, and the missing words that narrow them.

use super::task::Task;
use super::{Plan, Planner, Scratch, costs};
use crate::lanes::Lanes;
use crate::strips::{self, FellShort, Kind};
use crate::{Band, Found, Path};

impl<L: Lanes<Score = i8>> Planner<'_, L> {
    /// Counts the missing words in `band` for about this loss, and returns the loss that they show.
    pub(super) fn count_missing(&mut self, task: &Task, band: Band, likely: i64) -> i64 {
        self.scratch.missing.count(task.job, task.letters, band, task.edit_rate(likely));
        self.scratch.missing.loss_after(0)
    }

    /// `shown` is set if the missing words have been counted for this task.
    pub(super) fn in_strips(
        &mut self,
        task: &Task,
        kind: Kind,
        (wanted, shown): (i64, Option<i64>),
        path: Option<&mut Path>,
    ) -> Result<Found, FellShort> {
        let (m, n) = task.size();
        let kind = match self.scratch.preferred {
            Some(plan) if plan.lane_bits > 8 => kind,
            _ if kind == Kind::Differences || Self::is_small(task) => kind.fitted::<L>(m as f64, n),
            _ => {
                let alive =
                    costs::left_alive(task.job, task.perfect() - wanted, shown.unwrap_or(0));
                kind.fitted::<L>(alive * task.live_cells(task.band(), wanted) / n as f64, n)
            }
        };
        let lane_bits = if kind == Kind::Differences { 8 } else { 1 };
        self.scratch.plan = Some(Plan { kernel: kind.kernel(), lane_bits });
        let Scratch { strips, missing, .. } = self.scratch;
        let missing = (shown.is_some() && missing.covers(task.reach(wanted))).then_some(&*missing);
        strips::align(self.lanes, (kind, strips), task.job, (wanted, missing), task.letters, path)
    }
}
