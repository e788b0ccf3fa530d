//! The kernels that compute every cell.

use super::task::Task;
use super::{Kernel, Planner, Scratch, cells_across, costs, in_lanes};
use crate::attempt::settle;
use crate::diagonal::{self, Cells};
use crate::lanes::{Lanes, Score};
use crate::strips::Kind;
use crate::{Found, Job, Mode, Path, striped};

impl<L: Lanes<Score = i8>> Planner<'_, L> {
    pub(super) fn plain(&mut self, task: &Task, mut path: Option<&mut Path>) -> Option<Found> {
        settle!(self.in_windows(task, path.as_deref_mut()));
        self.whole_table(task, path)
    }

    pub(super) fn plain_cost(&self, task: &Task) -> f64 {
        self.cost_of_table(task).min(self.cost_of_windows(task))
    }

    pub(super) fn whole_table(&mut self, task: &Task, path: Option<&mut Path>) -> Option<Found> {
        if task.job.band.is_some() || self.picks(Kernel::AntiDiagonal, || false) {
            return self.whole_band(task, path);
        }
        let cheaper = |kind: &Kind| {
            self.picks(kind.kernel(), || {
                Self::cost_of_strips(task, *kind) < self.cost_of_striped(task)
            })
        };
        match task.strips().filter(cheaper) {
            Some(kind) => self.in_strips(task, kind, (task.floor(), None), path).ok(),
            None => self.striped(task, path),
        }
    }

    pub(super) fn cost_of_table(&self, task: &Task) -> f64 {
        let (job, (m, n)) = (task.job, task.size());
        if job.band.is_some() {
            let cells = cells_across(job, m, n);
            return costs::diagonal::<L>(
                job,
                m + n,
                cells,
                self.diagonal_bits(job, (m, n), cells) as usize,
            );
        }
        let strips = task.strips().map_or(f64::INFINITY, |kind| Self::cost_of_strips(task, kind));
        strips.min(self.cost_of_striped(task))
    }

    /// The cost for a pair that a batch would have in lanes of `bits`.
    pub(super) fn cost_alone(task: &Task, bits: u32) -> f64 {
        let (job, (m, n)) = (task.job, task.size());
        let striped = costs::striped::<L>(
            job,
            m,
            n,
            if job.mode == Mode::Local { bits as usize } else { 16 },
        );
        task.strips().map_or(striped, |kind| striped.min(Self::cost_of_strips(task, kind)))
    }

    fn cost_of_strips(task: &Task, kind: Kind) -> f64 {
        let (m, n) = task.size();
        costs::strips::<L>(task.job, kind, (m, n), m as f64 * n as f64)
    }

    fn cost_of_striped(&self, task: &Task) -> f64 {
        let (m, n) = task.size();
        costs::striped::<L>(task.job, m, n, self.striped_bits(task.job, m, n) as usize)
    }

    /// The cost of the task's rival, once the optimum is known to be about `score`, which tells the
    /// lanes that the striped kernel would end up in, and a walk back to take this many columns.
    pub(super) fn rival_given(&self, task: &Task, score: i64, walked: usize) -> f64 {
        let (job, (m, n)) = (task.job, task.size());
        if job.band.is_some() || task.rival < self.cost_of_striped(task) {
            return task.rival;
        }
        let bits = self.striped_bits(job, m, n).max(bits_for(score)) as usize;
        costs::striped::<L>(job, m, n, bits) + costs::striped_walk::<L>(job, (m, n), walked, bits)
    }

    /// This one also takes empty sequences.
    pub(super) fn whole_band(&mut self, task: &Task, path: Option<&mut Path>) -> Option<Found> {
        let (job, (m, n)) = (task.job, task.size());
        let bits = self.diagonal_bits(job, (m, n), cells_across(job, m, n));
        in_lanes!(self, Kernel::AntiDiagonal, bits, [i16, i32], lanes => {
            diagonal::align(lanes, &mut self.scratch.diagonal, job, Cells::All, task.letters, path)
        })
    }

    fn striped(&mut self, task: &Task, mut path: Option<&mut Path>) -> Option<Found> {
        let Task { job, letters: [query, target], .. } = *task;
        let mut bits = self.striped_bits(job, query.len(), target.len());
        loop {
            let outcome = in_lanes!(self, Kernel::Striped, bits, [i8, i16, i32], lanes => {
                let Scratch { profiles, columns, .. } = self.scratch;
                striped::align(lanes, (profiles, columns), job, query, target, path.as_deref_mut())
            });
            if let Ok(found) = outcome {
                self.scratch
                    .habits
                    .note_overflow(found.is_some_and(|found| found.end.score >= 255));
                return found;
            }
            bits *= 2;
        }
    }

    /// The narrowest lanes worth a try. A local score that saturates usually does so early.
    fn striped_bits(&self, job: &Job, m: usize, n: usize) -> u32 {
        let (low, high) = job.score_range(m, n);
        let likely = match job.mode {
            Mode::Local
                if !self.scratch.habits.expects_overflow() || self.scratch.preferred.is_some() =>
            {
                0
            }
            Mode::Local => high.min(i8::RANGE),
            _ => high / 2 - low,
        };
        self.fewest_bits().max(bits_for(likely))
    }
}

fn bits_for(range: i64) -> u32 {
    match range {
        _ if range < i8::RANGE => 8,
        _ if range < i16::RANGE => 16,
        _ => 32,
    }
}
