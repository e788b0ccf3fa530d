//! The index of some pieces of the queries.

use super::{QueryStrand, Stretch};
use crate::interrupt;
use crate::search::Warning;
use crate::seeds::packed::Packed;
use crate::seeds::shape::Shape;
use crate::seeds::table::WordTable;
use rayon::prelude::*;

/// A word is frequent in a piece with more copies than this. If frequent words make up an eighth of
/// the piece, only this many copies of each seed; otherwise eight times as many do.
const COPIES: usize = 64;

pub(super) struct QueryWords {
    pub letters: Packed,
    pub tables: Vec<WordTable>,
    pub pieces: Vec<Stretch>,
    /// Where each piece starts in `letters`.
    starts: Vec<usize>,
    /// The piece that each block of 64 positions belongs to; padding keeps pieces in blocks of their own.
    owners: Vec<u32>,
    /// No strand asks less of an ungapped extension.
    pub least_score: i32,
}

impl QueryWords {
    pub fn new(
        shapes: &[Shape],
        strands: &[QueryStrand],
        pieces: &[Stretch],
        warnings: &mut Vec<Warning>,
    ) -> Self {
        let (mut letters, mut starts, mut owners) = (Packed::new(), Vec::new(), Vec::new());
        for (number, piece) in (0..).zip(pieces) {
            starts
                .push(letters.push(&strands[piece.sequence].letters, piece.letters.clone()).start);
            owners.resize(letters.len() / 64, number);
        }
        let least_score =
            pieces.iter().map(|piece| strands[piece.sequence].screen_scores[0]).min().unwrap_or(0);
        let mut words = Self {
            letters,
            tables: Vec::new(),
            pieces: pieces.to_vec(),
            starts,
            owners,
            least_score,
        };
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
        interrupt::check();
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
        let thinned = self.thin(&mut table);
        (table, thinned)
    }

    fn thin(&self, table: &mut WordTable) -> Vec<usize> {
        let by_chance = super::PIECE.checked_shr(2 * table.shape().weight()).unwrap_or(0);
        let copies = COPIES + 8 * by_chance;
        let piece_of = |&position: &u32| self.locate(position as usize).0;
        let words = table.frequent_words(&self.letters, copies);
        let by_piece =
            words.iter().flat_map(|word| word.chunk_by(|a, b| piece_of(a) == piece_of(b)));
        let mut frequent: Vec<_> = by_piece.filter(|word| word.len() > copies).collect();
        frequent.sort_by_key(|word| word[0]);
        let (mut dropped, mut thinned) = (Vec::new(), Vec::new());
        for words in frequent.chunk_by(|a, b| piece_of(&a[0]) == piece_of(&b[0])) {
            let (piece, letters) =
                (piece_of(&words[0][0]), words.iter().map(|word| word.len()).sum::<usize>());
            let limit =
                if 8 * letters > self.pieces[piece].letters.len() { copies } else { 8 * copies };
            for surplus in words.iter().filter(|word| word.len() > limit).map(|word| &word[limit..])
            {
                dropped.resize(self.letters.len(), false);
                surplus.iter().for_each(|&position| dropped[position as usize] = true);
                thinned.push(piece);
            }
        }
        if !thinned.is_empty() {
            table.remove(&dropped);
        }
        thinned
    }
}
