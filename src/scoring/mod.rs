//! What pairs of letters earn and what gaps cost.

#[allow(missing_docs)]
pub(crate) mod decimal;
mod gaps;
mod matrix;
mod matrix_text;
#[allow(missing_docs)]
pub(crate) mod typed;
pub(crate) mod typed_matrix;

pub use matrix::Matrix;

use crate::{Alphabet, Error, Result};
use decimal::{Decimal, Scale};
use gaps::GivenGaps;
use lanealign_kernels::Scheme;
use lanealign_kernels::letters::{Encoder, allows};
use std::fmt::Display;

const DEFAULT_AMBIGUOUS: i32 = -1;
const PRESETS: [&str; 9] = [
    "blastn",
    "blastp",
    "emboss-dna",
    "emboss-protein",
    "map-ont",
    "map-hifi",
    "asm5",
    "asm20",
    "sr",
];

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Pairs {
    /// One score for equal letters and one for different ones; N in DNA is neither.
    Uniform {
        same: i32,
        different: i32,
    },
    /// Edit distance, where N is a letter like any other.
    Unit {
        edit: i32,
    },
    Matrix(Matrix),
}

/// Substitution scores and gap costs. A gap of `k` letters costs `open + (k - 1) * extend`, or
/// the cheaper of two such pieces. Insertions and deletions may be priced apart.
///
/// Penalties and costs may be given with either sign. Limits are checked when an
/// [`Aligner`](crate::Aligner) is built, or by [`Scoring::validate`].
///
/// ```
/// use lanealign::{Alphabet, Scoring};
///
/// let scoring = Scoring::match_mismatch(Alphabet::Dna, 1, 3).gaps(5, 2);
/// assert_eq!((scoring.score(b'u', b'T'), scoring.score(b'A', b'C')), (1, -3));
/// assert_eq!(scoring.score(b'N', b'N'), -1);
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Scoring {
    alphabet: Alphabet,
    pairs: Pairs,
    ambiguous: i32,
    gaps: GivenGaps,
    iupac: bool,
}

impl Default for Scoring {
    fn default() -> Self {
        Self::dna()
    }
}

impl Scoring {
    fn of(alphabet: Alphabet, pairs: Pairs) -> Self {
        let (open, extend) = if alphabet == Alphabet::Dna { (6, 2) } else { (12, 1) };
        Self {
            alphabet,
            pairs,
            ambiguous: DEFAULT_AMBIGUOUS,
            gaps: GivenGaps::affine(open, extend),
            iupac: false,
        }
    }

    /// The default for DNA: +2/-4 with gaps 6/2.
    pub fn dna() -> Self {
        Self::match_mismatch(Alphabet::Dna, 2, 4)
    }

    /// The default for protein: BLOSUM62 with gaps 12/1.
    pub fn protein() -> Self {
        Self::from_matrix(Matrix::named("BLOSUM62").expect("BLOSUM62 is built in"))
    }

    /// Equal letters earn `reward` and different ones lose `penalty`, with the alphabet's default gaps.
    pub fn match_mismatch(alphabet: Alphabet, reward: i32, penalty: i32) -> Self {
        Self::of(alphabet, Pairs::Uniform { same: reward, different: -penalty.saturating_abs() })
    }

    /// Scores from a matrix, with the default gaps of its alphabet.
    pub fn from_matrix(matrix: Matrix) -> Self {
        Self::of(matrix.alphabet(), Pairs::Matrix(matrix))
    }

    /// The cost-minimising form: matches are free, and a score is the negated total cost.
    /// For a matrix of costs, see [`Matrix::negated`].
    pub fn costs(alphabet: Alphabet, mismatch: i32, gap_open: i32, gap_extend: i32) -> Self {
        Self::match_mismatch(alphabet, 0, mismatch).gaps(gap_open, gap_extend)
    }

    /// Edit distance, negated: every substitution, insertion and deletion costs 1. N equals N.
    pub fn edit(alphabet: Alphabet) -> Self {
        Self::of(alphabet, Pairs::Unit { edit: 1 }).linear_gaps(1)
    }

    /// The names that [`Scoring::preset`] takes.
    pub fn preset_names() -> impl Iterator<Item = &'static str> {
        PRESETS.into_iter()
    }

    /// Another tool's default scoring.
    ///
    /// | name | pairs | gaps |
    /// |---|---|---|
    /// | `blastn` | +2/-3, N -2 | 7/2 |
    /// | `blastp` | BLOSUM62 | 12/1 |
    /// | `emboss-dna`, or `emboss` | EDNAFULL, doubled | 20/1 |
    /// | `emboss-protein` | EBLOSUM62, doubled | 20/1 |
    /// | `map-ont` | +2/-4 | 6/2 and 25/1 |
    /// | `map-hifi`, `asm20` | +1/-4 | 8/2 and 27/1 |
    /// | `asm5` | +1/-19 | 42/3 and 82/1 |
    /// | `sr` | +2/-8 | 14/2 and 25/1 |
    ///
    /// The last five are minimap2's.
    /// EMBOSS charges 10 and 0.5 for gaps. Doubling everything keeps its alignments in whole
    /// numbers, at twice its scores.
    pub fn preset(name: &str) -> Result<Self> {
        let emboss = |name| Ok(Self::from_matrix(Matrix::named(name)?.multiplied(2)).gaps(20, 1));
        let minimap2 = |reward, penalty, (open, extend), open2| {
            Ok(Self::match_mismatch(Alphabet::Dna, reward, penalty)
                .gaps(open, extend)
                .second_gaps(open2, 1))
        };
        match name.to_ascii_lowercase().as_str() {
            "blastn" => Ok(Self::match_mismatch(Alphabet::Dna, 2, 3).ambiguous(-2).gaps(7, 2)),
            "blastp" => Ok(Self::protein()),
            "emboss" | "emboss-dna" => emboss("EDNAFULL"),
            "emboss-protein" => emboss("EBLOSUM62"),
            "map-ont" => minimap2(2, 4, (6, 2), 25),
            "map-hifi" | "asm20" => minimap2(1, 4, (8, 2), 27),
            "asm5" => minimap2(1, 19, (42, 3), 82),
            "sr" => minimap2(2, 8, (14, 2), 25),
            _ => Err(Error::unknown("preset", name, Self::preset_names())),
        }
    }

    /// Sets the score, sign included, of a pair with N or another IUPAC code under match/mismatch
    /// scoring, and of a pair that a matrix without N or X cannot score. The default is -1.
    #[must_use]
    pub fn ambiguous(self, score: i32) -> Self {
        Self { ambiguous: score, ..self }
    }

    /// Turns IUPAC matching on or off, for DNA without a matrix.
    ///
    /// A query letter then matches a target letter when it allows every base that the target letter
    /// may be: R matches A, G and R; N matches all; and only N matches a target's N. X counts as N.
    /// Such a pair earns the reward and is `=`, and every other is a mismatch.
    ///
    /// ```
    /// use lanealign::Scoring;
    ///
    /// let scoring = Scoring::dna().iupac(true);
    /// assert_eq!((scoring.score(b'R', b'G'), scoring.score(b'G', b'R')), (2, -4));
    /// ```
    #[must_use]
    pub fn iupac(self, iupac: bool) -> Self {
        Self { iupac, ..self }
    }

    /// Whether [`Scoring::iupac`] is on.
    pub fn is_iupac(&self) -> bool {
        self.iupac
    }

    /// Whether a pair of codes is `=`.
    pub(crate) fn codes_match(&self, query: u8, target: u8) -> bool {
        query == target || (self.iupac && allows(query, target))
    }

    /// The alphabet that sequences must be in.
    pub fn alphabet(&self) -> Alphabet {
        self.alphabet
    }

    /// The score set by [`Scoring::ambiguous`].
    pub fn ambiguous_score(&self) -> i32 {
        self.ambiguous
    }

    /// The matrix, if pairs are scored by one.
    pub fn matrix(&self) -> Option<&Matrix> {
        match &self.pairs {
            Pairs::Matrix(matrix) => Some(matrix),
            _ => None,
        }
    }

    /// The reward for a match and the penalty (0 or more) for a mismatch, unless a matrix is used.
    pub fn reward_and_penalty(&self) -> Option<(i32, i32)> {
        match self.pairs {
            Pairs::Uniform { same, different } => Some((same, -different)),
            Pairs::Unit { edit } => Some((0, edit)),
            Pairs::Matrix(_) => None,
        }
    }

    /// The score of a query letter against a target letter.
    pub fn score(&self, query: u8, target: u8) -> i32 {
        let encoder = Encoder::text(self.alphabet);
        let (q, t) = (encoder.code(query), encoder.code(target));
        match self.pairs {
            Pairs::Matrix(ref matrix) => matrix.lookup(query, target).unwrap_or(self.ambiguous),
            Pairs::Unit { edit } => -edit * i32::from(!self.codes_match(q, t)),
            Pairs::Uniform { .. }
                if self.alphabet == Alphabet::Dna && !self.iupac && q.max(t) > 3 =>
            {
                self.ambiguous
            }
            Pairs::Uniform { same, .. } if self.codes_match(q, t) => same,
            Pairs::Uniform { different, .. } => different,
        }
    }

    /// Checks that `open >= extend` in every piece, and that no score or cost is over a million in size.
    pub fn validate(&self) -> Result<()> {
        self.validate_in(Scale::WHOLE)
    }

    /// Its messages give numbers as they were before they were multiplied by `scale`.
    fn validate_in(&self, scale: Scale) -> Result<()> {
        if self.iupac && (self.alphabet != Alphabet::Dna || self.matrix().is_some()) {
            let cause = "IUPAC matching needs DNA, scored by match and mismatch or by edits, not by a matrix";
            return Err(Error::InvalidScoring { cause: cause.into() });
        }
        let check = |what, units: i32| check_size(what, scale.points(units), scale);
        if let Pairs::Uniform { same, different } = self.pairs {
            check("the match score", same)?;
            check("the mismatch score", different)?;
        }
        check("the score of an ambiguous letter", self.ambiguous)?;
        self.gaps.validate(scale)
    }

    fn multiplied(&self, factor: i32) -> Self {
        let times = |score: i32| score.saturating_mul(factor);
        let pairs = match self.pairs {
            Pairs::Uniform { same, different } => {
                Pairs::Uniform { same: times(same), different: times(different) }
            }
            Pairs::Unit { edit } => Pairs::Unit { edit: times(edit) },
            Pairs::Matrix(ref matrix) => Pairs::Matrix(matrix.multiplied(factor)),
        };
        let (ambiguous, gaps) = (times(self.ambiguous), self.gaps.multiplied(factor));
        Self { pairs, ambiguous, gaps, ..*self }
    }

    pub(crate) fn scheme(&self) -> Result<Scheme> {
        self.validate()?;
        let gaps = self.gaps.resolved();
        Ok(match self.reward_and_penalty().filter(|_| self.iupac) {
            Some((reward, penalty)) => Scheme::iupac(reward, -penalty, gaps),
            None => Scheme::new(self.alphabet, |q, t| self.score(q, t), gaps),
        })
    }
}

fn check_size(what: impl Display, value: Decimal, scale: Scale) -> Result<()> {
    let limit = scale.points(Scheme::LIMIT);
    if (scale.points(-Scheme::LIMIT)..=limit).contains(&value) {
        return Ok(());
    }
    let why = if scale == Scale::WHOLE { "" } else { ", the range that these decimals leave" };
    let cause = format!("{what} is {value}, outside -{limit} to {limit}{why}");
    Err(Error::InvalidScoring { cause })
}

/// The units in `value`, which is whole in `scale`.
fn checked_units(what: impl Display, value: Decimal, scale: Scale) -> Result<i32> {
    check_size(what, value, scale).map(|()| scale.rounded_down(value) as i32)
}
