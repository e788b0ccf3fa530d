//! The one traceback of all vector kernels, which needs only the table of `H`.
//!
//! The walk knows the exact score of its cell, so it can test a step by asking whether the cell
//! that the step leads to scores enough. A gap is found whole, by trying each length in turn; that
//! stands in for the insertion and deletion tables, which the kernels therefore never store.

use crate::{Cell, Job, Mode, Op, Path};

/// The `H` values of a finished table. Cells on no optimal path may hold too little, or be absent.
pub trait Table {
    /// Whether a pair with the best possible score is always an optimal step. That holds unless
    /// cells were killed by a heuristic, because `H` rises by at most that score along a diagonal.
    fn trusts_best_pairs(&self) -> bool {
        true
    }

    /// Whether `H[i][j] >= score`. `from` is the cell that the walk has got to.
    fn reaches(&mut self, from: Cell, i: usize, j: usize, score: i64) -> bool;
}

/// Writes the path to `end` that the tie rule picks, and returns its start.
#[inline(always)]
pub fn trace(
    table: &mut impl Table,
    job: &Job,
    query: &[u8],
    target: &[u8],
    end: Cell,
    path: &mut Path,
) -> (usize, usize) {
    let (scheme, local) = (job.scheme, job.mode == Mode::Local);
    let trusting = table.trusts_best_pairs();
    path.runs.clear();
    let mut at = end;
    while at.query > 0 && at.target > 0 && !(local && at.score == 0) {
        let Cell { score, query: i, target: j } = at;
        if let Some(rare) = scheme.sure_matches {
            let mut run = matches_before(
                &query[..i],
                &target[..j],
                rare,
                if trusting { usize::MAX } else { 32 },
            );
            if local && run as i64 * i64::from(scheme.best) > score.into() {
                run = (score / scheme.best) as usize;
            }
            let before = i64::from(score) - run as i64 * i64::from(scheme.best);
            if run > 0 && (trusting || table.reaches(at, i - run, j - run, before)) {
                path.push(Op::Match, run);
                at = Cell::new(before as i32, i - run, j - run);
                continue;
            }
        }

        let pair = scheme.score(query[i - 1], target[j - 1]);
        if (trusting && pair == scheme.best)
            || table.reaches(at, i - 1, j - 1, i64::from(score - pair))
        {
            path.push_pair(query[i - 1], target[j - 1]);
            at = Cell::new(score - pair, i - 1, j - 1);
            continue;
        }

        let before_gap = |length| i64::from(score) + scheme.gap(length);
        let mut insertion = None;
        for length in 1..=i {
            if table.reaches(at, i - length, j, before_gap(length)) {
                insertion = Some(length);
                break;
            }
            // A longer gap passes through this cell, which must then score at least as the gap does.
            let inside = i64::from(score) + length as i64 * i64::from(scheme.extend);
            if !table.reaches(at, i - length, j, inside) {
                break;
            }
        }
        if let Some(length) = insertion {
            path.push(Op::Insertion, length);
            at = Cell::new(before_gap(length) as i32, i - length, j);
        } else {
            let mut length = 1;
            while length < j && !table.reaches(at, i, j - length, before_gap(length)) {
                length += 1;
            }
            path.push(Op::Deletion, length);
            at = Cell::new(before_gap(length) as i32, i, j - length);
        }
    }

    let (free, mut start) = (job.mode.free(), (at.query, at.target));
    if !free.query_start {
        path.push(Op::Insertion, std::mem::take(&mut start.0));
    }
    if !free.target_start {
        path.push(Op::Deletion, std::mem::take(&mut start.1));
    }
    path.runs.reverse();
    start
}

/// The equal codes at the ends of both slices, about `limit` at most, that have no bit of `rare`.
#[inline(always)]
fn matches_before(query: &[u8], target: &[u8], rare: u8, limit: usize) -> usize {
    let rare_bits = u64::from_le_bytes([rare; 8]);
    let mut run = 0;
    while let (Some(q), Some(t)) =
        (query[..query.len() - run].last_chunk(), target[..target.len() - run].last_chunk())
    {
        let (q, t) = (u64::from_le_bytes(*q), u64::from_le_bytes(*t));
        let differences = (q ^ t) | (q & rare_bits);
        run += differences.leading_zeros() as usize / 8;
        if differences != 0 || run >= limit {
            return run;
        }
    }
    let pairs = query.iter().rev().zip(target.iter().rev()).skip(run);
    run + pairs.take_while(|&(q, t)| q == t && q & rare == 0).count()
}
