//! The inner loop: two anti-diagonals a pass, over a fixed window of diagonals.
//!
//! In step `s`, lane `c` holds the *even* cell `(s + c, s - c)` and the *odd* cell below it. A
//! cell's diagonal neighbour is then in its own lane, and each half-step shifts only one vector.

use super::scores::PairScores;
use crate::lanes::Lanes;
use std::cell::Cell as Shared;

/// The values that one step hands to the next, a vector for each part of the window.
pub struct Planes<'a, V> {
    pub even: &'a mut [V],
    pub odd: &'a mut [V],
    /// The gaps that leave the odd cells.
    pub ins: &'a mut [V],
    pub del: &'a mut [V],
}

/// The cells of an anti-diagonal that exist.
#[derive(Clone, Copy)]
pub struct Outline {
    pub rows: i64,
    pub columns: i64,
    pub low: i64,
    pub high: i64,
    /// Whether paths may start all along row 0, and column 0.
    pub free_top: bool,
    pub free_left: bool,
}

/// One run of steps. Scores here are lane values.
#[derive(Clone, Copy)]
pub struct Steps {
    pub outline: Outline,
    pub first_step: i64,
    pub count: usize,
    pub first_lane: i64,
    pub open: i32,
    pub extend: i32,
    /// A path's first cell on anti-diagonal `r` holds `start + tilt * r`.
    pub start: i64,
    pub tilt: i64,
    /// The rest applies when watching. No cell holds less than this.
    pub floor: i32,
    pub drop: Option<XDrop>,
}

#[derive(Clone, Copy)]
pub struct XDrop {
    pub best: i32,
    pub x: i32,
    /// The run ends once `best` passes this, before a lane can overflow.
    pub ceiling: i32,
    /// The run ends when one of these lanes of the first and of the last vector comes alive.
    pub guards: [u64; 2],
}

/// One half-step's view of the outline, in lanes of the window.
#[derive(Clone, Copy)]
struct Edges {
    first: i64,
    last: i64,
    sum: i64,
}

impl Steps {
    #[inline(always)]
    fn edges(&self, sum: i64) -> Edges {
        let Outline { rows, columns, low, high, .. } = self.outline;
        let odd = sum & 1;
        let low = low.max(-sum).max(sum - 2 * columns);
        let high = high.min(sum).min(2 * rows - sum);
        Edges {
            first: ((low - odd + 1) >> 1) - self.first_lane,
            last: ((high - odd) >> 1) - self.first_lane,
            sum,
        }
    }

    /// Whether every cell of a window of `lanes` exists and is no start, in every step.
    pub fn is_interior(&self, lanes: usize) -> bool {
        let (first, last) = (2 * self.first_step, 2 * (self.first_step + self.count as i64) - 1);
        let inside = |sum| {
            let edges = self.edges(sum);
            edges.first < 0 && edges.last >= lanes as i64
        };
        [first, first + 1, last - 1, last].into_iter().all(inside)
    }

    /// Whether only the band cuts a window of `lanes`, and only in its first `reach` lanes and its
    /// last odd cell. An unwatched wide loop blanks those with a few fixed masks.
    pub fn follows_band(&self, lanes: usize, reach: usize) -> bool {
        let outline = Outline { low: i64::MIN / 2, high: i64::MAX / 2, ..self.outline };
        let even = self.edges(2 * self.first_step);
        Self { outline, ..*self }.is_interior(lanes)
            && even.first <= reach as i64
            && even.last >= lanes as i64 - 1
    }

    /// Starts paths on the borders, and blanks the cells that do not exist. No gap can leave the
    /// outline and return, so blanking `H` is enough.
    #[inline(always)]
    fn trim<L: Lanes>(&self, lanes: L, edges: Edges, vector: usize, mut h: L::Vector) -> L::Vector {
        let offset = (vector * L::COUNT) as i64;
        let (first, last, sum) = (edges.first - offset, edges.last - offset, edges.sum);
        if first < 0 && last >= L::COUNT as i64 {
            return h;
        }
        let Outline { rows, columns, low, high, free_top, free_left } = self.outline;
        if sum == 0 || free_top || free_left {
            let start = lanes.splat((self.start + self.tilt * sum) as i32);
            if (sum == 0 || free_top) && sum <= columns.min(-low) {
                h = lanes.max(h, lanes.min(start, lanes.lanes_before(first + 1)));
            }
            if free_left && sum <= rows.min(high) {
                h = lanes.max(h, lanes.min(start, lanes.lanes_from(last)));
            }
        }
        lanes.min(h, lanes.min(lanes.lanes_from(first), lanes.lanes_before(last + 1)))
    }

    /// Runs up to `count` steps and returns how many it ran.
    ///
    /// Unwatched, scores are tilted by the cost of extending a gap for each anti-diagonal, which
    /// makes extending free. `WATCH` writes each half-step's highest live value to `tops`. `record`,
    /// unless empty, gets the even and odd cells before each step and after the last. Without
    /// `TRIM` the window must be interior, or follow the band. `WIDE` adds a lean loop for the middle.
    #[inline(always)]
    pub fn run<
        'a,
        L: Lanes,
        P: PairScores<'a, L>,
        const WATCH: bool,
        const TRIM: bool,
        const WIDE: bool,
    >(
        &self,
        lanes: L,
        scores: P,
        Planes { even, odd, ins, del }: Planes<L::Vector>,
        record: &mut [L::Vector],
        tops: &mut [[i32; 2]],
    ) -> usize {
        let vectors = even.len();
        let odd = &mut odd[..vectors];
        let ins = Shared::from_mut(&mut ins[..vectors]).as_slice_of_cells();
        let del = Shared::from_mut(&mut del[..vectors]).as_slice_of_cells();
        let (lowest, floor) = (lanes.lowest(), lanes.splat(self.floor));
        let open = lanes.splat(self.open - self.tilt as i32);
        let extend = lanes.splat(self.extend);
        let mut drop = self.drop;
        let mut dead_at = [lowest; 2];
        let mut rows = record.chunks_exact_mut(2 * vectors);

        let (masked, last) = (WIDE && !TRIM && !WATCH, vectors - 1);
        let band = [self.edges(2 * self.first_step), self.edges(2 * self.first_step + 1)];
        let low_masks = [lanes.lanes_from(band[0].first), lanes.lanes_from(band[1].first)];
        let end_masks =
            [low_masks[0], lanes.lanes_before(band[1].last + 1 - (last * L::COUNT) as i64)];

        let (mut done, mut count) = (0, self.count);
        loop {
            // Cells are killed only now, which keeps the horizontal maximum off the critical path.
            // A gap out of a dead cell is too low to matter, so gaps are left alone.
            if WATCH && (!WIDE || drop.is_some()) {
                for v in 0..vectors {
                    even[v] = lanes.select_greater(even[v], dead_at[0], even[v], lowest);
                    odd[v] = lanes.select_greater(odd[v], dead_at[1], odd[v], lowest);
                }
            }
            if let Some(row) = rows.next() {
                let (even_row, odd_row) = row.split_at_mut(vectors);
                for v in 0..vectors {
                    (even_row[v], odd_row[v]) = (even[v], odd[v]);
                }
            }
            if done == count {
                return done;
            }

            let sum = 2 * (self.first_step + done as i64);
            let edges = [self.edges(sum), self.edges(sum + 1)];
            let lines = [scores.line(done, 0, vectors), scores.line(done, 1, vectors)];
            let mut highest = [lowest; 2];

            // `$near` comes from this lane and `$far` through a shift. Gives those two gaps' next values.
            macro_rules! cell {
                ($parity:literal, $slot:expr, $inputs:expr, $near:expr, $far:expr, $trim:expr) => {{
                    let (near, far, (first, second)) = ($near, $far, $inputs);
                    let mut h = lanes.add($slot, scores.get(lanes, first, second));
                    if WATCH {
                        h = lanes.max(h, floor);
                    }
                    h = lanes.max(lanes.max(h, near), far);
                    if let Some(vector) = $trim {
                        if TRIM {
                            h = self.trim(lanes, edges[$parity], vector, h);
                        } else if masked {
                            h = lanes.min(h, end_masks[$parity]);
                        }
                    }
                    $slot = h;
                    let opened = lanes.sub(h, open);
                    if WATCH {
                        highest[$parity] = lanes.max(highest[$parity], h);
                        (
                            lanes.max(lanes.sub(near, extend), opened),
                            lanes.max(lanes.sub(far, extend), opened),
                        )
                    } else {
                        (lanes.max(near, opened), lanes.max(far, opened))
                    }
                }};
                ($parity:literal, $plane:ident[$vector:expr], $near:expr, $far:expr) => {{
                    let (vector, (first, second)) = ($vector, lines[$parity]);
                    let inputs = (&first[vector * P::BYTES..], &second[vector * P::BYTES..]);
                    cell!($parity, $plane[vector], inputs, $near, $far, Some(vector))
                }};
            }

            // An odd vector needs the even vector after it, so the even ones run one ahead.
            let mut ins_below = ins[0].get();
            let (mut even_del, mut even_ins) =
                cell!(0, even[0], del[0].get(), lanes.shift_up(ins_below, lowest, 1));
            let mut v = 1;
            while v < vectors {
                let inside =
                    if WIDE { Self::interior_end::<L, TRIM>(edges, v, vectors) } else { v };
                if WIDE && v < inside {
                    macro_rules! inputs {
                        ($parity:literal, $from:expr) => {{
                            let ((first, second), bytes) = (lines[$parity], ($from) * P::BYTES);
                            first[bytes..]
                                .chunks_exact(P::BYTES)
                                .zip(second[bytes..].chunks_exact(P::BYTES))
                        }};
                    }
                    let ahead = even[v..inside]
                        .iter_mut()
                        .zip(inputs!(0, v))
                        .zip(ins[v..].iter().zip(&del[v..]));
                    let behind = odd[v - 1..]
                        .iter_mut()
                        .zip(inputs!(1, v - 1))
                        .zip(ins[v - 1..].iter().zip(&del[v - 1..]));
                    for (
                        ((even, even_inputs), (ins, del)),
                        ((odd, odd_inputs), (ins_out, del_out)),
                    ) in ahead.zip(behind)
                    {
                        let next = cell!(
                            0,
                            *even,
                            even_inputs,
                            del.get(),
                            lanes.shift_up(ins.get(), ins_below, 1),
                            None
                        );
                        ins_below = ins.get();
                        let gaps = cell!(
                            1,
                            *odd,
                            odd_inputs,
                            even_ins,
                            lanes.shift_down(even_del, next.0),
                            None
                        );
                        ins_out.set(gaps.0);
                        del_out.set(gaps.1);
                        (even_del, even_ins) = next;
                    }
                    v = inside;
                } else if TRIM || !WIDE {
                    let next =
                        cell!(0, even[v], del[v].get(), lanes.shift_up(ins[v].get(), ins_below, 1));
                    ins_below = ins[v].get();
                    let gaps = cell!(1, odd[v - 1], even_ins, lanes.shift_down(even_del, next.0));
                    ins[v - 1].set(gaps.0);
                    del[v - 1].set(gaps.1);
                    (even_del, even_ins) = next;
                    v += 1;
                }
            }
            let gaps = cell!(1, odd[last], even_ins, lanes.shift_down(even_del, lowest));
            ins[last].set(gaps.0);
            del[last].set(gaps.1);
            if masked {
                // Nothing has read these yet, and a deletion below the band never returns.
                odd[0] = lanes.min(odd[0], low_masks[1]);
                ins[0].set(lanes.min(ins[0].get(), low_masks[1]));
            }
            done += 1;

            if WATCH {
                let mut top = [lanes.max_lane(highest[0]), lanes.max_lane(highest[1])];
                if let Some(drop) = &mut drop {
                    for parity in 0..2 {
                        let dead = drop.best - drop.x - 1;
                        dead_at[parity] = lanes.splat(dead);
                        drop.best = drop.best.max(top[parity]);
                        top[parity] = if top[parity] > dead { top[parity] } else { L::MIN };
                    }
                    let at_edge = lanes.greater_bits(lanes.max(even[0], odd[0]), dead_at[0])
                        & drop.guards[0]
                        | lanes.greater_bits(lanes.max(even[last], odd[last]), dead_at[0])
                            & drop.guards[1];
                    if at_edge != 0 || top[0].max(top[1]) == L::MIN || drop.best > drop.ceiling {
                        // Otherwise the next step would wait for these tests.
                        cold_path();
                        count = done;
                    }
                }
                tops[done - 1] = top;
            }
        }
    }

    /// Where the run of even vectors from `v` ends that, like the odd vector before each, need no trimming.
    #[inline(always)]
    fn interior_end<L: Lanes, const TRIM: bool>(
        [even, odd]: [Edges; 2],
        v: usize,
        vectors: usize,
    ) -> usize {
        if !TRIM {
            return vectors;
        }
        let past_first = even.first.max(odd.first + L::COUNT as i64) < (v * L::COUNT) as i64;
        let end = even.last.min(odd.last + L::COUNT as i64).max(0) as usize / L::COUNT;
        if past_first { end.min(vectors) } else { v }
    }
}

/// Makes the compiler branch, where it might otherwise select a value.
#[cold]
#[inline(always)]
fn cold_path() {}
