//! What a sweep keeps for its traceback: the cells of narrow stretches, and checkpoints before the
//! rest. Time counts the sweep's own units, such as steps or strips.

mod checkpoints;

use crate::arena::Arena;
use crate::memory::Grow;
use bytemuck::Pod;
use checkpoints::Checkpoints;
use std::ops::Range;

/// Cells kept beyond this would fall out of the cache, where recomputing them is faster.
const MOST_CELL_BYTES: usize = 4 << 20;

/// For how long the cells of a stretch are needed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Keep {
    Never,
    UntilNext,
    ForTraceback,
}

/// A part of a sweep whose cells can be recorded.
pub trait Stretch: Copy + Default {
    fn times(&self) -> Range<i64>;
    /// Where its cells lie among the records.
    fn record(&self) -> Range<usize>;
}

/// What one sweep, or one recomputation, left behind.
#[derive(Default)]
struct Level<S, H> {
    stretches: Vec<S>,
    records: Arena,
    checkpoints: Checkpoints<H>,
    /// The bytes for cells, and as many again for checkpoints.
    share: usize,
    /// One past the last time that it covers.
    end: i64,
    /// Whether the cells of some stretch were not kept.
    has_gaps: bool,
}

/// What a history has for a time.
pub enum Lookup<S> {
    Recorded(S),
    /// A checkpoint was restored, and a new level awaits the recomputation from there.
    Rewound,
    /// The sweep began later.
    Nothing,
}

/// The first level is the sweep's, and each further one recomputes a part of the one before. A
/// level must be offered a checkpoint before anything else. `H` is a checkpoint's header.
#[derive(Default)]
pub struct History<S, H> {
    levels: Vec<Level<S, H>>,
    depth: usize,
    /// The bytes that it may keep, or `None` if there will be no traceback.
    budget: Option<usize>,
}

impl<S: Stretch, H: Copy + Default> History<S, H> {
    #[inline]
    pub fn begin(&mut self, budget: Option<usize>) {
        self.budget = budget;
        self.open_level(0);
    }

    #[inline]
    fn open_level(&mut self, depth: usize) {
        if self.levels.len() <= depth {
            self.levels.push(Level::default());
        }
        self.depth = depth;
        let level = &mut self.levels[depth];
        // All depths together, and the spare capacity of their arenas, stay within the budget.
        (level.share, level.end) = (self.budget.unwrap_or(0) / 10 / (depth + 1).pow(2), 0);
        level.stretches.clear();
        level.has_gaps = false;
        level.checkpoints.reset(level.share);
    }

    /// Keeps the state that `parts` make up, if there will be a traceback and it is not too soon.
    #[inline(always)]
    pub fn offer_checkpoint<T: Pod>(&mut self, time: i64, header: H, parts: &[&[T]]) {
        if self.budget.is_some() {
            self.levels[self.depth].checkpoints.offer(time, header, parts);
        }
    }

    /// Where the next record starts.
    #[inline(always)]
    pub fn recorded(&self) -> usize {
        self.levels[self.depth].stretches.last().map_or(0, |stretch| stretch.record().end)
    }

    /// How many more items the records may hold for the traceback.
    #[inline(always)]
    pub fn room<V>(&self) -> usize {
        (self.levels[self.depth].share.min(MOST_CELL_BYTES) / size_of::<V>())
            .saturating_sub(self.recorded())
    }

    #[inline(always)]
    pub fn record_mut<V: Pod>(&mut self, place: Range<usize>) -> &mut [V] {
        let Level { records, share, .. } = &mut self.levels[self.depth];
        &mut records.keep_expecting(place.end, (*share).min(MOST_CELL_BYTES))[place.start..]
    }

    /// Notes that a stretch is computed.
    #[inline(always)]
    pub fn add(&mut self, stretch: S, keep: Keep) {
        let level = &mut self.levels[self.depth];
        if keep == Keep::ForTraceback {
            level.stretches.add(stretch);
        }
        level.has_gaps |= keep != Keep::ForTraceback;
        level.end = stretch.times().end;
    }

    /// Whether every cell of the sweep was kept.
    #[inline(always)]
    pub fn is_complete(&self) -> bool {
        !self.levels[0].has_gaps
    }

    /// What the latest stretch and the latest look-up refer to.
    #[inline(always)]
    pub fn records<V: Pod>(&self) -> &[V] {
        self.levels[self.depth].records.view()
    }

    /// The stretch of the current level that holds `time`.
    pub fn stretch_at(&self, time: i64) -> Option<S> {
        let stretches = &self.levels[self.depth].stretches;
        let after = stretches.partition_point(|stretch| stretch.times().start <= time);
        stretches[..after].last().copied().filter(|stretch| stretch.times().contains(&time))
    }

    /// Finds `time` in the deepest level that covers it: as a stretch that `serves`, or else as a
    /// checkpoint to `restore`.
    #[inline(always)]
    pub fn look_up<T: Pod>(
        &mut self,
        time: i64,
        serves: impl Fn(&S) -> bool,
        restore: impl FnOnce(H, &[T]),
    ) -> Lookup<S> {
        loop {
            if let Some(stretch) = self.stretch_at(time).filter(&serves) {
                return Lookup::Recorded(stretch);
            }
            let level = &self.levels[self.depth];
            if let Some((index, header, state)) =
                level.checkpoints.latest(time).filter(|_| time < level.end)
            {
                restore(header, state);
                // A level that has only its first checkpoint to offer is replaced, which bounds
                // the depth.
                let spent = self.depth > 0 && index == 0;
                self.open_level(self.depth + usize::from(!spent));
                return Lookup::Rewound;
            }
            let Some(depth) = self.depth.checked_sub(1) else { return Lookup::Nothing };
            self.depth = depth;
        }
    }
}
