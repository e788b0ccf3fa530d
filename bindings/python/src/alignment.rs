//! The Python class `Alignment`. It is native because batches make millions.

use crate::refused;
use crate::sequence::Sequence;
use pyo3::prelude::*;
use pyo3::types::PyBytes;
use std::hash::{Hash, Hasher};

type Span = (usize, usize);

/// An alignment with its path. Positions count from 0, and spans are half-open.
///
/// `str()` shows its letters in rows. It refers to its two sequences, and pickles with only their
/// aligned parts.
#[pyclass(frozen, eq, hash, module = "lanealign")]
pub struct Alignment {
    pub found: lanealign::Alignment,
    letters: [Sequence; 2],
    /// Whether each of `letters` is the aligned part alone.
    trimmed: [bool; 2],
}

impl Alignment {
    pub fn within(found: lanealign::Alignment, whole: [Sequence; 2]) -> Self {
        Self { found, letters: whole, trimmed: [false; 2] }
    }

    pub fn with_query_part(found: lanealign::Alignment, part: Sequence, target: Sequence) -> Self {
        Self { found, letters: [part, target], trimmed: [true, false] }
    }

    fn parts(&self) -> [&[u8]; 2] {
        let ranges = [&self.found.query, &self.found.target];
        [0, 1].map(|side| match self.trimmed[side] {
            true => self.letters[side].as_ref(),
            false => &self.letters[side].as_ref()[ranges[side].clone()],
        })
    }
}

impl PartialEq for Alignment {
    fn eq(&self, other: &Self) -> bool {
        self.found == other.found && self.parts() == other.parts()
    }
}

impl Hash for Alignment {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.found.hash(state);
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
    fn aligned_strings(&self) -> PyResult<(String, String)> {
        let [query, target] = self.parts();
        let mut moved = self.found.clone();
        (moved.query, moved.target) = (0..query.len(), 0..target.len());
        moved.aligned_strings(query, target).map_err(refused)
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
        let parts = it.parts().map(|part| PyBytes::new(this.py(), part));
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
        Ok(Self {
            found,
            letters: parts.map(|part| Sequence::Bytes(part.into())),
            trimmed: [true; 2],
        })
    }
}
