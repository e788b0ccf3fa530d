//! Exact global alignment in time that follows the divergence, not the table.
//!
//! A narrow pass that follows the best cells finds some alignment. Its score rules out every
//! diagonal that cannot reach it even with matches all the way, and a second pass computes the
//! rest. No cell of any optimal path is skipped, so the path is the full table's.

use super::bounds::Prospects;
use super::front::Window;
use super::sweep::{Keep, LEG_STEPS, Memory, Sweep};
use super::watch::{Watch, nears_far_borders};
use crate::lanes::Lanes;
use crate::{Band, Found, Job, Path};

/// The outcome of the narrow pass.
pub enum Scouted {
    /// No path outside its windows could score as much, so it is the answer.
    Proven(Option<Found>),
    /// The optimum is at least this.
    AtLeast(i64),
    /// The sequences begin like unrelated ones.
    Unrelated,
}

#[derive(Clone, Copy)]
pub struct Pass {
    /// The window's width in lanes.
    pub width: usize,
    /// Whether the pass may settle the job.
    pub prove: bool,
    /// Whether it gives up on sequences that look unrelated, which costs a small job less.
    pub impatient: bool,
}

/// The diagonals that a global alignment scoring `score` or more can touch.
pub fn band_for(job: &Job, m: usize, n: usize, score: i64) -> Band {
    Prospects::from_origin(job.scheme, 0, (m, n)).band(score).meet(job.band_within(m, n))
}

/// Follows the best cells with a narrow window.
pub fn scout<L: Lanes>(
    lanes: L,
    memory: &mut Memory,
    job: &Job,
    Pass { width, prove, impatient }: Pass,
    [query, target]: [&[u8]; 2],
    path: Option<&mut Path>,
) -> Scouted {
    let (m, n, scheme) = (query.len(), target.len(), job.scheme);
    let mut sweep = Sweep::new(lanes, memory, job, (m, n), prove && path.is_some());
    let (last_sum, goal) = ((m + n) as i64, m as i64 - n as i64);
    let (vectors, width) = (width / L::COUNT, width as i64);
    let mut watch = Watch::default();
    let (mut outside, mut unrelated) = (i64::MIN, false);
    let corner = lanes.enable(
        #[inline(always)]
        || {
            sweep.rewind();
            while sweep.step() <= last_sum / 2 {
                let (front, extent) = (&sweep.memory.front, sweep.extent((m, n)));
                let best = front.above(lanes, front.top(lanes).max(L::MIN + 1) - 1);
                let best = best.map_or(0, |tied| goal.clamp(tied.low, tied.high));
                // Leaning towards the goal's diagonal keeps room for the gaps that must still come.
                let centre = best + ((goal - best) / 2).clamp(-width / 4, width / 4);
                let window = Window { first_lane: (centre - width) >> 1, vectors };
                let held = window.band::<L>();
                outside = outside.max(sweep.prospects((m, n)).outside(held, extent));

                let leg_end = 2 * (sweep.step() + LEG_STEPS as i64);
                let may_miss = !held.contains(goal) && nears_far_borders(&sweep, held, leg_end);
                let leg = sweep.leg(
                    window,
                    last_sum / 2,
                    if may_miss { Keep::Glimpse } else { Keep::Nothing },
                    query,
                    target,
                );
                if may_miss {
                    watch.borders(&sweep, &leg, last_sum);
                }
                let (top, at) = (sweep.memory.front.top(lanes), sweep.memory.front.at);
                // Random DNA loses as much as a gap on about every second letter.
                let lost = at.step * scheme.slope() - (i64::from(top) + at.base);
                unrelated =
                    impatient && at.step <= last_sum / 4 && 3 * lost > at.step * scheme.slope();
                if top == L::MIN || unrelated {
                    break;
                }
            }
            sweep.corner()
        },
    );
    if unrelated {
        return Scouted::Unrelated;
    }
    if let Some(end) = corner.filter(|end| prove && 2 * i64::from(end.score) > outside) {
        return Scouted::Proven(sweep.finish(end, query, target, path));
    }
    let ends = [corner, watch.last_row, watch.last_column].into_iter().flatten();
    let in_band = sweep.band.contains(goal);
    let scores = ends.map(|end| i64::from(end.score) - scheme.gap(m - end.query + n - end.target));
    Scouted::AtLeast(scores.filter(|_| in_band).fold(job.score_range(m, n).0, i64::max))
}

/// The global alignment, if it scores `at_least` or more. The spread of the job's band must fit.
pub fn align<L: Lanes>(
    lanes: L,
    memory: &mut Memory,
    job: &Job,
    at_least: i64,
    [query, target]: [&[u8]; 2],
    path: Option<&mut Path>,
) -> Option<Found> {
    let goal = (query.len(), target.len());
    let mut sweep = Sweep::new(lanes, memory, job, goal, path.is_some());
    let last_step = (goal.0 + goal.1) as i64 / 2;
    let end = lanes.enable(
        #[inline(always)]
        || {
            sweep.rewind();
            while sweep.step() <= last_step {
                let needed = sweep.needed(goal, at_least);
                if needed.low > needed.high {
                    return None;
                }
                sweep.leg(Window::covering::<L>(needed), last_step, Keep::Nothing, query, target);
            }
            sweep.corner()
        },
    );
    sweep.finish(end.filter(|end| i64::from(end.score) >= at_least)?, query, target, path)
}
