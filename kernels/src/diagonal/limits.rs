//! How much room a sweep needs in a lane.

use super::block::BLOCK_STEPS;
use crate::Scheme;
use crate::lanes::Score;

/// The most that a score can rise by in a block.
#[inline(always)]
pub fn headroom(scheme: &Scheme) -> i64 {
    (BLOCK_STEPS as i64 + 1) * scheme.slope() + 1
}

/// Whether lanes of `S` can hold an anti-diagonal of `cells` cells all through a block, in a table
/// whose scores differ by `range` at most.
///
/// Cells `k` apart differ by at most `k` pairs, `2 * k` gap letters of one kind and two openings,
/// however long the sequences are. So blank and saturated lanes always lie below the true scores,
/// and do no harm.
pub fn spread_fits<S: Score>(scheme: &Scheme, cells: i64, range: i64) -> bool {
    let extend = scheme.gaps.insertion.least_extend().max(scheme.gaps.deletion.least_extend());
    let (slope, steps) = (i64::from(scheme.best) + 2 * extend, BLOCK_STEPS as i64 + 2);
    let opens = 4 * i64::from(scheme.gaps.dearest_open());
    let drift = steps * (2 * slope - i64::from(scheme.worst)) + opens;
    drift <= S::MAX.into() && (cells * slope).min(range) + 4 * steps * slope + 2 * drift <= S::RANGE
}

/// Whether lanes of `S` can hold every live score under X-drop, with room for a few steps.
pub fn xdrop_fits<S: Score>(scheme: &Scheme, x: i32) -> bool {
    let best = i64::from(scheme.best);
    scheme.fits::<S>() && i64::from(x) + 8 * best + 2 <= S::RANGE && 8 * best <= S::MAX.into()
}
