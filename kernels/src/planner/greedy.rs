//! Runs wavefronts: for as long as they promise the least time, or up to a guess at the loss.

use super::forecast::{Forecast, SHORT};
use super::similar::SHORTEST_PROVEN;
use super::task::Task;
use super::{Kernel, Plan, Planner, Scratch, costs};
use crate::attempt::Attempt;
use crate::lanes::Lanes;
use crate::strips::{FellShort, word};
use crate::wavefront::{self, Penalties, Progress};
use crate::{Found, Path};

const PLAN: Option<Plan> = Some(Plan { kernel: Kernel::Greedy, lane_bits: 32 });

/// Early estimates are rough, so wavefronts always get this share of the next kernel's time.
const WAVEFRONT_SHARE: f64 = 0.03;
/// They go on while the rest is expected to take less than this share, up to that one in all.
const REST_SHARE: f64 = 0.7;
const MOST_SHARE: f64 = 1.2;

impl<L: Lanes<Score = i8>> Planner<'_, L> {
    /// Runs them until they have the job's least score or fall short, within the missing words if
    /// those are `counted`. `None` if they do not apply, or outgrow the budget.
    #[inline(never)]
    pub(super) fn in_bounded_wavefronts(
        &mut self,
        task: &Task,
        counted: bool,
        path: Option<&mut Path>,
    ) -> Option<Result<Found, FellShort>> {
        let penalties = task.penalties?;
        let Scratch { wavefront, missing, plan, .. } = self.scratch;
        let covered = counted && missing.covers(task.reach(task.job.min_score.into()));
        let mut share = 0.0;
        let mut note = |progress: Progress| {
            share = progress.row as f64 / task.size().0 as f64;
            true
        };
        *plan = PLAN;
        let job = (task.job, covered.then_some(&*missing));
        match wavefront::align(
            self.lanes,
            (wavefront, penalties),
            job,
            task.letters,
            path,
            &mut note,
        ) {
            Attempt::Settled(found) => Some(found.ok_or(FellShort { share })),
            Attempt::Declined => None,
        }
    }

    #[inline(always)]
    pub(super) fn in_wavefronts(
        &mut self,
        task: &Task,
        forecast: &mut Forecast,
        path: Option<&mut Path>,
    ) -> Attempt {
        let (Task { job, letters, .. }, (m, n)) = (*task, task.size());
        if !self.picks(Kernel::Greedy, || true) {
            return Attempt::Declined;
        }
        let Some(penalties) = task.penalties else {
            return Attempt::Declined;
        };
        let forced = self.scratch.preferred.is_some();
        let few = match job.scheme.unit_costs {
            true if word::serves(job, m, n) => m / 32,
            true => 16,
            false => 8,
        };
        let may_be_hopeless = m.abs_diff(n) > few || penalties.ambiguous.is_some();
        // Even their first few steps weigh against a short narrow pass.
        let may_wait = (SHORTEST_PROVEN..=SHORT).contains(&m);
        if !forced
            && ((may_be_hopeless && Self::is_hopeless(task, penalties))
                || (may_wait && self.scratch.habits.greedy.waits((m, n))))
        {
            return Attempt::Declined;
        }
        let mut go_on =
            |progress| forced || Self::should_go_on(task, penalties, forecast, progress);
        self.scratch.plan = PLAN;
        let attempt = wavefront::align(
            self.lanes,
            (&mut self.scratch.wavefront, penalties),
            (job, None),
            letters,
            path,
            &mut go_on,
        );
        self.scratch.habits.greedy.note(matches!(attempt, Attempt::Settled(_)));
        attempt
    }

    /// What wavefronts take to get to this loss, if this share of their diagonals is `alive`.
    pub(super) fn cost_of_wavefronts(
        task: &Task,
        penalties: &Penalties,
        loss: i64,
        alive: f64,
    ) -> f64 {
        let cost = f64::from(penalties.units(loss.clamp(0, u32::MAX.into()) as u32));
        let letters = |gap: crate::GapCost| {
            let [short, long] =
                gap.pieces().map(|piece| (cost - f64::from(piece.open)) / f64::from(piece.extend));
            (1.0 + short.max(long)).max(0.0)
        };
        let mean_width =
            1.0 + (letters(penalties.gaps.insertion) + letters(penalties.gaps.deletion)) / 2.0;
        let band = task.band().width() as f64;
        let width = if task.has_free_start() { band } else { mean_width.min(band) };
        costs::wavefronts(task.job, cost, cost * width * alive)
    }

    /// Whether the lengths and the ambiguous letters alone are too much for wavefronts.
    #[inline(never)]
    fn is_hopeless(task: &Task, penalties: &Penalties) -> bool {
        let loss = task.forced_loss() + penalties.ambiguous.map_or(0, |_| task.ambiguous_loss());
        Self::cost_of_wavefronts(task, penalties, loss, 1.0)
            > REST_SHARE * Self::cost_of_loss(task, loss)
    }

    fn should_go_on(
        task: &Task,
        penalties: &Penalties,
        forecast: &mut Forecast,
        progress: Progress,
    ) -> bool {
        let expected = forecast.update(task, penalties, progress);
        let [spent, total] = [progress.loss, expected]
            .map(|loss| Self::cost_of_wavefronts(task, penalties, loss, 1.0));
        let other =
            Self::cost_of_loss(task, forecast.loss.map_or(expected, |loss| loss.min(expected)));
        spent < WAVEFRONT_SHARE * other
            || (total - spent < REST_SHARE * other && spent < MOST_SHARE * other)
    }

    /// What the other kernels would take for an alignment with this loss.
    fn cost_of_loss(task: &Task, loss: i64) -> f64 {
        let (job, (m, n), wanted) = (task.job, task.size(), task.perfect() - loss);
        if Self::is_small(task) {
            // Here a failed try weighs the most, so they must promise more.
            let table = task.rival.min(0.6 * Self::cost_alone(task, 16));
            return if Self::can_prove_small(task) {
                table.min(Self::cost_of_proof(task, loss))
            } else {
                table
            };
        }
        let cost = match task.strips().filter(|_| !task.meets_band(wanted)) {
            Some(kind) => Self::cost_of_guessing(task, kind, loss),
            None => {
                let cells = task.live_cells(task.band(), wanted);
                costs::diagonal::<L>(job, m + n, (cells / (m + n) as f64) as usize + 64, 16)
            }
        };
        cost.min(task.rival).min(Self::cost_of_proof(task, loss))
    }
}
