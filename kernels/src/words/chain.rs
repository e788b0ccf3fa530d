//! Chains hits into a route for a narrow pass. A poor route costs time, and never a result.

use super::Hit;
use crate::memory::Grow;
use crate::{Band, FreeEnds, Job};

/// Hits link up across one of these groups of diagonals, or by a jump from the best chain so far.
const GROUP: i64 = 32;
/// Chains are scored like a typical DNA alignment. A hit earns for the letters since the last one,
/// up to a few words, and pays for a difference if those are more than its own.
const LETTER: i64 = 2;
const MOST_WORDS: i64 = 3;
const DIFFERENCE: i64 = 6;
const DIAGONAL: i64 = 2;
/// Letters without a hit cost a little, or chains would wander from chance hit to chance hit.
const LETTERS_A_POINT: i64 = 32;
/// Chance seldom makes a chain of this many hits.
const FEWEST_HITS: usize = 5;
/// The diagonals that an alignment may always stray by.
const MARGIN: i64 = 12;
/// It may drift by a diagonal for this many anti-diagonals, up to this fraction of the length.
const DRIFT: i64 = 16;
const MOST_DRIFT: i64 = 150;
/// The search for one long gap may take about this fraction of the table.
const GAP_SEARCH: i64 = 24;
const NO_HIT: u32 = u32::MAX;

#[derive(Default)]
pub struct Memory {
    /// For each hit, the score of the best chain that ends with it, and the hit before.
    links: Vec<(i64, u32)>,
    /// The latest hit of each group. Groups that lie far apart share an entry.
    latest: Vec<u32>,
    route: Vec<(i64, i64)>,
    size: i64,
}

/// What the best chain of hits is like.
#[derive(Clone, Copy)]
pub struct Chain {
    /// The query letters from its first hit to its last, both included.
    pub rows: usize,
    /// The words between those that it lacks.
    pub breaks: usize,
    /// The diagonals that it crosses.
    pub shifts: i64,
}

/// A line through the table: its corners as (anti-diagonal, diagonal), in order.
#[derive(Clone, Copy)]
pub struct Guide<'a> {
    route: &'a [(i64, i64)],
    /// The length of the shorter sequence.
    size: i64,
}

impl Guide<'_> {
    /// How far an alignment may stray from the line, `distance` anti-diagonals from the nearest hit.
    /// A long gap may lie anywhere between two hits, but the search for it has its limit.
    fn stray(&self, distance: i64, (length, shift): (i64, i64)) -> i64 {
        let drift = (distance / DRIFT).min(self.size / MOST_DRIFT);
        MARGIN + drift + shift.min(distance).min(self.size * self.size / GAP_SEARCH / length.max(1))
    }

    /// Where an alignment is likely to cross anti-diagonal `sum`.
    fn around(&self, sum: i64) -> Band {
        let after = self.route.partition_point(|corner| corner.0 <= sum);
        let (centre, stray) = match (self.route[..after].last(), self.route.get(after)) {
            (Some(&(from, low)), Some(&(to, high))) => {
                let stray = self.stray((sum - from).min(to - sum), (to - from, (high - low).abs()));
                (low + (high - low) * (sum - from) / (to - from), stray)
            }
            (before, after) => before
                .or(after)
                .map_or((0, 0), |&(at, k)| (k, self.stray((sum - at).abs(), (0, 0)))),
        };
        Band { low: centre, high: centre }.widened(stray)
    }

    /// The same for all anti-diagonals from `first` to `last`.
    pub fn between(&self, first: i64, last: i64) -> Band {
        self.around(first).join(self.around(last))
    }

    /// The furthest that those diagonals lie from the line.
    pub fn widest_stray(&self) -> i64 {
        let links = self
            .route
            .windows(2)
            .map(|pair| (pair[1].0 - pair[0].0, (pair[1].1 - pair[0].1).abs()));
        let gaps = links.filter(|link| link.1 > 0).map(|link| self.stray(i64::MAX, link));
        gaps.fold(self.stray(i64::MAX, (0, 0)), i64::max)
    }

    /// All of them.
    pub fn band(&self) -> Band {
        let line = self
            .route
            .iter()
            .fold(Band::EMPTY, |band, &(_, k)| band.join(Band { low: k, high: k }));
        line.widened(self.widest_stray())
    }
}

impl Memory {
    /// Links every hit of words of `length`, and returns the last one of the best chain.
    fn link(
        &mut self,
        (hits, length): (&[Hit], i64),
        free: FreeEnds,
        (m, n): (usize, usize),
    ) -> u32 {
        let groups = (2 * m / GROUP as usize + 4).next_power_of_two();
        self.latest.clear();
        self.latest.set_length(groups, NO_HIT);
        self.links.clear();
        let (mut best, mut best_whole) = ((i64::MIN, NO_HIT), (i64::MIN, NO_HIT));
        for (index, &hit) in (0..).zip(hits) {
            let group =
                |offset: i64| (hit.diagonal().div_euclid(GROUP) + offset) as usize & (groups - 1);
            let mut link = (LETTER * length - DIAGONAL * from_start(hit, free), NO_HIT);
            // The jump goes first: in a repeat, a run of hits starts before it can be reached.
            for before in
                [best.1, self.latest[group(0)], self.latest[group(-1)], self.latest[group(1)]]
            {
                let earlier = hits
                    .get(before as usize)
                    .filter(|other| other.row < hit.row && other.column < hit.column);
                let Some(other) = earlier else { continue };
                let shift = (hit.diagonal() - other.diagonal()).abs();
                let letters = i64::from((hit.row - other.row).min(hit.column - other.column));
                let difference = if letters == length && shift == 0 { 0 } else { DIFFERENCE };
                let cost = difference + DIAGONAL * shift + letters / LETTERS_A_POINT;
                let score = self.links[before as usize].0
                    + LETTER * letters.min(MOST_WORDS * length)
                    - cost;
                if score > link.0 {
                    link = (score, before);
                }
                if difference == 0 {
                    break;
                }
            }
            self.links.add(link);
            self.latest[group(0)] = index;
            best = best.max((link.0, index));
            best_whole = best_whole.max((link.0 - DIAGONAL * to_end(hit, free, (m, n)), index));
        }
        best_whole.1
    }

    pub fn guide(&self) -> Guide<'_> {
        Guide { route: &self.route, size: self.size }
    }

    pub fn lay_route(
        &mut self,
        (hits, length): (&[Hit], usize),
        job: &Job,
        (m, n): (usize, usize),
    ) -> Option<Chain> {
        let free = job.mode.free();
        let mut index = self.link((hits, length as i64), free, (m, n));
        let last = *hits.get(index as usize)?;
        self.route.clear();
        self.size = m.min(n) as i64;
        if to_end(last, free, (m, n)) > 0 {
            self.route.add(((m + n) as i64, m as i64 - n as i64));
        }
        let (mut first, mut count) = (last, 0);
        while let Some(&hit) = hits.get(index as usize) {
            self.route.add((i64::from(hit.row) + i64::from(hit.column), hit.diagonal()));
            (first, index, count) = (hit, self.links[index as usize].1, count + 1);
        }
        if from_start(first, free) > 0 {
            self.route.add((0, 0));
        }
        self.route.reverse();
        let rows = (last.row - first.row) as usize + length;
        let shifts = self.route.windows(2).map(|pair| (pair[1].1 - pair[0].1).abs()).sum();
        (count >= FEWEST_HITS).then(|| Chain { rows, breaks: rows / length - count, shifts })
    }
}

/// The diagonals between a hit and the nearest one on which a path may start.
fn from_start(hit: Hit, free: FreeEnds) -> i64 {
    let is_free = if hit.diagonal() > 0 { free.query_start } else { free.target_start };
    if is_free { 0 } else { hit.diagonal().abs() }
}

/// The same for an end.
fn to_end(hit: Hit, free: FreeEnds, (m, n): (usize, usize)) -> i64 {
    let above = hit.diagonal() - (m as i64 - n as i64);
    let is_free = if above > 0 { free.target_end } else { free.query_end };
    if is_free { 0 } else { above.abs() }
}
