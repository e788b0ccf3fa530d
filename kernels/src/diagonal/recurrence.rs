//! The inner loop: two anti-diagonals a pass, over a fixed window of diagonals.
//!
//! In step `s`, lane `c` holds the *even* cell `(s + c, s - c)` and the *odd* cell below it. A
//! cell's diagonal neighbour is then in its own lane, and each half-step shifts only one vector.

use crate::lanes::{BaseTable, Lanes};
use crate::letters::CODES;

/// The values that one step hands to the next, a vector for each part of the window.
pub struct Planes<'a, V> {
    pub even: &'a mut [V],
    pub odd: &'a mut [V],
    /// The gaps that leave the odd cells.
    pub ins: &'a mut [V],
    pub del: &'a mut [V],
}

/// Where substitution scores come from.
pub trait PairScores<L: Lanes>: Copy {
    fn get(self, lanes: L, query: &[u8], target: &[u8]) -> L::Vector;
}

impl<L: Lanes> PairScores<L> for BaseTable {
    #[inline(always)]
    fn get(self, lanes: L, query: &[u8], target: &[u8]) -> L::Vector {
        lanes.base_scores(self, query, target)
    }
}

/// Any matrix, plus a constant, gathered by the two letters of each lane.
#[derive(Clone, Copy)]
pub struct Gathered<'a>(pub &'a [[i32; CODES]; CODES], pub i32);

impl<L: Lanes> PairScores<L> for Gathered<'_> {
    #[inline(always)]
    fn get(self, lanes: L, query: &[u8], target: &[u8]) -> L::Vector {
        lanes.add(lanes.gather(self.0, query, target), lanes.splat(self.1))
    }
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
pub struct Steps<'a> {
    pub outline: Outline,
    pub first_step: i64,
    pub count: usize,
    pub first_lane: i64,
    /// Step `d`, lane `l` reads `query[d + l]` (one more if odd) and `target[count - 1 - d + l]`.
    pub query: &'a [u8],
    pub target: &'a [u8],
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

impl Steps<'_> {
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
    /// unless empty, gets the even and odd cells before each step and after the last.
    #[inline(always)]
    pub fn run<L: Lanes, const WATCH: bool, const TRIM: bool>(
        &self,
        lanes: L,
        scores: impl PairScores<L>,
        Planes { even, odd, ins, del }: Planes<L::Vector>,
        record: &mut [L::Vector],
        tops: &mut [[i32; 2]],
    ) -> usize {
        let vectors = even.len();
        let (odd, ins, del) = (&mut odd[..vectors], &mut ins[..vectors], &mut del[..vectors]);
        let (lowest, floor) = (lanes.lowest(), lanes.splat(self.floor));
        let open = lanes.splat(self.open - self.tilt as i32);
        let extend = lanes.splat(self.extend);
        let mut drop = self.drop;
        // Cells are killed as the next step reads them, which keeps the horizontal maximum off the
        // critical path. A gap out of a dead cell is too low to matter, so gaps are left alone.
        let mut dead_at = [lowest; 2];
        let mut rows = record.chunks_exact_mut(2 * vectors);
        let width = vectors * L::COUNT;

        let mut done = 0;
        while done < self.count {
            let sum = 2 * (self.first_step + done as i64);
            let edges = [self.edges(sum), self.edges(sum + 1)];
            let query = &self.query[done..][..width + 1];
            let target = &self.target[self.count - 1 - done..][..width];
            let mut row = rows.next();
            let mut highest = [lowest; 2];

            // `$near` comes from this lane and `$far` through a shift, so it is needed last.
            macro_rules! cell {
                ($parity:literal, $plane:ident, $vector:expr, $near:expr, $far:expr) => {{
                    let (vector, near, far) = ($vector, $near, $far);
                    let mut diagonal = $plane[vector];
                    if WATCH {
                        diagonal =
                            lanes.select_greater(diagonal, dead_at[$parity], diagonal, lowest);
                    }
                    if let Some(row) = &mut row {
                        row[$parity * vectors + vector] = diagonal;
                    }
                    let lane = vector * L::COUNT;
                    let mut h = lanes.add(
                        diagonal,
                        scores.get(lanes, &query[lane + $parity..], &target[lane..]),
                    );
                    if WATCH {
                        h = lanes.max(h, floor);
                    }
                    h = lanes.max(lanes.max(h, near), far);
                    if TRIM {
                        h = self.trim(lanes, edges[$parity], vector, h);
                    }
                    $plane[vector] = h;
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
            }

            // An odd vector needs the even vector after it, so the even ones run one ahead.
            let mut ins_below = ins[0];
            let (mut even_del, mut even_ins) =
                cell!(0, even, 0, del[0], lanes.shift_up(ins_below, lowest, 1));
            for v in 1..vectors {
                let (next_del, next_ins) =
                    cell!(0, even, v, del[v], lanes.shift_up(ins[v], ins_below, 1));
                ins_below = ins[v];
                (ins[v - 1], del[v - 1]) =
                    cell!(1, odd, v - 1, even_ins, lanes.shift_down(even_del, next_del));
                (even_del, even_ins) = (next_del, next_ins);
            }
            let last = vectors - 1;
            (ins[last], del[last]) =
                cell!(1, odd, last, even_ins, lanes.shift_down(even_del, lowest));
            done += 1;

            if WATCH {
                let top = &mut tops[done - 1];
                *top = [lanes.max_lane(highest[0]), lanes.max_lane(highest[1])];
                let Some(drop) = &mut drop else { continue };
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
                    break;
                }
            }
        }

        if WATCH {
            for v in 0..vectors {
                even[v] = lanes.select_greater(even[v], dead_at[0], even[v], lowest);
                odd[v] = lanes.select_greater(odd[v], dead_at[1], odd[v], lowest);
            }
        }
        if let Some(row) = rows.next() {
            for v in 0..vectors {
                (row[v], row[vectors + v]) = (even[v], odd[v]);
            }
        }
        done
    }
}
