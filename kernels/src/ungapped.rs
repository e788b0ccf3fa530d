//! Ungapped extension, a vector of letters at a time, by prefix sums and prefix maxima.

use crate::lanes::{Lanes, MOST_LANES, Score, for_each_doubling};
use crate::letters::Flank;
use crate::{Cell, Extent, Scheme, Stop, Ungapped};

/// Whether lanes of `S` can hold the difference of any two sums within one vector.
pub fn fits<S: Score>(scheme: &Scheme) -> bool {
    i64::from(scheme.best - scheme.worst) * (MOST_LANES as i64) < S::MAX.into()
}

/// Follows the diagonal from the origin. The scheme must fit the lanes.
pub fn extend<L: Lanes>(
    lanes: L,
    scheme: &Scheme,
    rules: &Ungapped,
    query: &mut Flank,
    target: &mut Flank,
) -> Extent {
    let length = query.len().min(target.len());
    let mut here = Cell::new(rules.start_score, 0, 0);
    let mut best = here;
    let floor = rules.floor.map_or(i64::MIN / 2, i64::from);
    let xdrop = rules.xdrop.map_or(i64::MAX / 2, i64::from);
    let stop = lanes.enable(
        #[inline(always)]
        || {
            while here.query < length {
                let (done, base) = (here.query, i64::from(here.score));
                let count = (length - done).min(L::COUNT);
                let (q, t) = (query.reach(done + count), target.reach(done + count));
                let mut sums =
                    pair_scores(lanes, scheme, &q[done..done + count], &t[done..done + count]);
                for_each_doubling!(
                    level,
                    L::COUNT,
                    sums = lanes.add(sums, lanes.shift_up(sums, lanes.splat(0), 1 << level))
                );
                let mut peaks = sums;
                for_each_doubling!(
                    level,
                    L::COUNT,
                    peaks = lanes.max(peaks, lanes.shift_up(peaks, lanes.lowest(), 1 << level))
                );

                let least = floor.max(i64::from(best.score) - xdrop) - base;
                let stops = lanes.greater_bits(lanes.splat(L::Score::clamped(least)), sums)
                    | lanes.greater_bits(
                        lanes.sub(peaks, sums),
                        lanes.splat(L::Score::clamped(xdrop)),
                    );
                let survived = count.min(stops.trailing_zeros() as usize);
                let cell = |lane: usize| {
                    Cell::new(
                        (base + i64::from(L::lane(&sums, lane))) as i32,
                        done + lane + 1,
                        done + lane + 1,
                    )
                };
                if survived > 0 {
                    let peak = L::lane(&peaks, survived - 1);
                    let at_peak =
                        lanes.equal_bits(sums, lanes.splat(peak)) & (u64::MAX >> (64 - survived));
                    if base + i64::from(peak) >= best.score.into() {
                        best = cell(at_peak.ilog2() as usize);
                    }
                }
                here = cell(survived.min(count - 1));
                if survived < count {
                    return if i64::from(here.score) < floor { Stop::Floor } else { Stop::XDrop };
                }
            }
            Stop::End
        },
    );
    rules.extent(best, here, stop, (query.len(), target.len()))
}

#[inline(always)]
fn pair_scores<L: Lanes>(lanes: L, scheme: &Scheme, query: &[u8], target: &[u8]) -> L::Vector {
    let (mut q, mut t) = ([0; MOST_LANES], [0; MOST_LANES]);
    let (q, t) = (&mut q[..L::COUNT], &mut t[..L::COUNT]);
    if query.len() == L::COUNT {
        // A copy of constant length is a single move.
        q.copy_from_slice(query);
        t.copy_from_slice(target);
    } else {
        q[..query.len()].copy_from_slice(query);
        t[..target.len()].copy_from_slice(target);
    }
    match scheme.classify(lanes, 0, q, t) {
        Some(table) => lanes.base_scores(table, q, t),
        None => lanes.build(|lane| scheme.score(q[lane], t[lane])),
    }
}
