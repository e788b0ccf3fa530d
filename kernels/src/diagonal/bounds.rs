//! Upper bounds on what a path can still score, which rule out diagonals without losing a tie.
//!
//! A path that covers `r` anti-diagonals with `g` gap letters earns at most
//! `(r * best - g * slope) / 2`, where `slope = best + 2 * extend`. To touch diagonal `k` on its
//! way from diagonal `a` to diagonal `b`, it needs `g >= 2k - a - b` and `g >= a + b - 2k`.

use super::sweep::Sweep;
use crate::lanes::Lanes;
use crate::{Band, Scheme};

/// Twice the best score of any path to a goal that touches diagonal `k` is at most
/// `rising - 2 * slope * k`, and at most `falling + 2 * slope * k`.
#[derive(Clone, Copy)]
pub struct Prospects {
    rising: i64,
    falling: i64,
    slope: i64,
}

impl Prospects {
    /// For paths from a cell, given twice its score, its anti-diagonal and its diagonal.
    #[inline(always)]
    fn from_cell(
        scheme: &Scheme,
        doubled: i64,
        sum: i64,
        diagonal: i64,
        goal: (usize, usize),
    ) -> Self {
        let (rows, columns, slope) = (goal.0 as i64, goal.1 as i64, scheme.slope());
        let level = doubled + (rows + columns - sum) * i64::from(scheme.best);
        let lean = slope * (diagonal + rows - columns);
        Self { rising: level + lean, falling: level - lean, slope }
    }

    pub fn from_origin(scheme: &Scheme, start_score: i64, goal: (usize, usize)) -> Self {
        Self::from_cell(scheme, 2 * start_score, 0, 0, goal)
    }

    /// The diagonals that a path scoring `score` or more can touch. The slope must be positive.
    #[inline(always)]
    pub fn band(self, score: i64) -> Band {
        let reach = |bound: i64| (bound - 2 * score).div_euclid(2 * self.slope);
        Band { low: -reach(self.falling), high: reach(self.rising) }
    }

    /// Twice the most that a path can score if it touches a diagonal of `all` outside `held`.
    #[inline(always)]
    pub fn outside(self, held: Band, all: Band) -> i64 {
        let above = (held.high < all.high).then(|| self.rising - 2 * self.slope * (held.high + 1));
        let below = (held.low > all.low).then(|| self.falling + 2 * self.slope * (held.low - 1));
        above.max(below).unwrap_or(i64::MIN)
    }
}

impl<L: Lanes> Sweep<'_, L> {
    /// For the paths through the front, which are all paths from the origin.
    #[inline(always)]
    pub fn prospects(&self, goal: (usize, usize)) -> Prospects {
        let (lanes, scheme, at) = (self.lanes, self.job.scheme, self.memory.front.at);
        if at.step == 0 {
            return Prospects::from_origin(scheme, self.start_score, goal);
        }
        // Each lane is charged for its distance from the window's last lane, or from its first.
        // Saturation only raises a bound.
        let (even, odd) = self.memory.front.cells::<L>();
        let (slope, last) = (scheme.slope() as i32, even.len() - 1);
        let stride = lanes.splat(slope * L::COUNT as i32);
        let (mut rising, mut falling) = (lanes.lowest(), lanes.lowest());
        for v in 0..=last {
            rising = lanes.max(lanes.sub(rising, stride), lanes.max(even[v], odd[v]));
            falling =
                lanes.max(lanes.sub(falling, stride), lanes.max(even[last - v], odd[last - v]));
        }
        let ramp = lanes.build(|lane| lane as i32 * slope);
        let rising = lanes.max_lane(
            lanes.sub(rising, lanes.sub(lanes.splat(slope * (L::COUNT as i32 - 1)), ramp)),
        );
        let falling = lanes.max_lane(lanes.sub(falling, ramp));

        // An odd cell has the better prospects on the rising side, an even one on the falling side.
        let (held, sum) = (at.window.band::<L>(), 2 * at.step - 2);
        let doubled = |level: i32, sum: i64| 2 * (i64::from(level) + at.base - self.tilt() * sum);
        Prospects {
            rising: Prospects::from_cell(
                scheme,
                doubled(rising, sum + 1),
                sum + 1,
                held.high,
                goal,
            )
            .rising,
            ..Prospects::from_cell(scheme, doubled(falling, sum), sum, held.low, goal)
        }
    }

    /// The diagonals that the next leg needs for every path to `goal` that scores `score` or more.
    #[inline(always)]
    pub fn needed(&self, goal: (usize, usize), score: i64) -> Band {
        let (extent, free) = (self.extent(goal), self.job.mode.free());
        if free.query_start || free.target_start || self.job.scheme.slope() == 0 {
            return extent;
        }
        extent.meet(self.prospects(goal).band(score))
    }
}
