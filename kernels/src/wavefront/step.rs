//! One more unit of cost: the recurrence on furthest columns, and the slide over matches.

use super::clashes::Clashes;
use super::fronts::{Fronts, NOWHERE, blank};
use super::penalties::Penalties;
use crate::Band;
use crate::lanes::Lanes;
use crate::matching::{differences, matches_after, vector_differences};

/// For an edit distance, this many diagonals are done sooner one by one than a gather returns.
const NARROW: usize = 23;

/// Computes the next wavefront. With no `PIECES`, gaps are linear and need no wavefronts of their own.
///
/// An insertion keeps the column and comes from the diagonal below. A deletion, which comes from
/// the diagonal above, and a mismatch each add a column. A local alignment may have `started` in
/// this row, on any diagonal.
#[inline(always)]
pub fn advance<'a, L: Lanes<Score = i32>, const PIECES: usize, const SETS: bool>(
    lanes: L,
    (cells, gaps): (&'a mut Fronts, &mut Fronts),
    penalties: &Penalties,
    (diagonals, started): (Band, Option<i32>),
    (letters, clashes): ([&[u8]; 2], &Clashes),
) -> &'a mut [i32] {
    let width = diagonals.width() as usize;
    let len = width.next_multiple_of(L::COUNT);
    let (earlier, front, _) = cells.add(diagonals);
    if PIECES == 0 {
        blank(lanes, &mut front[width..]);
        return add_edit::<L, SETS>(lanes, earlier.plane(1, 0, -1), front, diagonals, letters);
    }
    let (one, costs) = (lanes.splat(1), [penalties.gaps.insertion, penalties.gaps.deletion]);

    let mut ending: [&[i32]; 4] = [&[]; 4];
    let (earlier_gaps, mut planes, stride) = gaps.add(diagonals);
    for (index, ending) in ending[..2 * PIECES].iter_mut().enumerate() {
        let plane;
        (plane, planes) = planes.split_at_mut(stride);
        let (deletion, piece) = (index % 2 == 1, costs[index % 2].pieces()[index / 2]);
        let shift = if deletion { 1 } else { -1 };
        let opened = &earlier.plane(piece.open, 0, shift)[..len];
        let extended = &earlier_gaps.plane(piece.extend, index, shift)[..len];
        let sources = opened.chunks_exact(L::COUNT).zip(extended.chunks_exact(L::COUNT));
        for (gap, (opened, extended)) in plane[..len].chunks_exact_mut(L::COUNT).zip(sources) {
            let column = lanes.max(lanes.load(opened), lanes.load(extended));
            lanes.store(gap, if deletion { lanes.add(column, one) } else { column });
        }
        blank(lanes, &mut plane[width..]);
        *ending = plane;
    }

    let mut slider = Slider::<L, SETS>::new(lanes, letters, diagonals);
    let started = lanes.splat(started.unwrap_or(NOWHERE));
    let (cheaper, paired) =
        (&earlier.plane(1, 0, 0)[..len], &earlier.plane(penalties.mismatch, 0, 0)[..len]);
    let stopped =
        penalties.ambiguous.filter(|_| SETS).map(|cost| &earlier.plane(cost, 0, 0)[..len]);
    for k in (0..len).step_by(L::COUNT) {
        let mut columns =
            lanes.max(lanes.load(&cheaper[k..]), lanes.add(lanes.load(&paired[k..]), one));
        columns = lanes.max(columns, lanes.sub(started, slider.next));
        if let Some(stopped) = stopped {
            let passed = clashes.pass_ambiguous(lanes, lanes.load(&stopped[k..]), slider.next);
            columns = lanes.max(columns, passed);
        }
        for gap in &ending[..2 * PIECES] {
            columns = lanes.max(columns, lanes.load(&gap[..len][k..]));
        }
        slider.slide(columns, &mut front[..len], k);
    }
    blank(lanes, &mut front[width..]);
    &mut front[..width]
}

/// The column that one more edit gets a diagonal to, from those of the diagonal below it, of itself
/// and of the one above.
#[inline(always)]
pub fn after_edit(before: &[i32]) -> i32 {
    before[0].max(before[1].max(before[2]) + 1)
}

/// For a wavefront whose first diagonal is `low`.
#[inline(always)]
pub fn furthest_row(front: &[i32], low: i64) -> usize {
    front.iter().zip(low as i32..).map(|(column, k)| column + k).fold(0, i32::max) as usize
}

/// Takes over a wavefront that is known already.
#[inline(always)]
pub fn copy<'a, L: Lanes<Score = i32>>(
    lanes: L,
    known: &[i32],
    front: &'a mut [i32],
) -> &'a mut [i32] {
    let (front, margin) = front.split_at_mut(known.len());
    front.copy_from_slice(known);
    blank(lanes, margin);
    front
}

/// Computes a wavefront of an edit distance. `before` starts a diagonal lower, and both have a margin.
#[inline(always)]
pub fn add_edit<'a, L: Lanes<Score = i32>, const SETS: bool>(
    lanes: L,
    before: &[i32],
    front: &'a mut [i32],
    diagonals: Band,
    letters: [&[u8]; 2],
) -> &'a mut [i32] {
    let width = diagonals.width() as usize;
    if width <= NARROW {
        add_edit_singly::<L, SETS>(
            lanes,
            &before[..width + 2],
            &mut front[..width],
            diagonals.low,
            letters,
        );
        return &mut front[..width];
    }
    let len = width.next_multiple_of(L::COUNT);
    let (before, mut slider) =
        (&before[..len + 2], Slider::<L, SETS>::new(lanes, letters, diagonals));
    for k in (0..len).step_by(L::COUNT) {
        let stepped = lanes.max(lanes.load(&before[k + 1..]), lanes.load(&before[k + 2..]));
        let columns = lanes.max(lanes.load(&before[k..]), lanes.add(stepped, lanes.splat(1)));
        slider.slide(columns, &mut front[..len], k);
    }
    lanes.store(&mut front[width..], lanes.splat(NOWHERE));
    &mut front[..width]
}

#[inline(always)]
fn add_edit_singly<L: Lanes, const SETS: bool>(
    lanes: L,
    before: &[i32],
    front: &mut [i32],
    low: i64,
    letters: [&[u8]; 2],
) {
    let ([query, target], mut unfinished) = (letters, 0u32);
    for (index, (column, before)) in front.iter_mut().zip(before.windows(3)).enumerate() {
        let (diagonal, start) = (low as i32 + index as i32, after_edit(before));
        let word = |letters: &[u8], at: i32| {
            letters
                .get(at as u32 as usize..at as u32 as usize + 8)
                .map(bytemuck::pod_read_unaligned::<u64>)
        };
        let differences = word(query, start + diagonal)
            .zip(word(target, start))
            .map(|(q, t)| u64::from_le(differences::<SETS>(q, t)));
        *column = match differences {
            Some(differences) => start + (differences.trailing_zeros() / 8) as i32,
            None => start.min(target.len() as i32).min(query.len() as i32 - diagonal),
        };
        unfinished |= u32::from(differences.unwrap_or(0) == 0) << index;
    }
    while unfinished != 0 {
        let index = unfinished.trailing_zeros() as usize;
        front[index] =
            slide_one::<L, SETS>(lanes, letters, low as i32 + index as i32, front[index]);
        unfinished &= unfinished - 1;
    }
}

/// The wavefront of cost 0, in `front`. Diagonal 0 starts with `matched` equal letters.
#[inline(always)]
pub fn start<'a, L: Lanes<Score = i32>, const SETS: bool>(
    lanes: L,
    front: &'a mut [i32],
    diagonals: Band,
    letters: [&[u8]; 2],
    matched: usize,
) -> &'a mut [i32] {
    let width = diagonals.width() as usize;
    if !SETS && width == 1 && diagonals.low == 0 {
        front[0] = matched as i32;
    } else {
        let (len, mut slider) =
            (width.next_multiple_of(L::COUNT), Slider::<L, SETS>::new(lanes, letters, diagonals));
        for k in (0..len).step_by(L::COUNT) {
            slider.slide(lanes.sub(lanes.splat(0), slider.next), &mut front[..len], k);
        }
    }
    blank(lanes, &mut front[width..]);
    &mut front[..width]
}

/// The column at which the matches from `column` on `diagonal` end.
#[inline(always)]
pub fn slide_one<L: Lanes, const SETS: bool>(
    lanes: L,
    [query, target]: [&[u8]; 2],
    diagonal: i32,
    column: i32,
) -> i32 {
    match (query.get((column + diagonal) as usize..), target.get(column as usize..)) {
        (Some(query), Some(target)) => {
            column + matches_after::<L, SETS>(lanes, query, target) as i32
        }
        _ => column,
    }
}

/// Moves the diagonals of a wavefront over their matching letters, a vector at a time.
struct Slider<'a, L: Lanes, const SETS: bool> {
    lanes: L,
    letters: [&'a [u8]; 2],
    diagonals: Band,
    /// The diagonals of the next vector.
    next: L::Vector,
    /// The latest diagonals that have further to go, as bits.
    unfinished: u64,
}

impl<'a, L: Lanes<Score = i32>, const SETS: bool> Slider<'a, L, SETS> {
    #[inline(always)]
    fn new(lanes: L, letters: [&'a [u8]; 2], diagonals: Band) -> Self {
        let next = lanes.add(lanes.splat(diagonals.low as i32), lanes.build(|lane| lane as i32));
        Self { lanes, letters, diagonals, next, unfinished: 0 }
    }

    /// Slides `columns`, and stores them at index `k` of a front of whole vectors.
    #[inline(always)]
    fn slide(&mut self, columns: L::Vector, front: &mut [i32], k: usize) {
        let (lanes, [query, target], diagonals) = (self.lanes, self.letters, self.next);
        self.next = lanes.add(diagonals, lanes.splat(L::COUNT as i32));
        // A diagonal ends in the last column, or in the last row.
        let ends = lanes.min(
            lanes.splat(target.len() as i32),
            lanes.sub(lanes.splat(query.len() as i32), diagonals),
        );
        let columns = lanes.min(columns, ends);

        // Four letters settle most slides.
        let differences = vector_differences::<L, SETS>(
            lanes,
            lanes.gather(query, lanes.add(columns, diagonals)),
            lanes.gather(target, columns),
        );
        let (zero, last_safe) = (lanes.splat(0), lanes.sub(ends, lanes.splat(4)));
        let differences = lanes.select_greater(columns, last_safe, zero, differences);
        let equal_bits = lanes.and_not(lanes.sub(differences, lanes.splat(1)), differences);
        let mut run = zero;
        for letters in 1..4 {
            run = lanes.select_greater(
                equal_bits,
                lanes.splat((1 << (8 * letters)) - 2),
                lanes.splat(letters),
                run,
            );
        }
        lanes.store(&mut front[k..], lanes.add(columns, run));

        self.unfinished |=
            (lanes.equal_bits(differences, zero) & lanes.greater_bits(ends, columns)) << (k % 64);
        if (k + L::COUNT).is_multiple_of(64) || k + L::COUNT == front.len() {
            let first = k / 64 * 64;
            let mut unfinished = std::mem::take(&mut self.unfinished);
            unfinished &= u64::MAX >> (first + 64).saturating_sub(self.diagonals.width() as usize);
            while unfinished != 0 {
                let index = first + unfinished.trailing_zeros() as usize;
                front[index] = slide_one::<L, SETS>(
                    lanes,
                    self.letters,
                    self.diagonals.low as i32 + index as i32,
                    front[index],
                );
                unfinished &= unfinished - 1;
            }
        }
    }
}
