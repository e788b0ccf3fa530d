//! Aligns many pairs at once, on rayon.

mod best;
mod chunks;
pub(crate) mod finder;
mod worker;

pub use best::{BestScore, Selection};
pub use chunks::stays_on_calling_thread;
pub use finder::Occurrence;

use crate::frontend::{gather, with_room};
use crate::{Aligner, Alignment, Backend, Error, Options, Result, Strand, interrupt};
use finder::{Finder, Request};
use lanealign_kernels::memory::guard;
use rayon::prelude::*;
use std::cmp::Reverse;
use std::fmt;
use std::ops::Range;
use std::sync::{Mutex, MutexGuard, PoisonError, TryLockError};
use worker::{Answer, Refusal, Worker};

/// Every query meets this many targets, while they are in the cache, before any meets the next.
const TILE: usize = 512;

/// Aligns many pairs at once: one pair in each vector lane where that pays, on the threads of the
/// caller's rayon pool (see [`rayon::ThreadPool::install`]).
///
/// Each result is exactly what [`Aligner`] gives for that pair. If pairs are refused, the error is
/// [`Error::InPair`] for the first of them. Give it hundreds of pairs a call, or more.
///
/// ```
/// use lanealign::{Batch, Options};
///
/// let batch = Batch::new(Options::default())?;
/// assert_eq!(batch.score_pairs(&[("ACGT", "ACGT"), ("ACGT", "CG")])?, [Some(8), Some(4)]);
/// assert_eq!(batch.score_all(&["ACGT"], &["ACG", "T"])?, [Some(6), Some(2)]);
/// # Ok::<(), lanealign::Error>(())
/// ```
pub struct Batch {
    model: Aligner,
    /// Scratch memory from earlier chunks, at most one for each thread that has worked at once.
    idle: Mutex<Vec<Worker>>,
    shares_lanes: bool,
}

/// A batch that gives each pair to an [`Aligner`] on its own, so that those calls can be checked.
pub fn single_calls(options: Options) -> Result<Batch> {
    Ok(Batch { shares_lanes: false, ..Batch::new(options)? })
}

impl Batch {
    /// Checks the options and picks the backend.
    pub fn new(options: Options) -> Result<Self> {
        Ok(Self { model: Aligner::new(options)?, idle: Mutex::default(), shares_lanes: true })
    }

    /// As [`Aligner::set_options`]. The scratch memory stays.
    pub fn set_options(&mut self, options: &Options) -> Result<()> {
        self.model.set_options(options)?;
        let idle = self.idle.get_mut().unwrap_or_else(PoisonError::into_inner);
        idle.retain_mut(|worker| worker.set_options(options).is_ok());
        Ok(())
    }

    /// Its options.
    pub fn options(&self) -> &Options {
        self.model.options()
    }

    /// The backend that it runs on.
    pub fn backend(&self) -> Backend {
        self.model.backend()
    }

    /// The score of each (query, target) pair.
    pub fn score_pairs<Q, T>(&self, pairs: &[(Q, T)]) -> Result<Vec<Option<i32>>>
    where
        Q: AsRef<[u8]> + Sync,
        T: AsRef<[u8]> + Sync,
    {
        self.run(pairs.len(), &|index| listed(pairs, index))
    }

    /// The alignment of each (query, target) pair.
    pub fn align_pairs<Q, T>(&self, pairs: &[(Q, T)]) -> Result<Vec<Option<Alignment>>>
    where
        Q: AsRef<[u8]> + Sync,
        T: AsRef<[u8]> + Sync,
    {
        self.run(pairs.len(), &|index| listed(pairs, index))
    }

    /// The score of every query against every target, at index `query * targets.len() + target`.
    pub fn score_all<Q, T>(&self, queries: &[Q], targets: &[T]) -> Result<Vec<Option<i32>>>
    where
        Q: AsRef<[u8]> + Sync,
        T: AsRef<[u8]> + Sync,
    {
        self.run_all(&slices(queries)?, &slices(targets)?)
    }

    /// The alignment of every query against every target, in the order of [`score_all`](Self::score_all).
    pub fn align_all<Q, T>(&self, queries: &[Q], targets: &[T]) -> Result<Vec<Option<Alignment>>>
    where
        Q: AsRef<[u8]> + Sync,
        T: AsRef<[u8]> + Sync,
    {
        self.run_all(&slices(queries)?, &slices(targets)?)
    }

    /// What [`Aligner::find_all`] gives for each of `strands` of every query against every target.
    ///
    /// Results come by query and then by target. The two strands of a pair are merged: by their
    /// ends in the target in infix mode, best first in local mode, and plus first on a tie.
    /// It keeps an encoded copy of the sequences, and works a few thousand results ahead, on the
    /// rayon pool that the iterator is read in. A refused sequence is an [`Error::InSequence`].
    ///
    /// ```
    /// use lanealign::{Alphabet, Batch, Mode, Options, Strand};
    ///
    /// let batch = Batch::new(Options::edit(Mode::Infix, Alphabet::Dna).max_edits(1))?;
    /// let (primers, genome) = (["GATTACA"], ["CCTGTAATCCCCGATCACACC"]);
    /// let mut sites = Vec::new();
    /// for site in batch.find_all(&primers, &genome, &[Strand::Plus, Strand::Minus])? {
    ///     let site = site?;
    ///     sites.push((site.strand, site.alignment.target));
    /// }
    /// assert_eq!(sites, [(Strand::Minus, 2..9), (Strand::Plus, 12..19)]);
    /// # Ok::<(), lanealign::Error>(())
    /// ```
    pub fn find_all<'a, Q, T>(
        &'a self,
        queries: &'a [Q],
        targets: &'a [T],
        strands: &[Strand],
    ) -> Result<impl Iterator<Item = Result<Occurrence>> + Send + use<'a, Q, T>>
    where
        Q: AsRef<[u8]> + Sync,
        T: AsRef<[u8]> + Sync,
    {
        Ok(Finder::new(&self.model, queries, targets, Request::on(strands))?.results())
    }

    fn run_all<R: Answer>(&self, queries: &[&[u8]], targets: &[&[u8]]) -> Result<Vec<Option<R>>> {
        // In order of length, the targets of a chunk fill the lanes evenly.
        let mut sorted = gather(targets.iter().copied().enumerate())?;
        sorted.sort_unstable_by_key(|&(index, target)| (Reverse(target.len()), index));
        self.run(queries.len().saturating_mul(targets.len()), &|position| {
            let first = position / (TILE * queries.len()) * TILE;
            let (within, width) =
                (position - first * queries.len(), TILE.min(targets.len() - first));
            let (query, (index, target)) = (within / width, sorted[first + within % width]);
            Item { index: query * targets.len() + index, query: queries[query], target }
        })
    }

    /// It never waits for long: in a forked child, the thread that held the lock is gone for good.
    fn idle(&self) -> Option<MutexGuard<'_, Vec<Worker>>> {
        const ATTEMPTS: usize = 16;
        (0..ATTEMPTS).find_map(|_| match self.idle.try_lock() {
            Ok(idle) => Some(idle),
            Err(TryLockError::Poisoned(idle)) => Some(idle.into_inner()),
            Err(TryLockError::WouldBlock) => {
                std::thread::yield_now();
                None
            }
        })
    }

    fn run<'a, R: Answer>(&self, count: usize, item: Items<'a, '_>) -> Result<Vec<Option<R>>> {
        let mut results = with_room(count)?;
        results.resize_with(count, || None);
        let outcome = Mutex::new((results, None::<Refusal>));

        let work = |positions: Range<usize>| {
            interrupt::check();
            let idle = self.idle().and_then(|mut idle| idle.pop());
            let mut worker = idle.unwrap_or_else(|| Worker::new(self.model.clone()));
            let first = item(positions.start).index;
            let outcome_here = guard(|| worker.run::<R>(positions.map(item), self.shares_lanes));
            if outcome_here.is_ok()
                && let Some(mut idle) = self.idle()
            {
                idle.push(worker);
            }
            let (answers, refused) =
                outcome_here.unwrap_or_else(|failure| (Vec::new(), Some((first, failure.into()))));
            let (results, first_refused) = &mut *lock(&outcome);
            answers.into_iter().for_each(|(index, answer)| results[index] = Some(answer));
            *first_refused =
                first_refused.take().into_iter().chain(refused).min_by_key(|refusal| refusal.0);
        };
        match &guard(|| chunks::split(count, item))?[..] {
            [] => {}
            [only] => work(only.clone()),
            chunks => chunks.par_iter().with_max_len(1).cloned().for_each(work),
        }
        match outcome.into_inner().unwrap_or_else(PoisonError::into_inner) {
            // Pairs share their scratch memory, so no one of them is to blame.
            (_, Some((_, cause @ Error::OutOfMemory { .. }))) => Err(cause),
            (_, Some((index, cause))) => Err(Error::InPair { index, cause: Box::new(cause) }),
            (results, None) => Ok(results),
        }
    }
}

impl fmt::Debug for Batch {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Batch").field(&self.model).finish()
    }
}

/// One pair, and the index of its result.
#[derive(Clone, Copy)]
struct Item<'a> {
    index: usize,
    query: &'a [u8],
    target: &'a [u8],
}

/// The pair at each position of the order that they are worked in.
type Items<'a, 'f> = &'f (dyn Fn(usize) -> Item<'a> + Sync);

fn listed<Q: AsRef<[u8]>, T: AsRef<[u8]>>(pairs: &[(Q, T)], index: usize) -> Item<'_> {
    Item { index, query: pairs[index].0.as_ref(), target: pairs[index].1.as_ref() }
}

fn slices<S: AsRef<[u8]>>(sequences: &[S]) -> Result<Vec<&[u8]>> {
    gather(sequences.iter().map(S::as_ref))
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_lock_that_a_fork_left_held_stops_no_batch() {
        let batch = Batch::new(Options::default()).unwrap();
        std::mem::forget(batch.idle.lock());
        assert_eq!(batch.score_pairs(&[("ACGT", "ACGT")]), Ok(vec![Some(8)]));
    }
}
