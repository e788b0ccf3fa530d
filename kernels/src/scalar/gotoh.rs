//! One cell of the three-table recurrence, and the walk back through such cells.

use crate::{Cell, Op, Path, Scheme};

/// Far below any score, and far from overflow.
const NONE: i64 = i64::MIN / 4;

/// One cell's value in each of the three tables.
#[derive(Clone, Copy)]
pub struct Scores {
    pub h: i64,
    ins: i64,
    del: i64,
}

/// A cell that does not exist, or is dead.
pub const ABSENT: Scores = Scores { h: NONE, ins: NONE, del: NONE };

impl Scores {
    pub fn exists(&self) -> bool {
        self.h > NONE / 2
    }
}

/// Where a cell's three values came from.
#[derive(Clone, Copy)]
pub struct Moves(u8);

impl Moves {
    const SOURCE: u8 = 3;
    const START: u8 = 0;
    const PAIR: u8 = 1;
    const INS: u8 = 2;
    const DEL: u8 = 3;
    const INS_OPENS: u8 = 4;
    const DEL_OPENS: u8 = 8;
}

/// Computes a cell from its neighbours. `start` is its score as the first cell of a path, if it
/// may be one. Ties go to starting, then pairing, inserting and deleting, and to the shorter gap.
#[inline]
pub fn relax(
    scheme: &Scheme,
    [diagonal, above, left]: [Scores; 3],
    substitution: i32,
    start: Option<i64>,
) -> (Scores, Moves) {
    let (open, extend) = (i64::from(scheme.open), i64::from(scheme.extend));
    let ins = (above.h - open).max(above.ins - extend);
    let del = (left.h - open).max(left.del - extend);
    let pair = diagonal.h + i64::from(substitution);
    let h = start.unwrap_or(NONE).max(pair).max(ins).max(del);

    let mut moves = if Some(h) == start {
        Moves::START
    } else if h == pair {
        Moves::PAIR
    } else if h == ins {
        Moves::INS
    } else {
        Moves::DEL
    };
    if ins == above.h - open {
        moves |= Moves::INS_OPENS;
    }
    if del == left.h - open {
        moves |= Moves::DEL_OPENS;
    }
    (Scores { h, ins, del }, Moves(moves))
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
        self.starts.push((first_position, self.moves.len()));
    }

    pub fn push(&mut self, moves: Moves) {
        self.moves.push(moves);
    }

    pub fn get(&self, line: usize, position: usize) -> Moves {
        let (first_position, index) = self.starts[line];
        self.moves[index + position - first_position]
    }
}

/// Follows the moves from `end` to the start of the path, which it returns.
pub fn walk_back(
    moves_at: impl Fn(usize, usize) -> Moves,
    query: &[u8],
    target: &[u8],
    end: Cell,
    path: &mut Path,
) -> (usize, usize) {
    enum Table {
        H,
        Ins,
        Del,
    }
    path.runs.clear();
    let (mut i, mut j, mut table) = (end.query, end.target, Table::H);
    loop {
        let Moves(moves) = moves_at(i, j);
        match table {
            Table::H => match moves & Moves::SOURCE {
                Moves::START => break,
                Moves::PAIR => {
                    (i, j) = (i - 1, j - 1);
                    path.push_pair(query[i], target[j]);
                }
                Moves::INS => table = Table::Ins,
                _ => table = Table::Del,
            },
            Table::Ins => {
                path.push(Op::Insertion, 1);
                i -= 1;
                if moves & Moves::INS_OPENS != 0 {
                    table = Table::H;
                }
            }
            Table::Del => {
                path.push(Op::Deletion, 1);
                j -= 1;
                if moves & Moves::DEL_OPENS != 0 {
                    table = Table::H;
                }
            }
        }
    }
    path.runs.reverse();
    (i, j)
}
