//! What each kernel costs, in CPU cycles. The constants are fitted to `cargo bench` on one x86
//! machine; they only have to be right to about a third, and never affect a result.

use crate::lanes::Lanes;
use crate::{Job, Mode};

/// The cycles of one vector operation. CPUs run about half as many 512-bit ones a cycle.
fn operation<L: Lanes>() -> f64 {
    if size_of::<L::Vector>() == 64 { 0.55 } else { 0.33 }
}

fn vectors<L: Lanes>(cells: usize, lane_bits: usize) -> f64 {
    (cells * lane_bits).div_ceil(8 * size_of::<L::Vector>()) as f64
}

pub fn striped<L: Lanes>(m: usize, n: usize, lane_bits: usize) -> f64 {
    300.0
        + 3.0 * m as f64
        + n as f64 * (45.0 + 11.0 * operation::<L>() * vectors::<L>(m, lane_bits))
}

/// A sweep whose anti-diagonals hold `cells` cells each.
pub fn diagonal<L: Lanes>(job: &Job, m: usize, n: usize, cells: usize, lane_bits: usize) -> f64 {
    let gathering = if job.scheme.base_table(0, true).is_some() {
        0.0
    } else {
        0.35 * (cells.max(L::COUNT) + 16) as f64
    };
    let operations = if L::SHUFFLES_BYTES { 12.0 } else { 22.0 };
    let line = (operations * operation::<L>() * vectors::<L>(cells, lane_bits)).max(10.0);
    500.0 + (m + n) as f64 * (3.0 + line + gathering)
}

/// Visiting this many diagonals, each once for each number of edits.
pub fn greedy(visits: f64) -> f64 {
    5.0 * visits
}

pub fn bit_parallel(m: usize, n: usize, edits: i64) -> f64 {
    let words = (m.div_ceil(64) as f64).min(edits as f64 / 100.0 + 2.0);
    400.0 + 2.0 * m as f64 + n as f64 * (8.0 + 6.0 * words)
}

/// A vector of pairs, padded to `m` by `n`.
pub fn batch<L: Lanes>(job: &Job, m: usize, n: usize, tracing: bool) -> f64 {
    let operations =
        if job.mode == Mode::Local { 10.0 } else { 11.0 } + if tracing { 5.0 } else { 0.0 };
    1500.0 + 15.0 * (m + n) as f64 + operations * operation::<L>() * (m + 4) as f64 * (n + 2) as f64
}
