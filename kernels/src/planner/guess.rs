//! The first guess at an alignment's loss: from the wavefronts' forecast or, where that pays, from
//! the words that are missing.

use super::forecast::Forecast;
use super::task::Task;
use super::{Planner, costs};
use crate::Found;
use crate::lanes::Lanes;
use crate::letters::Alphabet;
use crate::strips::Kind;

/// A pass is worth counting the missing words for, if it costs this many times as much.
const COUNTS_A_PASS: f64 = 4.0;
/// They are counted for up to this many times the forecast.
const COUNTED_REACH: i64 = 3;
/// Real edits cluster, so there are about this many for each that the words suggest. That belief
/// weighs as much as this many edits seen.
const CLUSTERING: f64 = 1.4;
const BELIEF: f64 = 60.0;
/// What a guess adds to the uncertain part of an estimate from the wavefronts, and from the words.
const ROUGH_RESERVE: f64 = 0.33;
const FINE_RESERVE: f64 = 0.2;
/// Each further guess adds at least this share of the uncertain part twice, and at most multiplies it so.
const GROWTH: (f64, f64) = (1.15, 6.0);

pub struct Guess {
    pub loss: i64,
    /// The first estimate, with no reserve.
    pub likely: i64,
    /// The part of the loss that is known.
    least: i64,
    /// What it would be without the words.
    rough: i64,
    /// What is too little more to matter to the time.
    margin: i64,
    /// If the missing words were counted: the loss that they show, and that they suggest.
    words: Option<(i64, f64)>,
}

impl Guess {
    pub fn shown(&self) -> Option<i64> {
        self.words.map(|(shown, _)| shown)
    }

    /// Adds a loss that is all but sure, so that no later guess multiplies it.
    pub fn allow_for(&mut self, loss: i64) {
        for part in [&mut self.loss, &mut self.likely, &mut self.least, &mut self.rough] {
            *part += loss;
        }
    }

    /// Makes it the next guess, after this one got through a `share` of the way.
    pub fn raise(&mut self, share: f64) {
        let factor = GROWTH.0 * share.recip().clamp(GROWTH.0, GROWTH.1);
        self.loss = self.least + ((self.loss - self.least) as f64 * factor) as i64 + self.margin;
        self.loss = self.loss.max(self.rough);
    }
}

impl<L: Lanes<Score = i8>> Planner<'_, L> {
    /// A strip has as many rows as columns anyway, so the rows for this much more loss cost little.
    pub(super) fn margin(&self, task: &Task, kind: Kind) -> i64 {
        let width = kind.fitted::<L>(0.0, task.size().1).shape::<L>().width as i64;
        if self.scratch.preferred.is_some() { 1 } else { task.job.scheme.slope() * width / 6 + 1 }
    }

    /// `estimate` is the forecast's, or stands in for it.
    pub(super) fn first_guess(
        &mut self,
        task: &Task,
        kind: Kind,
        estimate: i64,
        forecast: &Forecast,
    ) -> Guess {
        let (forced_loss, margin) = (task.forced_loss(), self.margin(task, kind));
        let pass = match self.scratch.preferred {
            Some(_) => f64::INFINITY,
            None => Self::cost_of_pass(task, kind, estimate + margin, 0),
        };
        let rough = estimate + (ROUGH_RESERVE * (estimate - forced_loss) as f64) as i64 + margin;
        let without_words =
            Guess { loss: rough, likely: estimate, least: forced_loss, rough, margin, words: None };
        if task.has_free_start() || !Self::is_worth_counting(task, pass) {
            return without_words;
        }
        let band = task.reach(task.perfect() - COUNTED_REACH * estimate - margin);
        let shown = self.count_missing(task, band, estimate);
        let [early, suggested] = [forecast.seen.row, task.size().0]
            .map(|rows| self.scratch.missing.likely_edits(rows) * task.edit_loss());
        // In a repeat even an edited word has copies.
        if 2.0 * suggested < (estimate - forced_loss) as f64 && self.scratch.missing.is_repetitive()
        {
            return without_words;
        }

        // How the words did as far as the wavefronts got tells how far to trust them.
        let belief = BELIEF * task.edit_loss();
        let believed = self.scratch.habits.clustering.unwrap_or(CLUSTERING) * belief;
        let clustering =
            ((forecast.seen.loss as f64 + believed) / (early + belief)).clamp(1.0, 2.0);
        // The gaps that the lengths force are partly among those edits.
        let gaps = forced_loss as f64;
        let estimate = (clustering * suggested + gaps / 2.0).max(suggested + gaps);

        let least = forced_loss.max(shown);
        let loss = (estimate + FINE_RESERVE * (estimate - least as f64)) as i64 + margin / 2;
        Guess {
            loss: loss.max(least),
            likely: estimate as i64,
            least,
            rough,
            margin,
            words: Some((shown, suggested)),
        }
    }

    pub(super) fn learn_from(&mut self, task: &Task, guess: &Guess, found: Found) {
        if let Some((_, suggested)) = guess.words {
            let loss = task.perfect() - i64::from(found.end.score) - task.forced_loss() / 2;
            self.scratch.habits.note_clustering((loss as f64 / suggested.max(1.0)).clamp(1.0, 2.0));
        }
    }

    /// Strips for this loss, of which the missing words show this much.
    pub(super) fn cost_of_pass(task: &Task, kind: Kind, loss: i64, shown: i64) -> f64 {
        let (m, n) = task.size();
        let cells = match task.has_free_start() {
            true => n as f64 * 2.0 * loss as f64,
            false => task.live_cells(task.band(), (task.perfect() - loss).max(task.floor())),
        };
        costs::strips::<L>(task.job, kind, (m, n), cells * costs::left_alive(task.job, loss, shown))
    }

    fn is_worth_counting(task: &Task, pass: f64) -> bool {
        let (m, n) = task.size();
        task.job.scheme.alphabet == Alphabet::Dna
            && pass > COUNTS_A_PASS * costs::missing_words(m, n)
    }

    /// What guessing would take for an alignment with this loss.
    pub(super) fn cost_of_guessing(task: &Task, kind: Kind, loss: i64) -> f64 {
        let ((m, n), plain) = (task.size(), Self::cost_of_pass(task, kind, loss, 0));
        if !Self::is_worth_counting(task, plain) {
            return (1.0 + ROUGH_RESERVE) * plain;
        }
        let band = task.reach(task.perfect() - COUNTED_REACH * loss);
        let shown = task.likely_shown(band, loss) as f64;
        let guess = loss as f64 + FINE_RESERVE * (loss as f64 - shown);
        let (guess, shown) = (guess as i64, shown as i64);
        let pass = Self::cost_of_pass(task, kind, guess, shown);
        (1.0 + ROUGH_RESERVE) * costs::missing_words(m, n)
            + pass.min(Self::cost_of_bounded_wavefronts(task, guess, shown))
    }

    /// Wavefronts for the same. They need fewer of the cells.
    pub(super) fn cost_of_bounded_wavefronts(task: &Task, loss: i64, shown: i64) -> f64 {
        // An edit distance's are so cheap that asking the words weighs more.
        let share = if task.job.scheme.unit_costs { 0.8 } else { 0.6 };
        task.penalties.map_or(f64::INFINITY, |penalties| {
            Self::cost_of_wavefronts(
                task,
                penalties,
                loss,
                share * costs::left_alive(task.job, loss, shown),
            )
        })
    }
}
