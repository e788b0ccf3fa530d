//! Brackets the local scores of a query against a [`Lineup`], in three quarters of the operations that
//! the exact ones take.
//!
//! The table is cut into blocks. Within one, a lane holds the score less `extend` for every row and
//! column still to come in the block. So a gap extends for nothing, and pays a block at a time. The
//! deletion that leaves a block has also seen the best cell of its row, which spares looking at each.
//!
//! That is exact but for two things, which only ever raise the result: the floor that saturation
//! gives lies up to a block's worth of `extend` above 0, and the column of the best cell within its
//! block is not known.

use super::layout::stride;
use super::lineup::{Lineup, START};
use crate::arena::Arena;
use crate::lanes::Lanes;
use crate::letters::{CODES, PAD};
use crate::memory::Grow;
use crate::{Scheme, interrupt};
use std::ops::RangeInclusive;

/// Larger blocks save a few operations, and widen the brackets.
pub const BLOCK_COLUMNS: usize = 4;
const BLOCK_ROWS: usize = 8;
/// Beyond this, a block's worth of it is too large a part of a lane's range.
const MOST_EXTEND: i32 = 4;

/// A scheme as the kernel needs it.
pub struct Bracketer {
    /// By query code and target code, for the first column of a block and for the others.
    scores: [[[i8; CODES]; CODES]; 2],
    extend: i32,
    /// What a gap costs beyond `extend` for each letter.
    opening: i32,
}

impl Bracketer {
    /// `None` unless all gaps cost alike, in one piece, and the scores are small enough.
    pub fn new(scheme: &Scheme) -> Option<Self> {
        let (gaps, piece) = (&scheme.gaps, scheme.gaps.insertion.short);
        let (extend, opening) = (piece.extend, piece.open - piece.extend);
        let largest = scheme.best.max(-scheme.worst).max(opening);
        if gaps.piece_count() > 1 || !gaps.is_symmetric() || extend > MOST_EXTEND || largest > 64 {
            return None;
        }
        let table = |credit: i32| {
            let mut table = scheme.table.map(|row| row.map(|score| (score + credit) as i8));
            table.iter_mut().for_each(|row| row[usize::from(START)] = i8::MIN);
            table
        };
        let scores = [table((2 - BLOCK_COLUMNS as i32) * extend), table(2 * extend)];
        Some(Self { scores, extend, opening })
    }

    /// About how far the top of a bracket lies above the score.
    pub fn usual_excess(&self) -> i32 {
        (BLOCK_ROWS / 2 + BLOCK_COLUMNS) as i32 * self.extend
    }

    /// The scores that a target may have, given the result of its best [`pass`](Self::pass).
    #[inline(always)]
    fn bracket(&self, level: i32) -> RangeInclusive<i32> {
        let [rows, columns] =
            [BLOCK_ROWS, BLOCK_COLUMNS].map(|side| (side as i32 - 1) * self.extend);
        // This is the score if the best cell is in the last column of its block and had no head start.
        let score = level - i32::from(i8::MIN) + self.opening + rows;
        let head_start = rows + columns + 2 * self.extend;
        let least = if level == i8::MIN.into() { 0 } else { (score - head_start).max(0) };
        least..=if score >= u8::MAX.into() { i32::MAX } else { score + columns }
    }

    /// Reports each target of the lineup with its bracket.
    #[inline(always)]
    pub(crate) fn run<L: Lanes<Score = i8>>(
        &self,
        lanes: L,
        query: &[u8],
        lineup: &Lineup,
        report: &mut dyn FnMut(usize, RangeInclusive<i32>),
    ) {
        assert_eq!(lineup.lanes, L::COUNT, "the lineup is another backend's");
        let mut codes = Vec::new();
        codes.copy(query);
        codes.set_length(query.len().next_multiple_of(BLOCK_ROWS), PAD);
        let letters = codes.iter().fold(0_u32, |set, &code| set | 1 << (code % CODES as u8));
        let mut arena = Arena::default();
        let edge: &mut [[L::Vector; 2]] = arena.take(codes.len());
        edge.fill([lanes.lowest(); 2]);
        let at_start = |value: i8, elsewhere: i8| {
            let mut table = [elsewhere; CODES];
            table[usize::from(START)] = value;
            table
        };
        // A lane forgets the target before by paying all that it can for crossing into the pass.
        let tolls = at_start(i8::MAX, (BLOCK_COLUMNS as i32 * self.extend) as i8);
        let ceilings = at_start(i8::MIN, i8::MAX);

        let mut profile = [[lanes.lowest(); BLOCK_COLUMNS]; CODES];
        let (mut best, mut ends, mut outgrew_toll) = (lanes.lowest(), &lineup.ends[..], false);
        let passes = lineup.codes.chunks_exact(BLOCK_COLUMNS * stride(L::COUNT));
        for (pass, targets) in passes.enumerate() {
            interrupt::worked(BLOCK_COLUMNS * codes.len());
            self.look_up(lanes, letters, targets, &mut profile);
            let ceiling = lanes.lookup(&ceilings, targets);
            if std::mem::take(&mut outgrew_toll) {
                for level in edge.as_flattened_mut() {
                    *level = lanes.min(*level, ceiling);
                }
            }
            let toll = lanes.lookup(&tolls, targets);
            best =
                lanes.max(lanes.min(best, ceiling), self.pass(lanes, &codes, &profile, toll, edge));
            let levels = [best];
            while let [end, rest @ ..] = ends
                && end.pass == pass
            {
                let bracket = self.bracket(L::lane(&levels[0], end.lane));
                outgrew_toll |= *bracket.end() > i8::MAX.into();
                report(end.target, bracket);
                ends = rest;
            }
        }
    }

    /// The scores of the query's `letters`, which are bits, against the columns of a pass.
    #[inline(always)]
    fn look_up<L: Lanes>(
        &self,
        lanes: L,
        mut letters: u32,
        targets: &[u8],
        profile: &mut [[L::Vector; BLOCK_COLUMNS]; CODES],
    ) {
        while letters != 0 {
            let letter = letters.trailing_zeros() as usize;
            for (column, scores) in profile[letter].iter_mut().enumerate() {
                let table = &self.scores[usize::from(column > 0)][letter];
                *scores = lanes.lookup(table, &targets[column * stride(L::COUNT)..]);
            }
            letters &= letters - 1;
        }
    }

    /// Goes down a column of blocks, and returns the best deletion that leaves it, as a first row would
    /// hold it. `edge` holds `H` and `Del` of each row between passes.
    #[inline(always)]
    fn pass<L: Lanes>(
        &self,
        lanes: L,
        query: &[u8],
        profile: &[[L::Vector; BLOCK_COLUMNS]; CODES],
        toll: L::Vector,
        edge: &mut [[L::Vector; 2]],
    ) -> L::Vector {
        let opening = lanes.splat(self.opening);
        let row_toll = lanes.splat(BLOCK_ROWS as i32 * self.extend);
        let (mut corner, mut best) = (lanes.lowest(), [lanes.lowest(); BLOCK_ROWS]);
        let (mut above, mut ins) = ([corner; BLOCK_COLUMNS], [corner; BLOCK_COLUMNS]);
        let blocks =
            query.as_chunks::<BLOCK_ROWS>().0.iter().zip(edge.as_chunks_mut::<BLOCK_ROWS>().0);
        for (letters, edge) in blocks {
            for ((&letter, edge), best) in letters.iter().zip(edge).zip(&mut best) {
                let scores = &profile[usize::from(letter) % CODES];
                let mut del = lanes.sub(edge[1], toll);
                let mut diagonal = std::mem::replace(&mut corner, edge[0]);
                for column in 0..BLOCK_COLUMNS {
                    // As in the exact kernel, no insertion opens after a deletion.
                    let h = lanes.max(lanes.add(diagonal, scores[column]), ins[column]);
                    diagonal = std::mem::replace(&mut above[column], lanes.max(h, del));
                    let opened = lanes.sub(h, opening);
                    ins[column] = lanes.max(ins[column], opened);
                    del = lanes.max(del, opened);
                }
                *edge = [above[BLOCK_COLUMNS - 1], del];
                *best = lanes.max(*best, del);
            }
            corner = lanes.sub(corner, row_toll);
            for column in 0..BLOCK_COLUMNS {
                above[column] = lanes.sub(above[column], row_toll);
                ins[column] = lanes.sub(ins[column], row_toll);
            }
        }
        let mut highest = lanes.lowest();
        for best in best.into_iter().rev() {
            highest = lanes.max(lanes.sub(highest, lanes.splat(self.extend)), best);
        }
        highest
    }
}
