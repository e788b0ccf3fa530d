//! Where an alignment's path runs.

use crate::{Alignment, Cigar, Op, Result, Run, Scoring};
use lanealign_kernels::Path;
use lanealign_kernels::letters::Encoder;
use lanealign_kernels::memory::guard;
use std::ops::Range;

/// A place in the table, between letters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Point {
    pub target: usize,
    pub query: usize,
}

impl Point {
    pub fn diagonal(self) -> isize {
        self.query as isize - self.target as isize
    }
}

/// A stretch of a path without gaps.
pub(super) struct Block {
    pub diagonal: isize,
    pub target: Range<usize>,
}

/// The runs, each with the point where it starts.
fn placed_runs(alignment: &Alignment) -> impl Iterator<Item = (Point, Run)> {
    let start = Point { query: alignment.query.start, target: alignment.target.start };
    alignment.cigar.runs().iter().scan(start, |next, &run| {
        let here = *next;
        next.query += run.len as usize * usize::from(run.op.consumes_query());
        next.target += run.len as usize * usize::from(run.op.consumes_target());
        Some((here, run))
    })
}

pub(super) fn blocks(alignment: &Alignment) -> Vec<Block> {
    let mut blocks: Vec<Block> = Vec::new();
    for (start, run) in placed_runs(alignment).filter(|(_, run)| !run.op.is_gap()) {
        let (diagonal, end) = (start.diagonal(), start.target + run.len as usize);
        match blocks.last_mut() {
            Some(last) if last.diagonal == diagonal && last.target.end == start.target => {
                last.target.end = end
            }
            _ => blocks.push(Block { diagonal, target: start.target..end }),
        }
    }
    blocks
}

/// The same path over other letters, such as those under a mask, with their `=`, `X` and score.
pub(super) fn on_letters(
    mut alignment: Alignment,
    (query, target): (&[u8], &[u8]),
    scoring: &Scoring,
) -> Result<Alignment> {
    let encoder = Encoder::text(scoring.alphabet());
    alignment.cigar = guard(|| {
        let mut path = Path::default();
        for (start, Run { op, len }) in placed_runs(&alignment) {
            if op.is_gap() {
                path.push(op, len as usize);
                continue;
            }
            let pairs = query[start.query..].iter().zip(&target[start.target..][..len as usize]);
            for (&q, &t) in pairs {
                let matches = scoring.codes_match(encoder.code(q), encoder.code(t));
                path.push(if matches { Op::Match } else { Op::Mismatch }, 1);
            }
        }
        Cigar::from_path(&path)
    })?;
    let score = alignment.rescore(query, target, scoring)?;
    alignment.score = score.clamp(i32::MIN.into(), i32::MAX.into()) as i32;
    Ok(alignment)
}

/// If a part of the path seems to outscore the whole, the middle of that part's longest match.
/// It happens when an anchor lies beyond a poor stretch, which its extension must then pay for.
pub(super) fn better_anchor(alignment: &Alignment, scoring: &Scoring) -> Option<Point> {
    let [same, different, open, extend] = [
        scoring.score(b'A', b'A'),
        scoring.score(b'A', b'C'),
        scoring.gap_open(),
        scoring.gap_extend(),
    ]
    .map(i64::from);
    // A part is its score, and the length and the start of its longest match.
    let (mut whole, mut part, mut best) = (0, (0, None), (0, None));
    for (start, Run { op, len }) in placed_runs(alignment) {
        let score = match op {
            Op::Match => same * i64::from(len),
            Op::Mismatch => different * i64::from(len),
            Op::Insertion | Op::Deletion => extend - open - extend * i64::from(len),
        };
        whole += score;
        part = (part.0 + score, part.1.max((op == Op::Match).then_some((len as usize, start))))
            .max((0, None));
        best = best.max(part);
    }
    let (length, start) = best.1.filter(|_| best.0 > whole)?;
    Some(Point { query: start.query + length / 2, target: start.target + length / 2 })
}
