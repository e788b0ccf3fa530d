//! What each kernel costs, in CPU cycles. The constants are fitted to `cargo bench` on one x86
//! machine; they only have to be right to about a third, and never affect a result.

use crate::lanes::Lanes;
use crate::strips::{Kind, word};
use crate::{Band, Job, Mode};

/// The cycles of one vector operation. CPUs run about half as many 512-bit ones a cycle.
fn operation<L: Lanes>() -> f64 {
    if size_of::<L::Vector>() == 64 { 0.55 } else { 0.33 }
}

fn vectors<L: Lanes>(cells: usize, lane_bits: usize) -> f64 {
    (cells * lane_bits).div_ceil(8 * size_of::<L::Vector>()) as f64
}

/// The operations that a second piece adds to a cell.
fn second_piece(job: &Job) -> f64 {
    if job.scheme.gaps.piece_count() == 2 { 8.0 } else { 0.0 }
}

/// The operations that DNA scores cost beyond a shuffle.
fn imitated_shuffle<L: Lanes>() -> f64 {
    if L::SHUFFLES_BYTES { 0.0 } else { 10.0 }
}

/// The cells of an `m` by `n` table that lie in `band`.
pub fn area(band: Band, m: usize, n: usize) -> f64 {
    let triangle = |side: i64| (side.max(0) as f64).powi(2) / 2.0;
    let above = |k: i64| triangle(m as i64 - k) - triangle(m as i64 - n as i64 - k) - triangle(-k);
    let band = band.meet(Band::whole(m, n));
    if band.is_empty() { 0.0 } else { above(band.low) - above(band.high + 1) }
}

pub fn striped<L: Lanes>(job: &Job, m: usize, n: usize, lane_bits: usize) -> f64 {
    let operations = 11.0 + second_piece(job);
    300.0
        + 3.0 * m as f64
        + n as f64 * (45.0 + operations * operation::<L>() * vectors::<L>(m, lane_bits))
}

/// Its walk back through this many columns, which it computes again unless the table was kept.
pub fn striped_walk<L: Lanes>(
    job: &Job,
    (m, n): (usize, usize),
    columns: usize,
    lane_bits: usize,
) -> f64 {
    let is_kept = m.saturating_mul(n) <= job.budget / (lane_bits / 8);
    if is_kept || columns == 0 { 0.0 } else { striped::<L>(job, m, columns.min(n), lane_bits) }
}

/// A sweep over `lines` anti-diagonals that hold `cells` cells each.
pub fn diagonal<L: Lanes>(job: &Job, lines: usize, cells: usize, lane_bits: usize) -> f64 {
    let gathering = if job.scheme.base_table(0, true).is_some() {
        0.0
    } else {
        0.35 * (cells.max(L::COUNT) + 16) as f64
    };
    // Cells are written out wherever a path may end.
    let tracking = match job.mode {
        Mode::Global(free) if free.query_end => 4.0,
        Mode::Global(_) => 0.0,
        _ => 5.0,
    };
    let operations = 11.0 + tracking + second_piece(job) + imitated_shuffle::<L>();
    let line = (operations * operation::<L>() * vectors::<L>(cells, lane_bits)).max(10.0);
    // Near the corners the borders cut the window, which about doubles the work. After a free start
    // that holds for the whole width of the window.
    let doubled = if job.mode.free().query_start { line } else { line.min(30.0) };
    let clipped = lines.min(3 * cells + 192) as f64 * doubled;
    500.0 + clipped + lines as f64 * (3.0 + tracking + line + gathering)
}

/// A narrow pass that may settle a global job. Steering it and walking back add over a half.
pub fn proof<L: Lanes>(job: &Job, (m, n): (usize, usize), lanes: usize) -> f64 {
    1.6 * diagonal::<L>(job, m + n, lanes, 16)
}

/// Strips across `n` columns of a table of `m` rows, in which `cells` cells are alive.
pub fn strips<L: Lanes>(job: &Job, kind: Kind, (m, n): (usize, usize), cells: f64) -> f64 {
    if word::serves(job, m, n) {
        return 150.0 + 8.0 * m as f64;
    }
    let kind = kind.fitted::<L>(cells / n as f64, n);
    let shape = kind.shape::<L>();
    let operations = match kind {
        Kind::Bits => 48.0,
        Kind::NarrowBits => 30.0,
        Kind::Differences => 54.0 + 6.0 * second_piece(job) + 3.0 * imitated_shuffle::<L>(),
    };
    let rows = (cells / n as f64 + shape.width as f64).min(m as f64) + 1.5 * shape.lanes as f64;
    let strip = 400.0 + 2.0 * shape.width as f64 + rows * operations * operation::<L>();
    let fixed = if kind == Kind::Differences { 700.0 + 16.0 * m as f64 } else { 0.0 };
    let unused_columns = (n.next_multiple_of(shape.width) - n) as f64;
    fixed + n.div_ceil(shape.width) as f64 * strip - 2.0 * unused_columns
}

/// This many wavefronts, which visit this many diagonals in all.
pub fn wavefronts(job: &Job, count: f64, visits: f64) -> f64 {
    let (each, visit) = match job.scheme.gaps.piece_count() {
        _ if job.scheme.unit_costs => (95.0, 3.3),
        1 => (240.0, 6.5),
        _ => (310.0, 7.4),
    };
    count * each + visits * visit
}

/// Finding and chaining the shared words.
pub fn words(m: usize, n: usize) -> f64 {
    1500.0 + 6.0 * m as f64 + 3.0 * n as f64
}

/// Counting the words that are missing.
pub fn missing_words(m: usize, n: usize) -> f64 {
    5000.0 + 4.0 * (m + n) as f64
}

/// The share of a pass's cells that stay alive if the missing words show `shown` of its `loss`.
pub fn left_alive(job: &Job, loss: i64, shown: i64) -> f64 {
    // The way back to a fixed end halves the cells too, but the two bounds do not add up.
    let spread = if job.mode.free().target_end { 1.4 } else { 2.2 };
    (spread * (loss - shown).max(0) as f64 / loss.max(1) as f64).min(1.0)
}

/// A vector of pairs, padded to `m` by `n`.
pub fn batch<L: Lanes>(job: &Job, m: usize, n: usize, tracing: bool) -> f64 {
    let recurrence = if job.mode == Mode::Local { 10.0 } else { 11.0 };
    let operations = recurrence + second_piece(job) + if tracing { 5.0 } else { 0.0 };
    1500.0 + 15.0 * (m + n) as f64 + operations * operation::<L>() * (m + 4) as f64 * (n + 2) as f64
}
