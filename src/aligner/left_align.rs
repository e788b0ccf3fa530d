//! Turns the path of a leftward extension around.

use lanealign_kernels::{Op, Path, Scheme};

/// Reverses `path`, which runs away from the hit over the codes `query` and `target`.
///
/// The kernels put gaps as near the hit as they go, which here is the right. So each gap slides
/// left for as long as the score stays the same.
pub(super) fn left_align(scheme: &Scheme, path: &Path, query: &[u8], target: &[u8]) -> Path {
    let mut turned = Path::default();
    let (mut i, mut j) = (query.len(), target.len());
    for run in path.runs.iter().rev() {
        let (down, across) =
            (usize::from(run.op.consumes_query()), usize::from(run.op.consumes_target()));
        let (mut len, mut slid) = (run.len as usize, 0);
        (i, j) = (i - len * down, j - len * across);
        while run.op.is_gap()
            && let Some(met) = gap_met_by_sliding(scheme, &turned, run.op, len)
            && scheme.score(query[i + slid], target[j + slid])
                == scheme.score(query[i + slid + len * down], target[j + slid + len * across])
        {
            pop_column(&mut turned);
            if met > 0 {
                turned.runs.pop();
            }
            (len, slid) = (len + met, slid + 1);
        }
        turned.push(run.op, len);
        for k in (0..slid).rev() {
            turned.push(scheme.pair_op(query[i + k], target[j + k]), 1);
        }
    }
    turned
}

/// Reverses `path`, and moves no gap.
pub(super) fn reversed(path: &Path) -> Path {
    let mut turned = Path::default();
    path.runs.iter().rev().for_each(|run| turned.push(run.op, run.len as usize));
    turned
}

/// The letters of an earlier gap that a gap joins by passing the last pair of `path`. `None` if
/// there is no such pair, or if joining would change the score.
fn gap_met_by_sliding(scheme: &Scheme, path: &Path, op: Op, len: usize) -> Option<usize> {
    let (pairs, earlier) = path.runs.split_last().filter(|(last, _)| !last.op.is_gap())?;
    let met = earlier
        .last()
        .filter(|gap| pairs.len == 1 && gap.op == op)
        .map_or(0, |gap| gap.len as usize);
    let cost = scheme.gaps.cost(op);
    (cost.of(met) + cost.of(len) == cost.of(met + len)).then_some(met)
}

fn pop_column(path: &mut Path) {
    if let Some(last) = path.runs.pop() {
        path.push(last.op, last.len as usize - 1);
    }
}
