//! The exact shortcut: narrow passes find a real alignment, and its score rules out most cells.

use super::exact::{EXACT_SHARE, Knowledge};
use super::task::Task;
use super::{Kernel, Planner, SCOUT_LANES, Scratch, costs, in_lanes};
use crate::attempt::{Attempt, settle};
use crate::diagonal::{self, Cells, Pass, Scouted};
use crate::lanes::Lanes;
use crate::letters::Alphabet;
use crate::strips::Kind;
use crate::words::Chain;
use crate::{Mode, Path};

/// The loss of a pair up to this long may well be a third of its estimate.
const ROUGHLY_KNOWN: f64 = 1500.0;
/// The shares of the plain kernel's time that a narrow pass may take: at most, and on sequences
/// that look unrelated.
const SCOUT_SHARE: f64 = 0.3;
const PATIENT_SHARE: f64 = 0.12;
/// A further search for a better score is tried while it costs under this share of the exact pass.
const RETRY_SHARE: f64 = 0.07;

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
                .then(|| (lanes, costs::proof::<L>(task.job, (m, n), lanes) * (1.0 + risk)))
        });
        plans.filter(|_| task.job.mode == Mode::GLOBAL).min_by(|a, b| a.1.total_cmp(&b.1))
    }

    pub(super) fn cost_of_proof(task: &Task, loss: i64) -> f64 {
        Self::plan_proof(task, loss).map_or(f64::INFINITY, |(_, cost)| cost)
    }

    /// `loss` is an estimate. The task's rival is the whole table at worst.
    #[inline(never)]
    pub(super) fn shortcut(&mut self, task: &Task, loss: i64, path: Option<&mut Path>) -> Attempt {
        let (job, plain) = (task.job, task.rival);
        let kind = task.strips().filter(|kind| self.picks(kind.kernel(), || true));
        let wanted = match self.scratch.preferred {
            Some(plan) => plan.kernel == Kernel::Shortcut || kind.is_some() || self.forces_words(),
            None => job.scheme.has_tight_bounds(),
        };
        if !wanted || !Self::can_scout(task) {
            return Attempt::Declined;
        }
        let proof = Self::plan_proof(task, loss).filter(|&(_, cost)| cost < plain);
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
        let attempt = self.scout_and_solve(task, kind, prove, &mut known, path);
        self.scratch.bands = known.bands;
        attempt
    }

    /// `prove` has the lanes of a first pass that may settle the job.
    fn scout_and_solve(
        &mut self,
        task: &Task,
        kind: Option<Kind>,
        prove: Option<usize>,
        known: &mut Knowledge,
        mut path: Option<&mut Path>,
    ) -> Attempt {
        let (job, (m, n), forced) = (task.job, task.size(), self.scratch.preferred.is_some());
        let (global, plain) = (job.mode == Mode::GLOBAL, task.rival);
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
        let chain = has_hits.then(|| self.scratch.words.chain(job, m, n)).flatten();
        if let Some(chain) = chain.filter(|_| task.has_free_start())
            && let Some(found) =
                self.along_chain(task, chain, &mut known.bands, path.as_deref_mut())
        {
            return Attempt::Settled(Some(found));
        }
        let guided = chain.is_some_and(|chain| self.follow_hits(task, kind, chain, known));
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

        let walked = chain.filter(|_| path.is_some()).map_or(0, |chain| chain.rows);
        let plain = self.rival_given(task, known.at_least, walked);
        let cost = self.exact_cost(task, kind, known);
        if cost < EXACT_SHARE * plain {
            self.scratch.saved -= cost / EXACT_SHARE;
            settle!(self.exact_passes(task, kind, known, path));
        }
        Attempt::Declined
    }

    fn follow_best_cells(&mut self, task: &Task, pass: Pass, path: Option<&mut Path>) -> Scouted {
        self.scratch.saved -= costs::proof::<L>(task.job, task.size(), pass.width);
        // The traceback of a proven pass looks a little beyond its windows.
        let bits = self.diagonal_bits(task.job, task.size(), pass.width + 4 * SCOUT_LANES);
        in_lanes!(self, Kernel::Shortcut, bits, [i16, i32], lanes => {
            diagonal::scout(lanes, &mut self.scratch.diagonal, task.job, pass, task.letters, path)
        })
    }

    /// Raises the known score by a narrow pass along a chain of hits. Returns whether that was worth it.
    fn follow_hits(
        &mut self,
        task: &Task,
        kind: Option<Kind>,
        chain: Chain,
        known: &mut Knowledge,
    ) -> bool {
        let (job, (m, n), plain) = (task.job, task.size(), task.rival);
        if Self::scouting_cost(task) > RETRY_SHARE * plain {
            let hoped_for = (chain.rows + chain.rows / 8) as i64 * i64::from(job.scheme.best);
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
}
