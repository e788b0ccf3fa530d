//! Cuts a batch into pieces, so that an interrupted one stops soon.

use crate::background::Abandoned;
use crate::explain;
use crate::sequence::Sequences;
use lanealign::{Alignment, Batch, Error, Options};
use rayon::prelude::*;
use std::ops::Range;

/// The cells of a piece: about a second's work, and enough pairs to keep the lanes full.
const PIECE: u64 = 40_000_000_000;
/// The target letters of a piece of all against all.
const BLOCK: u64 = 1 << 24;
/// What any pair costs besides its table, in cells.
const OVERHEAD: u64 = 2000;

/// Roughly the most cells that a pair of these lengths can take.
pub fn cells(options: &Options, m: usize, n: usize) -> u64 {
    let (short, long) = (m.min(n) as u64, m.max(n) as u64);
    let reach = if options.ungapped { Some(0) } else { options.band.or(options.xdrop) };
    let skew = if options.mode == lanealign::Mode::Extend { 0 } else { long - short };
    let width = reach.map_or(long, |reach| long.min(2 * u64::from(reach) + skew + 1));
    short.saturating_mul(width).saturating_add(OVERHEAD)
}

type Pair<'a> = (&'a &'a [u8], &'a &'a [u8]);

/// What a batch gives for each pair.
pub trait Answer: Send + Sized + 'static {
    fn of_pairs(batch: &Batch, pairs: &[Pair]) -> lanealign::Result<Vec<Option<Self>>>;
    fn of_all(
        batch: &Batch,
        queries: &[&[u8]],
        targets: &[&[u8]],
    ) -> lanealign::Result<Vec<Option<Self>>>;
}

impl Answer for i32 {
    fn of_pairs(batch: &Batch, pairs: &[Pair]) -> lanealign::Result<Vec<Option<Self>>> {
        batch.score_pairs(pairs)
    }

    fn of_all(
        batch: &Batch,
        queries: &[&[u8]],
        targets: &[&[u8]],
    ) -> lanealign::Result<Vec<Option<Self>>> {
        batch.score_all(queries, targets)
    }
}

impl Answer for Alignment {
    fn of_pairs(batch: &Batch, pairs: &[Pair]) -> lanealign::Result<Vec<Option<Self>>> {
        batch.align_pairs(pairs)
    }

    fn of_all(
        batch: &Batch,
        queries: &[&[u8]],
        targets: &[&[u8]],
    ) -> lanealign::Result<Vec<Option<Self>>> {
        batch.align_all(queries, targets)
    }
}

pub struct Work {
    pub queries: Sequences,
    pub targets: Sequences,
    pub paired: bool,
    /// The places of the first query and target in the caller's whole lists, for messages.
    pub origin: (usize, usize),
}

type Answers<A> = Result<Vec<Option<A>>, String>;

impl Work {
    pub fn shape(&self) -> (usize, usize) {
        (self.queries.letters().len(), self.targets.letters().len())
    }

    pub fn count(&self) -> usize {
        let (m, n) = self.shape();
        if self.paired { m } else { m.saturating_mul(n) }
    }

    /// Whether the pairs' tables have at least `least` cells in all.
    pub fn has_cells(&self, options: &Options, least: u64) -> bool {
        let (queries, targets) = (self.queries.letters(), self.targets.letters());
        let mut total = 0u64;
        (0..self.count()).any(|index| {
            let (i, j) = self.place(index);
            total = total.saturating_add(cells(options, queries[i].len(), targets[j].len()));
            total >= least
        })
    }

    /// The query and the target of the result at `index`.
    pub fn place(&self, index: usize) -> (usize, usize) {
        let (_, n) = self.shape();
        if self.paired { (index, index) } else { (index / n, index % n) }
    }

    /// The results in order, or why the batch is refused. Once abandoned it gives nothing of use.
    pub fn run<A: Answer>(&self, batch: &Batch, abandoned: &Abandoned) -> Answers<A> {
        let (queries, targets) = (self.queries.letters(), self.targets.letters());
        let options = batch.options();
        if self.paired {
            let pairs: Vec<_> = queries.iter().zip(targets).collect();
            let pieces = cut(&pairs, PIECE, |(q, t)| cells(options, q.len(), t.len()));
            return each(pieces, abandoned, |piece| {
                let place = |index| (piece.start + index, piece.start + index);
                A::of_pairs(batch, &pairs[piece.clone()])
                    .map_err(|error| self.message(error, place))
            });
        }

        let mut blocks = Vec::new();
        for block in cut(targets, BLOCK, |target| target.len() as u64) {
            let (targets, n) = (&targets[block.clone()], block.len());
            let mean = targets.iter().map(|target| target.len()).sum::<usize>() / n;
            let row = |query: &&[u8]| cells(options, query.len(), mean).saturating_mul(n as u64);
            let answers = each(cut(queries, PIECE, row), abandoned, |piece| {
                let place = |index| (piece.start + index / n, block.start + index % n);
                A::of_all(batch, &queries[piece.clone()], targets)
                    .map_err(|error| self.message(error, place))
            })?;
            blocks.push((answers.into_iter(), n));
        }
        let mut rows = Vec::with_capacity(blocks.iter().map(|(answers, _)| answers.len()).sum());
        for _ in queries {
            blocks.iter_mut().for_each(|(answers, n)| rows.extend(answers.take(*n)));
        }
        Ok(rows)
    }

    fn message(&self, error: Error, place: impl Fn(usize) -> (usize, usize)) -> String {
        let Error::InPair { index, cause, .. } = &error else { return explain(&error) };
        let (i, j) = place(*index);
        format!(
            "queries[{}] against targets[{}]: {}",
            self.origin.0 + i,
            self.origin.1 + j,
            explain(cause)
        )
    }
}

/// Runs of items whose sizes add up to at most `limit`, or that hold a single item.
fn cut<T>(items: &[T], limit: u64, size: impl Fn(&T) -> u64) -> Vec<Range<usize>> {
    let (mut pieces, mut start, mut total) = (Vec::new(), 0, 0u64);
    for (index, size) in items.iter().map(size).enumerate() {
        total = total.saturating_add(size);
        if total > limit && index > start {
            pieces.push(start..index);
            (start, total) = (index, size);
        }
    }
    pieces.extend((start < items.len()).then_some(start..items.len()));
    pieces
}

/// Runs the pieces side by side, so that no thread idles at the end of each.
fn each<A: Answer>(
    pieces: Vec<Range<usize>>,
    abandoned: &Abandoned,
    run: impl Fn(Range<usize>) -> Answers<A> + Sync,
) -> Answers<A> {
    let unless_abandoned = |piece| if abandoned.is_set() { Ok(Vec::new()) } else { run(piece) };
    let done: Vec<_> = pieces.into_par_iter().with_max_len(1).map(unless_abandoned).collect();
    let mut done = done.into_iter();
    let first = done.next().unwrap_or(Ok(Vec::new()))?;
    done.try_fold(first, |mut all, piece| {
        all.append(&mut piece?);
        Ok(all)
    })
}
