//! The two strands of DNA.

use std::fmt;
use std::ops::Range;

/// The strand of a query that was aligned. It prints as `+` or `-`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Strand {
    /// The query as given.
    #[default]
    Plus,
    /// Its [reverse complement](crate::reverse_complement).
    Minus,
}

impl Strand {
    /// Converts a range on this strand of a sequence of `length` letters to the sequence as given,
    /// or back.
    pub fn to_given(self, range: Range<usize>, length: usize) -> Range<usize> {
        match self {
            Self::Plus => range,
            Self::Minus => length.saturating_sub(range.end)..length.saturating_sub(range.start),
        }
    }
}

impl fmt::Display for Strand {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(if *self == Self::Plus { "+" } else { "-" })
    }
}
