//! Many pairs in one call.

use crate::aligner::{Aligner, with};
use crate::input::{Checked, Sequence, sequences, slots};
use crate::results::{Alignment, Score};
use crate::status::{Outcome, Status};
use lanealign::Batch;
use lanealign::frontend::gather;

/// The sequences of a batch: pair by pair, or every query against every target.
enum Work<'a> {
    Pairs(Vec<(&'a Checked, &'a Checked)>),
    All(&'a [Checked], &'a [Checked]),
}

impl Work<'_> {
    /// Both lists must be as `sequences` asks.
    unsafe fn pairs(
        queries: *const Sequence,
        targets: *const Sequence,
        count: usize,
    ) -> Outcome<Self> {
        // SAFETY: upheld by the caller.
        let (queries, targets) = unsafe {
            (sequences(queries, count, "queries")?, sequences(targets, count, "targets")?)
        };
        Ok(Self::Pairs(gather(queries.iter().zip(targets))?))
    }

    /// Both lists must be as `sequences` asks.
    unsafe fn all(
        queries: *const Sequence,
        m: usize,
        targets: *const Sequence,
        n: usize,
    ) -> Outcome<Self> {
        // SAFETY: upheld by the caller.
        unsafe {
            Ok(Self::All(sequences(queries, m, "queries")?, sequences(targets, n, "targets")?))
        }
    }

    fn count(&self) -> usize {
        match self {
            Self::Pairs(pairs) => pairs.len(),
            Self::All(queries, targets) => queries.len().saturating_mul(targets.len()),
        }
    }

    /// `scores` must be null or have room for every pair.
    unsafe fn score(self, aligner: &mut Aligner, scores: *mut Score) -> Outcome {
        // SAFETY: upheld by the caller.
        let slots = unsafe { slots(scores, self.count(), "scores") }?;
        aligner.batch.set_options(aligner.single.options())?;
        let batch: &Batch = &aligner.batch;
        let found = aligner.pool.run(|| match &self {
            Self::Pairs(pairs) => batch.score_pairs(pairs),
            Self::All(queries, targets) => batch.score_all(queries, targets),
        })??;
        for (slot, score) in slots.iter_mut().zip(found) {
            slot.write(score.into());
        }
        Ok(())
    }

    /// `alignments` must be null or have room for every pair.
    unsafe fn align(self, aligner: &mut Aligner, alignments: *mut *const Alignment) -> Outcome {
        // SAFETY: upheld by the caller.
        let slots = unsafe { slots(alignments, self.count(), "alignments") }?;
        let Aligner { single, batch, pool, kept, .. } = aligner;
        batch.set_options(single.options())?;
        // Converted on the pool too, where freeing what it allocated is cheapest.
        pool.run(|| {
            let found = match &self {
                Self::Pairs(pairs) => batch.align_pairs(pairs),
                Self::All(queries, targets) => batch.align_all(queries, targets),
            };
            found.and_then(|found| kept.replace(found))
        })??;
        for (index, slot) in slots.iter_mut().enumerate() {
            slot.write(kept.pointer(index));
        }
        Ok(())
    }
}

/// Scores `queries[i]` against `targets[i]` into `scores[i]`, for each `i` below `count`.
///
/// A batch gives each pair the result of a single call, and is fastest with thousands of pairs.
/// If a pair is refused, the message names it and nothing is written.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lanealign_score_pairs(
    aligner: Option<&mut Aligner>,
    queries: *const Sequence,
    targets: *const Sequence,
    count: usize,
    scores: *mut Score,
) -> Status {
    // SAFETY: the caller passes `count` items in each array, or null.
    with(aligner, |aligner| unsafe { Work::pairs(queries, targets, count)?.score(aligner, scores) })
}

/// As lanealign_score_pairs, with an alignment or null for each pair.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lanealign_align_pairs(
    aligner: Option<&mut Aligner>,
    queries: *const Sequence,
    targets: *const Sequence,
    count: usize,
    alignments: *mut *const Alignment,
) -> Status {
    // SAFETY: the caller passes `count` items in each array, or null.
    with(aligner, |aligner| unsafe {
        Work::pairs(queries, targets, count)?.align(aligner, alignments)
    })
}

/// Scores every query against every target, into `scores[query * target_count + target]`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lanealign_score_all(
    aligner: Option<&mut Aligner>,
    queries: *const Sequence,
    query_count: usize,
    targets: *const Sequence,
    target_count: usize,
    scores: *mut Score,
) -> Status {
    // SAFETY: the caller passes lists of these counts and room for their product, or null.
    with(aligner, |aligner| unsafe {
        Work::all(queries, query_count, targets, target_count)?.score(aligner, scores)
    })
}

/// As lanealign_score_all, with an alignment or null for each pair.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lanealign_align_all(
    aligner: Option<&mut Aligner>,
    queries: *const Sequence,
    query_count: usize,
    targets: *const Sequence,
    target_count: usize,
    alignments: *mut *const Alignment,
) -> Status {
    // SAFETY: the caller passes lists of these counts and room for their product, or null.
    with(aligner, |aligner| unsafe {
        Work::all(queries, query_count, targets, target_count)?.align(aligner, alignments)
    })
}
