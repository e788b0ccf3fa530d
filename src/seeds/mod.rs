//! Seeds: the patterns of matching letters from which a search starts.
//!
//! ```
//! use lanealign::seeds::{Seed, sensitivity};
//!
//! let spaced: Seed = "111010010100110111".parse()?;
//! let word = Seed::contiguous(11)?;
//! assert_eq!(spaced.weight(), word.weight());
//! assert!(sensitivity(&[spaced], 64, 0.7)? > 1.5 * sensitivity(&[word], 64, 0.7)?);
//! # Ok::<(), lanealign::Error>(())
//! ```

pub(crate) mod automaton;
mod covering;
mod design;
mod index;
mod lossless;
pub(crate) mod packed;
mod probes;
pub(crate) mod shape;
pub(crate) mod table;

use std::fmt;
use std::str::FromStr;

pub use design::{LosslessSet, design_lossless};
pub use index::{KmerIndex, SeedHit};
pub use lossless::{find_miss, lossless_word_size};

use crate::{Error, Result};

/// A mask such as `1101`: two sequences must agree under its ones, and may differ under its zeros.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Seed {
    /// Bit `i` is the mask's character `i`.
    ones: u128,
    span: usize,
}

impl Seed {
    /// The longest mask.
    pub const MAX_SPAN: usize = u128::BITS as usize;

    /// A word of `k` letters that must all match.
    pub fn contiguous(k: usize) -> Result<Self> {
        check_span("a word", k)?;
        Ok(Self { ones: low_bits(k), span: k })
    }

    /// The number of ones.
    pub fn weight(&self) -> usize {
        self.ones.count_ones() as usize
    }

    /// The number of letters covered, zeros included.
    pub fn span(&self) -> usize {
        self.span
    }
}

impl FromStr for Seed {
    type Err = Error;

    fn from_str(mask: &str) -> Result<Self> {
        if let Some(stray) = mask.chars().find(|c| !matches!(c, '0' | '1')) {
            return Err(Error::seed(format!(
                "the mask {mask:?} holds {stray:?}; write it with 1 and 0"
            )));
        }
        check_span("a mask", mask.len())?;
        match mask.bytes().rev().fold(0, |ones, c| ones << 1 | u128::from(c == b'1')) {
            0 => Err(Error::seed(format!("the mask {mask:?} has no 1"))),
            ones => Ok(Self { ones, span: mask.len() }),
        }
    }
}

impl fmt::Display for Seed {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mask: String =
            (0..self.span).map(|i| if self.ones >> i & 1 == 1 { '1' } else { '0' }).collect();
        f.pad(&mask)
    }
}

impl fmt::Debug for Seed {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Seed({self})")
    }
}

/// The exact chance that at least one of `seeds` hits a gapless region of `length` letters, each of
/// which matches with chance `identity` (from 0 to 1).
pub fn sensitivity(seeds: &[Seed], length: usize, identity: f64) -> Result<f64> {
    if !(0.0..=1.0).contains(&identity) {
        return Err(Error::seed(format!("identity is a fraction from 0 to 1, not {identity}")));
    }
    // The text has two letters, mismatch and match; a mismatch fits only under a zero.
    let patterns: Vec<_> = seeds
        .iter()
        .map(|seed| automaton::Pattern { length: seed.span, fits: vec![!seed.ones, u128::MAX] })
        .collect();
    automaton::chance_of_any(&patterns, &[1.0 - identity, identity], length as u64)
}

pub(crate) fn check_span(what: &str, span: usize) -> Result<()> {
    if (1..=Seed::MAX_SPAN).contains(&span) {
        return Ok(());
    }
    Err(Error::seed(format!("{what} must have 1 to {} letters, not {span}", Seed::MAX_SPAN)))
}

/// A value whose lowest `count` bits are set.
fn low_bits(count: usize) -> u128 {
    u128::MAX.checked_shr(u128::BITS - count as u32).unwrap_or(0)
}

/// The positions of the set bits, lowest first.
fn set_bits(mut bits: u128) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lowest = (bits != 0).then(|| bits.trailing_zeros() as usize)?;
        bits &= bits - 1;
        Some(lowest)
    })
}
