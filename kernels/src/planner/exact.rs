//! The exact passes of the shortcut, over the cells that can reach a score which is known to be there.

use super::task::Task;
use super::{Kernel, Planner, SCOUT_LANES, Scratch, cells_across, costs, in_lanes};
use crate::attempt::Attempt;
use crate::diagonal::{self, Cells};
use crate::lanes::Lanes;
use crate::letters::Alphabet;
use crate::strips::Kind;
use crate::{Band, Found, Job, Path};

/// An exact pass runs slower than estimated along the borders, so it must win by a margin.
pub const EXACT_SHARE: f64 = 0.8;
/// Where a path may leave out query letters, the borders stay alive for longer.
const FREE_END_SURCHARGE: f64 = 1.2;

/// What is known of the optimum: a score that it has, and bands of which one holds it.
pub struct Knowledge {
    pub at_least: i64,
    pub bands: Vec<Band>,
}

/// How to compute the cells of a band that can reach a score.
struct ExactPass {
    cost: f64,
    /// Without strips, it takes anti-diagonals.
    strips: Option<Kind>,
    counts_words: bool,
}

impl<L: Lanes<Score = i8>> Planner<'_, L> {
    pub(super) fn exact_cost(&self, task: &Task, kind: Option<Kind>, known: &Knowledge) -> f64 {
        known.bands.iter().map(|&band| self.pass_cost(task, kind, band, known.at_least)).sum()
    }

    pub(super) fn pass_cost(
        &self,
        task: &Task,
        kind: Option<Kind>,
        band: Band,
        at_least: i64,
    ) -> f64 {
        self.plan_pass(task, kind, band, at_least).cost
    }

    fn plan_pass(&self, task: &Task, kind: Option<Kind>, band: Band, at_least: i64) -> ExactPass {
        let ((m, n), reach) = (task.size(), task.reach(at_least));
        let band = band.meet(reach);
        let (job, cells) = (Job { band: Some(band), ..*task.job }, task.live_cells(band, at_least));
        let columns = ((n as i64).min(m as i64 - band.low) - (-band.high).max(0)).max(1) as usize;
        let bits = self.diagonal_bits(task.job, (m, n), cells_across(&job, m, n));
        let lines = m.min(columns + band.width() as usize) + columns;
        let kind = kind.filter(|_| !task.meets_band(at_least));
        let surcharge = if job.mode.spans_query() { 1.0 } else { FREE_END_SURCHARGE };

        let for_cells = |cells: f64| {
            let across = (cells / lines as f64) as usize + SCOUT_LANES / 4;
            let diagonal = costs::diagonal::<L>(&job, lines, across, bits as usize) * surcharge;
            let in_strips =
                kind.map(|kind| (kind, costs::strips::<L>(&job, kind, (m, columns), cells)));
            match in_strips.filter(|&(kind, cost)| self.picks(kind.kernel(), || cost < diagonal)) {
                // A bound never slows them down, so they need no margin.
                Some((kind, cost)) => {
                    ExactPass { cost: EXACT_SHARE * cost, strips: Some(kind), counts_words: false }
                }
                None => ExactPass { cost: diagonal, strips: None, counts_words: false },
            }
        };
        let (plain, counting) = (for_cells(cells), costs::missing_words(m, columns));
        if job.scheme.alphabet != Alphabet::Dna
            || (self.scratch.preferred.is_none() && plain.cost < 2.0 * counting)
        {
            return plain;
        }
        let loss = task.perfect() - at_least;
        let bounded =
            for_cells(cells * costs::left_alive(&job, loss, task.likely_shown(band, loss)));
        let bounded = ExactPass { cost: bounded.cost + counting, counts_words: true, ..bounded };
        if self.scratch.preferred.map_or(bounded.cost < plain.cost, |plan| plan.lane_bits == 8) {
            bounded
        } else {
            plain
        }
    }

    /// The best result of all the bands.
    pub(super) fn exact_passes(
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
        let ExactPass { strips, counts_words, .. } = self.plan_pass(task, kind, band, at_least);
        let loss = task.perfect() - at_least;
        if let Some(kind) = strips {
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
            let shown = counts_words.then(|| self.count_missing(&part, part.reach(at_least), loss));
            return self
                .in_strips(&part, kind, (at_least, shown), path)
                .ok()
                .map(|found| found.shifted(first));
        }
        let bits = self.diagonal_bits(task.job, (m, n), cells_across(&job, m, n) + 2 * SCOUT_LANES);
        if counts_words {
            self.count_missing(task, band, loss);
        }
        in_lanes!(self, Kernel::Shortcut, bits, [i16, i32], lanes => {
            let Scratch { diagonal, missing, .. } = self.scratch;
            let cells = Cells::Reaching(at_least, band, counts_words.then_some(missing));
            diagonal::align(lanes, diagonal, task.job, cells, task.letters, path)
        })
    }
}
