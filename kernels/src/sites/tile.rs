//! The exact recurrence for a few hundred columns, a row at a time, under any scoring.
//!
//! Lanes are neighbouring columns, and count a cell's loss down from their maximum. A dead cell
//! may hold any dead value, so the allowance alone decides the lane width. Deletions run along the
//! row, and come from a prefix scan that is only as long as the longest that could be alive.
//! Rows that no live cell leads into are skipped.

use super::{Losses, Memory, Pattern};
use crate::interrupt;
use crate::lanes::{Lanes, Score, for_each_doubling};
use crate::letters::CODES;
use crate::memory::Grow;

/// The most columns of a tile.
pub const WIDTH: usize = 256;
/// Stands for any loss past the allowance.
pub const DEAD: u32 = u32::MAX;
/// The doublings that span the widest vector.
const LEVELS: usize = 6;

/// The column to the left of the next tile, as losses.
#[derive(Default)]
pub struct Edge {
    /// From row 1 on: `H`, then for each piece what a deletion into the tile would open from.
    /// Further rows are dead.
    rows: Vec<[u32; 3]>,
}

impl Edge {
    /// Makes it the table's first column, and returns the loss of its last row.
    pub fn reset(&mut self, losses: &Losses, pattern: &Pattern) -> u32 {
        self.rows.clear();
        let mut forgone = 0;
        for (row, &code) in pattern.codes.iter().enumerate() {
            forgone += i64::from(losses.best[usize::from(code)]);
            let loss = forgone + losses.gaps.insertion.of(row + 1);
            if loss > pattern.allowance {
                return DEAD;
            }
            self.rows.add([loss as u32; 3]);
        }
        self.rows.last().map_or(0, |row| row[0])
    }
}

/// The letters of a tile, and what is known of their table.
pub struct Tile<'a> {
    pub losses: &'a Losses,
    pub pattern: &'a Pattern,
    pub edge: &'a mut Edge,
    /// Any letters fill it up past the target's end.
    pub codes: &'a [u8; WIDTH],
    /// The columns that are wanted. Whole vectors are computed.
    pub columns: usize,
}

/// Moves the edge on, and returns by how many columns. It leaves their `live_ends` in `memory`.
pub(crate) fn compute<L: Lanes>(
    lanes: L,
    memory: &mut Memory,
    tile: Tile,
    fewest_bits: u32,
) -> usize {
    fn in_lanes<L: Lanes>(lanes: L, memory: &mut Memory, tile: Tile) -> usize {
        let columns = tile.columns.next_multiple_of(L::COUNT);
        match tile.losses.gaps.piece_count() {
            1 => lanes.enable(
                #[inline(always)]
                || rows::<L, 1>(lanes, memory, tile),
            ),
            _ => lanes.enable(
                #[inline(always)]
                || rows::<L, 2>(lanes, memory, tile),
            ),
        }
        columns
    }
    // A cost that is cut to a lane's maximum must still kill.
    match (tile.pattern.allowance, fewest_bits) {
        (..0x7F, ..=8) => in_lanes(lanes.with::<i8>(), memory, tile),
        (..0x7FFF, ..=16) => in_lanes(lanes.with::<i16>(), memory, tile),
        _ => in_lanes(lanes.with::<i32>(), memory, tile),
    }
}

#[inline(always)]
fn cost<L: Lanes>(lanes: L, cost: i32) -> L::Vector {
    lanes.splat(cost.min(L::MAX))
}

#[inline(always)]
fn cells<L: Lanes>(lanes: L, loss: u32) -> L::Vector {
    lanes.splat(L::Score::clamped(i64::from(L::MAX) - i64::from(loss)))
}

#[inline(always)]
fn loss_of<L: Lanes>(value: i32) -> u32 {
    L::MAX.abs_diff(value)
}

/// One piece of the deletions, along a row.
#[derive(Clone, Copy)]
struct Scan<L: Lanes> {
    open: L::Vector,
    /// The cost of extending by 1, 2, 4, ... letters, and last by a whole vector.
    extends: [L::Vector; LEVELS + 1],
    /// The vector before, as it was ahead of each of those steps. The last is the finished one.
    before: [L::Vector; LEVELS + 1],
}

impl<L: Lanes> Scan<L> {
    /// The deletions that end in the next vector, whose cells hold `h` without them.
    #[inline(always)]
    fn next(&mut self, lanes: L, mut h: L::Vector, longest: usize) -> L::Vector {
        for_each_doubling!(level, L::COUNT, {
            if 1 << level < longest {
                let earlier = lanes.shift_up(h, self.before[level], 1 << level);
                self.before[level] = h;
                h = lanes.max(h, lanes.sub(earlier, self.extends[level]));
            }
        });
        h = lanes.max(h, lanes.sub(self.before[LEVELS], self.extends[LEVELS]));
        let before = std::mem::replace(&mut self.before[LEVELS], h);
        lanes.sub(lanes.shift_up(h, before, 1), self.open)
    }
}

/// What each letter of the pattern loses in each column.
#[inline(always)]
fn profile<L: Lanes>(lanes: L, tile: &Tile, count: usize, profile: &mut [L::Vector]) {
    let mut letters = tile.pattern.letters;
    while letters != 0 {
        let letter = letters.trailing_zeros() as usize;
        let slots = &mut profile[letter * count..][..count];
        if L::BITS == 8 || tile.losses.fit_bytes {
            for (slot, codes) in slots.iter_mut().zip(tile.codes.chunks_exact(L::COUNT)) {
                *slot = lanes.lookup(&tile.losses.bytes[letter], codes);
            }
        } else {
            let slots: &mut [L::Score] = bytemuck::cast_slice_mut(slots);
            for (slot, &code) in slots.iter_mut().zip(tile.codes) {
                let loss = tile.losses.pairs[letter][usize::from(code) % CODES];
                *slot = L::Score::truncate(loss.min(L::MAX));
            }
        }
        letters &= letters - 1;
    }
}

#[inline(always)]
fn rows<L: Lanes, const PIECES: usize>(lanes: L, memory: &mut Memory, tile: Tile) {
    let count = tile.columns.div_ceil(L::COUNT);
    let pairs = memory.profile.take(CODES * count);
    profile(lanes, &tile, count, pairs);
    let Tile { losses, pattern, edge: Edge { rows: edge }, .. } = tile;
    let live_ends = &mut memory.live_ends;
    live_ends.clear();
    let (above, insertions) = memory.cells.take(count * (1 + PIECES)).split_at_mut(count);
    above.fill(cells(lanes, 0));
    insertions.fill(lanes.lowest());
    let insertions = insertions.as_chunks_mut::<PIECES>().0;
    let blank = [lanes.lowest(); LEVELS + 1];
    let mut scans = [Scan::<L> { open: blank[0], extends: blank, before: blank }; PIECES];
    for (scan, piece) in scans.iter_mut().zip(losses.gaps.deletion.pieces()) {
        scan.open = cost(lanes, piece.open);
        for (level, extend) in scan.extends.iter_mut().enumerate() {
            *extend = cost(lanes, piece.extend * L::COUNT.min(1 << level) as i32);
        }
    }

    let allowance = pattern.allowance as u32;
    let dead = cells(lanes, allowance + 1);
    let (mut corner, mut is_alive, mut live_rows, mut computed) = (0, true, 0, 0);
    for (row, &code) in pattern.codes.iter().enumerate() {
        if row == edge.len() {
            if !is_alive && corner > allowance {
                break;
            }
            edge.add([DEAD; 3]);
        }
        let left = &mut edge[row];
        let diagonal = std::mem::replace(&mut corner, left[0]);
        if !is_alive && diagonal.min(corner) > allowance {
            continue;
        }
        let letter = usize::from(code) % CODES;
        let mut inserting = [[dead; 2]; PIECES];
        for piece in 0..PIECES {
            let gap = losses.gaps.insertion.plus(losses.best[letter]).pieces()[piece];
            inserting[piece] = [cost(lanes, gap.open), cost(lanes, gap.extend)];
            scans[piece].before = [cells(lanes, left[1 + piece]); LEVELS + 1];
        }
        let (mut before, mut highest, mut last) = (cells(lanes, diagonal), dead, dead);
        let columns = above.iter_mut().zip(&mut *insertions).zip(&pairs[letter * count..]);
        for ((cell, insertion), &pair) in columns {
            let mut h = lanes.sub(lanes.shift_up(*cell, before, 1), pair);
            before = *cell;
            for (insertion, [open, extend]) in insertion.iter_mut().zip(inserting) {
                *insertion = lanes.max(lanes.sub(*insertion, extend), lanes.sub(before, open));
                h = lanes.max(h, *insertion);
            }
            // A deletion is never better than the cell that it opens from.
            highest = lanes.max(highest, h);
            last = lanes.floor(h);
            for scan in &mut scans {
                last = lanes.max(last, scan.next(lanes, h, pattern.deleted));
            }
            *cell = last;
        }
        is_alive = corner <= allowance || lanes.greater_bits(highest, dead) != 0;
        left[0] = loss_of::<L>(L::lane(&last, L::COUNT - 1));
        for (opener, scan) in left[1..].iter_mut().zip(&scans) {
            *opener = loss_of::<L>(L::lane(&scan.before[LEVELS], L::COUNT - 1));
        }
        live_rows = if left[0] <= allowance { row + 1 } else { live_rows };
        computed += count;
    }
    edge.truncate(live_rows);
    interrupt::worked(4 * computed + 1);
    for (index, cells) in above.iter().enumerate().filter(|_| is_alive) {
        let mut live = lanes.greater_bits(*cells, dead);
        while live != 0 {
            let lane = live.trailing_zeros() as usize;
            live_ends.push((index * L::COUNT + lane, loss_of::<L>(L::lane(cells, lane))));
            live &= live - 1;
        }
    }
}
