//! Keeps a table that is computed column by column within a memory budget.
//!
//! Only one block of columns is held. Earlier ones are computed again from checkpoints, which are
//! themselves thinned out and recomputed if there is no room for one a block.

use crate::arena::Arena;
use crate::interrupt;
use bytemuck::Pod;
use std::ops::Range;

/// Up to this size, keeping the whole table is faster than computing it twice.
const WHOLE_TABLE_BYTES: usize = 16 << 20;
/// A block of this size stays in the second-level cache.
const BLOCK_BYTES: usize = 400 << 10;

/// A kernel whose state after a column begins with that column.
pub trait ColumnKernel {
    type Unit: Pod;

    fn column_len(&self) -> usize;
    fn state_len(&self) -> usize;
    /// Writes the state at column 0.
    fn start(&mut self, state: &mut [Self::Unit]);
    /// Takes `state` from column `from` to column `to`, or gives up and returns `None`. `record`,
    /// unless it is empty, holds column `from` and has room for the others after it.
    fn advance(
        &mut self,
        state: &mut [Self::Unit],
        from: usize,
        to: usize,
        record: &mut [Self::Unit],
    ) -> Option<()>;
}

#[derive(Default)]
pub struct Columns {
    state: Arena,
    block: Arena,
    /// The columns in `block`.
    held: Range<usize>,
    /// The columns of the checkpoints, ascending, and their states.
    marks: Vec<usize>,
    states: Arena,
    block_columns: usize,
    most_marks: usize,
}

impl Columns {
    /// Computes columns 0 to `n`, each once and in order. Given a `budget`, it prepares for
    /// [`column`](Self::column).
    pub fn fill<K: ColumnKernel>(
        &mut self,
        kernel: &mut K,
        n: usize,
        budget: Option<usize>,
    ) -> Option<()> {
        let state = self.state.take(kernel.state_len());
        kernel.start(state);
        let Some(budget) = budget else { return skim(kernel, state, 0, n) };

        let column_bytes = kernel.column_len() * size_of::<K::Unit>();
        // Half each for the block and the checkpoints, less the spare capacity of their arenas.
        self.most_marks = budget / 6 / size_of_val(state);
        let whole = (n + 1) * column_bytes <= WHOLE_TABLE_BYTES.min(budget / 3);
        let wanted = (BLOCK_BYTES / column_bytes).max(8).max(2 * n / self.most_marks.max(1));
        let affordable = (budget / 3 / column_bytes).saturating_sub(1);
        self.block_columns = if whole { n } else { wanted.min(affordable).max(2) };
        self.marks.clear();
        self.mark(kernel, 0);
        self.compute(kernel, n, n)
    }

    /// The state at the last column, straight after [`fill`](Self::fill).
    pub fn final_state<T: Pod>(&self) -> &[T] {
        self.state.view()
    }

    /// Column `j`, for a walk that has got to column `walk` and may come back to it.
    #[inline(always)]
    pub fn column<K: ColumnKernel>(&mut self, kernel: &mut K, j: usize, walk: usize) -> &[K::Unit] {
        if !self.held.contains(&j) {
            self.recompute(kernel, j, walk);
        }
        &self.block.view()[(j - self.held.start) * kernel.column_len()..][..kernel.column_len()]
    }

    #[cold]
    fn recompute<K: ColumnKernel>(&mut self, kernel: &mut K, j: usize, walk: usize) {
        self.marks.truncate(self.marks.partition_point(|&mark| mark <= j));
        let len = kernel.state_len();
        let saved = &self.states.view::<K::Unit>()[(self.marks.len() - 1) * len..][..len];
        self.state.take(len).copy_from_slice(saved);
        // A short search for a deletion that finds none should not cost two more blocks.
        let end = if walk <= j + 1 + self.block_columns / 4 { walk } else { j + 1 };
        self.compute(kernel, (j + 1).min(walk), end).expect("these columns were computed before");
    }

    /// Goes from the last checkpoint to column `end`, and holds the block that leads up to `to`
    /// and what follows it.
    fn compute<K: ColumnKernel>(&mut self, kernel: &mut K, to: usize, end: usize) -> Option<()> {
        let (state_len, column_len) = (kernel.state_len(), kernel.column_len());
        let mut at = self.marks[self.marks.len() - 1];
        while to - at > self.block_columns {
            // Half of the free checkpoints are left for the gaps between these.
            let parts = (self.most_marks.saturating_sub(self.marks.len()) / 2).max(2);
            let stride = (to - at).div_ceil(parts).max(self.block_columns);
            while to - at > stride {
                skim(kernel, self.state.keep(state_len), at, at + stride)?;
                at += stride;
                self.mark(kernel, at);
            }
        }
        let state = self.state.keep(state_len);
        let block = self.block.take((end - at + 1) * column_len);
        block[..column_len].copy_from_slice(&state[..column_len]);
        interrupt::worked(block.len());
        self.held = at..end + 1;
        kernel.advance(state, at, end, block)
    }

    fn mark<K: ColumnKernel>(&mut self, kernel: &K, column: usize) {
        let (len, index) = (kernel.state_len(), self.marks.len());
        let saved = &mut self.states.keep::<K::Unit>((index + 1) * len)[index * len..];
        saved.copy_from_slice(&self.state.view()[..len]);
        self.marks.push(column);
    }
}

/// Advances without a record, in parts that let a long job be interrupted.
fn skim<K: ColumnKernel>(
    kernel: &mut K,
    state: &mut [K::Unit],
    from: usize,
    to: usize,
) -> Option<()> {
    let part = (1 << 22) / kernel.column_len() + 1;
    (from..to).step_by(part).try_for_each(|first| {
        let columns = part.min(to - first);
        interrupt::worked(columns * kernel.column_len());
        kernel.advance(state, first, first + columns, &mut [])
    })
}
