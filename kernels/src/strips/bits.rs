//! Edit distance with a bit for each cell (Myers 1999), in vectors of 64-bit words.
//!
//! Neighbouring cells differ by one at most. A word holds, for 64 columns of a row, where the score
//! *falls* from the cell on the left, and another where it *rises*. One addition carries a match's
//! gain along the row.

use super::strip::{PADDING, Planes, Recurrence, Shape, Stepper, Strip};
use crate::Job;
use crate::lanes::Lanes;
use crate::letters::{CLASHES, CODES, write_translated};
use crate::memory::Grow;
use crate::scheme::only_bases;

const WORD: usize = 64;
/// Letters are compared bit by bit. These many bits tell the bases apart, and all codes.
const BASE_BITS: usize = 2;
const CODE_BITS: usize = 5;
/// IUPAC matching has a bit for each base instead, which must not be set on both sides.
const SET_BITS: usize = 4;

/// For each bit, all ones for the codes that lack it, and for those that forbid that base.
static LACKING: [[u8; CODES]; CODE_BITS] = planes_by_code(false);
static FORBIDDING: [[u8; CODES]; CODE_BITS] = planes_by_code(true);

const fn planes_by_code(of_sets: bool) -> [[u8; CODES]; CODE_BITS] {
    let (mut tables, mut entry) = ([[0; CODES]; CODE_BITS], 0);
    while entry < CODE_BITS * CODES {
        let (bit, code) = (entry / CODES, entry % CODES);
        let lacked = if of_sets { CLASHES[0][code] } else { !(code as u8) };
        tables[bit][code] = (lacked >> bit & 1) * u8::MAX;
        entry += 1;
    }
    tables
}

pub const fn shape<L: Lanes, const PLACES: usize>() -> Shape {
    Shape { width: PLACES * WORD * L::WORDS, lanes: L::WORDS, recorded: 4 * PLACES }
}

/// A lane has `PLACES` words. With two, each hides the other's latency, but strips are wider.
pub struct Bits<'a, L, const PLACES: usize> {
    lanes: L,
    free_top: bool,
    bits: usize,
    /// For each bit of a code, a padded plane that is all ones in the rows whose letter lacks it.
    query: &'a [u8],
    plane_len: usize,
    target: &'a [u8],
}

impl<'a, L: Lanes<Score = i8>, const PLACES: usize> Bits<'a, L, PLACES> {
    pub fn new(
        lanes: L,
        job: &Job,
        [query, target]: [&'a [u8]; 2],
        planes: &'a mut Vec<u8>,
    ) -> Self {
        let plane_len = query.len() + 3 * PADDING;
        let bits = lanes.enable(
            #[inline(always)]
            || match only_bases(query) && only_bases(target) {
                true => BASE_BITS,
                false if job.scheme.iupac => SET_BITS,
                false => CODE_BITS,
            },
        );
        planes.set_length(planes.len().max(bits * plane_len), 0);
        for (bit, plane) in planes.chunks_exact_mut(plane_len).take(bits).enumerate() {
            let lacks = if bits == SET_BITS { &FORBIDDING[bit] } else { &LACKING[bit] };
            write_translated(lanes, lacks, query, &mut plane[PADDING..]);
        }
        Self {
            lanes,
            free_top: job.mode.free().target_start,
            bits,
            query: planes,
            plane_len,
            target,
        }
    }

    /// For each place and each bit of a code, the columns whose letter has it.
    #[inline(always)]
    fn target_bits<const BITS: usize>(&self, column: usize) -> [[L::Vector; BITS]; PLACES] {
        let (lanes, rest) = (self.lanes, &self.target[column..]);
        let mut planes = [[lanes.splat(0); BITS]; PLACES];
        for (index, codes) in rest.chunks(WORD).take(PLACES * L::WORDS).enumerate() {
            let mut padded = [0; WORD];
            let codes = if codes.len() == WORD {
                codes
            } else {
                padded[..codes.len()].copy_from_slice(codes);
                &padded
            };
            for (bit, plane) in planes[index % PLACES].iter_mut().enumerate() {
                let (mask, mut word) = (lanes.splat(1 << bit), 0);
                for first in (0..WORD).step_by(L::COUNT) {
                    let codes = match BITS {
                        SET_BITS => lanes.lookup(bytemuck::cast_ref(&CLASHES[1]), &codes[first..]),
                        _ => lanes.load(bytemuck::cast_slice(&codes[first..])),
                    };
                    word |= lanes.equal_bits(lanes.and(codes, mask), mask) << first;
                }
                bytemuck::cast_slice_mut(std::slice::from_mut(plane))
                    [L::WORDS - 1 - index / PLACES] = word;
            }
        }
        planes
    }

    #[inline(never)]
    fn run_with<const BITS: usize>(
        &self,
        strip: &Strip,
        [boundary, ..]: Planes,
        record: &mut [L::Vector],
    ) {
        let lanes = self.lanes;
        lanes.enable(
            #[inline(always)]
            move || {
                // From here on, the first lane's row in step `s` is at `s` in each slice.
                let first = PADDING + strip.top + 1 - L::WORDS;
                let len = strip.steps(Self::SHAPE) + L::WORDS;
                let zero = lanes.splat(0);
                let falls = if self.free_top && strip.top == 0 { zero } else { lanes.splat(-1) };
                let registers = Registers::<L, PLACES, BITS> {
                    lanes,
                    query: std::array::from_fn(|bit| {
                        &self.query[bit * self.plane_len + first..][..len]
                    }),
                    target: self.target_bits(strip.column),
                    boundary: &mut boundary[first..][..len],
                    across: [Across { falls, rises: zero }; PLACES],
                    down: Down { holds: zero, rises: zero },
                };
                strip.run_steps(Self::SHAPE, registers, record);
            },
        );
    }

    #[inline(always)]
    fn bits(step: &[L::Vector], lane: usize, place: usize, first: usize) -> (i64, i64) {
        let bit = |vector: usize| {
            (L::word(&step[4 * (place / WORD) + vector], lane) >> (place % WORD) & 1) as i64
        };
        (bit(first), bit(first + 1))
    }
}

impl<L: Lanes<Score = i8>, const PLACES: usize> Recurrence<L> for Bits<'_, L, PLACES> {
    const SHAPE: Shape = shape::<L, PLACES>();

    fn planes(&self) -> usize {
        1
    }

    #[inline(always)]
    fn credit(&self) -> i64 {
        1
    }

    #[inline(always)]
    fn boundary_row(&self, rise: i64) -> [i8; 3] {
        [rise as i8 + 1, 0, 0]
    }

    #[inline(always)]
    fn run(&self, strip: &Strip, planes: Planes, record: &mut [L::Vector]) {
        match self.bits {
            BASE_BITS => self.run_with::<BASE_BITS>(strip, planes, record),
            SET_BITS => self.run_with::<SET_BITS>(strip, planes, record),
            _ => self.run_with::<CODE_BITS>(strip, planes, record),
        }
    }

    #[inline(always)]
    fn across(step: &[L::Vector], lane: usize, place: usize) -> i64 {
        let (falls, rises) = Self::bits(step, lane, place, 0);
        1 + rises - falls
    }

    #[inline(always)]
    fn down(step: &[L::Vector], lane: usize, place: usize) -> i64 {
        let (holds, rises) = Self::bits(step, lane, place, 2);
        rises + holds
    }

    #[inline(always)]
    fn across_lane(step: &[L::Vector], lane: usize, places: usize) -> (i64, i64) {
        let (mut falls, mut rises) = (0, 0);
        for place in 0..places.div_ceil(WORD) {
            let counted = u64::MAX >> ((place + 1) * WORD).saturating_sub(places);
            falls += i64::from((L::word(&step[4 * place], lane) & counted).count_ones());
            rises += i64::from((L::word(&step[4 * place + 1], lane) & counted).count_ones());
        }
        (rises, rises - falls + places as i64)
    }
}

/// The cells whose score is one less than that on their left, and those whose score is one more.
#[derive(Clone, Copy)]
struct Across<V> {
    falls: V,
    rises: V,
}

/// The same against the cell above, but with the cells that do not fall, which saves two negations.
#[derive(Clone, Copy)]
struct Down<V> {
    holds: V,
    rises: V,
}

/// `holds` and `rises` by the lowest bits of a boundary's byte. A look-up spares the vector units.
static ENTERING: [[u64; 2]; 4] = [[0, 0], [1, 0], [1, 1], [0, 0]];

struct Registers<'a, L: Lanes, const PLACES: usize, const BITS: usize> {
    lanes: L,
    query: [&'a [u8]; BITS],
    target: [[L::Vector; BITS]; PLACES],
    boundary: &'a mut [i8],
    /// In the row last computed.
    across: [Across<L::Vector>; PLACES],
    /// For the last column of each lane, in the lowest bit.
    down: Down<L::Vector>,
}

impl<L: Lanes<Score = i8>, const PLACES: usize, const BITS: usize> Stepper<L>
    for Registers<'_, L, PLACES, BITS>
{
    #[inline(always)]
    fn step<const STARTING: bool>(&mut self, step: usize, record: &mut [L::Vector]) {
        let lanes = self.lanes;
        let rows = step..step + L::WORDS;
        let boundary = &mut self.boundary[rows.clone()];
        let [holds, rises] = ENTERING[(boundary[L::WORDS - 1] & 3) as usize];
        let mut carry = Down {
            holds: lanes.shift_words_down(self.down.holds, lanes.splat_word(holds)),
            rises: lanes.shift_words_down(self.down.rises, lanes.splat_word(rises)),
        };
        let mut lacking = [lanes.splat(0); BITS];
        for (lacking, plane) in lacking.iter_mut().zip(self.query) {
            *lacking = lanes.widen_to_words(&plane[rows.clone()]);
        }
        let (started, zero) =
            (lanes.lanes_from(8 * (L::WORDS as i64 - 1 - step as i64)), lanes.splat(0));

        for place in 0..PLACES {
            let Across { falls, rises } = self.across[place];
            let mut equal = lanes.splat(-1);
            for (&has, &lacks) in self.target[place].iter().zip(&lacking) {
                equal = match BITS {
                    SET_BITS => lanes.and_not(equal, lanes.and(has, lacks)),
                    _ => lanes.and(equal, lanes.xor(has, lacks)),
                };
            }
            let sum = lanes.add_words(lanes.add_words(lanes.and(equal, falls), falls), carry.rises);
            // The cells that score as their diagonal neighbour does.
            let level = lanes.or(lanes.xor(sum, falls), lanes.or(equal, rises));
            let down = Down {
                holds: lanes.and_not(lanes.or(level, falls), rises),
                rises: lanes.and_not(falls, lanes.and_not(sum, equal)),
            };
            let on_left = Down {
                holds: lanes.or(lanes.add_words(down.holds, down.holds), carry.holds),
                rises: lanes.or(lanes.add_words(down.rises, down.rises), carry.rises),
            };
            let mut across = Across {
                falls: lanes.or(on_left.rises, lanes.and_not(on_left.holds, level)),
                rises: lanes.and_not(level, on_left.holds),
            };
            if STARTING {
                across.falls = lanes.select_greater(started, zero, across.falls, falls);
                across.rises = lanes.select_greater(started, zero, across.rises, rises);
            }
            self.across[place] = across;
            carry = Down { holds: lanes.top_bits(down.holds), rises: lanes.top_bits(down.rises) };
            if !record.is_empty() {
                record[4 * place..][..4].copy_from_slice(&[
                    across.falls,
                    across.rises,
                    down.holds,
                    down.rises,
                ]);
            }
        }
        self.down = carry;
        boundary[0] = lanes.first_byte(lanes.add(carry.rises, carry.holds));
    }
}
