//! What a search looks for, and its presets.

use crate::seeds::Seed;
use crate::stats::{DatabaseSize, with_affine_gaps};
use crate::{Alphabet, Backend, Error, Result, Scoring, Strand};

const PRESETS: [&str; 5] = ["blastn", "megablast", "sensitive", "blastp", "blastn-short"];

/// The first seeds of PatternHunter II (Li et al. 2004), each of weight 11.
const SPACED: [&str; 3] = ["111010010100110111", "111100110010100001011", "110100001100010101111"];

/// What every DNA preset gives to a pair with an IUPAC code.
pub(super) const PRESET_AMBIGUOUS: i32 = -2;

/// The presets' scoring for near-identical DNA: twice megablast's +1/-2 with 2.5 for each gap letter.
pub(super) fn megablast() -> Scoring {
    Scoring::dna().ambiguous(PRESET_AMBIGUOUS).linear_gaps(5)
}

/// Everything that defines a [`Searcher`](super::Searcher). Start from a preset and set fields.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct SearchOptions {
    /// Substitution scores, gap costs and the alphabet. [IUPAC matching](Scoring::iupac) is refused.
    pub scoring: Scoring,
    /// The seeds of a DNA search. Protein is always searched exhaustively.
    pub seeds: Vec<Seed>,
    /// Aligns every DNA query with every target exactly, and reports the best alignment of each pair.
    pub exhaustive: bool,
    /// The largest E-value to report, 10 by default.
    pub evalue: f64,
    /// Reports only so many of the best hits of each query.
    pub top: Option<usize>,
    /// Searches one strand of the query only. By default DNA is searched on both.
    pub strand: Option<Strand>,
    /// Whether low-complexity stretches of the query are kept from seeding. They still align.
    pub dust: bool,
    /// Whether lower-case letters of the queries and the targets are kept from seeding. They still
    /// align. An exhaustive search has no seeds, and scores them as X, at -1 or less.
    pub mask_lowercase: bool,
    /// Whether IUPAC codes score as in blastn, by the bases that they allow; true by default. A matrix,
    /// or an [ambiguous score](Scoring::ambiguous) other than the presets' -2, is used as it is.
    pub codes_as_blastn: bool,
    /// Whether protein alignments, bits and E-values are corrected for the composition of the two
    /// sequences and for low complexity; true by default.
    pub composition: bool,
    /// The size to compute E-values for, if the targets are only a part of the database.
    pub database_size: Option<DatabaseSize>,
    /// As [`Options::backend`](crate::Options::backend).
    pub backend: Option<Backend>,
}

impl SearchOptions {
    /// The preset `blastn` for DNA, and `blastp` for protein.
    pub fn new(alphabet: Alphabet) -> Self {
        let name = if alphabet == Alphabet::Dna { "blastn" } else { "blastp" };
        Self::preset(name).expect("the preset is built in")
    }

    /// The names that [`preset`](Self::preset) takes.
    pub fn preset_names() -> impl Iterator<Item = &'static str> {
        PRESETS.into_iter()
    }

    /// Named options.
    ///
    /// | name | for | seeds | pairs | gaps |
    /// |---|---|---|---|---|
    /// | `blastn` | DNA | 11 letters | +2/-3 | 7/2 |
    /// | `blastn-short` | DNA under 50 letters | 7 letters | +1/-3 | 7/2 |
    /// | `megablast` | near-identical DNA | 28 letters | +2/-4 | 5/5 |
    /// | `sensitive` | distant DNA | three spaced, of weight 11 | +2/-3 | 7/2 |
    /// | `blastp` | protein | none: exhaustive | BLOSUM62 | 12/1 |
    pub fn preset(name: &str) -> Result<Self> {
        let (scoring, seeds) = match name.to_ascii_lowercase().as_str() {
            "blastn" => (Scoring::preset("blastn")?, vec![Seed::contiguous(11)?]),
            "blastn-short" => (
                Scoring::match_mismatch(Alphabet::Dna, 1, 3).ambiguous(PRESET_AMBIGUOUS).gaps(7, 2),
                vec![Seed::contiguous(7)?],
            ),
            "megablast" => (megablast(), vec![Seed::contiguous(28)?]),
            "sensitive" => (
                Scoring::preset("blastn")?,
                SPACED.map(str::parse).into_iter().collect::<Result<_>>()?,
            ),
            "blastp" => (Scoring::protein(), Vec::new()),
            _ => {
                // Of an aligner's presets, those that could never serve get the reason.
                if let Ok(scoring) = Scoring::preset(name) {
                    with_affine_gaps(&scoring).map_err(|cause| {
                        Error::statistics(format!(
                            "the preset {name} is only for aligning: {cause}"
                        ))
                    })?;
                }
                return Err(Error::unknown("search preset", name, PRESETS));
            }
        };
        Ok(Self {
            scoring,
            seeds,
            exhaustive: false,
            evalue: 10.0,
            top: None,
            strand: None,
            dust: true,
            mask_lowercase: false,
            codes_as_blastn: true,
            composition: true,
            database_size: None,
            backend: None,
        })
    }

    /// Whether the search is exhaustive: by choice, or because it is of protein.
    pub fn is_exhaustive(&self) -> bool {
        self.exhaustive || self.scoring.alphabet() != Alphabet::Dna
    }

    pub(super) fn validate(&self) -> Result<()> {
        let cause = if self.evalue.is_nan() || self.evalue < 0.0 {
            format!("the largest E-value must be 0 or more, not {}", self.evalue)
        } else if !self.is_exhaustive() && self.seeds.is_empty() {
            "a DNA search needs a seed, unless it is exhaustive".into()
        } else if self.scoring.is_iupac() {
            "a search cannot use IUPAC matching, since its E-values do not hold where N matches every \
             base; turn that off to score the codes as blastn does, or use an aligner"
                .into()
        } else if self.scoring.alphabet() != Alphabet::Dna && self.strand == Some(Strand::Minus) {
            "protein has no minus strand".into()
        } else {
            return Ok(());
        };
        Err(Error::InvalidOptions { cause })
    }

    pub(super) fn strands(&self) -> &[Strand] {
        match &self.strand {
            Some(strand) => std::slice::from_ref(strand),
            None if self.scoring.alphabet() == Alphabet::Dna => &[Strand::Plus, Strand::Minus],
            None => &[Strand::Plus],
        }
    }
}
