//! The index of some pieces of the queries.

use super::{QueryStrand, Stretch};
use crate::search::Warning;
use crate::seeds::packed::Packed;
use crate::seeds::table::{Shape, WordTable};
use rayon::prelude::*;

/// The copies of a word that seed within one piece, beyond those that chance puts there.
const COPIES: usize = 128;

pub(super) struct QueryWords<'a> {
    pub letters: Packed,
    pub tables: Vec<WordTable>,
    pub pieces: &'a [Stretch],
    /// Where each piece starts in `letters`.
    starts: Vec<usize>,
    /// The piece that each block of 64 positions belongs to; padding keeps pieces in blocks of their own.
    owners: Vec<u32>,
    /// No strand asks less of an ungapped extension.
    pub least_score: i32,
}

impl<'a> QueryWords<'a> {
    pub fn new(
        shapes: &[Shape],
        strands: &[QueryStrand],
        pieces: &'a [Stretch],
        warnings: &mut Vec<Warning>,
    ) -> Self {
        let (mut letters, mut starts, mut owners) = (Packed::new(), Vec::new(), Vec::new());
        for (number, piece) in (0..).zip(pieces) {
            starts
                .push(letters.push(&strands[piece.sequence].letters, piece.letters.clone()).start);
            owners.resize(letters.len() / 64, number);
        }
        let least_score =
            pieces.iter().map(|piece| strands[piece.sequence].ungapped_score).min().unwrap_or(0);
        let mut words = Self { letters, tables: Vec::new(), pieces, starts, owners, least_score };
        let tables: Vec<_> = shapes.par_iter().map(|&shape| words.table(shape, strands)).collect();
        for (table, thinned) in tables {
            words.tables.push(table);
            let query = |piece: usize| strands[pieces[piece].sequence].query.index;
            warnings.extend(
                thinned.into_iter().map(|piece| Warning::FrequentWords { query: query(piece) }),
            );
        }
        words
    }

    /// The piece that holds a position of `letters`, and the same position on that piece's strand.
    pub fn locate(&self, position: usize) -> (usize, usize) {
        let piece = self.owners[position / 64] as usize;
        (piece, self.pieces[piece].letters.start + position - self.starts[piece])
    }

    /// One seed's table, and the pieces that had too many copies of a word.
    fn table(&self, shape: Shape, strands: &[QueryStrand]) -> (WordTable, Vec<usize>) {
        let mut starts = Vec::new();
        for (Stretch { sequence, letters: piece }, packed_start) in
            self.pieces.iter().zip(&self.starts)
        {
            let unmasked = &strands[*sequence].unmasked;
            let from_here = &unmasked[unmasked.partition_point(|part| part.end <= piece.start)..];
            for part in from_here.iter().take_while(|part| part.start < piece.end) {
                let words = shape.starts(part.clone());
                let packed = |position: usize| {
                    position.clamp(piece.start, piece.end) - piece.start + packed_start
                };
                starts.push(packed(words.start)..packed(words.end));
            }
        }
        let mut table = WordTable::new(shape, &self.letters, &starts);
        let by_chance = super::PIECE.checked_shr(2 * shape.weight()).unwrap_or(0);
        let thinned =
            table.thin(&self.letters, COPIES + 16 * by_chance, |position| self.locate(position).0);
        (table, thinned)
    }
}
