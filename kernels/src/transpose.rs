//! Transposes squares of bytes.

use wide::u8x16;

/// The side of a square.
pub const TILE: usize = 16;

/// Four perfect shuffles transpose sixteen by sixteen.
#[inline(always)]
pub fn transpose(rows: [u8x16; TILE]) -> [u8x16; TILE] {
    shuffle(shuffle(shuffle(shuffle(rows))))
}

#[inline(always)]
fn shuffle(rows: [u8x16; TILE]) -> [u8x16; TILE] {
    let mut mixed = rows;
    for k in 0..TILE / 2 {
        mixed[2 * k] = rows[k].interleave_low(rows[k + TILE / 2]);
        mixed[2 * k + 1] = rows[k].interleave_high(rows[k + TILE / 2]);
    }
    mixed
}
