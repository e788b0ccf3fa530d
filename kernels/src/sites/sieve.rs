//! Marks the columns in which a site could end, from the edit distance of a piece of its pattern.
//!
//! A site with at most `k` edits has at most `k` in any piece. Every bit of a vector sweeps its own
//! part of the text (see [`planes`]), so the differences between neighbouring cells follow from
//! eight logical operations, without the carries and shifts of Myers's words:
//!
//! ```text
//! rise   = 1 if the letters differ and neither `down` nor `across` is -1, else 0
//! across = rise - down,  down = rise - across        both at once
//! ```
//!
//! The piece is just long enough to be rare in random text, and grows where the text is not random.

use super::pattern::Sifted;
use super::{Losses, Memory, Pattern, Text, planes};
use crate::interrupt;
use crate::lanes::Lanes;
use std::ops::Range;

/// The columns held in registers during a pass down the rows.
const PASS: usize = 4;
/// The letters that a bit takes of a block, which keeps its planes in the second-level cache.
const STRIDE: usize = 1000;
/// For a long piece it takes more, this many times what it must read of the next bit's.
const STRIDES_PER_OVERLAP: usize = 24;
/// That stops here, or at twice the overlap, to bound the planes' memory.
const LONGEST_STRIDE: usize = 1 << 15;
/// Costs, in those of one of the sieve's vectors: a vector of a tile, and turning a letter.
const TILE_COST: usize = 6;
const TURN_COST: f64 = 0.12;

/// Decides which of `patterns` to sift, and cuts their columns into blocks for that.
pub fn plan(
    losses: &Losses,
    patterns: &mut [Pattern],
    vector_bytes: usize,
    forced: Option<bool>,
) -> Vec<Range<usize>> {
    let Some(columns) = patterns.first().map(|pattern| pattern.columns.clone()) else {
        return Vec::new();
    };
    let (n, bits, company) = (columns.len(), 8 * vector_bytes, patterns.len() as f64);
    let pays = |rows: usize, edits: usize| {
        let swept = (n / bits + rows + edits + planes::STEP) as f64;
        let cost = swept * (rows as f64 + 4.0 + TURN_COST * bits as f64 / company);
        forced.unwrap_or(cost < (n / vector_bytes * TILE_COST) as f64 * rows as f64)
    };
    patterns.iter_mut().for_each(|pattern| pattern.choose_piece(losses, pays));
    let sifted = patterns.iter().filter_map(|pattern| pattern.sifted.as_ref());
    let Some(overlap) = sifted.map(|sifted| sifted.piece.len() + sifted.edits).max() else {
        return Vec::new();
    };
    let stride = (STRIDES_PER_OVERLAP * overlap).clamp(STRIDE, LONGEST_STRIDE.max(2 * overlap));
    let size = n.div_ceil(n.div_ceil(bits * stride));
    columns.clone().step_by(size).map(|start| start..columns.end.min(start + size)).collect()
}

/// Marks the sites whose pieces start in `block`.
pub(crate) fn sift<L: Lanes<Score = i8>>(
    lanes: L,
    memory: &mut Memory,
    (losses, patterns): (&Losses, &[Pattern]),
    text: &Text,
    block: Range<usize>,
) {
    let sifted = || patterns.iter().filter_map(|pattern| Some((pattern, pattern.sifted.as_ref()?)));
    let Some(overlap) = sifted().map(|(_, it)| it.most_rows + it.edits).max() else { return };
    let letters = sifted().fold(0, |letters, (pattern, _)| letters | pattern.letters);
    let stride = block.len().div_ceil(64 * L::WORDS);
    let length = (stride + overlap).next_multiple_of(planes::STEP);
    let codes = &text.codes[block.start..];
    let planes =
        planes::build(lanes, &mut memory.planes, (losses, letters), codes, (stride, length));
    for (pattern, sifted) in sifted() {
        let codes = &pattern.codes[sifted.piece.start..][..sifted.most_rows];
        let starts = memory.profile.take(codes.len());
        for (start, &code) in starts.iter_mut().zip(codes) {
            *start = planes::slot(letters, code) * length / PASS;
        }
        let window = (pattern.span() + 2 * sifted.edits).div_ceil(L::COUNT) + 2;
        let mut hits = Hits {
            sifted,
            block: block.clone(),
            stride,
            rows: sifted.piece.len(),
            rows_left: pattern.codes.len() - sifted.piece.end,
            cost: window * sifted.piece.len() * TILE_COST,
            debt: 0,
        };
        let column = memory.cells.take(codes.len());
        lanes.enable(
            #[inline(always)]
            || sweep(lanes, planes.as_chunks().0, starts, column, &mut hits),
        );
    }
}

/// The bits at which a cell is one more than its neighbour, and those at which it is one less.
type Difference<V> = [V; 2];

/// `rise - difference`.
#[inline(always)]
fn turn<L: Lanes>(
    lanes: L,
    rise: L::Vector,
    [more, less]: Difference<L::Vector>,
) -> Difference<L::Vector> {
    [lanes.or(less, lanes.and_not(rise, more)), lanes.and_not(more, rise)]
}

/// `starts` has the place of each row's plane.
#[inline(always)]
fn sweep<L: Lanes>(
    lanes: L,
    planes: &[[L::Vector; PASS]],
    starts: &[usize],
    column: &mut [Difference<L::Vector>],
    hits: &mut Hits,
) {
    let (none, all, edits) = (lanes.splat(0), lanes.splat(-1), hits.sifted.edits);
    column.fill([all, none]);
    // The last row's distance less `edits + 1`, a binary digit in each vector. Its sign is a hit.
    let mut digits = [none; usize::BITS as usize];
    let largest = (edits + 1).max(starts.len() - edits);
    let digits = &mut digits[..=largest.next_power_of_two().ilog2() as usize];
    for (place, digit) in digits.iter_mut().enumerate() {
        *digit = if (hits.rows - edits - 1) >> place & 1 == 1 { all } else { none };
    }

    let mut pass = 0;
    while pass * PASS < hits.stride + hits.rows + edits {
        let (planes, mut across) = (&planes[pass..], [[none; 2]; PASS]);
        for (left, &start) in column[..hits.rows].iter_mut().zip(starts) {
            let mut down = *left;
            for (across, &differs) in across.iter_mut().zip(&planes[start]) {
                let rise = lanes.and_not(lanes.and_not(differs, across[1]), down[1]);
                (*across, down) = (turn(lanes, rise, down), turn(lanes, rise, *across));
            }
            *left = down;
        }
        let negative = add(lanes, digits, across);
        if lanes.equal_bits(negative, none).count_ones() as usize != L::COUNT {
            let words = [negative];
            for _ in 0..hits.note(bytemuck::cast_slice(&words), pass * PASS) {
                add(lanes, digits, [[all, none]]);
            }
        }
        pass += 1;
        if pass % 64 == 0 {
            interrupt::worked(64 * PASS * hits.rows);
        }
    }
}

/// Adds the steps one after the other, and returns the bits at which any sum was negative.
#[inline(always)]
fn add<L: Lanes, const STEPS: usize>(
    lanes: L,
    digits: &mut [L::Vector],
    mut steps: [Difference<L::Vector>; STEPS],
) -> L::Vector {
    let mut negative = lanes.splat(0);
    let Some((sign, digits)) = digits.split_last_mut() else { return negative };
    for [carry, less] in &mut steps {
        *carry = lanes.or(*carry, *less);
    }
    for slot in digits {
        let mut digit = *slot;
        for [carry, less] in &mut steps {
            (digit, *carry) =
                (lanes.xor(digit, *carry), lanes.and(*carry, lanes.xor(digit, *less)));
        }
        *slot = digit;
    }
    for [carry, _] in steps {
        *sign = lanes.xor(*sign, carry);
        negative = lanes.or(negative, *sign);
    }
    negative
}

/// Turns one sweep's hits into marks, and weighs them against more rows.
struct Hits<'a> {
    sifted: &'a Sifted,
    block: Range<usize>,
    stride: usize,
    /// The piece's rows by now, and the pattern's after them.
    rows: usize,
    rows_left: usize,
    /// What the exact check of a hit costs, and of those since the piece last grew.
    cost: usize,
    debt: usize,
}

impl Hits<'_> {
    /// Takes the bits that had a hit in the pass after `column`. Returns the rows that it added.
    ///
    /// A new row loses nothing, since the paths that have already crossed it left their marks.
    #[inline(never)]
    fn note(&mut self, words: &[u64], column: usize) -> usize {
        let Sifted { edits, most_rows, ref marks, .. } = *self.sifted;
        for (index, mut word) in words.iter().copied().enumerate() {
            while word != 0 {
                let start = (64 * index + word.trailing_zeros() as usize) * self.stride;
                let end = self.block.start + start + column + self.rows_left;
                if start < self.block.len()
                    && marks.mark((end + 1).saturating_sub(edits), end + PASS + edits)
                {
                    self.debt = self.debt.saturating_add(self.cost);
                }
                word &= word - 1;
            }
        }
        let affordable = self.debt / (self.stride + self.rows);
        let added = affordable.min(1 + self.rows / 32).min(most_rows - self.rows);
        if added > 0 {
            (self.rows, self.rows_left, self.debt) = (self.rows + added, self.rows_left - added, 0);
        }
        added
    }
}
