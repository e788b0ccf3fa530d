//! One cell of Gotoh's recurrence, and the walk back through such cells.
//!
//! `P` is the number of pieces, each of which has its own insertion and deletion table.

use crate::memory::Grow;
use crate::{Cell, GapPlacement, Job, Op, Path, Scheme};

/// Far below any score, and far from overflow.
const NONE: i64 = i64::MIN / 4;

/// The pieces that the job needs tables for.
pub fn piece_count(job: &Job) -> usize {
    if job.rules.are_ksw2() { 2 } else { job.scheme.gaps.piece_count() }
}

/// One cell's value in each table.
#[derive(Clone, Copy)]
pub struct Scores<const P: usize> {
    pub h: i64,
    ins: [i64; P],
    del: [i64; P],
}

impl<const P: usize> Scores<P> {
    /// A cell that does not exist, or is dead.
    pub const ABSENT: Self = Self { h: NONE, ins: [NONE; P], del: [NONE; P] };

    pub fn exists(&self) -> bool {
        self.h > NONE / 2
    }
}

/// Where a cell's values came from, in four fields of two bits.
#[derive(Clone, Copy)]
pub struct Moves(u8);

impl Moves {
    /// What `H` took.
    const SOURCE: u8 = 3;
    const START: u8 = 0;
    const PAIR: u8 = 1;
    const INS: u8 = 2;
    const DEL: u8 = 3;
    /// The other fields have a bit for each piece: those that give `H` its gap, and those whose
    /// insertion and deletion open here.
    const PIECES: u8 = 2;
    const INS_OPENS: u8 = 4;
    const DEL_OPENS: u8 = 6;

    fn has(self, field: u8, piece: usize) -> bool {
        self.0 >> field >> piece & 1 == 1
    }
}

/// One kind of gap under each piece, from the neighbour's `h` and `gap`, and the pieces that open.
#[inline(always)]
fn gap_tables<const P: usize>(job: &Job, op: Op, h: i64, gap: [i64; P]) -> ([i64; P], u8) {
    let (gaps, mut opens) = (&job.scheme.gaps, 0);
    let pieces = if job.rules.are_ksw2() { gaps.listed(op) } else { gaps.cost(op).pieces() };
    let scores = std::array::from_fn(|index| {
        let piece = pieces[index];
        let (opened, extended) = (h - i64::from(piece.open), gap[index] - i64::from(piece.extend));
        let shorter_wins = job.placement == GapPlacement::Left;
        opens |= u8::from(opened > extended || (opened == extended && shorter_wins)) << index;
        opened.max(extended)
    });
    (scores, opens)
}

/// Computes a cell from its neighbours. `start` is its score as the first cell of a path, if it
/// may be one.
#[inline(always)]
pub fn relax<const P: usize>(
    job: &Job,
    [diagonal, above, left]: [Scores<P>; 3],
    substitution: i32,
    start: Option<i64>,
) -> (Scores<P>, Moves) {
    let (ins, ins_opens) = gap_tables(job, Op::Insertion, above.h, above.ins);
    let (del, del_opens) = gap_tables(job, Op::Deletion, left.h, left.del);
    let pair = diagonal.h + i64::from(substitution);
    let h = ins.into_iter().chain(del).fold(start.unwrap_or(NONE).max(pair), i64::max);

    let optimal = |gap: [i64; P]| (0..P).map(|piece| u8::from(gap[piece] == h) << piece).sum();
    let by_pair = (Moves::PAIR, u8::from(pair == h));
    let (by_ins, by_del) = ((Moves::INS, optimal(ins)), (Moves::DEL, optimal(del)));
    let only = |(source, pieces): (u8, u8), piece: u8| (source, pieces & 1 << piece);
    let left_first: &[(u8, u8)] = match job.rules.are_ksw2() {
        true => &[by_pair, only(by_del, 0), only(by_ins, 0), only(by_del, 1), only(by_ins, 1)],
        false => &[by_pair, by_ins, by_del],
    };
    let mut steps = left_first.iter().copied().filter(|&(_, pieces)| pieces != 0);
    let step = if job.placement == GapPlacement::Left { steps.next() } else { steps.next_back() };
    let (source, pieces) = step.filter(|_| Some(h) != start).unwrap_or((Moves::START, 0));
    let opens = ins_opens << Moves::INS_OPENS | del_opens << Moves::DEL_OPENS;
    (Scores { h, ins, del }, Moves(source | pieces << Moves::PIECES | opens))
}

/// The score of the letters that cell `(i, j)` pairs; the borders pair none.
#[inline]
pub fn substitution(scheme: &Scheme, query: &[u8], target: &[u8], i: usize, j: usize) -> i32 {
    if i > 0 && j > 0 { scheme.score(query[i - 1], target[j - 1]) } else { 0 }
}

/// The moves of every computed cell, a line (row or anti-diagonal) at a time.
#[derive(Default)]
pub struct Lines {
    /// For each line, the position of its first cell and that cell's index in `moves`.
    starts: Vec<(usize, usize)>,
    moves: Vec<Moves>,
}

impl Lines {
    pub fn begin(&mut self, first_position: usize) {
        self.starts.add((first_position, self.moves.len()));
    }

    pub fn push(&mut self, moves: Moves) {
        self.moves.add(moves);
    }

    pub fn get(&self, line: usize, position: usize) -> Moves {
        let (first_position, index) = self.starts[line];
        self.moves[index + position - first_position]
    }
}

/// Follows the moves from `end` to the start of the path, which it returns.
pub fn walk_back(
    job: &Job,
    moves_at: impl Fn(usize, usize) -> Moves,
    [query, target]: [&[u8]; 2],
    end: Cell,
    path: &mut Path,
) -> (usize, usize) {
    path.runs.clear();
    let (mut i, mut j) = (end.query, end.target);
    loop {
        let moves = moves_at(i, j);
        let (op, opens, down, across) = match moves.0 & Moves::SOURCE {
            Moves::START => break,
            Moves::PAIR => {
                (i, j) = (i - 1, j - 1);
                path.push(job.scheme.pair_op(query[i], target[j]), 1);
                continue;
            }
            Moves::INS => (Op::Insertion, Moves::INS_OPENS, 1, 0),
            _ => (Op::Deletion, Moves::DEL_OPENS, 0, 1),
        };
        let extends = |piece, k: usize| !moves_at(i - k * down, j - k * across).has(opens, piece);
        let lengths = (0..2)
            .filter(|&piece| moves.has(Moves::PIECES, piece))
            .map(|piece| 1 + (0..).take_while(|&k| extends(piece, k)).count());
        let length = match job.placement {
            GapPlacement::Left => lengths.min(),
            GapPlacement::Right => lengths.max(),
        };
        let length = length.expect("some piece gave the gap");
        path.push(op, length);
        (i, j) = (i - length * down, j - length * across);
    }
    path.runs.reverse();
    (i, j)
}
