//! Splits a list of pairs into groups that fill a vector, and pairs that go alone.

use super::habits::Patience;
use super::task::Task;
use super::{Kernel, Plan, Planner, costs};
use crate::attempt::Attempt;
use crate::batch::{self, Outcome};
use crate::lanes::Lanes;
use crate::scheme::only_bases;
use crate::{Found, Job, Pair, Path};
use std::cmp::Reverse;

/// Takes a pair's index, its result, and its path if one was asked for.
pub type Report<'a> = &'a mut dyn FnMut(usize, Option<Found>, Option<&Path>);

/// Fewer pairs than this with one query are grouped like any others, where that is possible.
const SHARED_QUERY_PAIRS: usize = 256;
/// A group's cells beyond this size are written more slowly than a single pair's are computed.
const MOST_RECORD_BYTES: usize = 32 << 20;

/// A table with fewer cells than this is likely to fit 8-bit lanes.
const SMALL_TABLE: usize = 100_000;

struct Work<'a> {
    job: &'a Job<'a>,
    pairs: &'a [Pair<'a>],
    path: Option<&'a mut Path>,
    report: Report<'a>,
    alone: Vec<usize>,
}

impl<L: Lanes<Score = i8>> Planner<'_, L> {
    pub fn align_many(
        &mut self,
        job: &Job,
        pairs: &[Pair],
        path: Option<&mut Path>,
        report: Report,
    ) {
        let mut work = Work {
            job,
            pairs,
            path,
            report: &mut |index, found, path| report(index, found, path),
            alone: Vec::new(),
        };
        let batches = batch::applies(job) && self.picks(Kernel::Batch, || true);
        let any_letters = job.scheme.base_table(0, false).is_some();
        let mixable =
            |&(query, target): &Pair| any_letters || (only_bases(query) && only_bases(target));
        let can_mix = job.scheme.base_table(0, true).is_some();

        let may_be_similar = job.scheme.has_tight_bounds() && self.scratch.preferred.is_none();
        let mut patience = Patience::default();

        let (mut mixed, mut first) = (Vec::new(), 0);
        for run in pairs.chunk_by(|a, b| std::ptr::eq(a.0, b.0)) {
            let mut shared = Vec::new();
            for (index, pair) in (first..).zip(run) {
                if !batches || pair.0.is_empty() || pair.1.is_empty() {
                    work.alone.push(index);
                } else if may_be_similar && self.settles_alone(&mut work, index, &mut patience) {
                    continue;
                } else if can_mix && run.len() < SHARED_QUERY_PAIRS && mixable(pair) {
                    mixed.push(index);
                } else {
                    shared.push(index);
                }
            }
            self.in_groups(&mut work, shared, true);
            first += run.len();
        }
        self.in_groups(&mut work, mixed, false);

        // In input order, pairs with one query reuse its profile.
        work.alone.sort_unstable();
        for &index in &work.alone {
            let found = self.align(job, pairs[index].0, pairs[index].1, work.path.as_deref_mut());
            (work.report)(index, found, work.path.as_deref());
        }
    }

    fn in_groups(&mut self, work: &mut Work, mut indices: Vec<usize>, one_query: bool) {
        if indices.len() < 2 && self.scratch.preferred.is_none() {
            return work.alone.append(&mut indices);
        }
        // Queries within about 6% of each other count as equally long, and sort by their targets.
        indices.sort_by_cached_key(|&index| {
            let (m, n) = (work.pairs[index].0.len(), work.pairs[index].1.len());
            Reverse(u64::from((m as f32).to_bits() >> 19) << 32 | n as u64)
        });
        if self.fewest_bits() == 8 {
            indices = self.in_lanes(self.lanes, work, &indices, one_query);
        }
        let saturated = self.in_lanes(self.lanes.with::<i16>(), work, &indices, one_query);
        work.alone.extend(saturated);
    }

    /// Aligns sorted pairs in `lanes`, or leaves them to go alone. Returns those that need wider lanes.
    fn in_lanes<W: Lanes>(
        &mut self,
        lanes: W,
        work: &mut Work,
        indices: &[usize],
        one_query: bool,
    ) -> Vec<usize> {
        let grouped = self.choose_groups::<W>(work, indices);
        let (mut wider, mut tried, mut saturated) = (Vec::new(), 0, 0);
        let (mut next, mut pairs) = (0, Vec::with_capacity(W::COUNT));
        while next < indices.len() {
            let group = &indices[next..indices.len().min(next + W::COUNT)];
            if !grouped[next] {
                work.alone.push(group[0]);
                next += 1;
                continue;
            }
            next += group.len();
            // When most pairs saturate, narrow lanes only waste time. Shorter pairs get a new chance.
            if 3 * saturated > 2 * tried && W::BITS == 8 {
                tried += W::COUNT / 16;
                wider.extend(group);
                continue;
            }
            pairs.clear();
            pairs.extend(group.iter().map(|&index| work.pairs[index]));
            self.scratch.plan = Some(Plan { kernel: Kernel::Batch, lane_bits: W::BITS });
            let before = wider.len();
            let mut report = |lane: usize, outcome, path: Option<&Path>| match outcome {
                Outcome::Done(found) => (work.report)(group[lane], found, path),
                Outcome::Saturated => wider.push(group[lane]),
            };
            batch::align(
                lanes,
                &mut self.scratch.batch,
                work.job,
                (&pairs, one_query),
                work.path.as_deref_mut(),
                &mut report,
            );
            (tried, saturated) = (tried / 2 + group.len(), saturated / 2 + wider.len() - before);
        }
        wider
    }

    /// For each position, whether the cheapest way through the rest starts a group there.
    fn choose_groups<W: Lanes>(&self, work: &Work, indices: &[usize]) -> Vec<bool> {
        let (job, tracing, count) = (work.job, work.path.is_some(), indices.len());
        let lengths = |side: fn(&Pair) -> usize| -> Vec<u32> {
            indices.iter().map(|&index| side(&work.pairs[index]) as u32).collect()
        };
        let (rows, columns) = (lengths(|pair| pair.0.len()), lengths(|pair| pair.1.len()));
        let (most_rows, most_columns) =
            (window_maxima(&rows, W::COUNT), window_maxima(&columns, W::COUNT));
        let (mut cheapest, mut grouped) = (vec![0.0; count + 1], vec![false; count]);
        for at in (0..count).rev() {
            let (m, n) = (most_rows[at] as usize, most_columns[at] as usize);
            let together =
                costs::batch::<W>(job, m, n, tracing) + cheapest[count.min(at + W::COUNT)];
            let (query, target) = work.pairs[indices[at]];
            let alone =
                Self::cost_alone(&Task::new(job, query, target), W::BITS) + cheapest[at + 1];
            let fits =
                !tracing || batch::record_bytes::<W>(m, n) <= MOST_RECORD_BYTES.min(job.budget / 2);
            grouped[at] = fits && self.picks(Kernel::Batch, || together < alone);
            cheapest[at] = if grouped[at] { together } else { alone };
        }
        grouped
    }

    /// Offers a pair to the kernels for similar sequences. Returns whether one settled it.
    fn settles_alone(&mut self, work: &mut Work, index: usize, patience: &mut Patience) -> bool {
        let (job, (query, target)) = (work.job, work.pairs[index]);
        let (m, n) = (query.len(), target.len());
        if patience.waits((m, n)) {
            return false;
        }
        let lanes = if m * n < SMALL_TABLE { L::COUNT } else { L::COUNT / 2 }.min(work.pairs.len());
        let rival = costs::batch::<L>(job, m, n, work.path.is_some()) / lanes as f64;
        let task = Task { rival, ..Task::new(job, query, target) };
        let attempt = self.by_similarity(&task, work.path.as_deref_mut());
        patience.note_against_lanes(matches!(attempt, Attempt::Settled(_)));
        let Attempt::Settled(found) = attempt else { return false };
        (work.report)(index, found, work.path.as_deref());
        true
    }
}

/// The maximum of the `width` values from each position on, for a width that is a power of two.
fn window_maxima(values: &[u32], width: usize) -> Vec<u32> {
    let mut maxima = values.to_vec();
    for reach in (0..width.ilog2()).map(|level| 1 << level) {
        for at in 0..maxima.len().saturating_sub(reach) {
            maxima[at] = maxima[at].max(maxima[at + reach]);
        }
    }
    maxima
}
