//! The exact shortcut: narrow passes find a real alignment, and its score rules out most cells.

use super::task::Task;
use super::{Kernel, Planner, Scratch, cells_across, costs, in_lanes};
use crate::attempt::{Attempt, settle};
use crate::diagonal::{self, Cells, Pass, Scouted};
use crate::lanes::Lanes;
use crate::letters::Alphabet;
use crate::strips::Kind;
use crate::{Band, Found, Job, Mode, Path};

/// The lanes of the first narrow pass.
const SCOUT_LANES: usize = 64;
/// The loss of a pair up to this long may well be a third of its estimate.
const ROUGHLY_KNOWN: f64 = 1500.0;
/// The shares of the plain kernel's time that a narrow pass may take: at most, and on sequences
/// that look unrelated.
const SCOUT_SHARE: f64 = 0.3;
const PATIENT_SHARE: f64 = 0.12;
/// A further search for a better score is tried while it costs under this share of the exact pass.
const RETRY_SHARE: f64 = 0.07;
/// The exact pass runs slower than estimated along the borders, so it must win by a margin.
const EXACT_SHARE: f64 = 0.8;
/// Under this share of a perfect score, the exact pass is too wide to gain from a cheaper walk back.
const WHOLE_LENGTH_SHARE: f64 = 0.65;

/// What is known of the optimum: a score that it has, and bands of which one holds it.
struct Knowledge {
    at_least: i64,
    bands: Vec<Band>,
}

impl<L: Lanes<Score = i8>> Planner<'_, L> {
    pub(super) fn can_scout(task: &Task) -> bool {
        let scheme = task.job.scheme;
        scheme.slope() > 0 && (task.job.mode == Mode::GLOBAL || scheme.alphabet == Alphabet::Dna)
    }

    pub(super) fn scouting_cost(task: &Task) -> f64 {
        let (m, n) = task.size();
        let lines = if task.job.mode == Mode::GLOBAL { m + n } else { 2 * m.min(n) };
        costs::diagonal::<L>(task.job, lines, SCOUT_LANES, 16)
    }

    /// The lanes and cost of a narrow pass that may well prove itself for an alignment with this loss.
    fn plan_proof(task: &Task, loss: i64) -> Option<(usize, f64)> {
        // The estimate is rough, so a reach as wide as the window makes a proof less likely.
        let (reach, (m, n)) = (task.reach(task.perfect() - loss).width() as f64, task.size());
        // The longer the pair, the more of it the estimate has seen.
        let most_filled = 1.0 + 2.0 * (ROUGHLY_KNOWN / m as f64).min(1.0);
        let plans = [SCOUT_LANES / 2, SCOUT_LANES].into_iter().filter_map(|lanes| {
            let filled = reach / (2 * lanes) as f64;
            // A pass that fails still spares the next one its guesswork.
            let risk = (filled.powi(3) / 3.0).min(0.6) * (SCOUT_LANES / lanes).pow(2) as f64;
            (filled < most_filled)
                .then(|| (lanes, costs::diagonal::<L>(task.job, m + n, lanes, 16) * (1.0 + risk)))
        });
        plans.filter(|_| task.job.mode == Mode::GLOBAL).min_by(|a, b| a.1.total_cmp(&b.1))
    }

    pub(super) fn cost_of_proof(task: &Task, loss: i64) -> f64 {
        Self::plan_proof(task, loss).map_or(f64::INFINITY, |(_, cost)| cost)
    }

    /// `loss` is an estimate.
    #[inline(never)]
    pub(super) fn shortcut(
        &mut self,
        task: &Task,
        loss: Option<i64>,
        path: Option<&mut Path>,
    ) -> Attempt {
        let (job, forced) = (task.job, self.scratch.preferred.is_some());
        let kind = task.strips().filter(|kind| self.picks(kind.kernel(), || true));
        let wanted = match self.scratch.preferred {
            Some(plan) => plan.kernel == Kernel::Shortcut || kind.is_some(),
            None => job.scheme.has_tight_bounds(),
        };
        if !wanted || !Self::can_scout(task) {
            return Attempt::Declined;
        }
        let plain = if forced { f64::INFINITY } else { task.rival.min(self.plain_cost(task)) };
        let proof =
            loss.and_then(|loss| Self::plan_proof(task, loss)).filter(|&(_, cost)| cost < plain);
        if proof.is_none() && Self::scouting_cost(task) > SCOUT_SHARE * plain {
            return Attempt::Declined;
        }

        // Without strips, or with a band, nothing is quicker than a narrow pass that proves itself.
        let prove = proof
            .map(|(lanes, _)| lanes)
            .or((kind.is_none() || job.band.is_some()).then_some(SCOUT_LANES));
        let mut bands = std::mem::take(&mut self.scratch.bands);
        bands.clear();
        bands.push(task.band());
        let mut known = Knowledge { at_least: task.floor(), bands };
        let attempt = self.scout_and_solve(task, (kind, plain), prove, &mut known, path);
        self.scratch.bands = known.bands;
        attempt
    }

    /// `prove` has the lanes of a first pass that may settle the job.
    fn scout_and_solve(
        &mut self,
        task: &Task,
        (kind, plain): (Option<Kind>, f64),
        prove: Option<usize>,
        known: &mut Knowledge,
        mut path: Option<&mut Path>,
    ) -> Attempt {
        let (job, (m, n), forced) = (task.job, task.size(), self.scratch.preferred.is_some());
        let global = job.mode == Mode::GLOBAL;
        let mut width = SCOUT_LANES / 4;
        if let Some(lanes) = prove.filter(|_| global) {
            width = SCOUT_LANES;
            let impatient = Self::scouting_cost(task) > PATIENT_SHARE * plain;
            match self.follow_best_cells(
                task,
                Pass { width: lanes, prove: true, impatient },
                path.as_deref_mut(),
            ) {
                Scouted::Proven(found) => return Attempt::Settled(found),
                Scouted::Unrelated => return Attempt::Declined,
                Scouted::AtLeast(score) => known.at_least = known.at_least.max(score),
            }
        }

        let affordable = |this: &Self, known: &Knowledge| {
            RETRY_SHARE * plain.min(this.exact_cost(task, kind, known))
        };
        let words = costs::words(m, n)
            + if width == SCOUT_LANES { 4.0 * Self::scouting_cost(task) } else { 0.0 };
        let has_hits = job.scheme.alphabet == Alphabet::Dna
            && (forced || words < affordable(self, known))
            && self.scratch.words.find(job, task.letters);
        let guided = has_hits && self.follow_hits(task, kind, plain, known);
        if global && !guided {
            // A wider pass finds longer gaps.
            for width in std::iter::successors(Some(4 * width), |width| Some(4 * width)) {
                if width > SCOUT_LANES
                    && costs::diagonal::<L>(job, m + n, width, 16) > affordable(self, known)
                {
                    break;
                }
                let pass = Pass { width, prove: false, impatient: false };
                if let Scouted::AtLeast(score) = self.follow_best_cells(task, pass, None) {
                    known.at_least = known.at_least.max(score);
                }
            }
        }
        if has_hits && task.has_free_start() {
            let worth_a_second_look = forced || 2.0 * words < affordable(self, known);
            self.scratch.words.bands(
                job,
                task.letters,
                known.at_least,
                worth_a_second_look,
                &mut known.bands,
            );
        }

        let retracing = if path.is_some() { Self::retraced_share(task, known) } else { 0.0 };
        if self.exact_cost(task, kind, known) < EXACT_SHARE * plain * (1.0 + retracing) {
            settle!(self.exact_passes(task, kind, known, path));
        }
        Attempt::Declined
    }

    /// How much of a whole table the walk back computes again, if the table outgrows the budget.
    /// It skips only long runs of matches, and the columns beside the alignment.
    fn retraced_share(task: &Task, known: &Knowledge) -> f64 {
        let (job, (m, n)) = (task.job, task.size());
        let is_kept = m.saturating_mul(n) <= job.budget / size_of::<i16>();
        if is_kept || job.band.is_some() || task.strips().is_some() {
            return 0.0;
        }
        let pairs = known.at_least as f64 / f64::from(job.scheme.best.max(1));
        if pairs < WHOLE_LENGTH_SHARE * m.min(n) as f64 { 0.0 } else { (pairs / n as f64).min(1.0) }
    }

    fn follow_best_cells(&mut self, task: &Task, pass: Pass, path: Option<&mut Path>) -> Scouted {
        // The traceback of a proven pass looks a little beyond its windows.
        let bits = self.diagonal_bits(task.job, task.size(), pass.width + 4 * SCOUT_LANES);
        in_lanes!(self, Kernel::Shortcut, bits, [i16, i32], lanes => {
            diagonal::scout(lanes, &mut self.scratch.diagonal, task.job, pass, task.letters, path)
        })
    }

    /// Raises the known score by a narrow pass along a chain of hits. Returns whether there was one.
    fn follow_hits(
        &mut self,
        task: &Task,
        kind: Option<Kind>,
        plain: f64,
        known: &mut Knowledge,
    ) -> bool {
        let (job, (m, n)) = (task.job, task.size());
        let Some(span) = self.scratch.words.chain(job, m, n) else { return false };
        if Self::scouting_cost(task) > RETRY_SHARE * plain {
            let hoped_for = (span + span / 8) as i64 * i64::from(job.scheme.best);
            if self.pass_cost(task, kind, task.band(), hoped_for.min(task.perfect()))
                > EXACT_SHARE * plain
            {
                return false;
            }
        }
        let stray = self.scratch.words.guide().widest_stray() as usize;
        let bits = self.diagonal_bits(job, (m, n), stray + 4 * SCOUT_LANES);
        let found = in_lanes!(self, Kernel::Shortcut, bits, [i16, i32], lanes => {
            let Scratch { words, diagonal, .. } = self.scratch;
            diagonal::align(lanes, diagonal, job, Cells::Near(words.guide()), task.letters, None)
        });
        known.at_least =
            found.map_or(known.at_least, |found| known.at_least.max(found.end.score.into()));
        true
    }

    fn exact_cost(&self, task: &Task, kind: Option<Kind>, known: &Knowledge) -> f64 {
        known.bands.iter().map(|&band| self.pass_cost(task, kind, band, known.at_least)).sum()
    }

    fn pass_cost(&self, task: &Task, kind: Option<Kind>, band: Band, at_least: i64) -> f64 {
        self.plan_pass(task, kind, band, at_least).0
    }

    /// The cost of an exact pass, and the strips that it uses, if any.
    fn plan_pass(
        &self,
        task: &Task,
        kind: Option<Kind>,
        band: Band,
        at_least: i64,
    ) -> (f64, Option<Kind>) {
        let ((m, n), reach) = (task.size(), task.reach(at_least));
        let band = band.meet(reach);
        let (job, cells) = (Job { band: Some(band), ..*task.job }, task.live_cells(band, at_least));
        let columns = ((n as i64).min(m as i64 - band.low) - (-band.high).max(0)).max(1) as usize;

        let bits = self.diagonal_bits(task.job, (m, n), cells_across(&job, m, n));
        let lines = m.min(columns + band.width() as usize) + columns;
        let across = (cells / lines as f64) as usize + SCOUT_LANES / 4;
        let diagonal = costs::diagonal::<L>(&job, lines, across, bits as usize);
        let kind = kind.filter(|_| !task.meets_band(at_least));
        let strips =
            kind.map_or(f64::INFINITY, |kind| costs::strips::<L>(&job, kind, (m, columns), cells));
        match kind.filter(|kind| self.picks(kind.kernel(), || strips < diagonal)) {
            // A bound never slows them down, so they need no margin.
            Some(kind) => (EXACT_SHARE * strips, Some(kind)),
            None => (diagonal, None),
        }
    }

    /// The best result of all the bands.
    fn exact_passes(
        &mut self,
        task: &Task,
        kind: Option<Kind>,
        known: &Knowledge,
        path: Option<&mut Path>,
    ) -> Attempt {
        let (mut at_least, mut bands) = (known.at_least, &known.bands[..]);
        if bands.len() > 1 {
            let mut best: Option<(Found, usize)> = None;
            for (index, &band) in bands.iter().enumerate() {
                let Some(found) = self.exact_pass(task, kind, band, at_least, None) else {
                    continue;
                };
                at_least = found.end.score.into();
                // Only the band that holds an end is sure to hold all the best paths to it.
                let own = band.contains(found.end.query as i64 - found.end.target as i64);
                if own && best.is_none_or(|(best, _)| found.end.beats(&best.end)) {
                    best = Some((found, index));
                }
            }
            match best {
                Some((_, index)) if path.is_some() => bands = &bands[index..=index],
                _ => return Attempt::Settled(best.map(|(found, _)| found)),
            }
        }
        Attempt::Settled(
            bands.first().and_then(|&band| self.exact_pass(task, kind, band, at_least, path)),
        )
    }

    /// The best alignment in `band`, or a better one near it, if that scores `at_least`.
    fn exact_pass(
        &mut self,
        task: &Task,
        kind: Option<Kind>,
        band: Band,
        at_least: i64,
        path: Option<&mut Path>,
    ) -> Option<Found> {
        let ((m, n), [query, target], band) =
            (task.size(), task.letters, band.meet(task.reach(at_least)));
        let job = Job { band: Some(band), ..*task.job };
        if !job.has_path(m, n) {
            return None;
        }
        if let (_, Some(kind)) = self.plan_pass(task, kind, band, at_least) {
            // They know no band, but a free end lets them leave out the columns beyond it.
            let free = job.mode.free();
            let first =
                if free.target_start { (-band.high).clamp(0, n as i64 - 1) as usize } else { 0 };
            let end = if free.target_end {
                (m as i64 - band.low).clamp(first as i64 + 1, n as i64) as usize
            } else {
                n
            };
            let part = Task { letters: [query, &target[first..end]], ..*task };
            return self
                .in_sure_strips(&part, kind, at_least, path)
                .map(|found| found.shifted(first));
        }
        let bits = self.diagonal_bits(task.job, (m, n), cells_across(&job, m, n) + 2 * SCOUT_LANES);
        in_lanes!(self, Kernel::Shortcut, bits, [i16, i32], lanes => {
            diagonal::align(lanes, &mut self.scratch.diagonal, task.job, Cells::Reaching(at_least, band), task.letters, path)
        })
    }
}
