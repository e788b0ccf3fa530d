//! Strips for a guess at the loss. A guess that is too low costs little, and proves itself so.

use super::forecast::Forecast;
use super::task::Task;
use super::{Kernel, Plan, Planner, Scratch, costs};
use crate::attempt::Attempt;
use crate::lanes::Lanes;
use crate::letters::Alphabet;
use crate::strips::{self, FellShort, Kind};
use crate::wavefront::{self, Progress};
use crate::words::MissingWords;
use crate::{Found, Job, Path};
use std::ops::Range;

/// A pass that would cost this share of the whole table computes all of it, and cannot fall short.
const WHOLE_TABLE_SHARE: f64 = 0.75;
/// A pass that costs this many narrow ones is worth a narrow one first, in place of a guess.
const SCOUTS_A_PASS: f64 = 14.0;

/// A pass is worth counting the missing words for, if it costs this many times as much.
const COUNTS_A_PASS: f64 = 4.0;
/// They are counted for up to this many times the first estimate.
const COUNTED_REACH: i64 = 3;
/// Real edits cluster, so there are about this many for each that the words suggest. That belief
/// weighs as much as this many edits seen.
const CLUSTERING: f64 = 1.4;
const BELIEF: f64 = 60.0;
/// What a guess adds to the uncertain part of an estimate from the wavefronts, and from the words.
const ROUGH_RESERVE: f64 = 0.33;
const FINE_RESERVE: f64 = 0.2;

impl<L: Lanes<Score = i8>> Planner<'_, L> {
    fn cost_of_pass(task: &Task, kind: Kind, loss: i64, shown: i64) -> f64 {
        let (m, n) = task.size();
        let cells = match task.has_free_start() {
            true => n as f64 * 2.0 * loss as f64,
            false => task.live_cells(task.band(), (task.perfect() - loss).max(task.floor())),
        };
        costs::strips::<L>(task.job, kind, (m, n), cells * costs::left_alive(loss, shown))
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
        let (_, share) = MissingWords::best_length(band, task.edit_rate(loss));
        let shown = share * (loss - task.forced_loss()) as f64;
        let guess = loss as f64 + FINE_RESERVE * (loss as f64 - shown);
        let (guess, shown) = (guess as i64, shown as i64);
        let pass = Self::cost_of_pass(task, kind, guess, shown);
        (1.0 + ROUGH_RESERVE) * costs::missing_words(m, n)
            + pass.min(Self::cost_of_bounded_wavefronts(task, guess, shown))
    }

    fn cost_of_bounded_wavefronts(task: &Task, loss: i64, shown: i64) -> f64 {
        task.job.scheme.penalties.as_ref().map_or(f64::INFINITY, |penalties| {
            Self::cost_of_wavefronts(task, penalties, loss, 0.6 * costs::left_alive(loss, shown))
        })
    }

    /// Runs wavefronts on what the missing words leave, unless they do not apply or outgrow the budget.
    fn in_bounded_wavefronts(
        &mut self,
        task: &Task,
        wanted: i64,
        path: Option<&mut Path>,
    ) -> Option<Result<Found, FellShort>> {
        let penalties = wavefront::penalties(self.lanes, task.job, task.letters)?;
        let Scratch { wavefront, missing, plan, .. } = self.scratch;
        let missing = missing.covers(task.reach(wanted)).then_some(&*missing)?;
        *plan = Some(Plan { kernel: Kernel::Greedy, lane_bits: 32 });
        let (job, mut columns) = (Job { min_score: wanted as i32, ..*task.job }, 0);
        let mut note = |progress: Progress| {
            columns = progress.row;
            true
        };
        match wavefront::align(
            self.lanes,
            (wavefront, penalties),
            (&job, Some(missing)),
            task.letters,
            path,
            &mut note,
        ) {
            Attempt::Settled(found) => Some(found.ok_or(FellShort { columns })),
            Attempt::Declined => None,
        }
    }

    /// Counts the missing words for a loss of up to `most`, and returns the loss that they show.
    fn count_missing(&mut self, task: &Task, likely: i64, most: i64) -> i64 {
        let band = task.reach(task.perfect() - most);
        self.scratch.missing.count(task.job, task.letters, band, task.edit_rate(likely));
        self.scratch.missing.loss_after(0)
    }

    /// The loss that the missing words suggest for these rows.
    fn suggested_loss(&self, task: &Task, rows: Range<usize>) -> f64 {
        self.scratch.missing.likely_edits(rows) * task.edit_loss()
    }

    /// An estimate from the loss that they suggest, scaled by how they did as far as wavefronts got.
    fn estimate_from_words(&self, task: &Task, suggested: f64, seen: Progress) -> f64 {
        let (belief, early) = (BELIEF * task.edit_loss(), self.suggested_loss(task, 0..seen.row));
        let believed = self.scratch.habits.clustering.unwrap_or(CLUSTERING) * belief;
        let clustering = ((seen.loss as f64 + believed) / (early + belief)).clamp(1.0, 2.0);
        // The gaps that the lengths force are partly among those edits.
        let forced = task.forced_loss() as f64;
        (clustering * suggested + forced / 2.0).max(suggested + forced)
    }

    fn learn_clustering(&mut self, task: &Task, suggested: f64, found: Found) {
        let loss = task.perfect() - i64::from(found.end.score) - task.forced_loss() / 2;
        self.scratch.habits.note_clustering((loss as f64 / suggested.max(1.0)).clamp(1.0, 2.0));
    }

    /// Runs strips for a guess at the loss, and for larger ones until one holds.
    #[inline(never)]
    pub(super) fn by_guessing(
        &mut self,
        task: &Task,
        forecast: &Forecast,
        mut path: Option<&mut Path>,
    ) -> Attempt {
        let Some(kind) = task.strips().filter(|&kind| self.picks(kind.kernel(), || true)) else {
            return Attempt::Declined;
        };
        let (job, (m, n), forced) = (task.job, task.size(), self.scratch.preferred.is_some());
        let (perfect, floor, mut least) = (task.perfect(), task.floor(), task.forced_loss());
        // A strip has as many rows as columns anyway, so some more cost little.
        let margin = if forced {
            1
        } else {
            job.scheme.slope() * kind.fitted::<L>(0.0, n).shape::<L>().width as i64 / 6 + 1
        };
        let estimate = match task.has_free_start() {
            true => least,
            false => forecast.loss.unwrap_or(least + m as i64 * job.scheme.slope() / 32).max(least),
        };
        let pass = Self::cost_of_pass(task, kind, estimate + margin, 0);
        if !forced
            && Self::cost_of_proof(task, estimate)
                < Self::cost_of_guessing(task, kind, estimate + margin)
        {
            return Attempt::Declined;
        }
        let mut loss = estimate + (ROUGH_RESERVE * (estimate - least) as f64) as i64 + margin;
        let (mut shown, mut suggested) = (None, 0.0);
        if !task.has_free_start()
            && Self::is_worth_counting(task, if forced { f64::INFINITY } else { pass })
        {
            shown = Some(self.count_missing(task, estimate, COUNTED_REACH * estimate + margin));
            suggested = self.suggested_loss(task, 0..m);
            let estimate = self.estimate_from_words(task, suggested, forecast.seen);
            least = least.max(shown.unwrap_or(0));
            loss = (estimate + FINE_RESERVE * (estimate - least as f64)) as i64 + margin / 2;
            loss = loss.max(least);
        }
        let whole = costs::strips::<L>(job, kind, (m, n), m as f64 * n as f64);
        let plain = task.rival.min(self.plain_cost(task));
        loop {
            let mut wanted = (perfect - loss).max(floor);
            let cost = Self::cost_of_pass(task, kind, loss, shown.unwrap_or(0));
            let greedy_cost = shown
                .map_or(f64::INFINITY, |shown| Self::cost_of_bounded_wavefronts(task, loss, shown));
            if !forced {
                let scouts_first =
                    !task.has_free_start() && cost > SCOUTS_A_PASS * Self::scouting_cost(task);
                if cost > plain || (scouts_first && Self::can_scout(task)) {
                    return Attempt::Declined;
                }
                if cost > WHOLE_TABLE_SHARE * whole && job.band.is_none() {
                    wanted = floor;
                }
            }
            // Near the band's edge, a guess that fails would be wasted.
            if task.meets_band(if forced { wanted } else { (wanted - loss).max(floor) }) {
                return Attempt::Declined;
            }
            let greedy = shown.is_some() && self.picks(Kernel::Greedy, || greedy_cost < cost);
            let outcome = greedy
                .then(|| self.in_bounded_wavefronts(task, wanted, path.as_deref_mut()))
                .flatten();
            let columns = match outcome
                .unwrap_or_else(|| self.in_strips(task, kind, (wanted, shown), path.as_deref_mut()))
            {
                Ok(found) => {
                    if shown.is_some() {
                        self.learn_clustering(task, suggested, found);
                    }
                    return Attempt::Settled(Some(found));
                }
                Err(_) if wanted == floor => return Attempt::Settled(None),
                Err(FellShort { columns }) => columns,
            };
            let expected = match job.mode.free() {
                free if free.target_start => 2.0,
                free => (if free.target_end { m } else { n } as f64 / columns.max(1) as f64)
                    .clamp(1.15, 6.0),
            };
            loss = least + ((loss - least) as f64 * 1.15 * expected) as i64 + margin;
        }
    }

    /// Runs strips for a score that is sure, with the missing words where they are likely to pay.
    pub(super) fn in_sure_strips(
        &mut self,
        task: &Task,
        kind: Kind,
        wanted: i64,
        path: Option<&mut Path>,
    ) -> Option<Found> {
        let ((m, n), loss) = (task.size(), task.perfect() - wanted);
        let (_, share) = MissingWords::best_length(task.reach(wanted), task.edit_rate(loss));
        let saved = Self::cost_of_pass(task, kind, loss, 0)
            - Self::cost_of_pass(
                task,
                kind,
                loss,
                (share * (loss - task.forced_loss()) as f64) as i64,
            );
        let pays = self.scratch.preferred.is_some() || saved > 2.0 * costs::missing_words(m, n);
        let shown = (pays && task.job.scheme.alphabet == Alphabet::Dna)
            .then(|| self.count_missing(task, loss, loss));
        self.in_strips(task, kind, (wanted, shown), path).ok()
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
                let alive = costs::left_alive(task.perfect() - wanted, shown.unwrap_or(0));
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
