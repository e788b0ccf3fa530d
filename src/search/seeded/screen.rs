//! Judges a seed hit by the 64 letters around it, without a branch. Most hits end here.

use crate::Scoring;

/// What eight letters add to a running score, and the most that they raise it on the way.
#[derive(Clone, Copy, Debug)]
struct Step {
    total: i32,
    peak: i32,
}

/// Steps by the pattern of mismatches, read from its high bit and from its low bit.
#[derive(Debug)]
pub(super) struct Screen {
    leftwards: [Step; 256],
    rightwards: [Step; 256],
    /// An extension this close to its best at the window's edge may well go on.
    slack: i32,
}

/// The outcome of an ungapped extension both ways from the middle of a window.
#[derive(Clone, Copy)]
pub(super) struct Glance {
    pub score: i32,
    pub goes_on: bool,
}

impl Screen {
    pub fn new(scoring: &Scoring, ungapped_drop: i32) -> Self {
        // A matrix is taken at its most generous.
        let best = |same: bool| {
            let pairs = b"ACGT".iter().flat_map(|&q| b"ACGT".map(|t| (q, t)));
            pairs
                .filter(|(q, t)| (q == t) == same)
                .map(|(q, t)| scoring.score(q, t))
                .fold(i32::MIN, i32::max)
        };
        let scores = [best(true), best(false)];
        let step = |mismatches: u8| {
            (0..8).fold(Step { total: 0, peak: 0 }, |step, i| {
                let total = step.total + scores[usize::from(mismatches >> i & 1)];
                Step { total, peak: step.peak.max(total) }
            })
        };
        Self {
            leftwards: std::array::from_fn(|byte| step((byte as u8).reverse_bits())),
            rightwards: std::array::from_fn(|byte| step(byte as u8)),
            slack: ungapped_drop / 2,
        }
    }

    #[inline]
    pub fn glance(&self, mismatches: u64) -> Glance {
        let left = walk(&self.leftwards, (mismatches as u32).to_be_bytes());
        let right = walk(&self.rightwards, ((mismatches >> 32) as u32).to_le_bytes());
        let nearest = (left.peak - left.total).min(right.peak - right.total);
        Glance { score: left.peak + right.peak, goes_on: nearest <= self.slack }
    }
}

#[inline]
fn walk(steps: &[Step; 256], [first, rest @ ..]: [u8; 4]) -> Step {
    rest.into_iter().fold(steps[usize::from(first)], |so_far, byte| {
        let next = steps[usize::from(byte)];
        Step { total: so_far.total + next.total, peak: so_far.peak.max(so_far.total + next.peak) }
    })
}
