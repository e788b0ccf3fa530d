//! Turns a block of text on its side, so that each bit of a vector has a part of its own.
//!
//! ```text
//! bit 0:  text[0]           text[1]               ...
//! bit 1:  text[stride]      text[stride + 1]      ...
//! bit 2:  text[2 * stride]  text[2 * stride + 1]  ...
//!         vector 0          vector 1
//! ```
//!
//! A query letter's *plane* has such a vector for each column, with the bits set where the letter
//! does not match. Every pattern reads the same planes, and a degenerate letter is just another.

use super::Losses;
use crate::arena::Arena;
use crate::lanes::Lanes;
use crate::letters::CODES;
use crate::transpose::{TILE, transpose};
use wide::u8x16;

/// The columns that are turned at a time. A plane's length is a multiple of it.
pub const STEP: usize = 2 * TILE;

#[derive(Default)]
pub struct Memory {
    /// A plane for each bit of the codes.
    digits: Arena,
    planes: Arena,
}

/// The place of `code`'s plane among those of `letters`.
#[inline(always)]
pub fn slot(letters: u32, code: u8) -> usize {
    (letters & ((1 << code) - 1)).count_ones() as usize
}

/// The planes of `letters`, one after the other, each of `length` columns.
#[inline(never)]
pub fn build<'m, L: Lanes<Score = i8>>(
    lanes: L,
    memory: &'m mut Memory,
    (losses, letters): (&Losses, u32),
    text: &[u8],
    (stride, length): (usize, usize),
) -> &'m [L::Vector] {
    let text = &text[..text.len().min(64 * L::WORDS * stride + length)];
    let planes = memory.planes.take(letters.count_ones() as usize * length);
    lanes.enable(
        #[inline(always)]
        || {
            // Text that is all A, C, G and T has only two digits.
            let used = text.iter().fold(1, |all, code| all | code);
            let count = used.ilog2() as usize + 1;
            let digits = memory.digits.take::<L::Vector>(count * length);
            split_digits(lanes, text, (stride, length), bytemuck::cast_slice_mut(digits));
            let codes = (0..CODES).filter(|code| letters >> code & 1 == 1);
            for (code, plane) in codes.zip(planes.chunks_exact_mut(length)) {
                plane.fill(lanes.splat(-1));
                for target in (0..1 << count).filter(|t| losses.matches[code] >> t & 1 == 1) {
                    clear_code(lanes, digits, target, plane);
                }
            }
        },
    );
    planes
}

#[inline(always)]
fn split_digits<L: Lanes<Score = i8>>(
    lanes: L,
    text: &[u8],
    (stride, length): (usize, usize),
    digits: &mut [u64],
) {
    let mut turned = [[u8x16::ZERO; 64 / TILE]; STEP];
    for word in 0..L::WORDS {
        for first in (0..length).step_by(STEP) {
            for (part, columns) in turned.chunks_exact_mut(TILE).enumerate() {
                for square in 0..64 / TILE {
                    let start = (64 * word + TILE * square) * stride + first + TILE * part;
                    let mut rows = [u8x16::ZERO; TILE];
                    for (index, row) in rows.iter_mut().enumerate() {
                        *row = sixteen(text, start + index * stride);
                    }
                    for (column, codes) in columns.iter_mut().zip(transpose(rows)) {
                        column[square] = codes;
                    }
                }
            }
            for (digit, plane) in digits.chunks_exact_mut(length * L::WORDS).enumerate() {
                let (bit, words) = (lanes.splat(1 << digit), &mut plane[first * L::WORDS..]);
                for (codes, words) in turned.iter().zip(words.chunks_exact_mut(L::WORDS)) {
                    let (codes, mut bits): (&[i8], u64) = (bytemuck::cast_slice(codes), 0);
                    for lane in (0..64).step_by(L::COUNT) {
                        let set = lanes.and(lanes.load(&codes[lane..]), bit);
                        bits |= lanes.equal_bits(set, bit) << lane;
                    }
                    words[word] = bits;
                }
            }
        }
    }
}

/// Past the text's end any code will do, since it can only add marks.
#[inline(always)]
fn sixteen(text: &[u8], start: usize) -> u8x16 {
    let rest = text.get(start..).unwrap_or_default();
    let mut codes = [0; TILE];
    match rest.first_chunk() {
        Some(&whole) => return whole.into(),
        None if rest.is_empty() => {}
        None => codes[..rest.len()].copy_from_slice(rest),
    }
    codes.into()
}

/// Clears the bits at which the text has `code`.
#[inline(always)]
fn clear_code<L: Lanes>(lanes: L, digits: &[L::Vector], code: usize, plane: &mut [L::Vector]) {
    const GROUP: usize = 8;
    let length = plane.len();
    for (index, group) in plane.as_chunks_mut::<GROUP>().0.iter_mut().enumerate() {
        let mut differs = [lanes.splat(0); GROUP];
        for digit in 0..digits.len() / length {
            let wanted = lanes.splat(-((code >> digit & 1) as i32));
            let found = &digits[digit * length + index * GROUP..][..GROUP];
            for (differs, &found) in differs.iter_mut().zip(found) {
                *differs = lanes.or(*differs, lanes.xor(found, wanted));
            }
        }
        for (bits, differs) in group.iter_mut().zip(differs) {
            *bits = lanes.and(*bits, differs);
        }
    }
}
