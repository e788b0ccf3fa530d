//! The oracle against every path through tiny tables.

use crate::cases::{cases, check, traced};
use crate::engines;
use lanealign_kernels::letters::Alphabet;
use lanealign_kernels::{
    Band, GapPlacement, Gaps, Job, Mode, Op, Path, Piece, Rules, Scheme, scalar,
};
use std::cmp::Reverse;

/// Higher is better: the score, an early end, then the steps read from the end backwards.
type Rank = (i64, Reverse<(usize, usize)>, Reverse<Vec<(i8, isize)>>);

struct Search<'a> {
    job: &'a Job<'a>,
    query: &'a [u8],
    target: &'a [u8],
    start: (usize, usize),
    /// A pair, or a whole gap, with its place in the order that puts gaps left. Two gaps of a kind
    /// may follow each other.
    steps: Vec<(Op, usize, i8)>,
    /// The pieces of an insertion and of a deletion, the cheaper to open first.
    pieces: [[Piece; 2]; 2],
    best: Option<(Rank, (usize, usize), Vec<Op>)>,
}

impl Search<'_> {
    fn may_start(&self, i: usize, j: usize) -> bool {
        match self.job.mode {
            Mode::Local => true,
            Mode::Extend => i + j == 0,
            Mode::Global(free) => {
                i + j == 0 || (i == 0 && free.target_start) || (j == 0 && free.query_start)
            }
        }
    }

    fn may_end(&self, i: usize, j: usize) -> bool {
        let (last_row, last_column) = (i == self.query.len(), j == self.target.len());
        match self.job.mode {
            Mode::Global(free) => {
                (last_row && (last_column || free.target_end)) || (last_column && free.query_end)
            }
            _ => true,
        }
    }

    /// The documented tie rules, as an order on steps. Stopping comes first in both.
    fn preference(&self) -> Vec<(i8, isize)> {
        let sign = if self.job.placement == GapPlacement::Left { 1 } else { -1 };
        let rank =
            |&(_, length, order): &(Op, usize, i8)| (sign * order, sign as isize * length as isize);
        self.steps.iter().rev().map(rank).collect()
    }

    fn visit(&mut self, i: usize, j: usize, score: i64) {
        let outside = |band: Band| !(band.low..=band.high).contains(&(i as i64 - j as i64));
        if i > self.query.len() || j > self.target.len() || self.job.band.is_some_and(outside) {
            return;
        }
        if self.may_end(i, j) && self.best.as_ref().is_none_or(|best| score >= best.0.0) {
            let rank = (score, Reverse((j, i)), Reverse(self.preference()));
            if self.best.as_ref().is_none_or(|best| rank > best.0) {
                self.best = Some((
                    rank,
                    self.start,
                    self.steps.iter().flat_map(|&(op, length, _)| vec![op; length]).collect(),
                ));
            }
        }
        let mut steps = Vec::new();
        if let (Some(&q), Some(&t)) = (self.query.get(i), self.target.get(j)) {
            let op = self.job.scheme.pair_op(q, t);
            steps.push(((op, 1, 0), self.job.scheme.score(q, t)));
        }
        let rooms = [(Op::Insertion, self.query.len() - i), (Op::Deletion, self.target.len() - j)];
        for (kind, (op, room)) in rooms.into_iter().enumerate() {
            for length in 1..=room {
                let [first, second] =
                    self.pieces[kind].map(|piece| piece.open + (length as i32 - 1) * piece.extend);
                // Of two pieces that tie, only the one that comes first in the order can be chosen.
                let is_second = second < first
                    || (second == first && self.job.placement == GapPlacement::Right);
                let order = match self.job.rules {
                    Rules::Standard => 1 + kind as i8,
                    _ => 2 - kind as i8 + 2 * i8::from(is_second),
                };
                steps.push(((op, length, order), -first.min(second)));
            }
        }
        for ((op, length, order), gain) in steps {
            self.steps.push((op, length, order));
            self.visit(
                i + length * usize::from(op.consumes_query()),
                j + length * usize::from(op.consumes_target()),
                score + i64::from(gain),
            );
            self.steps.pop();
        }
    }
}

fn ops(path: &Path) -> Vec<Op> {
    path.runs.iter().flat_map(|run| (0..run.len).map(|_| run.op)).collect()
}

#[test]
fn the_oracle_finds_the_best_of_all_paths() {
    for mut case in cases(2500) {
        let (mut scheme, mode) = (case.scheme(), case.mode());
        let (insertion, deletion) = (scheme.gaps.insertion.short, scheme.gaps.deletion.short);
        let (open, extend) =
            (insertion.open.max(deletion.open), insertion.extend.min(deletion.extend));
        let second = Piece {
            open: open + case.pick(&[0, 1, extend, 99]),
            extend: case.pick(&[0, extend / 2, extend]),
        };
        scheme.gaps = Gaps::new(insertion, deletion, Some(second));
        let pieces = [[insertion, second], [deletion, second]];
        let (mut query, mut target) = case.pair(5);
        query.truncate(5);
        target.truncate(8 - query.len().max(3));
        let band = case.band(query.len(), target.len());
        let job = Job { band: case.sometimes(0.4, &[band]), ..case.job(&scheme, mode) };
        let mut search = Search {
            job: &job,
            query: &query,
            target: &target,
            start: (0, 0),
            steps: Vec::new(),
            pieces,
            best: None,
        };
        for start in (0..=query.len()).flat_map(|i| (0..=target.len()).map(move |j| (i, j))) {
            if search.may_start(start.0, start.1) {
                search.start = start;
                search.visit(start.0, start.1, 0);
            }
        }
        let expected = search
            .best
            .map(|((score, Reverse((j, i)), _), start, ops)| (score, start, (i, j), ops));
        let found =
            traced(|path| scalar::align(&job, &query, &target, path)).map(|(found, path)| {
                (
                    found.end.score.into(),
                    found.start,
                    (found.end.query, found.end.target),
                    ops(&path),
                )
            });
        assert_eq!(
            found,
            expected,
            "{:?}",
            (case.seed, mode, job.band, &query, &target, scheme.gaps, job.placement)
        );
    }
}

/// The known wrong shortcut: one table, and whether each cell's best step was a gap.
fn one_table_score(scheme: &Scheme, query: &[u8], target: &[u8]) -> i64 {
    let cost = scheme.gaps.deletion;
    let gap = |(score, last): (i64, Op), op| {
        (score - if last == op { cost.least_extend() } else { cost.of(1) }, op)
    };
    let mut row: Vec<_> = (0..=target.len()).map(|j| (-cost.of(j), Op::Deletion)).collect();
    row[0].1 = Op::Match;
    for &q in query {
        let mut next = vec![gap(row[0], Op::Insertion)];
        for (j, &t) in target.iter().enumerate() {
            let pair = (row[j].0 + i64::from(scheme.score(q, t)), Op::Match);
            let steps = [pair, gap(row[j + 1], Op::Insertion), gap(next[j], Op::Deletion)];
            next.extend(steps.into_iter().max_by_key(|step| step.0));
        }
        row = next;
    }
    row[target.len()].0
}

#[test]
fn a_gap_that_is_second_best_when_it_opens_is_kept() {
    // CG against CATTG. At cell (1, 2), pairing C with A scores -7 and opening the gap scores -8,
    // but only the gap is cheap to go on from.
    let score = |q, t| {
        if (q, t) == (b'C', b'A') {
            3
        } else if q == t {
            2
        } else {
            -9
        }
    };
    let scheme = Scheme::new(Alphabet::Dna, score, Gaps::affine(10, 1));
    let (query, target) = ([1, 2], [1, 0, 3, 3, 2]);
    assert!(one_table_score(&scheme, &query, &target) < -8);
    assert_eq!(
        check(&mut engines(), 0, &Job::new(&scheme, Mode::GLOBAL), &query, &target),
        Some(-8)
    );
}
