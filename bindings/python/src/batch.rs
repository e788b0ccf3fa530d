//! The sequences of a batch, and its run.

use crate::effort::Effort;
use crate::options::contradiction;
use crate::sequence::Sequences;
use crate::{explain, refused};
use lanealign::frontend::gather;
use lanealign::{Alignment, Batch, Error};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use std::sync::Arc;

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

impl Work {
    pub fn shape(&self) -> (usize, usize) {
        (self.queries.letters().len(), self.targets.letters().len())
    }

    pub fn count(&self) -> usize {
        let (m, n) = self.shape();
        if self.paired { m } else { m.saturating_mul(n) }
    }

    /// The lengths of each pair.
    pub fn sizes(&self) -> impl ExactSizeIterator<Item = (usize, usize)> {
        let (queries, targets) = (self.queries.letters(), self.targets.letters());
        let places = (0..self.count()).map(|index| self.place(index));
        places.map(|(i, j)| (queries[i].len(), targets[j].len()))
    }

    /// Whether the pairs' tables have at least `least` cells in all.
    pub fn has_cells(&self, effort: Effort, least: u64) -> bool {
        let mut total = 0u64;
        self.sizes().any(|(m, n)| {
            total = total.saturating_add(effort.cells(m, n));
            total >= least
        })
    }

    /// The query and the target of the result at `index`.
    pub fn place(&self, index: usize) -> (usize, usize) {
        let (_, n) = self.shape();
        if self.paired { (index, index) } else { (index / n, index % n) }
    }

    pub fn new(
        [queries, targets]: [&Bound<'_, PyAny>; 2],
        paired: bool,
        origin: (usize, usize),
    ) -> PyResult<Arc<Self>> {
        let (queries, targets) =
            (Sequences::of(queries, "queries")?, Sequences::of(targets, "targets")?);
        let (m, n) = (queries.letters().len(), targets.letters().len());
        if paired && m != n {
            return contradiction(format!("{m} queries cannot pair up with {n} targets"));
        }
        Ok(Arc::new(Self { queries, targets, paired, origin }))
    }

    /// A result for each pair, in order.
    pub fn run<A: Answer>(&self, batch: &Batch) -> lanealign::Result<Vec<Option<A>>> {
        let (queries, targets) = (self.queries.letters(), self.targets.letters());
        match self.paired {
            true => gather(queries.iter().zip(targets)).and_then(|all| A::of_pairs(batch, &all)),
            false => A::of_all(batch, queries, targets),
        }
    }

    pub fn refusal(&self, error: Error) -> PyErr {
        let Error::InPair { index, cause, .. } = &error else { return refused(error) };
        let (i, j) = self.place(*index);
        PyValueError::new_err(format!(
            "queries[{}] against targets[{}]: {}",
            self.origin.0 + i,
            self.origin.1 + j,
            explain(cause)
        ))
    }
}
