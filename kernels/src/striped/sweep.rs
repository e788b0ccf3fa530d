//! The striped recurrence (Farrar 2007), one pass a column.
//!
//! Insertions that cross from one lane into the next are found by a prefix scan after the pass, as
//! a *carry* into each lane. A column is stored without them, and the next pass adds them as it
//! reads. Deletions need not see them: an insertion and then a deletion scores as the reverse.

use super::profile::Profile;
use crate::columns::ColumnKernel;
use crate::gaps::model::{Gap, GapLanes, GapModel, per_piece, with_gap_model};
use crate::lanes::{Lanes, Score, for_each_doubling};
use crate::{Cell, Job, Piece};
use std::cell::Cell as Shared;

/// The state is `H` without carries, a carry for each piece, and `Del` for the next column.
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

/// What it costs one piece of an insertion to run down whole lanes.
#[derive(Clone, Copy)]
pub struct CarryScan<L: Lanes> {
    to_last_segment: FarCost<L>,
    /// For one lane, two, four and so on.
    across_lanes: [FarCost<L>; 6],
}

impl<L: Lanes> CarryScan<L> {
    /// The array's `map` would not be inlined, and so lack the instruction set.
    #[inline(always)]
    pub fn for_pieces<G: GapModel>(lanes: L, pieces: [Piece; 2], segments: usize) -> [Self; 2] {
        [
            Self::new(lanes, pieces[0].extend, segments),
            Self::new(lanes, pieces[G::PIECES - 1].extend, segments),
        ]
    }

    #[inline(always)]
    fn new(lanes: L, extend: i32, segments: usize) -> Self {
        let lane_cost = segments as i64 * i64::from(extend);
        let to_last_segment = FarCost::new(lanes, lane_cost - i64::from(extend));
        let mut across_lanes = [to_last_segment; 6];
        for_each_doubling!(
            level,
            L::COUNT,
            across_lanes[level] = FarCost::new(lanes, lane_cost << level)
        );
        Self { to_last_segment, across_lanes }
    }

    /// The insertion that enters each lane, given those that leave the lanes and row 0.
    #[inline(always)]
    pub fn carry(&self, lanes: L, leaving: L::Vector, from_top: L::Vector) -> L::Vector {
        let mut carry = lanes.shift_up(lanes.floor(leaving), from_top, 1);
        for_each_doubling!(level, L::COUNT, {
            let further = self.across_lanes[level].charge(lanes, carry);
            carry = lanes.max(carry, lanes.shift_up(further, lanes.lowest(), 1 << level));
        });
        carry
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
        self.score_in(&column[segment], &column[self.segments..self.column_len()], segment, lane)
    }

    #[inline(always)]
    fn score_in(
        &self,
        stored: &L::Vector,
        carries: &[L::Vector],
        segment: usize,
        lane: usize,
    ) -> i64 {
        let [short, long] = self.job.scheme.gaps.insertion.pieces();
        let carried = |carry, piece: Piece| {
            i64::from(L::lane(carry, lane)) - segment as i64 * i64::from(piece.extend)
        };
        let mut level = carried(&carries[0], short).max(L::lane(stored, lane).into());
        if let Some(carry) = carries.get(1) {
            level = level.max(carried(carry, long));
        }
        level - self.zero
    }

    #[inline(always)]
    fn columns<G: GapModel>(
        &mut self,
        state: &mut [L::Vector],
        from: usize,
        to: usize,
        record: &mut [L::Vector],
    ) -> Option<()> {
        let (lanes, job, segments) = (self.lanes, *self.job, self.segments);
        let [insertion, deletion] = GapLanes::<L, G>::both(lanes, &job.scheme.gaps);
        let pieces = job.scheme.gaps.insertion.pieces();
        let scans = CarryScan::for_pieces::<G>(lanes, pieces, segments);
        let (last_lane, last_segment) = ((self.rows - 1) / segments, (self.rows - 1) % segments);

        let (own_column, deletions) = state.split_at_mut(segments + G::PIECES);
        let deletions = &mut bytemuck::cast_slice_mut::<_, Gap<L, G>>(deletions)[..segments];
        let mut carry = per_piece!(G, piece => own_column[segments + piece]);
        // Without a record, each column overwrites the one before.
        let stride = if record.is_empty() { 0 } else { segments + G::PIECES };
        let columns =
            Shared::from_mut(if record.is_empty() { &mut *own_column } else { &mut *record });
        let columns = columns.as_slice_of_cells();
        let mut peak = lanes.splat(self.peak.0);
        // Row 0 falls steadily, once the piece for long gaps has taken over.
        let (mut top, steady) =
            (job.border(0, from), job.border(0, to) - job.border(0, to.max(1) - 1));
        let mut fall = i64::MIN;

        for (step, &letter) in self.target[from..to].iter().enumerate() {
            let j = from + step + 1;
            let previous = &columns[step * stride..][..segments];
            let (current, rest) = columns[(step + 1) * stride..].split_at(segments);
            let scores = self.profile.row::<L>(letter, segments);

            let carried =
                per_piece!(G, piece => scans[piece].to_last_segment.charge(lanes, carry[piece]));
            let bottom = insertion.close(carried, previous[segments - 1].get());
            let mut diagonal = lanes.shift_up(bottom, lanes.splat(self.level(top)), 1);
            let (mut ins, mut highest) = (insertion.none(), peak);
            for k in 0..segments {
                let h = deletion.close(deletions[k], lanes.floor(lanes.add(diagonal, scores[k])));
                diagonal = insertion.close(carry, previous[k].get());
                carry = insertion.extended(carry);
                carry = per_piece!(G, piece => lanes.floor(carry[piece]));
                highest = lanes.max(highest, h);
                current[k].set(insertion.close(ins, h));
                deletions[k] = deletion.next(deletions[k], h);
                ins = insertion.next(ins, h);
            }

            if fall != steady {
                fall = job.border(0, j) - top;
            }
            top += fall;
            for piece in 0..G::PIECES {
                let from_top = lanes.splat(self.level(top - i64::from(pieces[piece].open)));
                carry[piece] = scans[piece].carry(lanes, ins[piece], from_top);
                rest[piece].set(carry[piece]);
            }

            if lanes.greater_bits(highest, peak) != 0 {
                self.peak = (lanes.max_lane(highest), j);
                peak = lanes.splat(self.peak.0);
                if self.peak.0 == L::MAX {
                    return None;
                }
            }
            if self.last_row.is_some() {
                let carries = bytemuck::cast_slice(std::slice::from_ref(&carry));
                let score =
                    self.score_in(&current[last_segment].get(), carries, last_segment, last_lane);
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
        self.segments + self.job.scheme.gaps.piece_count()
    }

    fn state_len(&self) -> usize {
        self.column_len() + self.segments * self.job.scheme.gaps.piece_count()
    }

    fn start(&mut self, state: &mut [L::Vector]) {
        let (lanes, segments, job) = (self.lanes, self.segments, self.job);
        lanes.enable(
            #[inline(always)]
            || {
                let (gaps, free) = (job.scheme.gaps, job.mode.free().query_start);
                let (column, deletions) = state.split_at_mut(self.column_len());
                column.fill(lanes.lowest());
                for piece in &gaps.insertion.pieces()[..gaps.piece_count()] {
                    let (open, extend) = if free { (0, 0) } else { (piece.open, piece.extend) };
                    let cost = |row: usize| i64::from(open) + row as i64 * i64::from(extend);
                    let mut border = lanes.build(|lane| self.level(-cost(lane * segments)));
                    for h in &mut column[..segments] {
                        *h = lanes.max(*h, border);
                        border = lanes.floor(lanes.sub(border, lanes.splat(extend)));
                    }
                }
                for (&h, del) in column.iter().zip(deletions.chunks_exact_mut(gaps.piece_count())) {
                    for (del, piece) in del.iter_mut().zip(gaps.deletion.pieces()) {
                        *del = lanes.sub(h, lanes.splat(piece.open));
                    }
                }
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
        with_gap_model!(self.job.scheme.gaps, G => self.lanes.enable(
            #[inline(always)]
            || self.columns::<G>(state, from, to, record),
        ))
    }
}
