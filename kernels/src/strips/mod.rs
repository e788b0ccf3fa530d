//! Strips of columns, for two kernels that compute only the differences between neighbouring cells.
//!
//! Differences stay small however long the sequences are. So affine gaps need a byte a cell
//! ([`differences`]), and edit distance a few bits ([`bits`]).
//!
//! A strip's columns are dealt out to the lanes, and stay in registers while the strip runs down
//! its rows. Each lane is one row behind the lane on its left, whose output it needs:
//!
//! ```text
//!        boundary                                next boundary
//!           |  first lane | second lane | third lane |
//!     top   +-------------+-------------+------------+
//!           |      0      |      1      |      2     |      the step in which
//!           |      1      |      2      |      3     |      each part of a row
//!           |      2      |      3      |      4     |      is computed
//!    bottom +-------------+-------------+------------+
//! ```
//!
//! Only the *boundary* column goes through memory. It also tells which rows can still hold a path
//! with the wanted score, and the next strip runs over those alone.

mod bits;
mod boundary;
mod differences;
mod replay;
mod strip;
mod sweep;
pub mod word;

use crate::bounds::Goal;
use crate::history::Keep;
use crate::lanes::Lanes;
use crate::scheme::only_bases;
use crate::words::MissingWords;
use crate::{Cell, Found, Job, Kernel, Path};
use bits::Bits;
use boundary::Aim;
use differences::Differences;
use strip::{Recurrence, Shape};
use sweep::Sweep;

#[derive(Default)]
pub struct Memory {
    sweep: sweep::Memory,
    /// The query in the form that the recurrence reads.
    query: Vec<u8>,
    rows: Vec<word::Row>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Bits,
    /// The same in strips half as wide, which waste less on a narrow band.
    NarrowBits,
    Differences,
}

impl Kind {
    /// The kernel for a job, apart from its band, if there is one.
    pub fn of(job: &Job, [query, target]: [&[u8]; 2]) -> Option<Self> {
        if !job.mode.spans_query() {
            return None;
        }
        if job.scheme.unit_costs {
            return Some(Self::Bits);
        }
        let bonus = 2 * job.scheme.gaps.least_extend() as i32;
        let scorable = |bases| job.scheme.base_table(bonus, bases).is_some();
        let applies = differences::fits(job.scheme)
            && (scorable(false) || (scorable(true) && only_bases(query) && only_bases(target)));
        applies.then_some(Self::Differences)
    }

    pub fn kernel(self) -> Kernel {
        match self {
            Self::Bits | Self::NarrowBits => Kernel::BitParallel,
            Self::Differences => Kernel::Differences,
        }
    }

    /// The quicker form of the kernel, for about this many live rows in each of `n` columns.
    pub fn fitted<L: Lanes>(self, rows: f64, n: usize) -> Self {
        let width = Self::Bits.shape::<L>().width;
        if self == Self::Bits && (rows < (2 * width).min(n / 2) as f64 || 2 * n <= width) {
            Self::NarrowBits
        } else {
            self
        }
    }

    pub fn shape<L: Lanes>(self) -> Shape {
        match self {
            Self::Bits => bits::shape::<L, 2>(),
            Self::NarrowBits => bits::shape::<L, 1>(),
            Self::Differences => differences::shape::<L>(),
        }
    }
}

/// No alignment has the wanted score.
pub struct FellShort {
    /// The share of its way that some path got through.
    pub share: f64,
}

/// Aligns two sequences that are not empty, ignoring the job's band and minimum, if they score
/// `wanted` or more. The higher that is, the fewer cells it takes. `missing` must hold for every
/// path with that score.
pub fn align<L: Lanes<Score = i8>>(
    lanes: L,
    (kind, memory): (Kind, &mut Memory),
    job: &Job,
    (wanted, missing): (i64, Option<&MissingWords>),
    letters: [&[u8]; 2],
    path: Option<&mut Path>,
) -> Result<Found, FellShort> {
    let Memory { sweep: memory, query, rows } = memory;
    macro_rules! solve {
        ($recurrence:expr) => {
            solve(
                Sweep::new(lanes, memory, job, $recurrence, letters, path.is_some()),
                (wanted, missing),
                path,
            )
        };
    }
    match kind {
        Kind::Bits => solve!(Bits::<L, 2>::new(lanes, job, letters, query)),
        Kind::NarrowBits if word::serves(job, letters[0].len(), letters[1].len()) => {
            word::align(lanes, rows, (job, wanted), letters, path)
        }
        Kind::NarrowBits => solve!(Bits::<L, 1>::new(lanes, job, letters, query)),
        Kind::Differences => solve!(Differences::new(lanes, job, letters, query)),
    }
}

fn solve<L: Lanes, R: Recurrence<L>>(
    mut sweep: Sweep<L, R>,
    (mut wanted, missing): (i64, Option<&MissingWords>),
    path: Option<&mut Path>,
) -> Result<Found, FellShort> {
    let (job, [m, n]) = (sweep.job(), sweep.letters().map(<[u8]>::len));
    let (goal, free_end) = (Goal::of(job, m, n), job.mode.free().target_end);
    let mut end = free_end.then(|| Cell::new(job.border(m, 0) as i32, m, 0));
    let mut columns = 0;
    while columns < n {
        let Some(strip) = sweep.advance(&Aim { goal, wanted, missing }, Keep::UntilNext, m) else {
            break;
        };
        columns += R::SHAPE.width;
        if strip.bottom == m && (free_end || columns >= n) {
            let (view, last) = (sweep.view(strip), columns.min(n));
            let best = sweep.lanes().enable(
                #[inline(always)]
                || {
                    if free_end {
                        view.best_in_last_row(last, wanted)
                    } else {
                        Some(view.in_last_row(last))
                    }
                },
            );
            best.inspect(|cell| cell.offer(&mut end));
            wanted = end.map_or(wanted, |end| wanted.max(end.score.into()));
        }
    }
    let end = end
        .filter(|end| wanted <= end.score.into())
        .ok_or(FellShort { share: columns.min(n) as f64 / if free_end { m } else { n } as f64 })?;
    Ok(Found { start: path.map_or((0, 0), |path| replay::trace(&mut sweep, end, path)), end })
}
