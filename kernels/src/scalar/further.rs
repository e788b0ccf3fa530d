//! Further local alignments: the whole table again for each, without the pairs of those before.

use super::gotoh::{Lines, Scores, piece_count, relax, substitution, walk_back};
use crate::memory::Grow;
use crate::{Cell, Found, Job, Path, interrupt};

/// For each row, the columns of the cells that earlier alignments entered by a pair.
#[derive(Default)]
pub struct TakenPairs(Vec<Vec<usize>>);

impl TakenPairs {
    pub(crate) fn of(start: (usize, usize), path: &Path) -> Self {
        let mut taken = Self::default();
        taken.take(start, path);
        taken
    }

    /// Takes the optimal local alignment that uses none of them, if it has a positive score that
    /// reaches the minimum.
    pub fn take_best(
        &mut self,
        job: &Job,
        query: &[u8],
        target: &[u8],
        path: &mut Path,
    ) -> Option<Found> {
        let found = match piece_count(job) {
            1 => self.best::<1>(job, query, target, path),
            _ => self.best::<2>(job, query, target, path),
        }?;
        self.take(found.start, path);
        Some(found)
    }

    fn take(&mut self, (mut i, mut j): (usize, usize), path: &Path) {
        for op in path.runs.iter().flat_map(|run| (0..run.len).map(|_| run.op)) {
            i += usize::from(op.consumes_query());
            j += usize::from(op.consumes_target());
            if !op.is_gap() {
                self.0.set_length(self.0.len().max(i + 1), Vec::new());
                let columns = &mut self.0[i];
                columns.make_room(1);
                columns.insert(columns.partition_point(|&column| column < j), j);
            }
        }
    }

    fn best<const P: usize>(
        &self,
        job: &Job,
        query: &[u8],
        target: &[u8],
        path: &mut Path,
    ) -> Option<Found> {
        let (m, n) = (query.len(), target.len());
        let band = job.band_within(m, n);
        let mut row = Vec::new();
        row.set_length(n + 1, Scores::<P>::ABSENT);
        let (mut lines, mut best) = (Lines::default(), None);
        for i in 0..=m {
            let first = (i as i64 - band.high).clamp(0, n as i64 + 1) as usize;
            let end = (i as i64 - band.low + 1).clamp(0, n as i64 + 1) as usize;
            lines.begin(first);
            interrupt::worked(end.saturating_sub(first));
            let mut taken = self.0.get(i).into_iter().flatten().peekable();
            let mut diagonal = if first > 0 { row[first - 1] } else { Scores::ABSENT };
            let mut left = Scores::ABSENT;
            for (j, slot) in row.iter_mut().enumerate().take(end).skip(first) {
                if taken.next_if_eq(&&j).is_some() {
                    diagonal = Scores::ABSENT;
                }
                let (above, pair) = (*slot, substitution(job.scheme, query, target, i, j));
                let (cell, moves) = relax(job, [diagonal, above, left], pair, Some(0));
                (diagonal, left, *slot) = (above, cell, cell);
                lines.push(moves);
                Cell::new(cell.h as i32, i, j).offer(&mut best);
            }
        }
        let end = best.filter(|end| end.score >= job.min_score.max(1))?;
        let start = walk_back(job, |i, j| lines.get(i, j), [query, target], end, path);
        Some(Found { start, end })
    }
}
