//! Gotoh's recurrence on differences, in 8 bits at any length (Suzuki and Kasahara 2018).
//!
//! All that a cell takes in is counted from `H` of its diagonal neighbour:
//!
//! ```text
//!        0  --across-->  above          h = max(pair, ins, del)
//!        |                 |
//!       down              ins           to the right:  down = h - across, del = next del - across
//!        v                 v
//!       left  ---del--->   h            downwards:     across = h - down, ins = next ins - down
//! ```

use super::boundary::along_top;
use super::strip::{PADDING, Planes, Recurrence, Shape, Stepper, Strip};
use crate::gaps::model::{Gap, GapLanes, GapModel, per_piece, with_gap_model};
use crate::lanes::{BaseTable, Lanes, MOST_LANES, unrolled};
use crate::letters::{translate, write_translated};
use crate::memory::Grow;
use crate::{GapCost, Job, Scheme};

/// The columns of one lane.
const PLACES: usize = 4;

pub const fn shape<L: Lanes>() -> Shape {
    Shape { width: PLACES * L::COUNT, lanes: L::COUNT, recorded: 2 * PLACES }
}

/// Whether every difference fits in a byte. Neighbours differ by a pair and an opening at most,
/// and a gap lies no further below the cell that it leaves than its own opening.
pub fn fits(scheme: &Scheme) -> bool {
    let gaps = &scheme.gaps;
    let (first, dearest) = (gaps.dearer(1), i64::from(gaps.dearest_open()));
    let lowest =
        |cost: GapCost| cost.pieces().map(|piece| piece.open + piece.extend).into_iter().max();
    let extended = lowest(gaps.insertion).max(lowest(gaps.deletion)).unwrap_or(0);
    first + i64::from(extended) <= i8::MAX.into()
        && dearest - i64::from(scheme.worst) <= i8::MAX.into()
        && i64::from(scheme.best) + first + 2 * gaps.least_extend() <= i8::MAX.into()
}

pub struct Differences<'a, L> {
    lanes: L,
    job: &'a Job<'a>,
    table: BaseTable,
    /// Classes, with padding.
    query: &'a [u8],
    target: &'a [u8],
}

impl<'a, L: Lanes> Differences<'a, L> {
    /// The scheme must fit, and have a base table for these letters.
    pub fn new(
        lanes: L,
        job: &'a Job<'a>,
        [query, target]: [&'a [u8]; 2],
        classes: &'a mut Vec<u8>,
    ) -> Self {
        classes.set_length(classes.len().max(query.len() + 3 * PADDING), 0);
        write_translated(lanes, &job.scheme.classes()[0], query, &mut classes[PADDING..]);
        let bonus = 2 * job.scheme.gaps.least_extend() as i32;
        let table = job.scheme.base_table(bonus, true).expect("the caller checked the scheme");
        Self { lanes, job, table, query: classes, target }
    }
}

impl<L: Lanes<Score = i8>> Differences<'_, L> {
    /// The target's classes, by place and lane.
    #[inline(always)]
    fn target_classes(&self, column: usize) -> [[u8; MOST_LANES]; PLACES] {
        let (mut codes, rest) = ([[0; PLACES]; MOST_LANES], &self.target[column..]);
        let count = rest.len().min(PLACES * L::COUNT);
        codes.as_flattened_mut()[..count].copy_from_slice(&rest[..count]);
        let mut classes = [[0; MOST_LANES]; PLACES];
        for (place, classes) in classes.iter_mut().enumerate() {
            for (class, codes) in classes[..L::COUNT].iter_mut().zip(codes[..L::COUNT].iter().rev())
            {
                *class = (u32::from_le_bytes(*codes) >> (8 * place)) as u8;
            }
            translate(self.lanes, &self.job.scheme.classes()[1], &mut classes[..L::COUNT]);
        }
        classes
    }

    /// The credited rises along the top row. Only the first few can differ from the last.
    #[inline(always)]
    fn top_row(&self, strip: &Strip) -> [L::Vector; PLACES] {
        let rise = |j: usize| (along_top(self.job, strip.top, j, j + 1) + self.credit()) as i8;
        let last = rise(strip.column + PLACES * L::COUNT - 1);
        let mut across = [self.lanes.splat(last.into()); PLACES];
        for k in (0..).take_while(|k| rise(strip.column + k) != last) {
            let lanes: &mut [i8] = bytemuck::cast_slice_mut(&mut across);
            lanes[k % PLACES * L::COUNT + L::COUNT - 1 - k / PLACES] = rise(strip.column + k);
        }
        across
    }

    #[inline(never)]
    fn run_with<G: GapModel>(&self, strip: &Strip, planes: Planes, record: &mut [L::Vector]) {
        let lanes = self.lanes;
        lanes.enable(
            #[inline(always)]
            move || {
                let [insertion, deletion] =
                    GapLanes::<L, G>::both_credited(lanes, &self.job.scheme.gaps);
                let (insertion, deletion) = (insertion.in_range(), deletion.in_range());
                let across = self.top_row(strip);
                let mut ins = [insertion.none(); PLACES];
                for place in 0..PLACES {
                    ins[place] = insertion.opened(across[place]);
                }
                // From here on, the first lane's row in step `s` is at `s` in each slice.
                let first = PADDING + strip.top + 1 - L::COUNT;
                let rows = first..first + strip.steps(Self::SHAPE) + 2 * L::COUNT;
                let [down, short, long] = planes;
                let long = if G::PIECES == 2 { &mut long[rows.clone()] } else { &mut [] };
                let registers = Registers {
                    lanes,
                    insertion,
                    deletion,
                    table: self.table,
                    query: &self.query[rows.clone()],
                    target: &self.target_classes(strip.column),
                    planes: [&mut down[rows.clone()], &mut short[rows], long],
                    across,
                    ins,
                    down: lanes.splat(0),
                    del: deletion.none(),
                };
                strip.run_steps(Self::SHAPE, registers, record);
            },
        );
    }
}

impl<L: Lanes<Score = i8>> Recurrence<L> for Differences<'_, L> {
    const SHAPE: Shape = shape::<L>();

    fn planes(&self) -> usize {
        1 + self.job.scheme.gaps.piece_count()
    }

    #[inline(always)]
    fn credit(&self) -> i64 {
        self.job.scheme.gaps.least_extend()
    }

    #[inline(always)]
    fn boundary_row(&self, rise: i64) -> [i8; 3] {
        let (down, [short, long]) = (rise + self.credit(), self.job.scheme.gaps.deletion.pieces());
        let opened = |open: i32| (down + self.credit() - i64::from(open)) as i8;
        [down as i8, opened(short.open), opened(long.open)]
    }

    #[inline(always)]
    fn run(&self, strip: &Strip, planes: Planes, record: &mut [L::Vector]) {
        with_gap_model!(self.job.scheme.gaps, G => self.run_with::<G>(strip, planes, record));
    }

    #[inline(always)]
    fn across(step: &[L::Vector], lane: usize, place: usize) -> i64 {
        L::lane(&step[2 * place], lane).into()
    }

    #[inline(always)]
    fn down(step: &[L::Vector], lane: usize, place: usize) -> i64 {
        L::lane(&step[2 * place + 1], lane).into()
    }
}

struct Registers<'a, L: Lanes, G: GapModel> {
    lanes: L,
    insertion: GapLanes<L, G>,
    deletion: GapLanes<L, G>,
    table: BaseTable,
    query: &'a [u8],
    target: &'a [[u8; MOST_LANES]; PLACES],
    planes: Planes<'a>,
    /// What each column hands to the next row.
    across: [L::Vector; PLACES],
    ins: [Gap<L, G>; PLACES],
    /// What each lane hands to the next lane.
    down: L::Vector,
    del: Gap<L, G>,
}

impl<L: Lanes<Score = i8>, G: GapModel> Stepper<L> for Registers<'_, L, G> {
    #[inline(always)]
    fn step<const STARTING: bool>(&mut self, step: usize, record: &mut [L::Vector]) {
        let Self { lanes, insertion, deletion, .. } = *self;
        // From the row that leaves the strip to the row that enters it, and a vector more.
        let rows = step..step + 2 * L::COUNT;
        let (query, entering) = (&self.query[rows.clone()], L::COUNT - 1);
        let [downs, short, long] = &mut self.planes;
        let downs = &mut downs[rows.clone()];
        let dels =
            [&mut short[rows.clone()], if G::PIECES == 2 { &mut long[rows] } else { &mut [] }];
        let mut down = lanes.shift_down(self.down, lanes.load(&downs[entering..]));
        let mut del = per_piece!(G, piece => {
            lanes.shift_down(self.del[piece], lanes.load(&dels[piece][entering..]))
        });
        let (started, zero) = (lanes.lanes_from(L::COUNT as i64 - 1 - step as i64), lanes.splat(0));
        macro_rules! once_started {
            ($new:expr, $old:expr) => {
                if STARTING { lanes.select_greater(started, zero, $new, $old) } else { $new }
            };
        }

        unrolled!(place in [0, 1, 2, 3] {
            let (across, ins) = (self.across[place], self.ins[place]);
            let pair = lanes.base_scores(self.table, query, &self.target[place]);
            // A deletion never opens after a deletion, which keeps the chain along the row short.
            let without_del = insertion.close(ins, pair);
            let h = deletion.close(del, without_del);
            let (next_ins, next_del) = (insertion.next(ins, h), deletion.next(del, without_del));

            self.across[place] = once_started!(lanes.wrapping_sub(h, down), across);
            self.ins[place] = per_piece!(G, piece => once_started!(lanes.wrapping_sub(next_ins[piece], down), ins[piece]));
            down = lanes.wrapping_sub(h, across);
            del = per_piece!(G, piece => lanes.wrapping_sub(next_del[piece], across));
            if !record.is_empty() {
                (record[2 * place], record[2 * place + 1]) = (self.across[place], down);
            }
        });

        (self.down, self.del) = (down, del);
        downs[0] = lanes.first_byte(down);
        for piece in 0..G::PIECES {
            dels[piece][0] = lanes.first_byte(del[piece]);
        }
    }
}
