//! Moves the front through the table, one leg at a time.

use super::front::{Front, Position, Window};
use super::log::{Leg, Log};
use super::recurrence::{Outline, Steps, XDrop};
use super::run::Run;
use super::scores::{self, LegLetters};
use crate::lanes::{Lanes, Score};
use crate::{Band, Job, Mode, Scheme};

/// The most steps between two changes of window and base.
pub const LEG_STEPS: usize = 64;
/// Windows up to this many bytes wide keep their cells; wider ones are recomputed where needed.
const NARROW_BYTES: usize = 256;
/// A leg whose cells or scores are written out is shortened to about this size.
const LEG_RECORD_BYTES: usize = 256 << 10;
/// The dead diagonals that an X-drop window would like on each side.
const XDROP_MARGIN: i64 = 6;

#[derive(Default)]
pub struct Memory {
    pub(super) front: Front,
    /// The first log is the sweep's, and each further one recomputes a part of the one before.
    pub(super) logs: Vec<Log>,
    pub(super) tops: Vec<[i32; 2]>,
    pub(super) positive_rows: Vec<bool>,
    scores: scores::Memory,
}

/// What a leg leaves behind.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Keep {
    Nothing,
    /// Its cells, until the next leg.
    Glimpse,
    /// Its cells, for the traceback.
    Cells,
}

pub struct Sweep<'a, L> {
    pub lanes: L,
    pub job: Job<'a>,
    pub rows: usize,
    pub columns: usize,
    pub band: Band,
    pub start_score: i64,
    pub xdrop: Option<i32>,
    pub tracing: bool,
    pub memory: &'a mut Memory,
    /// The log being written.
    pub depth: usize,
}

/// Whether lanes of `S` can hold an anti-diagonal of `cells` cells all through a leg.
///
/// Cells `k` apart differ by at most `k * (best + 2 * extend) + 2 * open`, however long the
/// sequences are. So blank and saturated lanes always lie below the true scores, and do no harm.
pub fn spread_fits<S: Score>(scheme: &Scheme, cells: i64) -> bool {
    let (slope, steps) = (scheme.slope(), LEG_STEPS as i64 + 2);
    let drift = steps * (2 * slope - i64::from(scheme.worst)) + 4 * i64::from(scheme.open);
    drift <= S::MAX.into() && (cells + 4 * steps) * slope + 2 * drift <= S::RANGE
}

/// Whether lanes of `S` can hold every live score under X-drop, with room for a few steps.
pub fn xdrop_fits<S: Score>(scheme: &Scheme, x: i32) -> bool {
    let best = i64::from(scheme.best);
    scheme.fits::<S>() && i64::from(x) + 8 * best + 2 <= S::RANGE && 8 * best <= S::MAX.into()
}

impl<'a, L: Lanes> Sweep<'a, L> {
    /// A sweep over an `m` by `n` table that the job's band crosses.
    pub fn new(
        lanes: L,
        memory: &'a mut Memory,
        job: &Job<'a>,
        (m, n): (usize, usize),
        tracing: bool,
    ) -> Self {
        let band = job.band_within(m, n);
        Self {
            lanes,
            job: *job,
            rows: m,
            columns: n,
            band,
            start_score: 0,
            xdrop: None,
            tracing,
            memory,
            depth: 0,
        }
    }

    /// Whether a path may end anywhere, so that every cell must be looked at.
    #[inline(always)]
    pub fn watches(&self) -> bool {
        !matches!(self.job.mode, Mode::Global(_))
    }

    #[inline(always)]
    pub fn tilt(&self) -> i64 {
        if self.watches() { 0 } else { self.job.scheme.extend.into() }
    }

    /// The value that the best score is moved to before each leg.
    #[inline(always)]
    fn home(&self) -> i64 {
        let scheme = self.job.scheme;
        match self.xdrop {
            // A dead cell must stay dead when a pair is added to it.
            Some(x) => i64::from(L::MIN) + i64::from(x) + i64::from(scheme.best) + 1,
            None => i64::from(L::MAX) - (LEG_STEPS as i64 + 1) * scheme.slope() - 1,
        }
    }

    /// Goes to the first anti-diagonal that the band crosses.
    #[inline(always)]
    pub fn rewind(&mut self) {
        let step = self.band.low.max(-self.band.high).max(0) / 2;
        let base = self.start_score + 2 * step * self.tilt() - self.home();
        let at = Position { step, window: Window::default(), base, best: self.start_score };
        self.memory.front.restore(self.lanes, at, &[]);
        self.memory.tops.resize(LEG_STEPS, [0; 2]);
        self.open_log(0);
    }

    #[inline(always)]
    pub fn open_log(&mut self, depth: usize) {
        let Memory { logs, front, .. } = self.memory;
        if logs.len() <= depth {
            logs.push(Log::default());
        }
        self.depth = depth;
        // All depths together, and the spare capacity of their arenas, stay within the budget.
        logs[depth].reset(self.job.budget / 10 / (depth + 1).pow(2));
        logs[depth].mark(front.at, front.state::<L>());
    }

    #[inline(always)]
    pub fn step(&self) -> i64 {
        self.memory.front.at.step
    }

    /// The last anti-diagonal that the band crosses.
    pub fn last_sum(&self) -> i64 {
        let row = (self.rows as i64).min(self.columns as i64 + self.band.high);
        row + (self.columns as i64).min(row - self.band.low)
    }

    /// The diagonals on which the next leg, or the front that feeds it, has cells up to `corner`.
    #[inline(always)]
    pub fn extent(&self, corner: (usize, usize)) -> Band {
        let (first, last) = (2 * self.step() - 2, 2 * (self.step() + LEG_STEPS as i64) - 1);
        let low = (-last).max(first - 2 * corner.1 as i64);
        self.band.meet(Band { low, high: last.min(2 * corner.0 as i64 - first) })
    }

    /// The window for the next leg: every cell, or under X-drop the live ones and a margin.
    #[inline(always)]
    pub fn full_window(&self) -> Window {
        let extent = self.extent((self.rows, self.columns));
        if self.xdrop.is_none() {
            return Window::covering::<L>(extent);
        }
        let live = self.memory.front.above(self.lanes, L::MIN).unwrap_or(Band { low: 0, high: 1 });
        let margin = XDROP_MARGIN + (live.high - live.low) / 32;
        Window::around::<L>(extent.meet(Band { low: live.low - margin, high: live.high + margin }))
    }

    /// Computes the next leg over `window`, going no further than `last_step`.
    #[inline(never)]
    pub fn leg(
        &mut self,
        window: Window,
        last_step: i64,
        keep: Keep,
        query: &[u8],
        target: &[u8],
    ) -> Leg {
        self.lanes.enable(
            #[inline(always)]
            move || self.compute_leg(window, last_step, keep, query, target),
        )
    }

    #[inline(always)]
    fn compute_leg(
        &mut self,
        window: Window,
        last_step: i64,
        keep: Keep,
        query: &[u8],
        target: &[u8],
    ) -> Leg {
        let (lanes, scheme, home) = (self.lanes, self.job.scheme, self.home());
        let front = &mut self.memory.front;
        let top = match self.xdrop {
            Some(_) => front.at.best - front.at.base,
            None => front.top(lanes).into(),
        };
        let lower = if top == L::MIN.into() { 0 } else { (top - home).max(-i64::from(L::MAX)) };
        front.move_to(lanes, window, lower as i32);
        let at = front.at;

        let keep = if keep == Keep::Nothing && self.watches() { Keep::Glimpse } else { keep };
        let window_bytes = window.vectors * size_of::<L::Vector>();
        let mut count = LEG_STEPS.min((last_step + 1 - at.step) as usize);
        let tabulates = scheme.base_table(2 * self.tilt() as i32, false).is_none();
        if (keep != Keep::Nothing || tabulates) && 2 * count * window_bytes > LEG_RECORD_BYTES {
            count =
                (LEG_RECORD_BYTES / 2 / window_bytes).max(if tabulates { 8 } else { 2 }).min(count);
        }
        let drop = self.xdrop.map(
            #[inline(always)]
            |x| self.drop_rule(x, window),
        );
        let (tilt, free, watch) = (self.tilt(), self.job.mode.free(), self.watches());

        let Memory { front, logs, tops, scores, .. } = self.memory;
        let log = &mut logs[self.depth];
        let record_len = Leg::record_len(count, window);
        let cheap =
            self.tracing && window_bytes <= NARROW_BYTES && log.has_room::<L::Vector>(record_len);
        let kept = keep == Keep::Cells || cheap;
        if self.tracing && !kept {
            log.mark(at, front.state::<L>());
        }
        let offset = log.recorded();
        let record = match kept || keep == Keep::Glimpse {
            true => &mut log.records.keep(offset + record_len)[offset..],
            false => &mut [],
        };

        let (row, column) = (at.step + window.first_lane - 1, at.step - window.first_lane - 1);
        let letters = LegLetters {
            query,
            target,
            row,
            column,
            steps: count,
            lanes: window.vectors * L::COUNT,
        };
        let scores = scores.prepare(lanes, scheme, 2 * tilt as i32, letters);

        let steps = Steps {
            outline: Outline {
                rows: self.rows as i64,
                columns: self.columns as i64,
                low: self.band.low,
                high: self.band.high,
                free_top: free.target_start,
                free_left: free.query_start,
            },
            first_step: at.step,
            count,
            first_lane: window.first_lane,
            open: scheme.open,
            extend: scheme.extend,
            start: self.start_score - at.base,
            tilt,
            floor: if self.job.mode == Mode::Local { L::Score::clamped(-at.base) } else { L::MIN },
            drop,
        };
        let run = Run { lanes, steps: &steps, planes: front.planes::<L>(), record, tops };
        // 8-bit lanes serve only X-drop, so their unwatched loops need not be compiled.
        let done = if const { L::BITS > 8 } && !watch {
            run.go::<false>(scores)
        } else {
            run.go::<true>(scores)
        };

        front.at.step += done as i64;
        if drop.is_some() {
            let top = tops[..done].as_flattened().iter().fold(L::MIN, |top, &level| top.max(level));
            front.at.best = at.best.max(i64::from(top) + at.base);
        }
        let leg = Leg { first_step: at.step, steps: done, window, base: at.base, tilt, offset };
        if kept {
            log.legs.push(leg);
        }
        log.end = front.at.step;
        leg
    }

    #[inline(always)]
    fn drop_rule(&self, x: i32, window: Window) -> XDrop {
        let (home, best) = (self.home(), i64::from(self.job.scheme.best));
        let (needed, held) = (self.extent((self.rows, self.columns)), window.band::<L>());
        let guards = [
            u64::from(held.low > needed.low),
            u64::from(held.high < needed.high) << (L::COUNT - 1),
        ];
        // The next change of base must fit in a lane, too.
        let ceiling = i64::from(L::MAX).min(home + i64::from(L::MAX)) - best;
        XDrop { best: home as i32, x, ceiling: ceiling as i32, guards }
    }
}
