//! The substitution scores of a block, in the order that the inner loop reads them.
//!
//! In step `d` of a block of `count` steps, lane `l` pairs `query[d + l]` (the next letter if the
//! cell is odd) with `target[count - 1 - d + l]`, where both are windows and the target's is reversed.

use crate::Scheme;
use crate::arena::Arena;
use crate::lanes::{BaseTable, Lanes, Score};
use crate::memory::Grow;
use crate::transpose::{TILE, transpose};
use std::iter::Zip;
use std::slice::ChunksExact;
use wide::u8x16;

pub trait PairScores<'a, L: Lanes>: Copy {
    /// The bytes of each input for one vector.
    const BYTES: usize;
    /// The two inputs for the even or the odd cells of a step.
    fn line(self, step: usize, parity: usize, vectors: usize) -> (&'a [u8], &'a [u8]);
    /// The scores of the first vector of a line.
    fn get(self, lanes: L, line: (&[u8], &[u8])) -> L::Vector;

    /// A line without its first `vectors`.
    #[inline(always)]
    fn skip<'l>((first, second): (&'l [u8], &'l [u8]), vectors: usize) -> (&'l [u8], &'l [u8]) {
        (&first[vectors * Self::BYTES..], &second[vectors * Self::BYTES..])
    }

    /// The vectors `from..to` of a line.
    #[inline(always)]
    fn vectors<'l>(
        (first, second): (&'l [u8], &'l [u8]),
        from: usize,
        to: usize,
    ) -> Zip<ChunksExact<'l, u8>, ChunksExact<'l, u8>> {
        let bytes = from * Self::BYTES..to * Self::BYTES;
        first[bytes.clone()].chunks_exact(Self::BYTES).zip(second[bytes].chunks_exact(Self::BYTES))
    }
}

/// Match/mismatch DNA: one shuffle of the two letters' classes.
#[derive(Clone, Copy)]
pub struct Bases<'a> {
    table: BaseTable,
    query: &'a [u8],
    target: &'a [u8],
    count: usize,
}

impl<'a, L: Lanes> PairScores<'a, L> for Bases<'a> {
    const BYTES: usize = L::COUNT;

    #[inline(always)]
    fn line(self, step: usize, parity: usize, vectors: usize) -> (&'a [u8], &'a [u8]) {
        let width = vectors * L::COUNT;
        (&self.query[step + parity..][..width], &self.target[self.count - 1 - step..][..width])
    }

    #[inline(always)]
    fn get(self, lanes: L, (query, target): (&[u8], &[u8])) -> L::Vector {
        lanes.base_scores(self.table, query, target)
    }
}

/// Any matrix: scores worked out beforehand, a line for each anti-diagonal, by query position.
#[derive(Clone, Copy)]
pub struct Tabulated<'a> {
    lines: &'a [u8],
    line_len: usize,
}

/// The steps in a tile of anti-diagonals. A line starts at the first query letter of its tile.
const TILE_STEPS: usize = TILE / 2;

impl<'a, L: Lanes> PairScores<'a, L> for Tabulated<'a> {
    const BYTES: usize = size_of::<L::Vector>();

    #[inline(always)]
    fn line(self, step: usize, parity: usize, vectors: usize) -> (&'a [u8], &'a [u8]) {
        let start = (2 * step + parity) * self.line_len + step % TILE_STEPS + parity;
        let line = &self.lines[start * size_of::<L::Score>()..][..vectors * size_of::<L::Vector>()];
        (line, line)
    }

    #[inline(always)]
    fn get(self, _: L, (scores, _): (&[u8], &[u8])) -> L::Vector {
        bytemuck::pod_read_unaligned(&scores[..size_of::<L::Vector>()])
    }
}

pub enum BlockScores<'a> {
    Bases(Bases<'a>),
    Tabulated(Tabulated<'a>),
}

/// The letters that one block pairs.
#[derive(Clone, Copy)]
pub struct BlockLetters<'a> {
    pub query: &'a [u8],
    pub target: &'a [u8],
    /// The positions that lane 0 pairs in the first even cell.
    pub row: i64,
    pub column: i64,
    pub steps: usize,
    pub lanes: usize,
}

#[derive(Default)]
pub struct Memory {
    query: Vec<u8>,
    target: Vec<u8>,
    lines: Arena,
}

impl Memory {
    /// The block's scores with `bonus` added.
    #[inline(always)]
    pub fn prepare<L: Lanes>(
        &mut self,
        lanes: L,
        scheme: &Scheme,
        bonus: i32,
        block: BlockLetters,
    ) -> BlockScores<'_> {
        let count = block.steps;
        // Whole vectors of letters, so that the loops over them need no scalar tail.
        let len = (block.lanes + count + 1).next_multiple_of(64);
        if scheme.bases.is_some() {
            let query = copy_window(&mut self.query, block.query, block.row, len);
            let target = copy_window(
                &mut self.target,
                block.target,
                block.column + count as i64 - len as i64,
                len,
            );
            if let Some(table) = scheme.classify(lanes, bonus, query, target) {
                target.reverse();
                return BlockScores::Bases(Bases {
                    table,
                    query: &self.query,
                    target: &self.target,
                    count,
                });
            }
        }
        lanes.enable(
            #[inline(always)]
            || BlockScores::Tabulated(self.tabulate(lanes, scheme, bonus, block)),
        )
    }

    /// A query letter's scores on consecutive anti-diagonals are one look-up of consecutive target
    /// letters. Transposing tiles of those gives each anti-diagonal's scores by query position.
    #[inline(always)]
    fn tabulate<L: Lanes>(
        &mut self,
        lanes: L,
        scheme: &Scheme,
        bonus: i32,
        block: BlockLetters,
    ) -> Tabulated<'_> {
        let (groups, line_len) =
            (block.steps.div_ceil(TILE_STEPS), (block.lanes + TILE_STEPS).next_multiple_of(TILE));
        let len = groups * TILE_STEPS + line_len + TILE;
        let query = copy_window(&mut self.query, block.query, block.row, len);
        let target =
            copy_window(&mut self.target, block.target, block.column + 1 - line_len as i64, len);
        let lines = self.lines.take::<L::Score>(groups * TILE * line_len);

        for (group, lines) in lines.chunks_exact_mut(TILE * line_len).enumerate() {
            let step = group * TILE_STEPS;
            for first in (0..line_len).step_by(TILE) {
                let letters = &query[step + first..][..TILE];
                let partners = &target[step + line_len - first - TILE..][..2 * TILE - 1];
                let Some(bytes) = &scheme.bytes else {
                    for (x, line) in lines.chunks_exact_mut(line_len).enumerate() {
                        for (k, score) in line[first..][..TILE].iter_mut().enumerate() {
                            *score = Score::truncate(
                                scheme.score(letters[k], partners[TILE - 1 - k + x]) + bonus,
                            );
                        }
                    }
                    continue;
                };
                let mut tile = [u8x16::splat(0); TILE];
                for (k, row) in tile.iter_mut().enumerate() {
                    *row = lanes.lookup_16(
                        &bytes.by_query[usize::from(letters[k]) % 32],
                        &partners[TILE - 1 - k..],
                    );
                }
                for (line, row) in lines.chunks_exact_mut(line_len).zip(transpose(tile)) {
                    for (score, &byte) in line[first..][..TILE].iter_mut().zip(row.as_array()) {
                        *score = Score::truncate(i32::from(byte as i8) + bonus);
                    }
                }
            }
        }
        Tabulated { lines: self.lines.view(), line_len }
    }
}

/// The `len` codes from position `first` on, with any code where the sequence has none.
#[inline(always)]
fn copy_window<'a>(buffer: &'a mut Vec<u8>, codes: &[u8], first: i64, len: usize) -> &'a mut [u8] {
    if buffer.len() < len {
        buffer.set_length(len, 0);
    }
    let window = &mut buffer[..len];
    let start = first.clamp(0, codes.len() as i64);
    let end = (first + len as i64).clamp(start, codes.len() as i64);
    let source = &codes[start as usize..end as usize];
    if source.len() < len {
        window.fill(0);
    }
    if !source.is_empty() {
        window[(start - first) as usize..][..source.len()].copy_from_slice(source);
    }
    window
}
