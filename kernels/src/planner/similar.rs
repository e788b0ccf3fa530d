//! The ways to a result whose time follows the differences, from the fewest differences up.

use super::forecast::Forecast;
use super::task::Task;
use super::{Kernel, Plan, Planner, costs};
use crate::Path;
use crate::attempt::{Attempt, settle};
use crate::lanes::Lanes;
use crate::wavefront::{self, Penalties, Progress};

/// Early estimates are rough, so wavefronts always get this share of the next kernel's time.
const WAVEFRONT_SHARE: f64 = 0.03;
/// They go on while the rest is expected to take less than this share, up to that one in all.
const REST_SHARE: f64 = 0.7;
const MOST_SHARE: f64 = 1.2;

impl<L: Lanes<Score = i8>> Planner<'_, L> {
    /// Whether the table is so small that no bound could pay for its planning.
    #[inline(always)]
    pub(super) fn is_small(task: &Task) -> bool {
        let (side, (m, n)) = ((10 * L::COUNT).min(400), task.size());
        m <= side && n <= 2 * side
    }

    #[inline(always)]
    pub(super) fn by_similarity(&mut self, task: &Task, mut path: Option<&mut Path>) -> Attempt {
        let mut forecast = Forecast::new(self.scratch.habits.loss_rate);
        let mut attempt = self.in_wavefronts(task, &mut forecast, path.as_deref_mut());
        if let Attempt::Declined = attempt {
            attempt = self.after_wavefronts(task, &forecast, path);
        }
        if let (Some(_), Attempt::Settled(Some(found))) = (forecast.loss, &attempt) {
            self.scratch.habits.note_loss_rate(task.loss_rate(found.end.score));
        }
        attempt
    }

    #[inline(always)]
    fn after_wavefronts(
        &mut self,
        task: &Task,
        forecast: &Forecast,
        mut path: Option<&mut Path>,
    ) -> Attempt {
        let forced = self.scratch.preferred.is_some();
        if Self::is_small(task) && !forced {
            return Attempt::Declined;
        }
        if !task.has_free_start() {
            settle!(self.by_guessing(task, forecast, path.as_deref_mut()));
        }
        settle!(self.shortcut(task, forecast.loss, path.as_deref_mut()));
        // Edit distance in a long target, when no shared words showed where to look.
        if task.has_free_start() && (task.job.scheme.unit_costs || forced) {
            settle!(self.by_guessing(task, forecast, path));
        }
        Attempt::Declined
    }

    #[inline(always)]
    fn in_wavefronts(
        &mut self,
        task: &Task,
        forecast: &mut Forecast,
        path: Option<&mut Path>,
    ) -> Attempt {
        let (Task { job, letters, .. }, (m, n)) = (*task, task.size());
        // With a free start, every diagonal is in play from the first cost on.
        if !self.picks(Kernel::Greedy, || !job.mode.free().target_start || job.band.is_some()) {
            return Attempt::Declined;
        }
        let Some(penalties) = wavefront::penalties(self.lanes, job, letters) else {
            return Attempt::Declined;
        };
        let forced = self.scratch.preferred.is_some();
        if m.abs_diff(n) > 8 && !forced && Self::is_hopeless(task, penalties) {
            return Attempt::Declined;
        }
        let mut go_on =
            |progress| forced || Self::should_go_on(task, penalties, forecast, progress);
        self.scratch.plan = Some(Plan { kernel: Kernel::Greedy, lane_bits: 32 });
        wavefront::align(
            self.lanes,
            (&mut self.scratch.wavefront, penalties),
            (job, None),
            letters,
            path,
            &mut go_on,
        )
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

    /// Whether the difference in length alone is too much for wavefronts.
    #[inline(never)]
    fn is_hopeless(task: &Task, penalties: &Penalties) -> bool {
        let loss = task.forced_loss();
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
            return task.rival.min(0.6 * Self::cost_alone(task, 16));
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
