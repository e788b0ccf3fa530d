//! Keeps the tiles' edges and best scores up to date as paths are taken.

use super::grid::{Grid, Place, Shape};
use super::ranking::{Peak, Ranking};
use super::sweep::{Sweep, Switch};
use crate::arena::Arena;
use crate::columns::Columns;
use crate::lanes::{Lanes, Score};
use crate::memory::Grow;
use crate::striped::Profile;
use crate::{Band, Job, Path};
use bytemuck::Pod;
use std::cmp::Reverse;
use std::ops::Range;

/// The edges may hold this many cells for each letter of the shorter sequence, whatever the budget.
/// A narrow band needs about that with tiles of any size.
const FREE_EDGE_CELLS: usize = 6;

pub struct Tiles {
    pub lane_bits: u32,
    pub inputs: Inputs,
    pub ranking: Ranking,
    pub profile: Profile,
    pub columns: Columns,
    stale: Stale,
    new_bottom: Arena,
}

/// All that the cells of a tile depend on, apart from the letters.
pub struct Inputs {
    pub grid: Grid,
    switches: Vec<Vec<Switch>>,
    rights: Edges,
    bottoms: Edges,
}

/// One edge of each tile that has a neighbour there.
struct Edges {
    items: Arena,
    /// The items that each has room for.
    stride: usize,
}

impl Edges {
    fn new<T: Pod>(count: usize, stride: usize) -> Self {
        let mut items = Arena::default();
        items.keep::<T>(count * stride);
        Self { items, stride }
    }

    fn get<T: Pod>(&self, index: usize, len: usize) -> &[T] {
        &self.items.view()[index * self.stride..][..len]
    }

    /// Returns whether that changed it.
    fn set<T: Pod>(&mut self, index: usize, edge: &[T]) -> bool {
        let start = index * self.stride;
        let kept = &mut self.items.keep::<T>(start + edge.len())[start..];
        let changed = bytemuck::cast_slice::<_, u8>(kept) != bytemuck::cast_slice::<_, u8>(edge);
        kept.copy_from_slice(edge);
        changed
    }
}

struct Stale {
    flags: Vec<bool>,
    /// No tile outside these is stale.
    among: Range<usize>,
}

impl Stale {
    fn mark(&mut self, tile: usize) {
        self.flags[tile] = true;
        self.among = match self.among.is_empty() {
            true => tile..tile + 1,
            false => self.among.start.min(tile)..self.among.end.max(tile + 1),
        };
    }

    fn first(&mut self) -> Option<usize> {
        let fresh = self.flags[self.among.clone()].iter().take_while(|&&stale| !stale).count();
        self.among.start += fresh;
        self.among.clone().next()
    }
}

impl Tiles {
    /// The smallest tiles that half of the budget can keep, all stale. No sequence is empty.
    pub fn new<L: Lanes>(job: &Job, [query, target]: [&[u8]; 2], smallest: Shape) -> Self {
        let (m, n, tables) = (query.len(), target.len(), 1 + job.scheme.gaps.piece_count());
        let right_len = |grid: &Grid| grid.shape.height.min(m).div_ceil(L::COUNT) * tables;
        let bottom_len = |grid: &Grid| (grid.shape.width.min(n) + 1) * tables;
        let bytes = |grid: &Grid| {
            let per_tile = size_of::<Vec<Switch>>() + Ranking::BYTES_PER_TILE + 1;
            grid.count() as u128 * per_tile as u128
                + grid.count_with_rights() as u128
                    * (right_len(grid) * size_of::<L::Vector>()) as u128
                + grid.count_with_bottoms() as u128
                    * (bottom_len(grid) * size_of::<L::Score>()) as u128
        };
        let allowed = job.budget / 2 + FREE_EDGE_CELLS * m.min(n) * tables * size_of::<L::Score>();
        let mut grid = Grid::new(smallest, (m, n), job.band_within(m, n));
        while bytes(&grid) > allowed as u128
            && let Some(coarser) = grid.coarser()
        {
            grid = coarser;
        }

        let (mut switches, mut flags) = (Vec::new(), Vec::new());
        switches.set_length(grid.count(), Vec::new());
        flags.set_length(grid.count(), true);
        Self {
            lane_bits: L::BITS,
            ranking: Ranking::new(grid.count()),
            profile: Profile::default(),
            columns: Columns::default(),
            stale: Stale { flags, among: 0..grid.count() },
            new_bottom: Arena::default(),
            inputs: Inputs {
                rights: Edges::new::<L::Vector>(grid.count_with_rights(), right_len(&grid)),
                bottoms: Edges::new::<L::Score>(grid.count_with_bottoms(), bottom_len(&grid)),
                switches,
                grid,
            },
        }
    }

    /// Takes the pairs of a path.
    pub fn take(&mut self, (mut i, mut j): (usize, usize), path: &Path) {
        for runs in path.runs.chunk_by(|a, b| !a.op.is_gap() && !b.op.is_gap()) {
            let (op, len) = (runs[0].op, runs.iter().map(|run| run.len as usize).sum::<usize>());
            if !op.is_gap() {
                self.take_pairs((i, j), len);
            }
            i += len * usize::from(op.consumes_query());
            j += len * usize::from(op.consumes_target());
        }
    }

    fn take_pairs(&mut self, (mut i, mut j): (usize, usize), mut len: usize) {
        let Inputs { grid, switches, .. } = &mut self.inputs;
        let Shape { height, width } = grid.shape;
        while len > 0 {
            let place = grid.pairing(i, j).expect("a path stays in its band");
            let room = (grid.query_letters(place.row).end - i)
                .min(grid.target_letters(place.column).end - j);
            let switches = &mut switches[place.index];
            for step in [0, len].into_iter().filter(|&step| step < room) {
                let (query, target) = ((i % height + step) as u32, (j % width + step) as u32);
                let switch = Switch { query, target };
                switches.make_room(1);
                switches.insert(switches.partition_point(|other| *other < switch), switch);
            }
            self.stale.mark(place.index);
            (i, j, len) = (i + room, j + room, len.saturating_sub(room));
        }
    }

    /// Computes the stale tiles, or returns `None` if a score outgrows the lanes. An interrupt leaves
    /// the rest of them stale.
    pub fn refresh<L: Lanes>(&mut self, lanes: L, job: &Job, letters: [&[u8]; 2]) -> Option<()> {
        while let Some(index) = self.stale.first() {
            self.compute(lanes, job, letters, self.inputs.grid.place(index))?;
            self.stale.flags[index] = false;
        }
        Some(())
    }

    fn compute<L: Lanes>(
        &mut self,
        lanes: L,
        job: &Job,
        letters: [&[u8]; 2],
        place: Place,
    ) -> Option<()> {
        let Self { inputs, profile, columns, .. } = self;
        let grid = &inputs.grid;
        let (below, beside) =
            (grid.at(place.row + 1, place.column), grid.at(place.row, place.column + 1));
        let targets = grid.target_letters(place.column);
        let bottom_len = (targets.len() + 1) * (1 + job.scheme.gaps.piece_count());
        let bottom = self.new_bottom.take(below.map_or(0, |_| bottom_len));
        let unwanted = L::Score::clamped(i64::from(L::MIN) + i64::from(job.min_score.max(1)) - 1);
        inputs.prepare(lanes, job, letters, place, profile);
        let mut sweep = Sweep {
            bottom,
            // Saturation must show even if no score is wanted.
            peak: (unwanted.min(L::MAX - 1), 0),
            ..inputs.sweep(lanes, job, letters, place, profile)
        };
        columns.fill(&mut sweep, targets.len(), None)?;

        let Sweep { segments, peak: (level, j), .. } = sweep;
        let peak = (j > 0).then(|| Peak {
            score: level - L::MIN,
            target: Reverse((targets.start + j) as u32),
            tile: Reverse(place.index),
        });
        self.ranking.set(place.index, peak);
        if let Some(beside) = beside {
            let state = &columns.final_state::<L::Vector>()[segments..];
            let right = &state[..segments * (1 + job.scheme.gaps.piece_count())];
            if inputs.rights.set(inputs.grid.right_index(place), right) {
                self.stale.mark(beside.index);
            }
        }
        if let Some(below) = below
            && inputs.bottoms.set(place.index, &self.new_bottom.view::<L::Score>()[..bottom_len])
        {
            self.stale.mark(below.index);
        }
        Some(())
    }
}

impl Inputs {
    /// Makes `profile` that of a tile.
    pub fn prepare(
        &self,
        lanes: impl Lanes,
        job: &Job,
        [query, target]: [&[u8]; 2],
        place: Place,
        profile: &mut Profile,
    ) {
        let query = &query[self.grid.query_letters(place.row)];
        profile.prepare(lanes, job.scheme, query, &target[self.grid.target_letters(place.column)]);
    }

    /// A sweep of a tile that notes neither its peak nor its bottom.
    pub fn sweep<'a, L: Lanes>(
        &'a self,
        lanes: L,
        job: &'a Job,
        [_, target]: [&'a [u8]; 2],
        Place { index, row, column }: Place,
        profile: &'a Profile,
    ) -> Sweep<'a, L> {
        let (grid, tables) = (&self.grid, 1 + job.scheme.gaps.piece_count());
        let (queries, targets) = (grid.query_letters(row), grid.target_letters(column));
        let segments = queries.len().div_ceil(L::COUNT);
        let corner = queries.start as i64 - targets.start as i64;
        let band = Band { low: grid.band.low - corner, high: grid.band.high - corner };
        let whole = Band::whole(queries.len(), targets.len());
        let left = column.checked_sub(1).and_then(|column| grid.at(row, column));
        let top = row.checked_sub(1).and_then(|row| grid.at(row, column));
        Sweep {
            lanes,
            job,
            profile,
            segments,
            switches: &self.switches[index],
            band: (band.meet(whole) != whole).then_some(band),
            left: left
                .map_or(&[], |left| self.rights.get(grid.right_index(left), segments * tables)),
            top: top.map_or(&[], |top| self.bottoms.get(top.index, (targets.len() + 1) * tables)),
            target: &target[targets],
            bottom: &mut [],
            peak: (L::MAX, 0),
        }
    }
}
