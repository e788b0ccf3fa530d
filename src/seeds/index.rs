//! The public k-mer index.

use super::Seed;
use super::packed::Packed;
use super::shape::Shape;
use super::table::{Found, MAX_POSITIONS, WordTable};
use crate::{Error, Result};

/// The query is packed this many words at a time, so it may have any length.
const QUERY_STRETCH: usize = 1 << 20;

/// A place where a query and an indexed sequence agree under every one of a seed's ones.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub struct SeedHit {
    /// Which seed hit, by its place in the list that the index was given.
    pub seed: usize,
    /// Where the seed starts in the query, from 0.
    pub query_start: usize,
    /// Which sequence was hit, by its place in the list that the index was given.
    pub target: usize,
    /// Where the seed starts in that sequence, from 0.
    pub target_start: usize,
}

/// An index of the words in DNA sequences, for contiguous or spaced seeds.
///
/// Case does not matter, U is T, and any other letter seeds nothing. Only the strand given is
/// indexed. Each seed takes 4 bytes a letter and a table of at most 16 MB or 8 bytes a letter.
///
/// ```
/// use lanealign::seeds::KmerIndex;
///
/// let index = KmerIndex::new(&["11011".parse()?], &["CCCCC", "TTGATTACA"])?;
/// let hits = index.hits(b"GAGTA");
/// assert_eq!((hits.len(), hits[0].target, hits[0].target_start), (1, 1, 2));
/// # Ok::<(), lanealign::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct KmerIndex {
    letters: Packed,
    /// Where each sequence starts in `letters`.
    starts: Vec<usize>,
    tables: Vec<WordTable>,
}

impl KmerIndex {
    /// Indexes `sequences`, up to 2^31 letters in all. A seed may have weight 32 and span 62 at most.
    pub fn new(seeds: &[Seed], sequences: &[impl AsRef<[u8]>]) -> Result<Self> {
        let shapes = seeds.iter().map(Shape::new).collect::<Result<Vec<_>>>()?;
        let mut letters = Packed::new();
        let mut places = Vec::with_capacity(sequences.len());
        for sequence in sequences.iter().map(AsRef::as_ref) {
            if letters.len() + sequence.len() >= MAX_POSITIONS {
                return Err(Error::seed(format!(
                    "an index holds {MAX_POSITIONS} letters, counting some 200 of padding for each sequence"
                )));
            }
            places.push(letters.push(sequence, 0..sequence.len()));
        }
        let table = |shape: Shape| {
            let starts: Vec<_> = places.iter().map(|place| shape.starts(place.clone())).collect();
            WordTable::new(shape, &letters, &starts)
        };
        let tables = shapes.into_iter().map(table).collect();
        Ok(Self { starts: places.iter().map(|place| place.start).collect(), letters, tables })
    }

    /// Every hit of `query`, ordered by seed, query position, sequence and position in it.
    pub fn hits(&self, query: &[u8]) -> Vec<SeedHit> {
        let mut hits = Vec::new();
        self.for_each_hit(query, |hit| hits.push(hit));
        hits
    }

    /// Calls `visit` with what [`hits`](Self::hits) returns, without storing it.
    pub fn for_each_hit(&self, query: &[u8], mut visit: impl FnMut(SeedHit)) {
        let (mut text, mut found) = (Packed::new(), Found::new());
        for (seed, table) in self.tables.iter().enumerate() {
            let shape = table.shape();
            let words = shape.starts(0..query.len());
            for first in words.clone().step_by(QUERY_STRETCH) {
                text.clear();
                let place = text.push(query, first..words.end.min(first + QUERY_STRETCH));
                table.scan(&text, place.clone(), &mut found, |entries, positions| {
                    for (entry, &position) in entries.iter().zip(positions) {
                        let (indexed, position) = (entry.position(), position as usize);
                        if self.letters.window(indexed).differences(text.window(position))
                            & shape.ones
                            == 0
                        {
                            let target = self.starts.partition_point(|&start| start <= indexed) - 1;
                            let query_start = first + position - place.start;
                            visit(SeedHit {
                                seed,
                                query_start,
                                target,
                                target_start: indexed - self.starts[target],
                            });
                        }
                    }
                });
            }
        }
    }
}
