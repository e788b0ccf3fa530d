//! Every site of an infix table, read off its whole last row.

use super::gotoh::{Lines, Scores, relax, substitution, walk_back};
use crate::memory::Grow;
use crate::{Cell, Found, Job, Path, interrupt};

/// The sites that reach the job's minimum score, in the target's order. Every call takes the same
/// job and letters. The job's mode and band are not looked at.
pub struct Sites {
    last_row: Vec<i64>,
    /// Empty unless paths were asked for.
    lines: Lines,
    column: usize,
}

impl Sites {
    pub fn new(job: &Job, query: &[u8], target: &[u8], with_paths: bool) -> Self {
        let (mut row, mut lines) = (Vec::new(), Lines::default());
        row.set_length(target.len() + 1, Scores::<2>::ABSENT);
        for i in 0..=query.len() {
            interrupt::worked(row.len());
            lines.begin(0);
            let (mut diagonal, mut left) = (Scores::ABSENT, Scores::ABSENT);
            for (j, slot) in row.iter_mut().enumerate() {
                let pair = substitution(job.scheme, query, target, i, j);
                let (cell, moves) =
                    relax(job, [diagonal, *slot, left], pair, (i == 0).then_some(0));
                (diagonal, left, *slot) = (*slot, cell, cell);
                if with_paths {
                    lines.push(moves);
                }
            }
        }
        let mut last_row = Vec::new();
        row.iter().for_each(|cell| last_row.add(cell.h));
        Self { last_row, lines, column: 0 }
    }

    pub fn next(
        &mut self,
        job: &Job,
        query: &[u8],
        target: &[u8],
        path: Option<&mut Path>,
    ) -> Option<Found> {
        loop {
            let (row, first) = (&self.last_row, self.column);
            let score = *row.get(first)?;
            self.column += row[first..].iter().take_while(|&&other| other == score).count();
            let mut neighbours = row[..first].last().into_iter().chain(row.get(self.column));
            if score >= job.min_score.into() && neighbours.all(|&other| other < score) {
                let end = Cell::new(score as i32, query.len(), first);
                let moves_at = |i, j| self.lines.get(i, j);
                let walk = |path| walk_back(job, moves_at, [query, target], end, path);
                return Some(Found { start: path.map_or((0, 0), walk), end });
            }
        }
    }
}
