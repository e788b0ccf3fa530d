//! Aligns many pairs at once, on rayon.

use crate::{Aligner, Alignment, Backend, Error, Options, Result};
use rayon::prelude::*;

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
#[derive(Debug)]
pub struct Batch {
    model: Aligner,
}

impl Batch {
    /// Checks the options and picks the backend.
    pub fn new(options: Options) -> Result<Self> {
        Ok(Self { model: Aligner::new(options)? })
    }

    /// The options that it was built from.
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
        self.each(pairs.len(), |a, k| a.score(pairs[k].0.as_ref(), pairs[k].1.as_ref()))
    }

    /// The alignment of each (query, target) pair.
    pub fn align_pairs<Q, T>(&self, pairs: &[(Q, T)]) -> Result<Vec<Option<Alignment>>>
    where
        Q: AsRef<[u8]> + Sync,
        T: AsRef<[u8]> + Sync,
    {
        self.each(pairs.len(), |a, k| a.align(pairs[k].0.as_ref(), pairs[k].1.as_ref()))
    }

    /// The score of every query against every target, at index `query * targets.len() + target`.
    pub fn score_all<Q, T>(&self, queries: &[Q], targets: &[T]) -> Result<Vec<Option<i32>>>
    where
        Q: AsRef<[u8]> + Sync,
        T: AsRef<[u8]> + Sync,
    {
        let n = targets.len();
        self.each(queries.len() * n, |a, k| {
            a.score(queries[k / n].as_ref(), targets[k % n].as_ref())
        })
    }

    /// The alignment of every query against every target, in the order of [`score_all`](Self::score_all).
    pub fn align_all<Q, T>(&self, queries: &[Q], targets: &[T]) -> Result<Vec<Option<Alignment>>>
    where
        Q: AsRef<[u8]> + Sync,
        T: AsRef<[u8]> + Sync,
    {
        let n = targets.len();
        self.each(queries.len() * n, |a, k| {
            a.align(queries[k / n].as_ref(), targets[k % n].as_ref())
        })
    }

    fn each<R: Send>(
        &self,
        count: usize,
        run: impl Fn(&mut Aligner, usize) -> Result<R> + Sync,
    ) -> Result<Vec<R>> {
        let placed = |index, cause| Error::InPair { index, cause: Box::new(cause) };
        let results: Vec<_> = (0..count)
            .into_par_iter()
            .map_init(|| self.model.clone(), |aligner, k| run(aligner, k).map_err(|e| placed(k, e)))
            .collect();
        results.into_iter().collect()
    }
}
