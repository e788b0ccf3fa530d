//! The constants for alignments with gaps: published where they are, simulated where not.

use super::published::{DNA, PROTEIN};
use super::spouge::Spouge;
use super::{Background, Karlin, gcd, simulate, with_affine_gaps};
use crate::{Alphabet, Result, Scoring};
use std::fmt;

/// Where the gapped constants of a scoring come from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Source {
    /// NCBI's tables.
    Published,
    /// The ungapped constants, which NCBI's tables prescribe for gaps this dear.
    Ungapped,
    /// A fit to the scores of random sequences, the same on every run. Lambda is good to a few percent.
    Simulated,
}

impl fmt::Display for Source {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Published => "published",
            Self::Ungapped => "ungapped",
            Self::Simulated => "simulated",
        })
    }
}

/// All that turns a scoring's raw scores into bits and E-values.
#[derive(Clone, Debug, PartialEq)]
pub struct Statistics {
    /// The constants without gaps.
    pub ungapped: Karlin,
    /// The constants with gaps.
    pub gapped: Karlin,
    /// A chance alignment that scores `S` is about `alpha * S + beta` letters long.
    pub alpha: f64,
    /// See [`alpha`](Self::alpha).
    pub beta: f64,
    /// Where `gapped`, `alpha` and `beta` come from.
    pub source: Source,
    /// Whether an odd score is rounded down for its E-value.
    pub(super) even_scores: bool,
    pub(super) spouge: Option<Spouge>,
}

impl Statistics {
    /// The statistics of `scoring` on its alphabet's [standard background](Background::standard).
    /// A scoring without [`affine_costs`](Scoring::affine_costs) has none.
    pub fn new(scoring: &Scoring) -> Result<Self> {
        Self::with_background(scoring, &Background::standard(scoring.alphabet()))
    }

    /// The statistics of `scoring` between sequences drawn from `background`. Published constants
    /// hold for the standard one only.
    pub fn with_background(scoring: &Scoring, background: &Background) -> Result<Self> {
        let scoring = &with_affine_gaps(scoring)?;
        let ungapped = Karlin::ungapped(scoring, background, background)?;
        let published = match scoring.alphabet() {
            alphabet if *background != Background::standard(alphabet) => None,
            Alphabet::Dna => Self::published_for_dna(scoring, ungapped),
            _ => Self::published_for_protein(scoring, ungapped),
        };
        published.map_or_else(|| Self::simulated(scoring, background), Ok)
    }

    /// Fits the gapped constants to some thousands of random pairs, even if published ones exist.
    /// It fails if gaps are so cheap that unrelated sequences align over much of their length.
    pub fn simulated(scoring: &Scoring, background: &Background) -> Result<Self> {
        let scoring = &with_affine_gaps(scoring)?;
        let ungapped = Karlin::ungapped(scoring, background, background)?;
        let constants = simulate::fit(scoring, background, ungapped)?;
        Ok(Self::of(ungapped, constants, Source::Simulated))
    }

    /// A raw score in bits, which compare across scorings.
    pub fn bits(&self, score: i32) -> f64 {
        self.gapped.bits(score)
    }

    /// For a DNA query with IUPAC codes, which match less often than bases. As in BLAST, only
    /// constants that are computed, and not measured, can follow the query.
    pub(crate) fn for_query(&self, scoring: &Scoring, query: &[u8]) -> Option<Self> {
        if self.source != Source::Ungapped {
            return None;
        }
        let mut counts = [0.0; 256];
        query.iter().for_each(|letter| counts[usize::from(letter.to_ascii_uppercase())] += 1.0);
        let counted = |letters: &[u8]| -> Vec<_> {
            letters.iter().map(|&letter| (letter, counts[usize::from(letter)])).collect()
        };
        let codes = counted(b"RYSWKMBDHV");
        let scores_as_n =
            |code| b"ACGT".iter().all(|&t| scoring.score(code, t) == scoring.score(b'N', t));
        if codes.iter().all(|&(code, count)| count == 0.0 || scores_as_n(code)) {
            return None;
        }
        let letters = Background::new(&[counted(b"ACGTU"), codes].concat()).ok()?;
        let own = Karlin::ungapped(scoring, &letters, &Background::standard(Alphabet::Dna)).ok()?;
        Some(Self { ungapped: own, gapped: own, alpha: own.lambda / own.h, ..self.clone() })
    }

    fn of(ungapped: Karlin, [lambda, k, h, alpha, beta]: [f64; 5], source: Source) -> Self {
        let gapped = Karlin { lambda, k, h };
        Self { ungapped, gapped, alpha, beta, source, even_scores: false, spouge: None }
    }

    fn published_for_dna(scoring: &Scoring, ungapped: Karlin) -> Option<Self> {
        // A matrix such as EDNAFULL qualifies too, being match and mismatch on the four bases.
        let (reward, penalty) = (scoring.score(b'A', b'A'), -scoring.score(b'A', b'C'));
        let uniform = |q: u8, t: u8| scoring.score(q, t) == if q == t { reward } else { -penalty };
        if !b"ACGT".iter().all(|&q| b"ACGT".iter().all(|&t| uniform(q, t))) {
            return None;
        }
        let unit = gcd(reward, penalty);
        let table = DNA.iter().find(|table| table.scores == (reward / unit, penalty / unit))?;
        let (open, extend, scale) = (scoring.gap_open(), scoring.gap_extend(), f64::from(unit));
        let gaps = [open, extend].map(|cost| f64::from(cost) / scale);
        let found = match table.rows.iter().find(|row| row[..2] == gaps) {
            Some(&[_, _, lambda, k, h, alpha, beta]) => {
                Self::of(ungapped, [lambda / scale, k, h, alpha / scale, beta], Source::Published)
            }
            None if open - extend >= unit * table.ungapped_from.0
                && extend >= unit * table.ungapped_from.1 =>
            {
                let (lambda, k, h) = (ungapped.lambda, table.ungapped_k, ungapped.h);
                Self::of(
                    ungapped,
                    [lambda, k, h, lambda / h, table.ungapped_beta],
                    Source::Ungapped,
                )
            }
            None => return None,
        };
        Some(Self { even_scores: table.even_scores, ..found })
    }

    fn published_for_protein(scoring: &Scoring, ungapped: Karlin) -> Option<Self> {
        let name = scoring.matrix()?.name()?;
        let table = PROTEIN.iter().find(|table| table.matrix == name)?;
        let gaps = [scoring.gap_open(), scoring.gap_extend()].map(f64::from);
        let &[open, _, lambda, k, h, alpha, beta, variance, covariance] =
            table.rows.iter().find(|row| row[..2] == gaps)?;
        let (ungapped_mean, ungapped_variance) = table.ungapped_slopes;
        let line = |slope: f64, ungapped: f64| (slope, 2.0 * open * (ungapped - slope));
        let spouge = Spouge {
            mean: line(alpha, ungapped_mean),
            variance: line(variance, ungapped_variance),
            covariance: line(covariance, ungapped_variance),
        };
        let found = Self::of(ungapped, [lambda, k, h, alpha, beta], Source::Published);
        Some(Self { spouge: Some(spouge), ..found })
    }
}
