//! Many pairs at once, one in each lane.

mod bracket;
mod layout;
mod lineup;
mod recurrence;

pub use bracket::Bracketer;
pub use lineup::Lineup;

use crate::arena::Arena;
use crate::gaps::model::{GapModel, with_gap_model};
use crate::lanes::{Lanes, MOST_LANES};
use crate::letters::{CODES, translate};
use crate::traceback::{Table, trace};
use crate::{Cell, Found, Job, Mode, Path};
use layout::{positions, side_by_side, stride};
use recurrence::{OneQuery, OwnQueries, PASS, PassScores, Tables, fill, level};

/// The codes of a query and a target.
pub type Pair<'a> = (&'a [u8], &'a [u8]);

#[derive(Default)]
pub struct Memory {
    queries: Arena,
    targets: Arena,
    profile: Arena,
    work: Work,
}

#[derive(Default)]
struct Work {
    left: Arena,
    deletions: Arena,
    lengths: Vec<usize>,
    masks: Arena,
    ends: Arena,
    record: Arena,
}

/// What became of one lane.
#[derive(Clone, Copy)]
pub enum Outcome {
    Done(Option<Found>),
    Saturated,
}

/// What every score is lowered by.
fn tilt(job: &Job) -> i32 {
    if job.mode == Mode::Local { 0 } else { job.scheme.best }
}

/// Whether the kernel can run the job's mode and scores.
pub fn applies(job: &Job) -> bool {
    let (scheme, tilt) = (job.scheme, tilt(job));
    let mode = match job.mode {
        Mode::Global(free) => !free.query_end,
        mode => mode == Mode::Local,
    };
    mode && job.band.is_none()
        && scheme.fits::<i8>()
        && scheme.gaps.dearest_open().max(-scheme.worst) + tilt <= i8::MAX.into()
}

/// The bytes that tracing a group of this size keeps.
pub fn record_bytes<L: Lanes>(m: usize, n: usize) -> usize {
    (m * size_of::<L::Vector>()).saturating_mul(n.next_multiple_of(PASS))
}

/// Aligns up to a vector of pairs that are not empty, in 8 or 16-bit lanes, and reports each lane.
///
/// Unless all have `one_query`, the scheme must have a base table for their letters.
pub fn align<L: Lanes>(
    lanes: L,
    memory: &mut Memory,
    job: &Job,
    (pairs, one_query): (&[Pair], bool),
    mut path: Option<&mut Path>,
    report: &mut dyn FnMut(usize, Outcome, Option<&Path>),
) {
    let group = Group {
        lanes,
        job,
        pairs,
        rows: pairs.iter().map(|pair| pair.0.len()).max().unwrap_or(0),
        passes: pairs.iter().map(|pair| pair.1.len()).max().unwrap_or(0).div_ceil(PASS),
        local: job.mode == Mode::Local,
        tracing: path.is_some(),
    };
    group.compute(memory, one_query);
    let mut ends = [None; MOST_LANES];
    lanes.enable(
        #[inline(always)]
        || group.find_ends(&mut memory.work, &mut ends),
    );
    for (lane, (&(query, target), end)) in pairs.iter().zip(ends).enumerate() {
        let outcome = end.map_or(Outcome::Saturated, |end: Cell| {
            Outcome::Done((end.score >= job.min_score).then(|| {
                let table = LaneTable { group: &group, record: memory.work.record.view(), lane };
                let start = path
                    .as_deref_mut()
                    .map_or((0, 0), |path| trace(lanes, table, job, [query, target], end, path));
                Found { start, end }
            }))
        });
        report(lane, outcome, path.as_deref());
    }
}

struct Group<'a, L> {
    lanes: L,
    job: &'a Job<'a>,
    pairs: &'a [Pair<'a>],
    rows: usize,
    passes: usize,
    local: bool,
    tracing: bool,
}

impl<L: Lanes> Group<'_, L> {
    /// One side of every pair, a position at a time, as `classes` if there are any.
    fn lay_out<'m>(
        &self,
        arena: &'m mut Arena,
        length: usize,
        side: for<'p> fn(&Pair<'p>) -> &'p [u8],
        classes: Option<&[u8; CODES]>,
    ) -> &'m [u8] {
        let mut sequences = [&[][..]; MOST_LANES];
        sequences.iter_mut().zip(self.pairs).for_each(|(sequence, pair)| *sequence = side(pair));
        let out = arena.take(positions(length) * stride(L::COUNT));
        self.lanes.enable(
            #[inline(always)]
            || {
                side_by_side(&sequences[..self.pairs.len()], stride(L::COUNT), out);
                if let Some(classes) = classes {
                    translate(self.lanes, classes, out);
                }
            },
        );
        out
    }

    fn compute(&self, Memory { queries, targets, profile, work }: &mut Memory, one_query: bool) {
        let (scheme, tilt, columns) = (self.job.scheme, tilt(self.job), self.passes * PASS);
        if one_query {
            let query = self.pairs[0].0;
            let letters = query.iter().fold(0, |set, &code| set | 1 << (code % CODES as u8));
            let table = scheme.table.map(|row| row.map(|score| (score - tilt) as i8));
            let profile = profile
                .take(CODES * PASS)
                .as_chunks_mut()
                .0
                .try_into()
                .expect("a row for each code");
            let targets = self.lay_out(targets, columns, |pair| pair.1, None);
            self.run(OneQuery { query, letters, table: &table, profile }, targets, work);
        } else {
            let table = scheme.base_table(-tilt, true).expect("the caller checked the scheme");
            let [query_classes, target_classes] = scheme.classes();
            let queries = self.lay_out(queries, self.rows, |pair| pair.0, Some(query_classes));
            let targets = self.lay_out(targets, columns, |pair| pair.1, Some(target_classes));
            self.run(OwnQueries { queries, table }, targets, work);
        }
    }

    fn run(&self, scores: impl PassScores<L>, targets: &[u8], work: &mut Work) {
        let (lanes, job) = (self.lanes, self.job);
        let length = |lane: usize| self.pairs.get(lane).map_or(0, |pair| pair.0.len());
        work.lengths.clear();
        work.lengths.extend(
            self.pairs.iter().map(|pair| if self.local { self.rows } else { pair.0.len() }),
        );
        work.lengths.sort_unstable();
        work.lengths.dedup();
        let masks = work.masks.take(work.lengths.len());
        for (mask, &wanted) in masks.iter_mut().zip(&work.lengths) {
            *mask = lanes.build(|lane| if length(lane) == wanted { L::MAX } else { L::MIN });
        }
        let recorded = if self.tracing { self.passes * self.rows } else { 0 };
        let tables = Tables {
            left: work.left.take(self.rows),
            deletions: work.deletions.take(self.rows * job.scheme.gaps.piece_count()),
            lengths: &work.lengths,
            masks,
            ends: work.ends.take(PASS * self.passes).as_chunks_mut().0,
            record: work.record.take(PASS * recorded).as_chunks_mut().0,
        };
        with_gap_model!(job.scheme.gaps, G => {
            // Outside local mode insertions pay for their rows, so symmetry is of no use there.
            type Asymmetric = <G as GapModel>::Asymmetric;
            let fill = match (self.local, self.tracing) {
                (true, true) => fill::<L, G, _, true, true>,
                (true, false) => fill::<L, G, _, true, false>,
                (false, true) => fill::<L, Asymmetric, _, false, true>,
                (false, false) => fill::<L, Asymmetric, _, false, false>,
            };
            fill(lanes, job, scores, targets, tables)
        })
    }

    /// The end of each lane's alignment, or `None` where the lane saturated.
    #[inline(always)]
    fn find_ends(&self, work: &mut Work, found: &mut [Option<Cell>]) {
        let (lanes, job) = (self.lanes, self.job);
        let ends = work.ends.keep::<L::Vector>(PASS * self.passes);
        let free_end = job.mode.free().target_end;
        if free_end {
            // As running maxima, each lane can be read at its own length and searched by halving.
            for j in 1..ends.len() {
                ends[j] = lanes.max(ends[j], ends[j - 1]);
            }
        }
        for (lane, (&(query, target), found)) in self.pairs.iter().zip(found).enumerate() {
            let (m, n) = (query.len(), target.len());
            let top = L::lane(&ends[n - 1], lane);
            if top == if self.local { L::MAX } else { L::MIN } {
                continue;
            }
            let score = (i64::from(top) - level::<L>(job, self.local, m, 0)) as i32;
            let mut end = Cell::new(score, m, n);
            if free_end && self.tracing {
                end.target = 1 + ends[..n].partition_point(|best| L::lane(best, lane) < top);
            }
            if self.local && self.tracing && score > 0 {
                end = self.first_in_pass(work.record.view(), (end.target - 1) / PASS, lane, end);
            } else if free_end && job.border(m, 0) >= score.into() {
                end = Cell::new(job.border(m, 0) as i32, if self.local { 0 } else { m }, 0);
            }
            *found = Some(end);
        }
    }

    /// The first cell of a pass that has the local score of `end`.
    #[inline(always)]
    fn first_in_pass(&self, record: &[L::Vector], pass: usize, lane: usize, end: Cell) -> Cell {
        let rows = &record.as_chunks::<PASS>().0[pass * self.rows..][..end.query];
        let in_column = |column: usize| {
            let row = rows
                .iter()
                .position(|cells| L::lane(&cells[column], lane) - L::MIN == end.score)?;
            Some(Cell::new(end.score, row + 1, pass * PASS + column + 1))
        };
        (0..PASS).find_map(in_column).expect("the pass reached this score")
    }
}

struct LaneTable<'a, L: Lanes> {
    group: &'a Group<'a, L>,
    record: &'a [L::Score],
    lane: usize,
}

impl<L: Lanes> Table for LaneTable<'_, L> {
    #[inline(always)]
    fn reads_anywhere(&self) -> bool {
        true
    }

    #[inline(always)]
    fn reaches(&mut self, _: Cell, i: usize, j: usize, score: i64) -> bool {
        let Group { job, rows, local, .. } = *self.group;
        if i == 0 || j == 0 {
            return job.border(i, j) >= score;
        }
        let cell = ((j - 1) / PASS * rows + i - 1) * PASS + (j - 1) % PASS;
        i64::from(self.record[cell * L::COUNT + self.lane].into())
            >= level::<L>(job, local, i, score)
    }
}
