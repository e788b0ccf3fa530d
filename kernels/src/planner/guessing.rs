//! Passes for a guess at the loss. A guess that is too low costs little, and proves itself so.

use super::forecast::Forecast;
use super::guess::Guess;
use super::task::Task;
use super::{Kernel, Planner, costs};
use crate::attempt::Attempt;
use crate::lanes::Lanes;
use crate::strips::{FellShort, Kind};
use crate::{Found, Job, Path};

/// A pass that would cost this share of the whole table computes all of it, and cannot fall short.
const WHOLE_TABLE_SHARE: f64 = 0.75;
/// A pass that costs this many narrow ones is worth a narrow one first, in place of a guess.
const SCOUTS_A_PASS: f64 = 14.0;
/// Once the words are counted, a narrow pass must promise to take under this share of the time.
const CHANGE_SHARE: f64 = 0.85;

impl<L: Lanes<Score = i8>> Planner<'_, L> {
    /// Runs a pass for a guess, and for larger ones until one holds.
    #[inline(never)]
    pub(super) fn by_guessing(
        &mut self,
        task: &Task,
        forecast: &mut Forecast,
        mut path: Option<&mut Path>,
    ) -> Attempt {
        let Some(kind) =
            task.strips().filter(|&kind| self.picks(kind.kernel(), || true) || self.forces_words())
        else {
            return Attempt::Declined;
        };
        let (job, (m, n), forced) = (task.job, task.size(), self.scratch.preferred.is_some());
        let (perfect, floor) = (task.perfect(), task.floor());
        let Some(mut guess) = self.promising_guess(task, kind, forecast) else {
            return Attempt::Declined;
        };
        let whole = costs::strips::<L>(job, kind, (m, n), m as f64 * n as f64);
        let scouts = !task.has_free_start() && Self::can_scout(task);
        let most = task.rival.min(if scouts {
            SCOUTS_A_PASS * Self::scouting_cost(task)
        } else {
            f64::INFINITY
        });
        loop {
            // A raised guess may reach beyond the band in which the words were counted.
            let reach = task.reach((perfect - guess.loss).max(floor));
            let shown = guess.shown().filter(|_| self.scratch.missing.covers(reach));
            let cost = Self::cost_of_pass(task, kind, guess.loss, shown.unwrap_or(0));
            let wavefronts =
                shown.map(|shown| Self::cost_of_bounded_wavefronts(task, guess.loss, shown));
            let greedy =
                wavefronts.filter(|&wavefronts| self.picks(Kernel::Greedy, || wavefronts < cost));
            let takes_all = !forced
                && greedy.is_none()
                && cost > WHOLE_TABLE_SHARE * whole
                && job.band.is_none();
            let wanted = if takes_all { floor } else { (perfect - guess.loss).max(floor) };
            // Near the band's edge, a guess that fails would be wasted.
            let next = if forced { wanted } else { (wanted - guess.loss).max(floor) };
            if (!forced && cost > most) || task.meets_band(next) {
                return Attempt::Declined;
            }
            let outcome =
                self.pass(task, (kind, greedy.is_some()), (wanted, shown), path.as_deref_mut());
            let share = outcome.as_ref().map_or_else(|short| short.share.min(1.0), |_| 1.0);
            self.scratch.saved -= share * greedy.unwrap_or(if takes_all { whole } else { cost });
            match outcome {
                Ok(found) => {
                    self.learn_from(task, &guess, found);
                    return Attempt::Settled(Some(found));
                }
                Err(_) if wanted == floor => return Attempt::Settled(None),
                Err(FellShort { share }) => {
                    guess.raise(if task.has_free_start() { 0.5 } else { share })
                }
            }
        }
    }

    /// The first guess, unless a narrow pass that proves itself promises less time.
    fn promising_guess(
        &mut self,
        task: &Task,
        kind: Kind,
        forecast: &mut Forecast,
    ) -> Option<Guess> {
        let forced = self.scratch.preferred.is_some();
        let (estimate, ambiguous) = match task.has_free_start() {
            true => (task.forced_loss(), 0),
            false => (forecast.estimate(task), task.ambiguous_loss()),
        };
        let guessing = Self::cost_of_guessing(task, kind, estimate + self.margin(task, kind));
        if !forced && Self::cost_of_proof(task, estimate) < guessing {
            return None;
        }
        // The words do not show what ambiguous letters lose.
        let mut guess = self.first_guess(task, kind, estimate - ambiguous, forecast);
        guess.allow_for(ambiguous);
        // The words have seen far more of the pair than the wavefronts.
        if let Some(shown) = guess.shown().filter(|_| !forced) {
            let pass = Self::cost_of_pass(task, kind, guess.loss, shown);
            let wavefronts = Self::cost_of_bounded_wavefronts(task, guess.loss, shown);
            if Self::cost_of_proof(task, guess.likely) < CHANGE_SHARE * pass.min(wavefronts) {
                forecast.loss = Some(guess.likely);
                return None;
            }
        }
        Some(guess)
    }

    fn pass(
        &mut self,
        task: &Task,
        (kind, greedy): (Kind, bool),
        (wanted, shown): (i64, Option<i64>),
        mut path: Option<&mut Path>,
    ) -> Result<Found, FellShort> {
        let job = &Job { min_score: wanted as i32, ..*task.job };
        let outcome = greedy
            .then(|| self.in_bounded_wavefronts(&Task { job, ..*task }, true, path.as_deref_mut()));
        outcome.flatten().unwrap_or_else(|| self.in_strips(task, kind, (wanted, shown), path))
    }
}
