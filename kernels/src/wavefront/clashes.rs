//! Letters as bits, where equal codes do not tell a match. Two letters match when they share no bit.

use crate::lanes::Lanes;
use crate::letters::{CODES, write_translated};
use crate::memory::Grow;

/// The bit that only an ambiguous letter has, in the query and in the target.
const MARKS: [u8; 2] = [32, 16];
/// A gather reads four letters.
const PADDING: usize = 4;

/// A base matches itself, and any other letter nothing.
pub const AMBIGUOUS: [[u8; CODES]; 2] = {
    let mut tables = [[15 | MARKS[0] | MARKS[1]; CODES], [MARKS[1]; CODES]];
    let mut base = 0;
    while base < 4 {
        (tables[0][base], tables[1][base]) = ((15 ^ (1 << base)) | MARKS[1], 1 << base);
        base += 1;
    }
    tables
};

/// The query and the target.
#[derive(Default)]
pub struct Clashes([Vec<u8>; 2]);

impl Clashes {
    pub fn write<L: Lanes>(&mut self, lanes: L, tables: &[[u8; CODES]; 2], letters: [&[u8]; 2]) {
        for ((bits, codes), table) in self.0.iter_mut().zip(letters).zip(tables) {
            bits.set_length(codes.len() + PADDING, 0);
            write_translated(lanes, table, codes, &mut bits[..codes.len()]);
        }
    }

    pub fn letters(&self) -> [&[u8]; 2] {
        self.0.each_ref().map(|bits| &bits[..bits.len() - PADDING])
    }

    /// Moves each of `columns` past the next pair on its diagonal, if that has an [`AMBIGUOUS`]
    /// letter. A diagonal that has ended may move too.
    #[inline(always)]
    pub fn pass_ambiguous<L: Lanes<Score = i32>>(
        &self,
        lanes: L,
        columns: L::Vector,
        diagonals: L::Vector,
    ) -> L::Vector {
        let query = lanes.gather(&self.0[0], lanes.add(columns, diagonals));
        let target = lanes.gather(&self.0[1], columns);
        let marks = lanes.or(
            lanes.and(query, lanes.splat(MARKS[0].into())),
            lanes.and(target, lanes.splat(MARKS[1].into())),
        );
        lanes.add(columns, lanes.min(marks, lanes.splat(1)))
    }
}
