//! Estimates an alignment's loss from how the wavefronts are getting on.

use super::task::Task;
use crate::wavefront::{Penalties, Progress};

/// What recent pairs lost counts for as much as this many letters of this one.
const HABIT_LETTERS: f64 = 250.0;
/// A longer pair can afford a look at its letters, whatever the others were like.
pub const SHORT: usize = 1500;
/// Until then it is taken to lose a slope for every so many letters.
const LETTERS_A_SLOPE: i64 = 32;

#[derive(Default)]
pub struct Forecast {
    pub loss: Option<i64>,
    /// The latest report.
    pub seen: Progress,
    /// The loss and row of two earlier reports, of which the first had half the loss or less.
    earlier: [(i64, usize); 2],
    usual_rate: Option<f64>,
}

impl Forecast {
    #[inline(always)]
    pub fn new(usual_rate: Option<f64>) -> Self {
        Self { usual_rate, ..Self::default() }
    }

    /// The likely loss, whether or not wavefronts ran.
    pub fn estimate(&mut self, task: &Task) -> i64 {
        let (m, sure) = (task.size().0, task.forced_loss() + task.ambiguous_loss());
        let loss = self.loss.unwrap_or_else(|| match m <= SHORT {
            true => (self.usual_rate.unwrap_or(0.0) * m as f64) as i64,
            false => sure + m as i64 * task.job.scheme.slope() / LETTERS_A_SLOPE,
        });
        *self.loss.insert(loss.max(sure))
    }

    /// Takes a report, and returns the loss to fear, which may be more than the likely one.
    pub fn update(&mut self, task: &Task, penalties: &Penalties, seen: Progress) -> i64 {
        let Progress { loss, row } = seen;
        self.seen = seen;
        if loss >= 2 * self.earlier[1].0 {
            self.earlier = [self.earlier[1], (loss, row)];
        }
        // The difference that stopped the leading diagonal says nothing of the rate yet.
        let mismatch = penalties.unit * i64::from(penalties.mismatch);
        let (usual, letters) = self
            .usual_rate
            .map_or((0.0, 0.0), |rate| (rate, HABIT_LETTERS.min(task.size().0 as f64 / 4.0)));
        let overall =
            ((loss - mismatch / 2).max(1) as f64 + usual * letters) / (row.max(1) as f64 + letters);
        // A stall shows in the recent rate long before it does in the overall one.
        let (loss_then, row_then) = self.earlier[0];
        let recent = (loss - loss_then - 3 * mismatch) as f64
            / (2 * row.saturating_sub(row_then) + 4) as f64;
        let rest = (task.size().0 - row) as f64;
        let expected =
            |rate: f64| (loss + (rate * rest) as i64).max(task.forced_loss()).max(loss + 1);
        self.loss = Some(expected(overall));
        expected(overall.max(recent)).min(task.perfect() - task.floor())
    }
}
