//! Cuts a batch into chunks that fill the lanes, fit in the cache and balance the threads.

use super::Items;
use crate::interrupt;
use lanealign_kernels::MOST_LANES;
use lanealign_kernels::memory::Grow;
use std::ops::Range;

/// Enough for pairs of like length to meet in a vector.
const MOST_PAIRS: usize = 4096;
const CACHED_LETTERS: usize = 1 << 19;
/// Bounds the memory of a chunk of long sequences.
const MOST_LETTERS: usize = 1 << 23;
/// Less work than this, a few milliseconds, is not worth handing to another thread.
pub(super) const FEWEST_CELLS: f64 = 4e7;
const CHUNKS_A_THREAD: f64 = 8.0;

fn cells((m, n): (usize, usize)) -> f64 {
    m as f64 * n as f64
}

/// Whether a batch of pairs with these lengths is sure to be one chunk, which needs no rayon pool.
pub fn stays_on_calling_thread(mut sizes: impl ExactSizeIterator<Item = (usize, usize)>) -> bool {
    let (mut letters, mut work) = (0, 0.0);
    sizes.len() <= MOST_PAIRS
        && sizes.all(|(m, n)| {
            (letters, work) = (letters + m + n, work + cells((m, n)));
            letters < CACHED_LETTERS && work <= FEWEST_CELLS
        })
}

pub(super) fn split(count: usize, item: Items) -> Vec<Range<usize>> {
    let size = |position: usize| {
        if (position + 1).is_multiple_of(MOST_PAIRS) {
            interrupt::check();
        }
        let item = item(position);
        (item.query.len(), item.target.len())
    };
    let sizes = || (0..count).map(size);
    let total: f64 = sizes().map(cells).sum();
    // Asking for the thread count starts rayon's global pool, which a small batch does not need.
    let threads = if total > FEWEST_CELLS { rayon::current_num_threads() } else { 1 };
    let most_cells = match threads {
        1 => f64::INFINITY,
        _ => (total / threads as f64 / CHUNKS_A_THREAD).max(FEWEST_CELLS),
    };

    let mut chunks = Vec::new();
    let (mut start, mut letters, mut work) = (0, 0, 0.0);
    for (end, (m, n)) in (1..).zip(sizes()) {
        (letters, work) = (letters + m + n, work + cells((m, n)));
        let pairs = end - start;
        // Chunks end on whole vectors of pairs where they can.
        let full = match pairs % MOST_LANES {
            0 => pairs == MOST_PAIRS || letters >= CACHED_LETTERS || work >= most_cells,
            _ => pairs < MOST_LANES && work >= most_cells,
        };
        if full || letters >= MOST_LETTERS || end == count {
            chunks.add(start..end);
            (start, letters, work) = (end, 0, 0.0);
        }
    }
    chunks
}
