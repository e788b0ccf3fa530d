//! The two strands of DNA.

use crate::{Alphabet, Error, Result};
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
    /// Each of `strands` once, plus first.
    pub(crate) fn distinct(strands: &[Self]) -> &'static [Self] {
        const BOTH: &[Strand] = &[Strand::Plus, Strand::Minus];
        let has = |strand| usize::from(strands.contains(&strand));
        &BOTH[1 - has(Self::Plus)..1 + has(Self::Minus)]
    }

    /// Refuses the minus strand of what has none.
    pub(crate) fn check_all(strands: &[Self], alphabet: Alphabet) -> Result<()> {
        if strands.contains(&Self::Minus) && alphabet != Alphabet::Dna {
            return Err(Error::InvalidOptions { cause: "only DNA has a minus strand".into() });
        }
        Ok(())
    }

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
