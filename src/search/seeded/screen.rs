//! Judges a seed hit by the packed letters around it, before any aligner is called. Most hits end here.

use crate::Scoring;
use crate::seeds::packed::{Packed, Window};

/// Scores are kept times this, plus one for each letter, so a peak also says where it is.
const SCALE: i64 = 64;
/// The longest gap that is looked across.
const SHIFTS: usize = 8;

/// What some letters add to a running score, and the most that they raise it on the way.
#[derive(Clone, Copy, Debug)]
struct Step {
    total: i64,
    peak: i64,
}

impl Step {
    #[inline]
    fn then(self, next: Self) -> Self {
        Self { total: self.total + next.total, peak: self.peak.max(self.total + next.peak) }
    }
}

#[derive(Debug)]
pub(super) struct Screen {
    /// Steps of eight letters by their pattern of mismatches, read from its high bit and from its low bit.
    leftwards: [Step; 256],
    rightwards: [Step; 256],
    /// An extension this close to its best at the window's edge may well go on.
    slack: i64,
    /// By a gap's length.
    gap_costs: [i64; SHIFTS + 1],
}

/// An ungapped extension both ways from the middle of a window.
#[derive(Clone, Copy)]
pub(super) struct Glance {
    left: i64,
    right: i64,
    pub goes_on: bool,
}

impl Glance {
    #[inline]
    pub fn score(&self) -> i32 {
        ((self.left >> SCALE.ilog2()) + (self.right >> SCALE.ilog2())) as i32
    }
}

impl Screen {
    pub fn new(scoring: &Scoring, ungapped_drop: u32) -> Self {
        // A matrix is taken at its most generous.
        let best = |same: bool| {
            let pairs = b"ACGT".iter().flat_map(|&q| b"ACGT".map(|t| (q, t)));
            let scores = pairs.filter(|(q, t)| (q == t) == same).map(|(q, t)| scoring.score(q, t));
            i64::from(scores.fold(i32::MIN, i32::max)) * SCALE + 1
        };
        let letters = [best(true), best(false)].map(|total| Step { total, peak: total.max(0) });
        let step = |mismatches: u8| {
            let steps = (0..8).map(|i| letters[usize::from(mismatches >> i & 1)]);
            steps.fold(Step { total: 0, peak: 0 }, Step::then)
        };
        let (open, extend) = (i64::from(scoring.gap_open()), i64::from(scoring.gap_extend()));
        let gap_cost = |length: usize| (open + (length as i64 - 1) * extend) * SCALE;
        Self {
            leftwards: std::array::from_fn(|byte| step((byte as u8).reverse_bits())),
            rightwards: std::array::from_fn(|byte| step(byte as u8)),
            slack: i64::from(ungapped_drop) * SCALE / 2,
            gap_costs: std::array::from_fn(gap_cost),
        }
    }

    #[inline]
    pub fn glance(&self, mismatches: u64) -> Glance {
        let (left, right) = (self.walk_left(mismatches << 32), self.walk_right(mismatches >> 32));
        let nearest = (left.peak - left.total).min(right.peak - right.total);
        Glance { left: left.peak, right: right.peak, goes_on: nearest <= self.slack }
    }

    /// The glance's score, plus what lies beyond one short gap at each of its ends. The query and
    /// the target come with the position of the window's middle.
    pub fn score_across_gaps(&self, glance: Glance, sides: [(&Packed, usize); 2]) -> i32 {
        let [left, right] = [glance.left, glance.right].map(|peak| (peak % SCALE) as usize);
        let before = sides.map(|(letters, middle)| letters.window(middle - left - 64));
        let after = sides.map(|(letters, middle)| letters.window(middle + right));
        let gains = [
            self.best_gap(before, |plane, shift| plane << shift, |bits| self.walk_left(bits)),
            self.best_gap(after, |plane, shift| plane >> shift, |bits| self.walk_right(bits)),
        ];
        glance.score() + (gains[0] / SCALE + gains[1] / SCALE) as i32
    }

    #[inline]
    fn best_gap(
        &self,
        [query, target]: [Window; 2],
        skip: impl Fn(u64, usize) -> u64,
        walk: impl Fn(u64) -> Step,
    ) -> i64 {
        let mut best = 0;
        for shift in 1..=SHIFTS {
            for (moved, still) in [(query, target), (target, query)] {
                let moved = moved.map(|plane| skip(plane, shift));
                best = best.max(walk(moved.differences(still)).peak - self.gap_costs[shift]);
            }
        }
        best
    }

    /// Over the highest 32 bits, downwards.
    #[inline]
    fn walk_left(&self, mismatches: u64) -> Step {
        walk(&self.leftwards, ((mismatches >> 32) as u32).to_be_bytes())
    }

    /// Over the lowest 32 bits, upwards.
    #[inline]
    fn walk_right(&self, mismatches: u64) -> Step {
        walk(&self.rightwards, (mismatches as u32).to_le_bytes())
    }
}

#[inline]
fn walk(steps: &[Step; 256], bytes: [u8; 4]) -> Step {
    let [a, b, c, d] = bytes.map(|byte| steps[usize::from(byte)]);
    a.then(b).then(c.then(d))
}
