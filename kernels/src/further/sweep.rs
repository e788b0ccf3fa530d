//! Computes one tile, in the striped layout.
//!
//! A lane's lowest value stands for the score 0. Each row has a *ceiling* on its pair, which is that
//! value if the pair is taken and the highest otherwise. Taken pairs lie along diagonals, so the
//! ceilings move down a row with every column, and change only where a run of them starts or ends.

use crate::columns::ColumnKernel;
use crate::gaps::model::{Affine, Gap, GapLanes, GapModel, per_piece};
use crate::lanes::{Lanes, Score};
use crate::striped::{CarryScan, Profile};
use crate::{Band, Job};

/// The first pair of a run of taken ones, or the first after it, counted from the tile's corner.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Switch {
    pub target: u32,
    pub query: u32,
}

/// The state is the ceilings and `H`, which make up a column, and then `Del` for the next column.
pub struct Sweep<'a, L: Lanes> {
    pub lanes: L,
    pub job: &'a Job<'a>,
    pub profile: &'a Profile,
    pub target: &'a [u8],
    pub segments: usize,
    /// In order.
    pub switches: &'a [Switch],
    /// The band as seen from the tile's corner, if it leaves any of the tile out.
    pub band: Option<Band>,
    /// The state of the tile to the left without its ceilings, or empty for all zeros.
    pub left: &'a [L::Vector],
    /// For each column from 0 on, `H` and then the `Ins` that goes down, or empty for all zeros.
    pub top: &'a [L::Score],
    /// The same for the tile below, or empty if there is none.
    pub bottom: &'a mut [L::Score],
    /// The highest lane value so far, and the first column with it.
    pub peak: (i32, usize),
}

impl<L: Lanes> Sweep<'_, L> {
    /// The items that each column has in `top` and `bottom`.
    #[inline(always)]
    fn tables(&self) -> usize {
        1 + self.job.scheme.gaps.piece_count()
    }

    #[inline(always)]
    fn above(&self, item: usize) -> i32 {
        self.top.get(item).map_or(L::MIN, |&level| level.into())
    }

    /// Where the lanes of striped vectors keep the row of this query letter.
    #[inline(always)]
    fn slot(&self, letter: usize) -> usize {
        letter % self.segments * L::COUNT + letter / self.segments
    }

    /// `H` at row `i` of column `j`, which is `column`.
    pub fn score_at(&self, column: &[L::Vector], i: usize, j: usize) -> i64 {
        let level = match i {
            0 => self.above(j * self.tables()),
            _ => L::scores(&column[self.segments..])[self.slot(i - 1)].into(),
        };
        i64::from(level) - i64::from(L::MIN)
    }

    /// Whether the pair that leads to row `i` of `column` may be used.
    pub fn may_pair(&self, column: &[L::Vector], i: usize) -> bool {
        L::scores(column)[self.slot(i - 1)].into() == L::MAX
    }

    /// Gives the lowest value to all but the rows from `first` to `last`.
    #[inline(always)]
    fn clip(&self, vectors: &mut [L::Vector], per_row: usize, (first, last): (i64, i64)) {
        let (lanes, segments) = (self.lanes, self.segments as i64);
        let (start, end) = ((first - 1).max(0), last.max(0));
        let [start, end] = [(start / segments, start % segments), (end / segments, end % segments)];
        for (segment, vectors) in (0..).zip(vectors.chunks_exact_mut(per_row)) {
            let inside = lanes.min(
                lanes.lanes_from(start.0 + i64::from(segment < start.1)),
                lanes.lanes_before(end.0 + i64::from(segment < end.1)),
            );
            for vector in vectors {
                *vector = lanes.min(*vector, inside);
            }
        }
    }

    /// Moves the ceilings on to column `j`, and uses up its `switches`.
    #[inline(always)]
    fn move_ceilings(&self, ceilings: &mut [L::Vector], j: usize, switches: &mut &[Switch]) {
        let lanes = self.lanes;
        let mut above = lanes.shift_up(ceilings[self.segments - 1], lanes.splat(L::MAX), 1);
        for ceiling in ceilings.iter_mut() {
            above = std::mem::replace(ceiling, above);
        }
        while let [switch, rest @ ..] = *switches
            && (switch.target as usize) < j
        {
            let levels: &mut [L::Score] = bytemuck::cast_slice_mut(ceilings);
            let level = &mut levels[self.slot(switch.query as usize)];
            *level = L::Score::truncate(if (*level).into() == L::MAX { L::MIN } else { L::MAX });
            *switches = rest;
        }
        if let Some(Band { low, high }) = self.band {
            self.clip(ceilings, 1, (j as i64 + low, j as i64 + high));
        }
    }

    #[inline(always)]
    fn columns<G: GapModel>(
        &mut self,
        state: &mut [L::Vector],
        from: usize,
        to: usize,
        record: &mut [L::Vector],
    ) -> Option<()> {
        let (lanes, gaps, segments) = (self.lanes, &self.job.scheme.gaps, self.segments);
        let [insertion, deletion] = GapLanes::<L, G>::both(lanes, gaps);
        let scans = CarryScan::for_pieces::<G>(lanes, gaps.insertion.pieces(), segments);
        let (column, deletions) = state.split_at_mut(2 * segments);
        let deletions = &mut bytemuck::cast_slice_mut::<_, Gap<L, G>>(deletions)[..segments];
        let passed = self.switches.partition_point(|switch| (switch.target as usize) < from);
        let mut switches = &self.switches[passed..];
        let mut peak = lanes.splat(self.peak.0);

        for j in from + 1..to + 1 {
            let (ceilings, cells) = column.split_at_mut(segments);
            let cells = &mut cells[..segments];
            if !self.switches.is_empty() || self.band.is_some() {
                self.move_ceilings(ceilings, j, &mut switches);
            }
            let scores = self.profile.row::<L>(self.target[j - 1], segments);
            let edge = j * (1 + G::PIECES);
            let corner = lanes.splat(self.above(edge - 1 - G::PIECES));
            let mut diagonal = lanes.shift_up(cells[segments - 1], corner, 1);
            let (mut ins, mut highest) = (insertion.none(), peak);
            for k in 0..segments {
                let pair = lanes.min(lanes.floor(lanes.add(diagonal, scores[k])), ceilings[k]);
                let h = deletion.close(deletions[k], pair);
                highest = lanes.max(highest, h);
                diagonal = std::mem::replace(&mut cells[k], insertion.close(ins, h));
                ins = insertion.next(ins, h);
            }

            // Deletions must see the insertions that cross lanes: the reverse order may leave the band.
            let mut carry = per_piece!(G, piece => {
                scans[piece].carry(lanes, ins[piece], lanes.splat(self.above(edge + 1 + piece)))
            });
            for k in 0..segments {
                cells[k] = insertion.close(carry, cells[k]);
                deletions[k] = deletion.next(deletions[k], cells[k]);
                carry = insertion.extended(carry);
                carry = per_piece!(G, piece => lanes.floor(carry[piece]));
            }
            if let Some(Band { low, high }) = self.band {
                let (first, last) = (j as i64 + low, j as i64 + high);
                self.clip(cells, 1, (first, last));
                self.clip(bytemuck::cast_slice_mut(deletions), G::PIECES, (first + 1, last));
            }

            if let Some(bottom) = self.bottom.get_mut(edge..edge + 1 + G::PIECES) {
                bottom[0] = L::scores(cells)[segments * L::COUNT - 1];
                for piece in 0..G::PIECES {
                    let leaving = lanes.max(ins[piece], carry[piece]);
                    bottom[1 + piece] = L::scores(&[leaving])[L::COUNT - 1];
                }
            }
            if !record.is_empty() {
                record[(j - from) * 2 * segments..][..2 * segments].copy_from_slice(column);
            }
            if lanes.greater_bits(highest, peak) != 0 {
                self.peak = (lanes.max_lane(highest), j);
                peak = lanes.splat(self.peak.0);
                if self.peak.0 == L::MAX {
                    return None;
                }
            }
        }
        Some(())
    }
}

impl<L: Lanes> ColumnKernel for Sweep<'_, L> {
    type Unit = L::Vector;

    fn column_len(&self) -> usize {
        2 * self.segments
    }

    fn state_len(&self) -> usize {
        (1 + self.tables()) * self.segments
    }

    fn start(&mut self, state: &mut [L::Vector]) {
        let (segments, tables) = (self.segments, self.tables());
        let [lowest, highest] = [L::MIN, L::MAX].map(L::Score::truncate);
        let (ceilings, scores) = bytemuck::cast_slice_mut(state).split_at_mut(segments * L::COUNT);
        ceilings.fill(highest);
        match self.left {
            [] => scores.fill(lowest),
            left => scores.copy_from_slice(L::scores(left)),
        }
        if let Some(corner) = self.bottom.get_mut(..tables) {
            corner.fill(scores[segments * L::COUNT - 1]);
        }
    }

    fn advance(
        &mut self,
        state: &mut [L::Vector],
        from: usize,
        to: usize,
        record: &mut [L::Vector],
    ) -> Option<()> {
        // `H - open` differs between the two kinds of gap here, so equal costs would save nothing.
        self.lanes.enable(
            #[inline(always)]
            || match self.job.scheme.gaps.piece_count() {
                1 => self.columns::<Affine<1, false>>(state, from, to, record),
                _ => self.columns::<Affine<2, false>>(state, from, to, record),
            },
        )
    }
}
