//! The fields of the Python class `Occurrence`.

use crate::alignment::Alignment;
use crate::sequence::{Sequences, bytes};
use lanealign::frontend::Scale;
use lanealign::{Occurrence, Strand, reverse_complement};
use pyo3::prelude::*;

pub type Fields = (usize, usize, &'static str, (usize, usize), Alignment);

pub fn sign(strand: Strand) -> &'static str {
    if strand == Strand::Plus { "+" } else { "-" }
}

pub fn fields(
    py: Python<'_>,
    found: Occurrence,
    [queries, targets]: [&Sequences; 2],
    scale: Scale,
) -> PyResult<Fields> {
    let letters = queries.letters()[found.query];
    let given = found.strand.to_given(found.alignment.query.clone(), letters.len());
    let query = match found.strand {
        Strand::Plus => queries.owner(py, found.query),
        Strand::Minus => {
            bytes(py, &reverse_complement(&letters[given.clone()]))?.into_any().unbind()
        }
    };
    let alignment = Alignment::new(found.alignment, [query, targets.owner(py, found.target)]);
    let span = (given.start, given.end);
    Ok((found.query, found.target, sign(found.strand), span, alignment.in_units_of(scale)))
}
