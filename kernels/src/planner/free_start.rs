//! Wavefronts for a job with a free start. Every diagonal is then in play from the first cost on, so
//! they run in the band that a guess at the loss leaves.

use super::task::Task;
use super::{Kernel, Planner, costs};
use crate::attempt::Attempt;
use crate::lanes::Lanes;
use crate::strips::FellShort;
use crate::words::Chain;
use crate::{Band, Found, Job, Path};

/// The shares of another kernel's time that a first guess may take, and one that has seen the letters.
const BLIND_SHARE: f64 = 0.55;
const INFORMED_SHARE: f64 = 0.75;
/// The way by shared words takes about this many times their search, and this many cycles more.
const WORDS_AND_CHAIN: (f64, f64) = (2.5, 80_000.0);
/// A guess is this many times the estimate, and allows for this many further edits.
const RESERVE: f64 = 1.4;
const FURTHER_EDITS: f64 = 2.2;

impl<L: Lanes<Score = i8>> Planner<'_, L> {
    /// For a query about as long as the target, which leaves few diagonals to start on.
    #[inline(never)]
    pub(super) fn near_the_corners(&mut self, task: &Task, mut path: Option<&mut Path>) -> Attempt {
        let ((m, n), forced) = (task.size(), task.forced_loss());
        // Where shared words are cheap, they give a better guess and a narrower band.
        let (table, words) = (Self::cost_alone(task, 16), costs::words(m, n));
        let other = table.min(WORDS_AND_CHAIN.0 * words + WORDS_AND_CHAIN.1);
        let usual = self.scratch.habits.loss_rate.unwrap_or(0.0) * m as f64;
        let (mut loss, mut share) = (Self::guess(task, usual.max(forced as f64)), BLIND_SHARE);
        loop {
            match self.in_guessed_band(
                task,
                (task.band(), loss),
                share * other.min(task.rival),
                path.as_deref_mut(),
            ) {
                Some(Ok(found)) => return Attempt::Settled(Some(found)),
                Some(Err(_)) if task.perfect() - loss <= task.floor() => {
                    return Attempt::Settled(None);
                }
                Some(Err(FellShort { share: done })) => {
                    let expected = loss as f64 / done.max(1.0 / m as f64);
                    (loss, share) =
                        (Self::guess(task, expected / RESERVE).max(2 * loss), INFORMED_SHARE);
                }
                None => return Attempt::Declined,
            }
        }
    }

    /// For a pair whose shared words make this chain, and may show where to look. `bands` has
    /// the job's band, and is left so.
    pub(super) fn along_chain(
        &mut self,
        task: &Task,
        chain: Chain,
        bands: &mut Vec<Band>,
        path: Option<&mut Path>,
    ) -> Option<Found> {
        let (scheme, edit) = (task.job.scheme, task.edit_loss());
        let outside = (task.size().0 - chain.rows) as f64 * f64::from(scheme.best).max(edit / 4.0);
        let gaps = chain.shifts as f64 * scheme.slope() as f64 / 2.0;
        let loss = Self::guess(task, chain.breaks as f64 * edit + gaps) + outside as i64;
        let allowance = 1.9 * Self::scouting_cost(task);
        // No band is narrower than the gaps that this loss allows.
        if self.scratch.preferred.is_none()
            && Self::cost_in_band(task, Band { low: 0, high: loss / scheme.slope() }, loss)
                > allowance
        {
            return None;
        }
        self.scratch.words.bands(task.job, task.letters, task.perfect() - loss, false, bands);
        let only = bands.pop().filter(|_| bands.is_empty());
        bands.clear();
        bands.push(task.band());
        self.in_guessed_band(task, (only?, loss), allowance, path)?.ok()
    }

    fn guess(task: &Task, estimate: f64) -> i64 {
        (RESERVE * estimate + FURTHER_EDITS * task.edit_loss()) as i64
    }

    fn cost_in_band(task: &Task, band: Band, loss: i64) -> f64 {
        task.penalties.map_or(f64::INFINITY, |penalties| {
            // It mostly ends well before the guess.
            let count = (loss / penalties.unit + 1) as f64 / RESERVE;
            costs::wavefronts(task.job, count, count * band.width() as f64)
        })
    }

    /// The alignment if it loses `loss` at most. Every such alignment must lie in `band`.
    /// `None` if it does not apply, or would cost more than `allowance`.
    fn in_guessed_band(
        &mut self,
        task: &Task,
        (band, loss): (Band, i64),
        allowance: f64,
        path: Option<&mut Path>,
    ) -> Option<Result<Found, FellShort>> {
        let ((m, n), wanted) = (task.size(), (task.perfect() - loss).max(task.floor()));
        let band = Band { low: band.low.min(0), ..band }.meet(task.band()).meet(task.reach(wanted));
        let job = Job { band: Some(band), min_score: wanted as i32, ..*task.job };
        if !self.picks(Kernel::Greedy, || Self::cost_in_band(task, band, loss) < allowance)
            || !job.has_path(m, n)
        {
            return None;
        }
        self.in_bounded_wavefronts(&Task { job: &job, ..*task }, false, path)
    }
}
