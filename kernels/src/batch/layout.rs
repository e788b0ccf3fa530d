//! Lays sequences side by side, so that one load reads a position of all of them.

use crate::letters::PAD;
use crate::transpose::{TILE, transpose};
use wide::u8x16;

/// The bytes of one position: a byte a lane, in whole tiles.
pub const fn stride(lanes: usize) -> usize {
    lanes.next_multiple_of(TILE)
}

/// The positions written for sequences of up to `length` letters.
pub fn positions(length: usize) -> usize {
    length.next_multiple_of(TILE)
}

/// Writes `out[position * stride + lane]`, with `PAD` past each sequence's end.
#[inline(always)]
pub fn side_by_side(sequences: &[&[u8]], stride: usize, out: &mut [u8]) {
    for (tile, lines) in out.chunks_exact_mut(TILE * stride).enumerate() {
        for first_lane in (0..stride).step_by(TILE) {
            let mut rows = [u8x16::splat(PAD); TILE];
            for (row, sequence) in rows.iter_mut().zip(sequences.iter().skip(first_lane)) {
                let rest = sequence.get(tile * TILE..).unwrap_or_default();
                if let Some(&whole) = rest.first_chunk::<TILE>() {
                    *row = whole.into();
                } else if !rest.is_empty() {
                    let mut padded = [PAD; TILE];
                    padded[..rest.len()].copy_from_slice(rest);
                    *row = padded.into();
                }
            }
            for (line, row) in lines.chunks_exact_mut(stride).zip(transpose(rows)) {
                line[first_lane..][..TILE].copy_from_slice(row.as_array());
            }
        }
    }
}
