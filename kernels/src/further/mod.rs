//! The local alignments that follow the optimal one (Waterman and Eggert 1987): each is the optimal
//! one among those that use no *taken* pair, which is a pair of letters in an earlier one.
//!
//! The table is cut into *tiles*, of which only the right and bottom *edges* and the best score are
//! kept. Taking a path makes its tiles *stale*. A stale tile is computed again, and makes a
//! neighbour stale only if the edge between them has changed.

mod grid;
mod ranking;
mod sweep;
mod tiles;
mod walk;

pub use grid::Shape;

use crate::lanes::Lanes;
use crate::{Found, Job, Path};
use tiles::Tiles;

/// What is known of a table from which the optimal alignment, and perhaps more, has been taken.
pub struct Remainder(Tiles);

impl Remainder {
    /// Computes the table without the pairs of `first`, in lanes of at least `fewest_bits`.
    pub fn new<L: Lanes>(
        lanes: L,
        job: &Job,
        letters: [&[u8]; 2],
        (first, path): (Found, &Path),
        (smallest, fewest_bits): (Shape, u32),
    ) -> Self {
        // Scores only ever fall, so lanes that hold this table hold all the later ones.
        if fewest_bits <= 16 && job.scheme.fits::<i16>() {
            let mut tiles = Tiles::new::<L::With<i16>>(job, letters, smallest);
            tiles.take(first.start, path);
            if tiles.refresh(lanes.with::<i16>(), job, letters).is_some() {
                return Self(tiles);
            }
        }
        let mut tiles = Tiles::new::<L::With<i32>>(job, letters, smallest);
        tiles.take(first.start, path);
        Self(tiles)
    }

    pub fn lane_bits(&self) -> u32 {
        self.0.lane_bits
    }

    /// Takes the best alignment that is left, if it has a positive score that reaches the minimum.
    pub fn take_best(
        &mut self,
        lanes: impl Lanes,
        job: &Job,
        letters: [&[u8]; 2],
        path: &mut Path,
    ) -> Option<Found> {
        let found = match self.lane_bits() {
            16 => self.best(lanes.with::<i16>(), job, letters, path),
            _ => self.best(lanes.with::<i32>(), job, letters, path),
        }?;
        self.0.take(found.start, path);
        Some(found)
    }

    fn best(
        &mut self,
        lanes: impl Lanes,
        job: &Job,
        letters: [&[u8]; 2],
        path: &mut Path,
    ) -> Option<Found> {
        self.0.refresh(lanes, job, letters).expect("the lanes hold every score that is left");
        walk::best_alignment(lanes, &mut self.0, job, letters, path)
    }
}
