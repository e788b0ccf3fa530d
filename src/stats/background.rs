//! The letter frequencies of random sequences.

use crate::{Alphabet, Error, Result};

/// Amino acids per thousand (Robinson and Robinson 1991), which BLAST assumes.
#[rustfmt::skip]
const AMINO_ACIDS: [(u8, f64); 20] = [
    (b'A', 78.05), (b'C', 19.25), (b'D', 53.64), (b'E', 62.95), (b'F', 38.56),
    (b'G', 73.77), (b'H', 21.99), (b'I', 51.42), (b'K', 57.44), (b'L', 90.19),
    (b'M', 22.43), (b'N', 44.87), (b'P', 52.03), (b'Q', 42.64), (b'R', 51.29),
    (b'S', 71.20), (b'T', 58.41), (b'V', 64.41), (b'W', 13.30), (b'Y', 32.16),
];

/// How often each letter occurs in random sequences. Case does not matter.
#[derive(Clone, Debug, PartialEq)]
pub struct Background {
    frequencies: Vec<(u8, f64)>,
}

impl Background {
    /// Uniform for DNA, and Robinson and Robinson's frequencies for protein.
    pub fn standard(alphabet: Alphabet) -> Self {
        match alphabet {
            Alphabet::Dna => Self::scaled(b"ACGT".map(|base| (base, 1.0)).to_vec()),
            _ => Self::scaled(AMINO_ACIDS.to_vec()),
        }
    }

    /// From letters and their weights, such as counts or percentages, which are scaled to sum to 1.
    pub fn new(weights: &[(u8, f64)]) -> Result<Self> {
        let mut kept: Vec<(u8, f64)> = Vec::new();
        for &(letter, weight) in weights {
            let letter = letter.to_ascii_uppercase();
            let fault = if !(0.0..1e300).contains(&weight) {
                format!("has the frequency {weight}; it must be 0 or more, and finite")
            } else if kept.iter().any(|&(earlier, _)| earlier == letter) {
                "is given twice".into()
            } else {
                kept.push((letter, weight));
                continue;
            };
            let letter = letter.escape_ascii();
            return Err(Error::statistics(format!("in the background, {letter} {fault}")));
        }
        kept.retain(|&(_, weight)| weight > 0.0);
        if kept.is_empty() {
            return Err(Error::statistics("the background has no letter with a frequency above 0"));
        }
        Ok(Self::scaled(kept))
    }

    fn scaled(mut frequencies: Vec<(u8, f64)>) -> Self {
        frequencies.sort_by_key(|&(letter, _)| letter);
        let total: f64 = frequencies.iter().map(|&(_, weight)| weight).sum();
        frequencies.iter_mut().for_each(|(_, weight)| *weight /= total);
        Self { frequencies }
    }

    /// The letters that occur, in upper case and in order, with their frequencies.
    pub fn frequencies(&self) -> &[(u8, f64)] {
        &self.frequencies
    }

    /// The frequency of one letter.
    pub fn frequency(&self, letter: u8) -> f64 {
        let found = self.frequencies.iter().find(|(known, _)| known.eq_ignore_ascii_case(&letter));
        found.map_or(0.0, |&(_, frequency)| frequency)
    }
}
