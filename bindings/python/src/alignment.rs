//! The Python class `Alignment`. It is native because batches make millions.

use crate::batch::Work;
use crate::refused;
use crate::sequence::letters;
use pyo3::prelude::*;
use pyo3::types::PyBytes;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::sync::Arc;

type Span = (usize, usize);

/// An alignment with its path. Positions count from 0, and spans are half-open.
///
/// `str()` shows its letters in rows. It refers to its two sequences, and pickles with only their
/// aligned parts.
#[pyclass(frozen, module = "lanealign")]
pub struct Alignment {
    pub found: lanealign::Alignment,
    /// The query and the target, as str or bytes.
    sequences: [Py<PyAny>; 2],
}

impl Alignment {
    /// Each sequence is whole, or else just its aligned part.
    pub fn new(found: lanealign::Alignment, sequences: [Py<PyAny>; 2]) -> Self {
        Self { found, sequences }
    }

    fn parts<'a>(&'a self, py: Python<'a>) -> [&'a [u8]; 2] {
        let ranges = [&self.found.query, &self.found.target];
        [0, 1].map(|side| {
            let letters = letters(self.sequences[side].bind(py));
            // A part holds its own range only if that starts at 0, and then both readings agree.
            letters.get(ranges[side].clone()).unwrap_or(letters)
        })
    }
}

/// The alignments of a batch. Called with an index, it makes the object for one.
#[pyclass(frozen, module = "lanealign._native")]
pub struct Store {
    pub work: Arc<Work>,
    pub found: Vec<Option<lanealign::Alignment>>,
}

#[pymethods]
impl Store {
    fn __call__(&self, py: Python<'_>, index: usize) -> Option<Alignment> {
        let found = self.found.get(index)?.clone()?;
        let (i, j) = self.work.place(index);
        Some(Alignment::new(
            found,
            [self.work.queries.owner(py, i), self.work.targets.owner(py, j)],
        ))
    }
}

#[pymethods]
impl Alignment {
    /// The score, with the start score of an extension included.
    #[getter]
    fn score(&self) -> i32 {
        self.found.score
    }

    /// The columns as runs of =, X, I and D, or * if there are none. I consumes the query.
    #[getter]
    fn cigar(&self) -> String {
        self.found.cigar.to_string()
    }

    /// Where it starts in the query.
    #[getter]
    fn query_start(&self) -> usize {
        self.found.query.start
    }

    /// Where it ends in the query.
    #[getter]
    fn query_end(&self) -> usize {
        self.found.query.end
    }

    /// Where it starts in the target.
    #[getter]
    fn target_start(&self) -> usize {
        self.found.target.start
    }

    /// Where it ends in the target.
    #[getter]
    fn target_end(&self) -> usize {
        self.found.target.end
    }

    /// The start and the end in the query.
    #[getter]
    fn query_span(&self) -> Span {
        (self.query_start(), self.query_end())
    }

    /// The start and the end in the target.
    #[getter]
    fn target_span(&self) -> Span {
        (self.target_start(), self.target_end())
    }

    /// The share of identical letters among all columns, gaps included, from 0 to 1.
    #[getter]
    fn identity(&self) -> f64 {
        self.found.identity()
    }

    /// Whether the path runs on the edge of its band, so that a wider band might score higher.
    #[getter]
    fn touched_band_edge(&self) -> bool {
        self.found.touched_band_edge
    }

    /// The aligned parts of the query and the target, with - for gaps.
    fn aligned_strings(&self, py: Python<'_>) -> PyResult<(String, String)> {
        let [query, target] = self.parts(py);
        let mut moved = self.found.clone();
        (moved.query, moved.target) = (0..query.len(), 0..target.len());
        moved.aligned_strings(query, target).map_err(refused)
    }

    fn __eq__(&self, py: Python<'_>, other: &Self) -> bool {
        self.found == other.found && self.parts(py) == other.parts(py)
    }

    fn __hash__(&self) -> u64 {
        BuildHasherDefault::<DefaultHasher>::new().hash_one(&self.found)
    }

    fn __repr__(&self) -> String {
        let (score, cigar, query, target) =
            (self.score(), self.cigar(), self.query_span(), self.target_span());
        format!(
            "Alignment(score={score}, query_span={query:?}, target_span={target:?}, cigar='{cigar}')"
        )
    }

    fn __str__<'py>(this: &Bound<'py, Self>) -> PyResult<Bound<'py, PyAny>> {
        this.py().import("lanealign._text")?.call_method1("show", (this,))
    }

    fn __reduce__<'py>(this: &Bound<'py, Self>) -> PyResult<impl IntoPyObject<'py>> {
        let it = this.get();
        let parts = it.parts(this.py()).map(|part| PyBytes::new(this.py(), part));
        let state = (
            it.score(),
            it.query_span(),
            it.target_span(),
            it.cigar(),
            it.touched_band_edge(),
            parts,
        );
        Ok((this.get_type().getattr("_restore")?, state))
    }

    #[staticmethod]
    fn _restore(
        score: i32,
        query: Span,
        target: Span,
        cigar: &str,
        touched_band_edge: bool,
        parts: [Bound<'_, PyBytes>; 2],
    ) -> PyResult<Self> {
        let mut found = lanealign::Alignment::default();
        (found.score, found.touched_band_edge) = (score, touched_band_edge);
        (found.query, found.target) = (query.0..query.1, target.0..target.1);
        found.cigar = cigar.parse().map_err(refused)?;
        Ok(Self::new(found, parts.map(|part| part.into_any().unbind())))
    }
}
