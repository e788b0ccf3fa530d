//! Knows the tile with the best cell, as the tiles' best cells change.

use crate::memory::Grow;
use std::cmp::Reverse;

/// A tile's best score, and the first column with it. The greatest holds the end that the tie rule
/// picks, since the upper of two tiles has the lower index.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Peak {
    pub score: i32,
    pub target: Reverse<u32>,
    pub tile: Reverse<usize>,
}

/// A knockout tournament: the tiles are the second half, and entry `k` is the better of `2k` and
/// `2k + 1`.
pub struct Ranking(Vec<Option<Peak>>);

impl Ranking {
    pub const BYTES_PER_TILE: usize = 2 * size_of::<Option<Peak>>();

    pub fn new(tiles: usize) -> Self {
        let mut entries = Vec::new();
        entries.set_length(2 * tiles, None);
        Self(entries)
    }

    pub fn set(&mut self, tile: usize, peak: Option<Peak>) {
        let mut entry = self.0.len() / 2 + tile;
        self.0[entry] = peak;
        while entry > 1 {
            entry /= 2;
            self.0[entry] = self.0[2 * entry].max(self.0[2 * entry + 1]);
        }
    }

    pub fn best(&self) -> Option<Peak> {
        *self.0.get(1)?
    }
}
