//! Everything that can go wrong.

use crate::{Alphabet, Backend};
use lanealign_kernels::memory::OutOfMemory;
use std::fmt;

/// The result of a call that can fail.
pub type Result<T> = std::result::Result<T, Error>;

/// One of the two sequences of a pair.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Side {
    /// The first sequence, which runs down the rows.
    Query,
    /// The second sequence, which runs along the columns.
    Target,
}

impl fmt::Display for Side {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Query => "query",
            Self::Target => "target",
        })
    }
}

/// Why a call was refused.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A sequence holds a byte that is not in the alphabet.
    #[error("'{}' at position {position} of the {side} (counting from 0) is not a {alphabet} letter{}", byte.escape_ascii(), stand_in(*byte, *alphabet))]
    #[non_exhaustive]
    InvalidLetter {
        /// The sequence.
        side: Side,
        /// The byte's position, from 0.
        position: usize,
        /// The byte.
        byte: u8,
        /// The alphabet of the scoring.
        alphabet: Alphabet,
    },
    /// A sequence is longer than the limit.
    #[error("the {side} has {length} letters; the limit is {limit}")]
    #[non_exhaustive]
    TooLong {
        /// The sequence.
        side: Side,
        /// Its length.
        length: usize,
        /// The greatest length allowed.
        limit: usize,
    },
    /// The scores of a job might not fit in 32 bits.
    #[error(
        "{}scores could range from {low} to {high}, which 32 bits cannot hold: use smaller scores and gap costs, or shorter sequences",
        heading(*pair)
    )]
    #[non_exhaustive]
    ScoreOverflow {
        /// The lowest score that the table could hold.
        low: i64,
        /// The highest score that the table could hold.
        high: i64,
        /// In a search, the places of the query and the target in their lists.
        pair: Option<(usize, usize)>,
    },
    /// The scalar backend was asked for a path through too large a table.
    #[error(
        "{}the scalar backend keeps a byte a cell for a path, and {cells} cells are over its limit of {limit}: use a vector backend, a band, or the score alone",
        heading(*pair)
    )]
    #[non_exhaustive]
    TooLargeForScalar {
        /// The cells of the table.
        cells: u64,
        /// The most cells allowed.
        limit: u64,
        /// In a search, the places of the query and the target in their lists.
        pair: Option<(usize, usize)>,
    },
    /// Memory that a job needs cannot be had. The aligner or batch can still be used.
    ///
    /// A program built with `panic = "abort"` aborts instead.
    #[error("out of memory: {bytes} bytes could not be allocated")]
    #[non_exhaustive]
    OutOfMemory {
        /// The size of the allocation that failed.
        bytes: usize,
    },
    /// A hit lies outside a sequence.
    #[error("the hit at position {position} lies outside the {side} of {length} letters")]
    #[non_exhaustive]
    HitOutOfRange {
        /// The sequence.
        side: Side,
        /// The hit's position in it.
        position: usize,
        /// Its length.
        length: usize,
    },
    /// A scoring or matrix cannot be used.
    #[error("{cause}")]
    #[non_exhaustive]
    InvalidScoring {
        /// What is wrong.
        cause: String,
    },
    /// Options contradict each other, or one is out of range.
    #[error("{cause}")]
    #[non_exhaustive]
    InvalidOptions {
        /// What is wrong.
        cause: String,
    },
    /// The text of a matrix cannot be read.
    #[error("line {line}: {cause}")]
    #[non_exhaustive]
    MatrixSyntax {
        /// The line, from 1.
        line: usize,
        /// What is wrong.
        cause: String,
    },
    /// A CIGAR cannot be read, or does not fit its letters.
    #[error("bad CIGAR: {cause}")]
    #[non_exhaustive]
    InvalidCigar {
        /// What is wrong.
        cause: String,
    },
    /// No matrix, preset, mode or backend has this name.
    #[error("unknown {kind}: {name:?} (known: {known})")]
    #[non_exhaustive]
    UnknownName {
        /// What was looked for.
        kind: &'static str,
        /// The name given.
        name: String,
        /// The names that exist.
        known: String,
    },
    /// The chosen backend needs instructions that this CPU lacks.
    #[error("this CPU cannot run the {backend} backend (it has: {})", join(Backend::available().map(Backend::name)))]
    #[non_exhaustive]
    BackendUnavailable {
        /// The chosen backend.
        backend: Backend,
    },
    /// A seed, or a question about seeds, is out of range.
    #[error("{cause}")]
    #[non_exhaustive]
    InvalidSeed {
        /// What is wrong.
        cause: String,
    },
    /// A scoring has no valid statistics, or a question about them is out of range.
    #[error("{cause}")]
    #[non_exhaustive]
    NoStatistics {
        /// Why not.
        cause: String,
    },
    /// One of the sequences of a search, or of [`Batch::find_all`](crate::Batch::find_all), was refused.
    #[error("{side} {index} (counting from 0): {cause}")]
    #[non_exhaustive]
    InSequence {
        /// The list that holds it.
        side: Side,
        /// Its place in that list.
        index: usize,
        /// Why it was refused.
        cause: Box<Error>,
    },
    /// One pair of a batch was refused.
    #[error("pair {index} (counting from 0): {cause}")]
    #[non_exhaustive]
    InPair {
        /// The index that the pair's result would have had.
        index: usize,
        /// Why it was refused.
        cause: Box<Error>,
    },
}

impl From<OutOfMemory> for Error {
    fn from(OutOfMemory { bytes }: OutOfMemory) -> Self {
        Self::OutOfMemory { bytes }
    }
}

impl Error {
    pub(crate) fn seed(cause: impl Into<String>) -> Self {
        Self::InvalidSeed { cause: cause.into() }
    }

    pub(crate) fn statistics(cause: impl Into<String>) -> Self {
        Self::NoStatistics { cause: cause.into() }
    }

    pub(crate) fn unknown<'a>(
        kind: &'static str,
        name: &str,
        known: impl IntoIterator<Item = &'a str>,
    ) -> Self {
        Self::UnknownName { kind, name: name.into(), known: join(known) }
    }

    /// Names the pair of a search, if the error is one that a pair brings about.
    pub(crate) fn in_search(mut self, query: usize, target: usize) -> Self {
        if let Some(pair) = self.searched_pair() {
            *pair = Some((query, target));
        }
        self
    }

    pub(crate) fn searched_pair(&mut self) -> Option<&mut Option<(usize, usize)>> {
        match self {
            Self::ScoreOverflow { pair, .. } | Self::TooLargeForScalar { pair, .. } => Some(pair),
            _ => None,
        }
    }
}

fn heading(pair: Option<(usize, usize)>) -> String {
    pair.map_or_else(String::new, |(query, target)| {
        format!("query {query} against target {target} (counting from 0): ")
    })
}

fn stand_in(byte: u8, alphabet: Alphabet) -> &'static str {
    match (byte, alphabet) {
        (b'I' | b'i', Alphabet::Dna) => "; if it is inosine, write N in its place",
        _ => "",
    }
}

fn join<'a>(names: impl IntoIterator<Item = &'a str>) -> String {
    names.into_iter().collect::<Vec<_>>().join(", ")
}
