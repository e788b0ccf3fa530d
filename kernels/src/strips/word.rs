//! Edit distance in a table so small that a row is one word, and strips would mostly keep books.
//!
//! The recurrence is that of [`bits`](super::bits), with every row kept.

use super::FellShort;
use crate::lanes::Lanes;
use crate::letters::{CLASHES, translate};
use crate::memory::Grow;
use crate::traceback::{Table, trace};
use crate::{Cell, Found, Job, Path};

pub const COLUMNS: usize = 64;
/// With more rows, strips are as quick.
const MOST_ROWS: usize = 256;

/// The columns whose score is one less than that on their left, and those whose score is one more.
#[derive(Clone, Copy, Default)]
pub struct Row {
    falls: u64,
    rises: u64,
}

#[inline(always)]
pub fn serves(job: &Job, m: usize, n: usize) -> bool {
    job.scheme.unit_costs && n <= COLUMNS && m <= MOST_ROWS
}

/// As [`align`](super::align).
#[inline(never)]
pub fn align<L: Lanes<Score = i8>>(
    lanes: L,
    rows: &mut Vec<Row>,
    (job, wanted): (&Job, i64),
    letters: [&[u8]; 2],
    path: Option<&mut Path>,
) -> Result<Found, FellShort> {
    let [m, n] = letters.map(<[u8]>::len);
    rows.set_length(MOST_ROWS + 1, Row::default());
    let end = lanes.enable(
        #[inline(always)]
        || {
            fill(lanes, job, letters, rows);
            let table = Rows(rows);
            match job.mode.free().target_end {
                true => table.first_best(m, n),
                false => Cell::new(table.score(m, n), m, n),
            }
        },
    );
    if i64::from(end.score) < wanted {
        return Err(FellShort { share: 1.0 });
    }
    let start = path.map_or((0, 0), |path| trace(lanes, Rows(rows), job, letters, end, path));
    Ok(Found { start, end })
}

#[inline(always)]
fn fill<L: Lanes<Score = i8>>(lanes: L, job: &Job, [query, target]: [&[u8]; 2], rows: &mut [Row]) {
    let (mut columns, sets) = ([0; COLUMNS], job.scheme.iupac);
    columns[..target.len()].copy_from_slice(target);
    if sets {
        translate(lanes, &CLASHES[1], &mut columns);
    }
    let mut row = Row { falls: if job.mode.free().target_start { 0 } else { u64::MAX }, rises: 0 };
    rows[0] = row;
    for (&code, kept) in query.iter().zip(&mut rows[1..]) {
        let letter = lanes.splat(if sets { CLASHES[0][usize::from(code)] } else { code }.into());
        let mut equal = 0;
        for first in (0..COLUMNS).step_by(L::COUNT) {
            let codes = lanes.load(bytemuck::cast_slice(&columns[first..]));
            let differences =
                if sets { lanes.and(letter, codes) } else { lanes.xor(letter, codes) };
            equal |= lanes.equal_bits(differences, lanes.splat(0)) << first;
        }
        let Row { falls, rises } = row;
        let level = ((equal & falls).wrapping_add(falls) ^ falls) | equal | rises;
        // Against the row above, for the cell on the left. Column 0 always falls.
        let (holds, risen) = (((level | falls) & !rises) << 1, (falls & level) << 1);
        row = Row { falls: risen | (holds & !level), rises: level & !holds };
        *kept = row;
    }
}

/// The bits of columns 1 to `j`.
#[inline(always)]
fn up_to(j: usize) -> u64 {
    u64::MAX.unbounded_shr((COLUMNS - j) as u32)
}

struct Rows<'a>(&'a [Row]);

impl Rows<'_> {
    #[inline(always)]
    fn score(&self, i: usize, j: usize) -> i32 {
        let count = |bits: u64| (bits & up_to(j)).count_ones() as i32;
        count(self.0[i].rises) - count(self.0[i].falls) - i as i32
    }

    /// The first best cell of row `i` up to column `n`. Only column 0 or the top of a rise can be that.
    #[inline(always)]
    fn first_best(&self, i: usize, n: usize) -> Cell {
        let rises = self.0[i].rises & up_to(n);
        let (mut tops, mut best) = (rises & !(rises >> 1), (self.score(i, 0), 0));
        while tops != 0 {
            let j = tops.trailing_zeros() as usize + 1;
            best = if self.score(i, j) > best.0 { (self.score(i, j), j) } else { best };
            tops &= tops - 1;
        }
        Cell::new(best.0, i, best.1)
    }
}

impl Table for Rows<'_> {
    #[inline(always)]
    fn reads_anywhere(&self) -> bool {
        true
    }

    #[inline(always)]
    fn reaches(&mut self, _: Cell, i: usize, j: usize, score: i64) -> bool {
        i64::from(self.score(i, j)) >= score
    }
}
