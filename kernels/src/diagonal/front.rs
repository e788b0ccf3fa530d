//! The last two anti-diagonals computed, and how they move to a new window.

use super::recurrence::Planes;
use crate::Band;
use crate::arena::Arena;
use crate::lanes::Lanes;
use std::ops::Range;

/// A run of whole vectors. Lane `c` holds the diagonals `2c` and `2c + 1`.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Window {
    pub first_lane: i64,
    pub vectors: usize,
}

impl Window {
    /// The fewest vectors that cover `band`, with the spare lanes below it.
    #[inline(always)]
    pub fn covering<L: Lanes>(band: Band) -> Self {
        let (first, last) = (band.low >> 1, band.high >> 1);
        let vectors = ((last - first + 1).max(1) as usize).div_ceil(L::COUNT);
        Self { first_lane: last + 1 - (vectors * L::COUNT) as i64, vectors }
    }

    /// The same with the spare lanes on both sides.
    #[inline(always)]
    pub fn around<L: Lanes>(band: Band) -> Self {
        let window = Self::covering::<L>(band);
        Self { first_lane: (window.first_lane + (band.low >> 1)) >> 1, ..window }
    }

    #[inline(always)]
    pub fn band<L: Lanes>(self) -> Band {
        let low = 2 * self.first_lane;
        Band { low, high: low + 2 * (self.vectors * L::COUNT) as i64 - 1 }
    }

    /// The vectors of a state: four planes, with a blank vector around each for shifted loads.
    #[inline(always)]
    pub fn state_len(self) -> usize {
        4 * (self.vectors + 1) + 1
    }

    #[inline(always)]
    fn plane(self, index: usize) -> Range<usize> {
        let start = index * (self.vectors + 1) + 1;
        start..start + self.vectors
    }
}

/// Where a sweep stands. With the planes, it is a checkpoint.
#[derive(Clone, Copy, Default)]
pub struct Position {
    /// The next step to compute.
    pub step: i64,
    pub window: Window,
    /// The score of a cell on anti-diagonal `r` is its lane's value `+ base - tilt * r`.
    pub base: i64,
    /// The best score so far, which only X-drop keeps up.
    pub best: i64,
}

#[derive(Default)]
pub struct Front {
    pub at: Position,
    state: Arena,
    spare: Arena,
}

impl Front {
    /// Continues from a checkpoint, or from nothing if its window is empty.
    #[inline(always)]
    pub fn restore<L: Lanes>(&mut self, lanes: L, at: Position, state: &[L::Vector]) {
        self.at = at;
        let own = self.state.take(at.window.state_len());
        if at.window.vectors == 0 { own.fill(lanes.lowest()) } else { own.copy_from_slice(state) }
    }

    #[inline(always)]
    pub fn state<L: Lanes>(&self) -> &[L::Vector] {
        &self.state.view()[..self.at.window.state_len()]
    }

    /// `H` of the even cells and of the odd cells.
    #[inline(always)]
    pub fn cells<L: Lanes>(&self) -> (&[L::Vector], &[L::Vector]) {
        let (state, window) = (self.state::<L>(), self.at.window);
        (&state[window.plane(0)], &state[window.plane(1)])
    }

    #[inline(always)]
    pub fn planes<L: Lanes>(&mut self) -> Planes<'_, L::Vector> {
        let window = self.at.window;
        let state = self.state.keep(window.state_len());
        let planes = [window.plane(0), window.plane(1), window.plane(2), window.plane(3)];
        let [even, odd, ins, del] = state.get_disjoint_mut(planes).expect("planes do not overlap");
        Planes { even, odd, ins, del }
    }

    /// The highest value of any cell.
    #[inline(always)]
    pub fn top<L: Lanes>(&self, lanes: L) -> i32 {
        let (even, odd) = self.cells::<L>();
        let mut top = lanes.lowest();
        for (&even, &odd) in even.iter().zip(odd) {
            top = lanes.max(top, lanes.max(even, odd));
        }
        lanes.max_lane(top)
    }

    /// The diagonals from the first to the last lane that holds more than `level`.
    #[inline(always)]
    pub fn above<L: Lanes>(&self, lanes: L, level: i32) -> Option<Band> {
        let (even, odd) = self.cells::<L>();
        let mut found: Option<Band> = None;
        for (index, (&even, &odd)) in even.iter().zip(odd).enumerate() {
            let bits = lanes.greater_bits(lanes.max(even, odd), lanes.splat(level));
            if bits != 0 {
                let lane = self.at.window.first_lane + (index * L::COUNT) as i64;
                let low =
                    found.map_or(2 * (lane + i64::from(bits.trailing_zeros())), |band| band.low);
                found = Some(Band { low, high: 2 * (lane + i64::from(bits.ilog2())) + 1 });
            }
        }
        found
    }

    /// Moves to `window`, and lowers every value by `lower`, which must fit in a lane.
    #[inline(always)]
    pub fn move_to<L: Lanes>(&mut self, lanes: L, window: Window, lower: i32) {
        let (old, count) = (self.at.window, L::COUNT as i64);
        let source = L::scores(&self.state.view()[..old.state_len()]);
        let moved = self.spare.take::<L::Vector>(window.state_len());
        let (lowest, amount) = (lanes.lowest(), lanes.splat(lower));
        moved[0] = lowest;
        for (plane, moved) in moved[1..].chunks_exact_mut(window.vectors + 1).enumerate() {
            let start = (old.plane(plane).start * L::COUNT) as i64;
            let mut lane = window.first_lane - old.first_lane;
            for slot in &mut moved[..window.vectors] {
                let offset = lane.clamp(-count, old.vectors as i64 * count);
                let values = lanes.load(&source[(start + offset) as usize..]);
                *slot = lanes.select_greater(
                    values,
                    lowest,
                    lanes.floor(lanes.sub(values, amount)),
                    lowest,
                );
                lane += count;
            }
            moved[window.vectors] = lowest;
        }
        std::mem::swap(&mut self.state, &mut self.spare);
        self.at.window = window;
        self.at.base += i64::from(lower);
    }
}
