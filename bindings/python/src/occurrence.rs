//! The fields of the Python class `Occurrence`, which `Hit` has too.

use crate::alignment::Alignment;
use crate::sequence::{Sequences, bytes};
use lanealign::frontend::Scale;
use lanealign::{Occurrence, Strand, reverse_complement};
use pyo3::prelude::*;
use std::ops::Range;

pub type Fields = (usize, usize, &'static str, (usize, usize), Alignment);

pub fn sign(strand: Strand) -> &'static str {
    if strand == Strand::Plus { "+" } else { "-" }
}

/// The aligned span of a query as it was given, and the letters that its alignment refers to.
pub fn query_side(
    py: Python<'_>,
    queries: &Sequences,
    (index, strand): (usize, Strand),
    aligned: Range<usize>,
) -> PyResult<((usize, usize), Py<PyAny>)> {
    let letters = queries.letters()[index];
    let given = strand.to_given(aligned, letters.len());
    let query = match strand {
        Strand::Plus => queries.owner(py, index),
        Strand::Minus => {
            bytes(py, &reverse_complement(&letters[given.clone()]))?.into_any().unbind()
        }
    };
    Ok(((given.start, given.end), query))
}

pub fn fields(
    py: Python<'_>,
    found: Occurrence,
    [queries, targets]: [&Sequences; 2],
    scale: Scale,
) -> PyResult<Fields> {
    let aligned = found.alignment.query.clone();
    let (span, query) = query_side(py, queries, (found.query, found.strand), aligned)?;
    let alignment = Alignment::new(found.alignment, [query, targets.owner(py, found.target)]);
    Ok((found.query, found.target, sign(found.strand), span, alignment.in_units_of(scale)))
}
