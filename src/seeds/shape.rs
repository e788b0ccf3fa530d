//! A seed as the index uses it.

use super::Seed;
use super::packed::Window;
use crate::{Error, Result};
use std::ops::Range;

/// A word takes two bits a letter.
const MAX_WEIGHT: usize = 32;
/// A word must fit in the middle of one [`Window`], with a letter to spare on each side.
const MAX_SPAN: usize = 62;

/// A seed that fits the index.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Shape {
    pub ones: u64,
    pub span: usize,
}

impl Shape {
    pub fn new(seed: &Seed) -> Result<Self> {
        if seed.weight() > MAX_WEIGHT || seed.span > MAX_SPAN {
            return Err(Error::seed(format!(
                "a seed of weight {} and span {} cannot be indexed; the limits are {MAX_WEIGHT} and {MAX_SPAN}",
                seed.weight(),
                seed.span
            )));
        }
        Ok(Self { ones: seed.ones as u64, span: seed.span })
    }

    pub fn weight(self) -> u32 {
        self.ones.count_ones()
    }

    pub fn is_contiguous(self) -> bool {
        self.span == self.weight() as usize
    }

    /// The positions at which a word lies wholly within `letters`.
    pub fn starts(self, letters: Range<usize>) -> Range<usize> {
        letters.start..(letters.end + 1).saturating_sub(self.span).max(letters.start)
    }

    /// The two planes of the letters under the ones.
    #[inline]
    pub(super) fn word(self, window: Window) -> (u64, u64) {
        (window.high & self.ones, window.low & self.ones)
    }
}
