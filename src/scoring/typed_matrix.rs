//! A substitution matrix whose scores may have decimals.

use super::decimal::{Decimal, Scale};
use super::matrix_text::Table;
use super::{Matrix, checked_units, matrix};
use crate::{Alphabet, Result};
use std::fmt;

/// A matrix as its file has it, before the rest of the scoring has settled the scale.
#[derive(Clone, Debug)]
pub struct TypedMatrix {
    letters: Vec<u8>,
    scores: Vec<Decimal>,
}

impl TypedMatrix {
    /// As [`Matrix::named`].
    pub fn named(name: &str) -> Result<Self> {
        Matrix::named(name).map(Self::from)
    }

    /// As [`Matrix::parse`], with up to two decimals.
    pub fn parse(text: &str) -> Result<Self> {
        let Table { letters, scores } = matrix::read_table(text, Ok)?;
        Ok(Self { letters, scores })
    }

    /// As [`Matrix::alphabet`].
    pub fn alphabet(&self) -> Alphabet {
        matrix::alphabet_of(&self.letters)
    }

    pub(super) fn scores(&self) -> impl Iterator<Item = Decimal> {
        self.scores.iter().copied()
    }

    pub(super) fn in_units(&self, scale: Scale) -> Result<Matrix> {
        let units = self.scores().map(|score| checked_units("a matrix score", score, scale));
        Matrix::new(&self.letters, &units.collect::<Result<Vec<_>>>()?)
    }
}

impl From<Matrix> for TypedMatrix {
    fn from(matrix: Matrix) -> Self {
        let scores = matrix.scores().iter().map(|&score| score.into()).collect();
        Self { letters: matrix.letters().into(), scores }
    }
}

impl fmt::Display for TypedMatrix {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        matrix::write_table(f, &self.letters, &self.scores)
    }
}
