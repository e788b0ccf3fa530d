//! Shows the tiles to the walk back as one table, by computing each again when the walk gets there.

use super::grid::Place;
use super::sweep::Sweep;
use super::tiles::Tiles;
use crate::lanes::Lanes;
use crate::traceback::{Table, trace};
use crate::{Cell, Found, Job, Path};
use std::ops::Range;

/// The best alignment of tiles that are all up to date.
pub fn best_alignment<L: Lanes>(
    lanes: L,
    tiles: &mut Tiles,
    job: &Job,
    letters: [&[u8]; 2],
    path: &mut Path,
) -> Option<Found> {
    let peak = tiles.ranking.best().filter(|peak| peak.score >= job.min_score)?;
    let (place, j) = (tiles.inputs.grid.place(peak.tile.0), peak.target.0 as usize);
    let mut table = TiledTable { lanes, tiles, job, letters, held: None };
    let (queries, targets) = table.hold(place, j);
    let row = table.read(j, j, |sweep, column| {
        let has_peak =
            |&i: &usize| sweep.score_at(column, i, j - targets.start) == peak.score.into();
        (1..=queries.len()).find(has_peak)
    });
    let end = Cell::new(peak.score, queries.start + row.expect("the peak is in this column"), j);
    Some(Found { start: trace(lanes, table, job, letters, end, path), end })
}

/// The query and target letters of a tile, or of its first columns.
type Letters = (Range<usize>, Range<usize>);

struct TiledTable<'a, L> {
    lanes: L,
    tiles: &'a mut Tiles,
    job: &'a Job<'a>,
    letters: [&'a [u8]; 2],
    held: Option<(Place, Letters)>,
}

impl<L: Lanes> TiledTable<'_, L> {
    /// Computes a tile for a walk that has got to column `walk`.
    fn hold(&mut self, place: Place, walk: usize) -> Letters {
        let Tiles { inputs, profile, columns, .. } = self.tiles;
        let (queries, targets) =
            (inputs.grid.query_letters(place.row), inputs.grid.target_letters(place.column));
        let targets = targets.start..targets.end.min(walk);
        inputs.prepare(self.lanes, self.job, self.letters, place, profile);
        let mut sweep = inputs.sweep(self.lanes, self.job, self.letters, place, profile);
        columns
            .fill(&mut sweep, targets.len(), Some(self.job.budget / 4))
            .expect("this tile was computed before");
        self.held = Some((place, (queries.clone(), targets.clone())));
        (queries, targets)
    }

    /// Looks at column `j` of the tile that is held.
    fn read<T>(
        &mut self,
        j: usize,
        walk: usize,
        look: impl FnOnce(&Sweep<L>, &[L::Vector]) -> T,
    ) -> T {
        let Tiles { inputs, profile, columns, .. } = self.tiles;
        let (place, (_, targets)) = self.held.as_ref().expect("a tile is held");
        let mut sweep = inputs.sweep(self.lanes, self.job, self.letters, *place, profile);
        let walk = walk.min(targets.end) - targets.start;
        let column = columns.column(&mut sweep, j - targets.start, walk);
        look(&sweep, column)
    }

    /// Holds a tile with cell `(i, j)` on a border or inside, or just inside if `inset` is 1, and
    /// returns its corner. `None` for a cell that scores 0 for lack of a tile.
    fn corner_for(
        &mut self,
        (i, j): (usize, usize),
        inset: usize,
        walk: usize,
    ) -> Option<(usize, usize)> {
        let spans = |letters: &Range<usize>, k| (letters.start + inset..=letters.end).contains(&k);
        let (queries, targets) = match &self.held {
            Some((_, held)) if spans(&held.0, i) && spans(&held.1, j) => held.clone(),
            _ => self
                .hold(self.tiles.inputs.grid.pairing(i.checked_sub(1)?, j.checked_sub(1)?)?, walk),
        };
        Some((queries.start, targets.start))
    }

    fn may_pair(&mut self, Cell { query: i, target: j, .. }: Cell) -> bool {
        self.corner_for((i, j), 1, j).is_some_and(|(top, _)| {
            self.read(j, j, |sweep, column| sweep.may_pair(column, i - top))
        })
    }
}

impl<L: Lanes> Table for TiledTable<'_, L> {
    fn trusts_best_pairs(&self) -> bool {
        false
    }

    /// A cell up the diagonal is reached only through pairs, so they are vouched for one at a time.
    #[inline(never)]
    fn reaches(&mut self, from: Cell, i: usize, j: usize, score: i64) -> bool {
        let by_pairs = i < from.query && j < from.target;
        if by_pairs && (i + 1 < from.query || !self.may_pair(from)) {
            return false;
        }
        let h = self.corner_for((i, j), 0, from.target).map_or(0, |(top, left)| {
            self.read(j, from.target, |sweep, column| sweep.score_at(column, i - top, j - left))
        });
        h >= score
    }
}
