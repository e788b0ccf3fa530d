//! The striped recurrence (Farrar 2007), one pass a column.
//!
//! Insertions that cross from one lane into the next are found by a prefix scan after the pass, as
//! a *carry* into each lane. A column is stored without them, and the next pass adds them as it
//! reads. Deletions need not see them: an insertion and then a deletion scores as the reverse.

use super::profile::Profile;
use crate::columns::ColumnKernel;
use crate::lanes::{Lanes, Score, for_each_doubling};
use crate::{Cell, Job};
use std::cell::Cell as Shared;

/// The state is `H` without carries, the carries, and `Del` for the next column.
pub struct Sweep<'a, L> {
    pub lanes: L,
    pub job: &'a Job<'a>,
    pub profile: &'a Profile,
    pub target: &'a [u8],
    pub rows: usize,
    pub segments: usize,
    /// What a lane holds for the score 0. Local alignment gets its floor from saturation.
    pub zero: i64,
    /// The highest lane value so far, and the first column with it.
    pub peak: (i32, usize),
    /// The best cell of the last row, if one is wanted.
    pub last_row: Option<Cell>,
}

/// A cost of up to the lanes' whole range, in two parts that each fit in a lane.
#[derive(Clone, Copy)]
struct FarCost<L: Lanes>([L::Vector; 2]);

impl<L: Lanes> FarCost<L> {
    #[inline(always)]
    fn new(lanes: L, cost: i64) -> Self {
        let most = i64::from(L::MAX.min(-L::MIN));
        let first = cost.min(most);
        Self([lanes.splat(first as i32), lanes.splat((cost - first).min(most) as i32)])
    }

    #[inline(always)]
    fn charge(self, lanes: L, scores: L::Vector) -> L::Vector {
        lanes.floor(lanes.sub(lanes.floor(lanes.sub(scores, self.0[0])), self.0[1]))
    }
}

impl<L: Lanes> Sweep<'_, L> {
    #[inline(always)]
    fn level(&self, score: i64) -> i32 {
        L::Score::clamped(score + self.zero)
    }

    /// `H` at row `i >= 1` of a stored column.
    #[inline(always)]
    pub fn score_at(&self, column: &[L::Vector], i: usize) -> i64 {
        let (row, segments) = ((i - 1) as u32, self.segments as u32);
        let (lane, segment) = ((row / segments) as usize, (row % segments) as usize);
        self.score_in(&column[segment], &column[self.segments], segment, lane)
    }

    #[inline(always)]
    fn score_in(&self, stored: &L::Vector, carry: &L::Vector, segment: usize, lane: usize) -> i64 {
        let carried =
            i64::from(L::lane(carry, lane)) - segment as i64 * i64::from(self.job.scheme.extend);
        carried.max(L::lane(stored, lane).into()) - self.zero
    }

    #[inline(always)]
    fn columns(
        &mut self,
        state: &mut [L::Vector],
        from: usize,
        to: usize,
        record: &mut [L::Vector],
    ) -> Option<()> {
        let (lanes, job, segments) = (self.lanes, *self.job, self.segments);
        let (open, extend) = (lanes.splat(job.scheme.open), lanes.splat(job.scheme.extend));
        let lane_cost = segments as i64 * i64::from(job.scheme.extend);
        let to_last_segment = FarCost::new(lanes, lane_cost - i64::from(job.scheme.extend));
        let mut across_lanes = [to_last_segment; 6];
        for_each_doubling!(
            level,
            L::COUNT,
            across_lanes[level] = FarCost::new(lanes, lane_cost << level)
        );
        let (last_lane, last_segment) = ((self.rows - 1) / segments, (self.rows - 1) % segments);

        let (own_column, deletions) = state.split_at_mut(segments + 1);
        let deletions = &mut deletions[..segments];
        let mut carry = own_column[segments];
        // Without a record, each column overwrites the one before.
        let stride = if record.is_empty() { 0 } else { segments + 1 };
        let columns =
            Shared::from_mut(if record.is_empty() { &mut *own_column } else { &mut *record });
        let columns = columns.as_slice_of_cells();
        let mut peak = lanes.splat(self.peak.0);

        for (step, &letter) in self.target[from..to].iter().enumerate() {
            let j = from + step + 1;
            let previous = &columns[step * stride..][..segments];
            let (current, rest) = columns[(step + 1) * stride..].split_at(segments);
            let scores = self.profile.row::<L>(letter, segments);

            let bottom =
                lanes.max(previous[segments - 1].get(), to_last_segment.charge(lanes, carry));
            let mut diagonal =
                lanes.shift_up(bottom, lanes.splat(self.level(job.border(0, j - 1))), 1);
            let (mut insertion, mut highest) = (lanes.lowest(), peak);
            for k in 0..segments {
                let h = lanes.max(lanes.floor(lanes.add(diagonal, scores[k])), deletions[k]);
                diagonal = lanes.max(previous[k].get(), carry);
                carry = lanes.floor(lanes.sub(carry, extend));
                highest = lanes.max(highest, h);
                current[k].set(lanes.max(h, insertion));
                let opened = lanes.sub(h, open);
                deletions[k] = lanes.max(lanes.sub(deletions[k], extend), opened);
                insertion = lanes.max(lanes.sub(insertion, extend), opened);
            }

            let from_top = lanes.splat(self.level(job.border(0, j) - i64::from(job.scheme.open)));
            carry = lanes.shift_up(lanes.floor(insertion), from_top, 1);
            for_each_doubling!(level, L::COUNT, {
                let further = across_lanes[level].charge(lanes, carry);
                carry = lanes.max(carry, lanes.shift_up(further, lanes.lowest(), 1 << level));
            });
            rest[0].set(carry);

            if lanes.greater_bits(highest, peak) != 0 {
                self.peak = (lanes.max_lane(highest), j);
                peak = lanes.splat(self.peak.0);
                if self.peak.0 == L::MAX {
                    return None;
                }
            }
            if self.last_row.is_some() {
                let score =
                    self.score_in(&current[last_segment].get(), &carry, last_segment, last_lane);
                Cell::new(score as i32, self.rows, j).offer(&mut self.last_row);
            }
        }
        if !record.is_empty() {
            own_column.copy_from_slice(&record[(to - from) * stride..][..stride]);
        }
        Some(())
    }
}

impl<L: Lanes> ColumnKernel for Sweep<'_, L> {
    type Unit = L::Vector;

    #[inline(always)]
    fn column_len(&self) -> usize {
        self.segments + 1
    }

    fn state_len(&self) -> usize {
        2 * self.segments + 1
    }

    fn start(&mut self, state: &mut [L::Vector]) {
        let (lanes, segments, job) = (self.lanes, self.segments, self.job);
        lanes.enable(
            #[inline(always)]
            || {
                let mut h = lanes.build(|lane| self.level(job.border(lane * segments + 1, 0)));
                let step = lanes.splat((job.border(1, 0) - job.border(2, 0)) as i32);
                for k in 0..segments {
                    state[k] = h;
                    state[segments + 1 + k] = lanes.sub(h, lanes.splat(job.scheme.open));
                    h = lanes.floor(lanes.sub(h, step));
                }
                state[segments] = lanes.lowest();
            },
        );
    }

    fn advance(
        &mut self,
        state: &mut [L::Vector],
        from: usize,
        to: usize,
        record: &mut [L::Vector],
    ) -> Option<()> {
        self.lanes.enable(
            #[inline(always)]
            || self.columns(state, from, to, record),
        )
    }
}
