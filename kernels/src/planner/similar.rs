//! The ways to a result whose time follows the differences, from the fewest differences up.

use super::Planner;
use super::forecast::Forecast;
use super::habits::Patience;
use super::task::Task;
use crate::attempt::{Attempt, settle};
use crate::lanes::Lanes;
use crate::{Found, Mode, Path, wavefront};

/// Up to this length, the whole table is as quick as a narrow pass that proves itself.
pub const SHORTEST_PROVEN: usize = 260;
/// With more edits for each letter, that pass often fails.
const HIGHEST_PROVEN_RATE: f64 = 0.18;

impl<L: Lanes<Score = i8>> Planner<'_, L> {
    /// Whether the table is so small that no bound could pay for its planning.
    #[inline(always)]
    pub(super) fn is_small(task: &Task) -> bool {
        let (side, (m, n)) = ((10 * L::COUNT).min(400), task.size());
        m <= side && n <= 2 * side
    }

    #[inline(always)]
    pub(super) fn by_similarity(&mut self, task: &Task, mut path: Option<&mut Path>) -> Attempt {
        let penalties = wavefront::penalties(self.lanes, task.job, task.letters);
        let task = &Task { penalties, ..*task };
        self.scratch.saved = 0.0;
        let mut forecast = Forecast::new(self.scratch.habits.loss_rate);
        let guesses_band = task.has_free_start() && task.job.band.is_none();
        let mut attempt = match guesses_band {
            _ if self.forces_words() => Attempt::Declined,
            true => self.near_the_corners(task, path.as_deref_mut()),
            false => self.in_wavefronts(task, &mut forecast, path.as_deref_mut()),
        };
        if let Attempt::Declined = attempt {
            attempt = self.after_wavefronts(task, &mut forecast, path);
            if !self.has_paid(&attempt) {
                // Whole tries grow rare then, and those few should have their wavefronts.
                self.scratch.habits.greedy = Patience::default();
            }
        }
        if let (true, &Attempt::Settled(found)) =
            (guesses_band || forecast.loss.is_some(), &attempt)
        {
            self.note_loss(task, found);
        }
        attempt
    }

    /// Whether the latest try settled its job for less than the rival.
    #[inline(always)]
    pub(super) fn has_paid(&self, attempt: &Attempt) -> bool {
        matches!(attempt, Attempt::Settled(_)) && self.scratch.saved >= 0.0
    }

    /// Whether a narrow pass can be quicker than the whole of a small table.
    #[inline(always)]
    pub(super) fn can_prove_small(task: &Task) -> bool {
        task.size().0 > SHORTEST_PROVEN
            && task.job.mode == Mode::GLOBAL
            && !task.job.scheme.unit_costs
    }

    pub(super) fn note_loss(&mut self, task: &Task, found: Option<Found>) {
        if let Some(found) = found {
            self.scratch.habits.note_loss_rate(task.loss_rate(found.end.score));
        }
    }

    #[inline(always)]
    fn after_wavefronts(
        &mut self,
        task: &Task,
        forecast: &mut Forecast,
        mut path: Option<&mut Path>,
    ) -> Attempt {
        let forced = self.scratch.preferred.is_some();
        let is_small = Self::is_small(task) && !forced;
        if is_small
            && !(Self::can_prove_small(task)
                && task.edit_rate(forecast.estimate(task)) < HIGHEST_PROVEN_RATE)
        {
            return Attempt::Declined;
        }
        let rival = if forced { f64::INFINITY } else { task.rival.min(self.plain_cost(task)) };
        let task = &Task { rival, ..*task };
        self.scratch.saved = rival;
        if !task.has_free_start() && !is_small {
            settle!(self.by_guessing(task, forecast, path.as_deref_mut()));
        }
        settle!(self.shortcut(task, forecast.estimate(task), path.as_deref_mut()));
        // Edit distance in a long target, when no shared words showed where to look.
        if task.has_free_start() && (task.job.scheme.unit_costs || forced) {
            settle!(self.by_guessing(task, forecast, path));
        }
        Attempt::Declined
    }
}
