//! The one traceback of all vector kernels, which needs only the table of `H`.
//!
//! The walk knows the exact score of its cell, so it can test a step by asking whether the cell
//! that the step leads to scores enough. A gap is found whole, by trying each length in turn; that
//! stands in for the insertion and deletion tables, which the kernels therefore never store.

use crate::lanes::Lanes;
use crate::matching::matches_before;
use crate::rules::KSW2_GAPS;
use crate::{Cell, GapCost, GapPlacement, Job, Mode, Op, Path};

/// The `H` values of a finished table. Cells on no optimal path may hold too little, or be absent.
pub trait Table {
    /// Whether a cell far from the walk is as cheap to ask about as one next to it.
    #[inline(always)]
    fn reads_anywhere(&self) -> bool {
        false
    }

    /// Whether a pair with the best possible score is always an optimal step. That holds unless
    /// cells were killed by a heuristic, because `H` rises by at most that score along a diagonal.
    fn trusts_best_pairs(&self) -> bool {
        true
    }

    /// How many matches it knows to lead up to `cell`, without a look at the letters.
    #[inline(always)]
    fn known_matches(&self, _cell: Cell) -> usize {
        0
    }

    /// Whether `H[i][j] >= score`. `from` is the cell that the walk has got to.
    fn reaches(&mut self, from: Cell, i: usize, j: usize, score: i64) -> bool;
}

/// Writes the path to `end` that the tie rule picks, and returns its start.
#[inline(always)]
pub fn trace(
    lanes: impl Lanes,
    table: impl Table,
    job: &Job,
    [query, target]: [&[u8]; 2],
    end: Cell,
    path: &mut Path,
) -> (usize, usize) {
    path.runs.clear();
    let mut start = lanes.enable(
        #[inline(always)]
        || {
            let mut walk = Walk { lanes, table, job, query, target, at: end, path };
            match job.placement {
                GapPlacement::Left => walk.pairs_first(),
                GapPlacement::Right => walk.gaps_first(),
            }
            (walk.at.query, walk.at.target)
        },
    );

    let free = job.mode.free();
    if !free.query_start {
        path.push(Op::Insertion, std::mem::take(&mut start.0));
    }
    if !free.target_start {
        path.push(Op::Deletion, std::mem::take(&mut start.1));
    }
    path.runs.reverse();
    start
}

/// Which optimal gap to look for.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Wanted {
    Shortest,
    /// The shortest, when nothing else is left and so there must be one.
    Remaining,
    Longest,
}

struct Walk<'a, L, T> {
    lanes: L,
    table: T,
    job: &'a Job<'a>,
    query: &'a [u8],
    target: &'a [u8],
    at: Cell,
    path: &'a mut Path,
}

impl<L: Lanes, T: Table> Walk<'_, L, T> {
    /// Puts gaps left.
    #[inline(always)]
    fn pairs_first(&mut self) {
        let trusting = self.table.trusts_best_pairs();
        while !self.has_arrived() {
            let run = self.matches(if trusting { usize::MAX } else { 64 });
            if run > 0 && (trusting || self.holds(self.before_matches(run))) {
                self.take_matches(run);
                if !trusting || self.has_arrived() {
                    continue;
                }
            }
            let (at, pair) = (self.at, self.pair_score());
            if (trusting && pair == self.job.scheme.best)
                || self.table.reaches(at, at.query - 1, at.target - 1, i64::from(at.score - pair))
            {
                self.take_pair();
            } else {
                let (op, length) =
                    self.first_gap(at, Wanted::Shortest).expect("some step is optimal");
                self.take_gap(op, length);
            }
        }
    }

    /// Puts gaps right.
    #[inline(always)]
    fn gaps_first(&mut self) {
        while !self.has_arrived() {
            if let Some((op, length)) = self.first_gap(self.at, Wanted::Longest) {
                self.take_gap(op, length);
                continue;
            }
            self.take_pair();
            if self.table.reads_anywhere() && !self.has_arrived() {
                // A gap that can end in a run of matches can end at every earlier cell of it too.
                let (mut clear, mut most) = (0, self.matches(usize::MAX));
                let mut run = most;
                while clear < most {
                    match self.first_gap(self.before_matches(run - 1), Wanted::Longest) {
                        Some(_) => most = run - 1,
                        None => clear = run,
                    }
                    run = (clear + most).div_ceil(2);
                }
                self.take_matches(clear);
            }
        }
    }

    /// The optimal gap that ends at `to` and comes first under the job's rules.
    #[inline(always)]
    fn first_gap(&mut self, to: Cell, wanted: Wanted) -> Option<(Op, usize)> {
        let (gaps, ksw2) = (&self.job.scheme.gaps, self.job.rules.are_ksw2());
        if !ksw2 && wanted == Wanted::Shortest {
            return match self.gap(to, (Op::Insertion, gaps.insertion), wanted) {
                Some(length) => Some((Op::Insertion, length)),
                None => self
                    .gap(to, (Op::Deletion, gaps.deletion), Wanted::Remaining)
                    .map(|length| (Op::Deletion, length)),
            };
        }
        let count = if ksw2 { KSW2_GAPS.len() } else { 2 };
        for turn in 0..count {
            let index = if wanted == Wanted::Longest { count - 1 - turn } else { turn };
            let (op, cost) = if ksw2 {
                let (op, piece) = KSW2_GAPS[index];
                (op, GapCost::single(gaps.listed(op)[piece]))
            } else {
                let op = [Op::Insertion, Op::Deletion][index];
                (op, *gaps.cost(op))
            };
            let last_resort = wanted == Wanted::Shortest && turn == count - 1;
            if let Some(length) =
                self.gap(to, (op, cost), if last_resort { Wanted::Remaining } else { wanted })
            {
                return Some((op, length));
            }
        }
        None
    }

    /// The length of an optimal gap that ends at `to`.
    #[inline(always)]
    fn gap(&mut self, to: Cell, (op, cost): (Op, GapCost), wanted: Wanted) -> Option<usize> {
        let score = i64::from(to.score);
        let (down, across) = (usize::from(op == Op::Insertion), usize::from(op == Op::Deletion));
        let mut found = None;
        for length in 1..down * to.query + across * to.target + 1 {
            let (i, j) = (to.query - down * length, to.target - across * length);
            // A gap this long or longer passes through the cell, which must then score as it does.
            let (inside, before) =
                (score + length as i64 * cost.least_extend(), score + cost.of(length));
            let asks_inside = wanted != Wanted::Remaining;
            if asks_inside && !self.table.reaches(self.at, i, j, inside) {
                break;
            }
            if (asks_inside && before == inside) || self.table.reaches(self.at, i, j, before) {
                found = Some(length);
                if wanted != Wanted::Longest {
                    break;
                }
            }
        }
        found
    }

    /// Whether the walk is at a start, or on a border, which leaves no choice.
    #[inline(always)]
    fn has_arrived(&self) -> bool {
        let Cell { score, query, target } = self.at;
        query == 0 || target == 0 || (self.job.mode == Mode::Local && score == 0)
    }

    #[inline(always)]
    fn holds(&mut self, cell: Cell) -> bool {
        self.table.reaches(self.at, cell.query, cell.target, cell.score.into())
    }

    /// The matches with the best score that end here, `limit` at most.
    #[inline(always)]
    fn matches(&self, limit: usize) -> usize {
        let (scheme, Cell { score, query: i, target: j }) = (self.job.scheme, self.at);
        let Some(rare) = scheme.sure_matches else { return 0 };
        let known = self.table.known_matches(self.at);
        let (query, target) = (&self.query[..i - known], &self.target[..j - known]);
        if query.last() != target.last() {
            return known;
        }
        let run = known + matches_before(self.lanes, query, target, rare, limit);
        if self.job.mode == Mode::Local && run as i64 * i64::from(scheme.best) > score.into() {
            return (score / scheme.best) as usize;
        }
        run
    }

    #[inline(always)]
    fn before_matches(&self, run: usize) -> Cell {
        let score = i64::from(self.at.score) - run as i64 * i64::from(self.job.scheme.best);
        Cell::new(score as i32, self.at.query - run, self.at.target - run)
    }

    #[inline(always)]
    fn pair_score(&self) -> i32 {
        self.job.scheme.score(self.query[self.at.query - 1], self.target[self.at.target - 1])
    }

    #[inline(always)]
    fn take_matches(&mut self, run: usize) {
        self.path.push(Op::Match, run);
        self.at = self.before_matches(run);
    }

    #[inline(always)]
    fn take_pair(&mut self) {
        let (i, j) = (self.at.query - 1, self.at.target - 1);
        self.path.push(self.job.scheme.pair_op(self.query[i], self.target[j]), 1);
        self.at = Cell::new(self.at.score - self.pair_score(), i, j);
    }

    #[inline(always)]
    fn take_gap(&mut self, op: Op, length: usize) {
        self.path.push(op, length);
        self.at.score =
            (i64::from(self.at.score) + self.job.scheme.gaps.cost(op).of(length)) as i32;
        *if op == Op::Insertion { &mut self.at.query } else { &mut self.at.target } -= length;
    }
}
