//! Turns the path of a leftward extension around.

use lanealign_kernels::{Op, Path, Scheme};

/// Reverses `path`, which runs away from the hit over the codes `query` and `target`.
///
/// The kernels put gaps as near the hit as they go, which here is the right. So each gap slides
/// left for as long as the score stays the same and a pair keeps it apart from the next gap.
pub(super) fn left_align(scheme: &Scheme, path: &Path, query: &[u8], target: &[u8]) -> Path {
    let mut turned = Path::default();
    let (mut i, mut j) = (query.len(), target.len());
    for run in path.runs.iter().rev() {
        let len = run.len as usize;
        let (down, across) = (
            len * usize::from(run.op.consumes_query()),
            len * usize::from(run.op.consumes_target()),
        );
        let mut slid = 0;
        while run.op.is_gap()
            && last_pair_can_move(&turned)
            && scheme.score(query[i + slid], target[j + slid])
                == scheme.score(query[i + slid - down], target[j + slid - across])
        {
            pop_column(&mut turned);
            slid += 1;
        }
        turned.push(run.op, len);
        (i, j) = (i - down, j - across);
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

fn last_pair_can_move(path: &Path) -> bool {
    let mut columns = path.runs.iter().rev().flat_map(|run| (0..run.len).map(|_| run.op));
    columns.next().is_some_and(|last| !last.is_gap()) && !columns.next().is_some_and(Op::is_gap)
}

fn pop_column(path: &mut Path) {
    if let Some(last) = path.runs.pop() {
        path.push(last.op, last.len as usize - 1);
    }
}
