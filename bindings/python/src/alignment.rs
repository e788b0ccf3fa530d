//! The Python class `Alignment`. It is native because batches make millions.

use crate::batch::Work;
use crate::refused;
use crate::sequence::{bytes, letters};
use lanealign::frontend::{Scale, with_room};
use pyo3::IntoPyObjectExt;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyString, PyTuple};
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher, Hash};
use std::io::Write;
use std::sync::Arc;

type Span = (usize, usize);
type Text<'py> = Bound<'py, PyString>;

/// An int in a job of whole numbers, and otherwise a float.
pub fn points(py: Python<'_>, units: i32, scale: Scale) -> PyResult<Bound<'_, PyAny>> {
    match scale {
        Scale::WHOLE => units.into_bound_py_any(py),
        _ => f64::from(scale.points(units)).into_bound_py_any(py),
    }
}

/// An alignment with its path. Positions count from 0, and spans are half-open.
///
/// `str()` shows its letters in rows. It refers to its two sequences, and pickles with only their
/// aligned parts.
#[pyclass(frozen, module = "lanealign")]
pub struct Alignment {
    pub found: lanealign::Alignment,
    /// The query and the target, as str or bytes.
    sequences: [Py<PyAny>; 2],
    scale: Scale,
}

impl Alignment {
    /// Each sequence is whole, or else just its aligned part.
    pub fn new(found: lanealign::Alignment, sequences: [Py<PyAny>; 2]) -> Self {
        Self { found, sequences, scale: Scale::WHOLE }
    }

    pub fn in_units_of(self, scale: Scale) -> Self {
        Self { scale, ..self }
    }

    /// All that tells alignments of the same letters apart. As in Python, 2.0 equals 2.
    fn key(&self) -> impl Hash + Eq {
        let found = &self.found;
        let score = self.scale.points(found.score);
        (score, &found.query, &found.target, &found.cigar, found.touched_band_edge)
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
    pub scale: Scale,
}

#[pymethods]
impl Store {
    fn __call__(&self, py: Python<'_>, index: usize) -> Option<Alignment> {
        let found = self.found.get(index)?.clone()?;
        let (i, j) = self.work.place(index);
        let sequences = [self.work.queries.owner(py, i), self.work.targets.owner(py, j)];
        Some(Alignment::new(found, sequences).in_units_of(self.scale))
    }
}

#[pymethods]
impl Alignment {
    /// The score, with the start score of an extension included.
    #[getter]
    fn score<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        points(py, self.found.score, self.scale)
    }

    /// The columns as runs of =, X, I and D, or * if there are none. I consumes the query.
    #[getter]
    fn cigar<'py>(&self, py: Python<'py>) -> PyResult<Text<'py>> {
        const LONGEST_RUN: usize = "4294967295=".len();
        let cigar = &self.found.cigar;
        let mut text = with_room(LONGEST_RUN * cigar.runs().len()).map_err(refused)?;
        write!(text, "{cigar}")?;
        PyString::from_bytes(py, &text)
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
    fn aligned_strings<'py>(&self, py: Python<'py>) -> PyResult<(Text<'py>, Text<'py>)> {
        let [query, target] = self.parts(py);
        let mut moved = self.found.clone();
        (moved.query, moved.target) = (0..query.len(), 0..target.len());
        let (query, target) = moved.aligned_strings(query, target).map_err(refused)?;
        let text = |row: String| PyString::from_bytes(py, row.as_bytes());
        Ok((text(query)?, text(target)?))
    }

    /// The same as a `Bio.Align.Alignment`, which has the target first. It needs Biopython.
    fn to_biopython<'py>(this: &Bound<'py, Self>) -> PyResult<Bound<'py, PyAny>> {
        let [query, target] = &this.get().sequences;
        this.py().import("lanealign._biopython")?.call_method1("convert", (this, query, target))
    }

    fn __eq__(&self, py: Python<'_>, other: &Self) -> bool {
        self.key() == other.key() && self.parts(py) == other.parts(py)
    }

    fn __hash__(&self) -> u64 {
        BuildHasherDefault::<DefaultHasher>::new().hash_one(self.key())
    }

    /// With the aligned letters, which are what a pickle carries.
    fn __sizeof__(&self) -> usize {
        let found = &self.found;
        let runs = size_of_val(found.cigar.runs());
        size_of::<Self>() + runs + found.query.len() + found.target.len()
    }

    fn __repr__<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        let fields = (self.score(py)?, self.query_span(), self.target_span(), self.cigar(py)?);
        PyString::new(py, "Alignment(score={}, query_span={}, target_span={}, cigar={!r})")
            .call_method1("format", fields)
    }

    fn __str__<'py>(this: &Bound<'py, Self>) -> PyResult<Bound<'py, PyAny>> {
        this.py().import("lanealign._text")?.call_method1("show", (this,))
    }

    fn __reduce__<'py>(this: &Bound<'py, Self>) -> PyResult<impl IntoPyObject<'py>> {
        let (py, it) = (this.py(), this.get());
        let [query, target] = it.parts(py);
        let state: Bound<'py, PyTuple> = (
            it.found.score,
            it.query_span(),
            it.target_span(),
            it.cigar(py)?,
            it.touched_band_edge(),
            [bytes(py, query)?, bytes(py, target)?],
        )
            .into_pyobject(py)?;
        // Without a scale, a pickle opens in a version that has no decimals.
        let state = match it.scale {
            Scale::WHOLE => state.into_any(),
            scale => state.add((scale.factor(),))?,
        };
        Ok((this.get_type().getattr("_restore")?, state))
    }

    #[staticmethod]
    #[pyo3(signature = (score, query, target, cigar, touched_band_edge, parts, scale = 1))]
    fn _restore(
        score: i32,
        query: Span,
        target: Span,
        cigar: &str,
        touched_band_edge: bool,
        parts: [Bound<'_, PyBytes>; 2],
        scale: u8,
    ) -> PyResult<Self> {
        let damaged = || PyValueError::new_err(format!("the pickle's scale of {scale} is damaged"));
        let scale = Scale::new(scale).ok_or_else(damaged)?;
        let mut found = lanealign::Alignment::default();
        (found.score, found.touched_band_edge) = (score, touched_band_edge);
        (found.query, found.target) = (query.0..query.1, target.0..target.1);
        found.cigar = cigar.parse().map_err(refused)?;
        Ok(Self::new(found, parts.map(|part| part.into_any().unbind())).in_units_of(scale))
    }
}
