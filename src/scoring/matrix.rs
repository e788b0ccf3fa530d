//! Substitution matrices: named, read from text, or built from numbers.

use super::matrix_text::{self, Table};
use super::{Decimal, Scale, check_size};
use crate::{Alphabet, Error, Result};
use lanealign_kernels::Scheme;
use lanealign_kernels::letters::{CODES, Encoder};
use std::borrow::Cow;
use std::fmt;

/// Name, letters and scores of each file in `matrices/`.
const NAMED: &[(&str, &[u8], &[i32])] = include!(concat!(env!("OUT_DIR"), "/matrices.rs"));

/// A score for every pair of letters. Rows are query letters, so it need not be symmetric.
///
/// ```
/// let blosum = lanealign::Matrix::named("blosum62")?;
/// assert_eq!(blosum.score(b'W', b'w'), 11);
/// assert_eq!(lanealign::Matrix::parse(&blosum.to_string())?, blosum);
/// # Ok::<(), lanealign::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Matrix {
    letters: Cow<'static, [u8]>,
    scores: Cow<'static, [i32]>,
    alphabet: Alphabet,
    /// The row and column of each letter, by its protein code.
    indices: [Option<u8>; CODES],
}

impl Matrix {
    /// The names of the built-in matrices.
    pub fn names() -> impl Iterator<Item = &'static str> {
        NAMED.iter().map(|&(name, ..)| name)
    }

    /// A built-in matrix, named in any case.
    pub fn named(name: &str) -> Result<Self> {
        let found = NAMED.iter().find(|(known, ..)| known.eq_ignore_ascii_case(name));
        let &(_, letters, scores) =
            found.ok_or_else(|| Error::unknown("matrix", name, Self::names()))?;
        Ok(Self::of(letters.into(), scores.into()))
    }

    /// Reads NCBI's layout: a line of letters, then for each a line with the letter and its scores.
    ///
    /// Rows and columns may come in any order, and fields may be separated by blanks, commas or
    /// semicolons. `#` starts a comment. Scores are whole numbers.
    pub fn parse(text: &str) -> Result<Self> {
        let why = "is not a whole number: multiply all scores and gap costs to make them whole";
        let whole = |score| Scale::WHOLE.exactly(score).map(|units| units as i32).ok_or(why);
        let Table { letters, scores } = read_table(text, whole)?;
        Self::new(&letters, &scores)
    }

    /// A matrix from its letters and its scores, row after row.
    pub fn new(letters: &[u8], scores: &[i32]) -> Result<Self> {
        let letters = letters.to_ascii_uppercase();
        let invalid = |cause| Err(Error::InvalidScoring { cause });
        for (index, &letter) in letters.iter().enumerate() {
            if !Alphabet::Protein.contains(letter) {
                return invalid(format!("'{}' in the matrix is no letter", letter.escape_ascii()));
            }
            if letters[..index].contains(&letter) {
                return invalid(format!("{} is in the matrix twice", char::from(letter)));
            }
        }
        if letters.is_empty() || scores.len() != letters.len().pow(2) {
            let (size, found) = (letters.len(), scores.len());
            return invalid(format!(
                "{size} letters and {found} scores do not make a square matrix"
            ));
        }
        scores
            .iter()
            .try_for_each(|&score| check_size("a matrix score", score.into(), Scale::WHOLE))?;
        Ok(Self::of(letters.into(), scores.to_vec().into()))
    }

    fn of(letters: Cow<'static, [u8]>, scores: Cow<'static, [i32]>) -> Self {
        let alphabet = alphabet_of(&letters);
        let mut indices = [None; CODES];
        for &letter in Alphabet::Protein.letters() {
            indices[usize::from(Encoder::text(Alphabet::Protein).code(letter))] =
                find(&letters, alphabet, letter);
        }
        Self { letters, scores, alphabet, indices }
    }

    /// The matrix with every sign flipped, which turns costs to minimise into scores.
    pub fn negated(&self) -> Self {
        self.multiplied(-1)
    }

    pub(super) fn multiplied(&self, factor: i32) -> Self {
        let scores = self.scores.iter().map(|score| score.saturating_mul(factor)).collect();
        Self { scores, ..self.clone() }
    }

    pub(super) fn scores(&self) -> &[i32] {
        &self.scores
    }

    /// The name of the built-in matrix with the same letters and scores, if there is one.
    pub fn name(&self) -> Option<&'static str> {
        let same = |letters: &[u8], scores: &[i32]| {
            let pairs = letters.iter().flat_map(|&q| letters.iter().map(move |&t| (q, t)));
            letters.len() == self.letters.len()
                && letters.iter().all(|letter| self.letters.contains(letter))
                && pairs.zip(scores).all(|((q, t), &score)| self.score(q, t) == score)
        };
        NAMED.iter().find(|(_, letters, scores)| same(letters, scores)).map(|&(name, ..)| name)
    }

    /// The letters that have a row and a column, in upper case.
    pub fn letters(&self) -> &[u8] {
        &self.letters
    }

    /// DNA if every letter is a nucleotide code, otherwise protein.
    pub fn alphabet(&self) -> Alphabet {
        self.alphabet
    }

    /// The score of two letters, in any case. A letter that the matrix lacks scores as X in protein
    /// and as N in DNA, or -1 if it lacks that too.
    pub fn score(&self, query: u8, target: u8) -> i32 {
        self.lookup(query, target).unwrap_or(super::DEFAULT_AMBIGUOUS)
    }

    pub(super) fn lookup(&self, query: u8, target: u8) -> Option<i32> {
        Some(self.scores[self.index(query)? * self.letters.len() + self.index(target)?])
    }

    fn index(&self, letter: u8) -> Option<usize> {
        self.indices[usize::from(Encoder::text(Alphabet::Protein).code(letter))].map(usize::from)
    }
}

pub(super) fn alphabet_of(letters: &[u8]) -> Alphabet {
    let dna = letters.iter().all(|&letter| letter == b'*' || Alphabet::Dna.contains(letter));
    if dna { Alphabet::Dna } else { Alphabet::Protein }
}

/// The row and column of `letter`, or of the letter that stands in for it.
fn find(letters: &[u8], alphabet: Alphabet, letter: u8) -> Option<u8> {
    let candidates = match (alphabet, letter) {
        (Alphabet::Dna, b'T' | b'U') => *b"TUN",
        (Alphabet::Dna, _) => [letter, b'N', b'X'],
        _ => [letter, b'X', b'X'],
    };
    let position = |wanted: &u8| letters.iter().position(|letter| letter == wanted);
    candidates.iter().find_map(position).map(|index| index as u8)
}

/// Reads scores that are within the limit. `convert` may refuse one, with words that follow it.
pub(super) fn read_table<T: Clone>(
    text: &str,
    convert: impl Fn(Decimal) -> std::result::Result<T, &'static str>,
) -> Result<Table<T>> {
    let limit = Scheme::LIMIT;
    let score = |field: &str| match field.parse::<Decimal>() {
        Ok(score) if f64::from(score).abs() <= limit.into() => Ok(convert(score)?),
        Ok(_) => Err(format!("is outside -{limit} to {limit}")),
        Err(error) => Err(error.to_string()),
    };
    matrix_text::parse(text, score)
        .map_err(|fault| Error::MatrixSyntax { line: fault.line, cause: fault.cause })
}

/// Writes NCBI's layout, which [`Matrix::parse`] reads back.
impl fmt::Display for Matrix {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write_table(f, &self.letters, &self.scores)
    }
}

pub(super) fn write_table(
    f: &mut fmt::Formatter<'_>,
    letters: &[u8],
    scores: &[impl fmt::Display],
) -> fmt::Result {
    write!(f, " ")?;
    letters.iter().try_for_each(|&letter| write!(f, " {:>3}", char::from(letter)))?;
    for (&letter, row) in letters.iter().zip(scores.chunks(letters.len())) {
        write!(f, "\n{}", char::from(letter))?;
        row.iter().try_for_each(|score| write!(f, " {score:>3}"))?;
    }
    writeln!(f)
}
