//! Cuts a table into tiles, and numbers those that its band meets, row by row.

use crate::Band;
use crate::memory::Grow;
use std::ops::Range;

/// The size of a tile in letters.
#[derive(Clone, Copy, Debug)]
pub struct Shape {
    /// A multiple of the number of lanes, so that a tile's bottom is a vector's last lane.
    pub height: usize,
    pub width: usize,
}

impl Shape {
    /// Tall, since each column ends with a scan across the lanes.
    pub const SMALLEST: Self = Self { height: 512, width: 128 };
}

/// A tile, and its row and column among the tiles.
#[derive(Clone, Copy)]
pub struct Place {
    pub index: usize,
    pub row: usize,
    pub column: usize,
}

pub struct Grid {
    pub shape: Shape,
    size: (usize, usize),
    pub band: Band,
    /// The index of each row's first tile, and then the number of tiles.
    starts: Vec<usize>,
}

impl Grid {
    pub fn new(shape: Shape, (m, n): (usize, usize), band: Band) -> Self {
        let mut grid = Self { shape, size: (m, n), band, starts: vec![0] };
        for row in 0..m.div_ceil(shape.height) {
            grid.starts.add(grid.count() + grid.columns_of(row).len());
        }
        grid
    }

    /// The same with tiles twice as large, unless one is the whole table.
    pub fn coarser(&self) -> Option<Self> {
        let (Shape { height, width }, (m, n)) = (self.shape, self.size);
        let shape = match (height < m, width < n) {
            (false, false) => return None,
            (true, true) if width < height => Shape { height, width: 2 * width },
            (true, _) => Shape { height: 2 * height, width },
            (false, true) => Shape { height, width: 2 * width },
        };
        Some(Self::new(shape, self.size, self.band))
    }

    pub fn count(&self) -> usize {
        self.starts[self.starts.len() - 1]
    }

    /// The tiles that are not in the last row, which are the first so many.
    pub fn count_with_bottoms(&self) -> usize {
        self.starts[self.starts.len() - 2]
    }

    /// The tiles that have a neighbour to the right.
    pub fn count_with_rights(&self) -> usize {
        self.starts.windows(2).map(|row| (row[1] - row[0]).saturating_sub(1)).sum()
    }

    /// The number of a tile among those. The rows that have any tiles are consecutive.
    pub fn right_index(&self, place: Place) -> usize {
        let empty_rows = self.starts.partition_point(|&start| start == 0) - 1;
        place.index - (place.row - empty_rows)
    }

    /// A tile counts even if the band meets only its top or left border, since it must hand that
    /// border's corner on.
    fn columns_of(&self, row: usize) -> Range<usize> {
        let (letters, width) = (self.query_letters(row), self.shape.width as i64);
        let first = (letters.start as i64 - self.band.high).max(0);
        let last = (letters.end as i64 - self.band.low).min(self.size.1 as i64);
        if first > last {
            return 0..0;
        }
        let end = ((last / width) as usize + 1).min(self.size.1.div_ceil(self.shape.width));
        ((first - 1).max(0) / width) as usize..end
    }

    pub fn query_letters(&self, row: usize) -> Range<usize> {
        row * self.shape.height..((row + 1) * self.shape.height).min(self.size.0)
    }

    pub fn target_letters(&self, column: usize) -> Range<usize> {
        column * self.shape.width..((column + 1) * self.shape.width).min(self.size.1)
    }

    pub fn at(&self, row: usize, column: usize) -> Option<Place> {
        let columns = (row < self.starts.len() - 1).then(|| self.columns_of(row))?;
        let index = columns.contains(&column).then(|| self.starts[row] + column - columns.start)?;
        Some(Place { index, row, column })
    }

    /// The tile that pairs these letters.
    pub fn pairing(&self, query: usize, target: usize) -> Option<Place> {
        self.at(query / self.shape.height, target / self.shape.width)
    }

    pub fn place(&self, index: usize) -> Place {
        let row = self.starts.partition_point(|&start| start <= index) - 1;
        Place { index, row, column: self.columns_of(row).start + index - self.starts[row] }
    }
}
