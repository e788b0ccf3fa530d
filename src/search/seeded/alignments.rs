//! Turns the anchors of one query strand on one target into alignments that share no aligned pair.

use super::QueryStrand;
use super::anchors::Anchor;
use crate::search::paths::{Block, Point, better_anchor, blocks};
use crate::{Aligner, Alignment, Direction, Hit, Reach, Result, Stop, interrupt};
use rayon::prelude::*;
use std::cmp::Reverse;
use std::collections::{BTreeMap, HashMap};
use std::ops::Range;

/// In a tandem repeat alignments nest without end. An anchor is given up once those around it add
/// up to this many letters, each counting for at most a quarter of it.
const NESTED_LETTERS: usize = 1 << 21;
/// A pair may align this many letters, plus [`DEPTH`] times its own length.
const LETTERS: usize = 1 << 23;
const DEPTH: usize = 8;
/// An anchor inside an alignment, and fewer diagonals than this from its path and from one of its
/// ends, would only repeat it at a shift.
const ECHO: usize = 20;
/// What an extension costs beyond its alignment, in letters.
const OVERHEAD: usize = 128;
/// The first reach of an extension that may run into another alignment.
const WARY_REACH: usize = 256;
/// The anchors among which work for other threads is looked for.
const LOOKAHEAD: usize = 512;
/// An anchor that scores less is done sooner than a thread wakes.
const SCORE_WORTH_THREADS: i32 = 256;

/// One thread's aligners: its own, then those that it lends to other threads.
pub(super) struct Extender {
    aligners: Vec<Aligner>,
}

impl Extender {
    pub fn new(model: &Aligner) -> Self {
        Self { aligners: vec![model.clone()] }
    }

    /// The significant alignments, and whether a limit left anchors unextended.
    pub fn run(
        &mut self,
        strand: &QueryStrand,
        target: &[u8],
        anchors: &[Anchor],
    ) -> Result<(Vec<Alignment>, bool)> {
        let mut pair = Pair {
            query: &strand.letters,
            target,
            anchors,
            nesting: vec![Some(0); anchors.len()],
            taken: BTreeMap::new(),
            found: Vec::new(),
        };
        let mut order: Vec<_> = (0..anchors.len()).collect();
        order.sort_by_key(|&anchor| Reverse(anchors[anchor].score));
        let mut allowance = LETTERS + DEPTH * (pair.query.len() + target.len());
        let mut limited = false;
        let mut ready: HashMap<usize, Attempt> = HashMap::new();
        for (turn, &anchor) in order.iter().enumerate() {
            interrupt::check();
            let mut early = ready.remove(&anchor);
            // An extension that moved to a better anchor may leave this one for a second turn.
            while let Some(nesting) = pair.nesting[anchor] {
                if nesting >= NESTED_LETTERS || allowance == 0 {
                    limited = true;
                    break;
                }
                let attempt = match early.take().filter(|attempt| attempt.still_holds(&pair.found))
                {
                    Some(attempt) => attempt,
                    None => self.extend_ahead(&pair, &order[turn..], &mut ready),
                };
                allowance = allowance.saturating_sub(attempt.explored.target.len() + OVERHEAD);
                if !(pair.settle(attempt.outcome?, strand.min_score) && attempt.moved) {
                    break;
                }
            }
        }
        Ok((pair.found, limited))
    }

    /// Extends the first of `waiting`. Other threads meanwhile extend later anchors into `ready`;
    /// such a result is used only if its turn would have given the same, so threads change nothing.
    fn extend_ahead(
        &mut self,
        pair: &Pair,
        waiting: &[usize],
        ready: &mut HashMap<usize, Attempt>,
    ) -> Attempt {
        let (first, threads) = (waiting[0], rayon::current_num_threads());
        if threads == 1 || pair.anchors[first].score < SCORE_WORTH_THREADS {
            return pair.extend(&mut self.aligners[0], first);
        }
        let mut wave = vec![first];
        for &anchor in waiting.iter().take(LOOKAHEAD) {
            let open = pair.nesting[anchor].is_some_and(|nesting| nesting < NESTED_LETTERS);
            let apart =
                |&other: &usize| !likely_joined(pair.anchors[anchor].at, pair.anchors[other].at);
            if open && wave.len() < 2 * threads && wave.iter().chain(ready.keys()).all(apart) {
                wave.push(anchor);
            }
        }
        while self.aligners.len() < wave.len() {
            self.aligners.push(self.aligners[0].clone());
        }
        let jobs = self.aligners.par_iter_mut().zip(&wave);
        let mut attempts: Vec<_> =
            jobs.map(|(aligner, &anchor)| pair.extend(aligner, anchor)).collect();
        ready.extend(wave[1..].iter().copied().zip(attempts.drain(1..)));
        attempts.remove(0)
    }
}

fn likely_joined(a: Point, b: Point) -> bool {
    a.diagonal().abs_diff(b.diagonal()) < 300 && a.target.abs_diff(b.target) < 50_000
}

/// A part of the table.
#[derive(Clone)]
struct Area {
    query: Range<usize>,
    target: Range<usize>,
}

/// An extension that is not yet part of the result.
struct Attempt {
    outcome: Result<Alignment>,
    /// Whether it comes from another point than the anchor.
    moved: bool,
    /// Holds every path that was tried on the way.
    explored: Area,
    /// The number of alignments that it knew of.
    known: usize,
}

impl Attempt {
    fn still_holds(&self, found: &[Alignment]) -> bool {
        let apart = |a: &Range<usize>, b: &Range<usize>| a.end < b.start || b.end < a.start;
        let Area { query, target } = &self.explored;
        found[self.known..].iter().all(|new| apart(&new.query, query) || apart(&new.target, target))
    }
}

struct Pair<'a> {
    query: &'a [u8],
    target: &'a [u8],
    /// In order along the target.
    anchors: &'a [Anchor],
    /// For each anchor, the letters of the alignments around it, or `None` if one accounts for it.
    nesting: Vec<Option<usize>>,
    /// The blocks of `found`: from diagonal and start in the target, to the end.
    taken: BTreeMap<(isize, usize), usize>,
    found: Vec<Alignment>,
}

impl Pair<'_> {
    fn extend(&self, aligner: &mut Aligner, anchor: usize) -> Attempt {
        let (at, is_nested) = (self.anchors[anchor].at, self.nesting[anchor] != Some(0));
        let mut explored = Area { query: at.query..at.query, target: at.target..at.target };
        let mut moved = false;
        let outcome = self.extend_from(aligner, at, is_nested, &mut explored).and_then(|first| {
            let Some(better) = better_anchor(&first, &aligner.options().scoring) else {
                return Ok(first);
            };
            let second = self.extend_from(aligner, better, is_nested, &mut explored)?;
            moved = second.score > first.score;
            Ok(if moved { second } else { first })
        });
        Attempt { outcome, moved, explored, known: self.found.len() }
    }

    /// Extends as far as it can without joining an alignment already found.
    fn extend_from(
        &self,
        aligner: &mut Aligner,
        at: Point,
        is_nested: bool,
        explored: &mut Area,
    ) -> Result<Alignment> {
        let (fenced, joined) = self.extend_fenced(aligner, at, is_nested, explored)?;
        let Some(shift) = joined.filter(|&shift| shift >= ECHO) else { return Ok(fenced) };
        // A tandem repeat goes on beside the fence, where only a band keeps it from crossing over.
        aligner.options.band = u32::try_from(shift - 1).ok();
        let beside = self.extend_fenced(aligner, at, is_nested, explored);
        aligner.options.band = None;
        let (beside, _) = beside?;
        Ok(if beside.score > fenced.score {
            Alignment { touched_band_edge: false, ..beside }
        } else {
            fenced
        })
    }

    /// Stops before the first pairs that are taken. Also returns how many diagonals away the nearest lay.
    fn extend_fenced(
        &self,
        aligner: &mut Aligner,
        at: Point,
        is_nested: bool,
        explored: &mut Area,
    ) -> Result<(Alignment, Option<usize>)> {
        let mut nearest = None;
        let mut free = Area { query: 0..self.query.len(), target: 0..self.target.len() };
        // Beside a long alignment, an extension that joined it would follow it to its end.
        let mut reach = if is_nested { WARY_REACH } else { usize::MAX };
        loop {
            let near = |at: usize, free: &Range<usize>| {
                free.start.max(at.saturating_sub(reach))..free.end.min(at.saturating_add(reach))
            };
            let (rows, columns) = (near(at.query, &free.query), near(at.target, &free.target));
            let hit = Hit::new(at.query - rows.start, at.target - columns.start, 0);
            let found = aligner.extend(
                &self.query[rows.clone()],
                &self.target[columns.clone()],
                hit,
                Direction::Both,
            )?;
            let mut alignment = found.alignment;
            for (range, offset, explored) in [
                (&mut alignment.query, rows.start, &mut explored.query),
                (&mut alignment.target, columns.start, &mut explored.target),
            ] {
                *range = range.start + offset..range.end + offset;
                *explored = explored.start.min(range.start)..explored.end.max(range.end);
            }
            let cramped = (rows.start > free.query.start || columns.start > free.target.start)
                && hit_edge(found.left)
                || (rows.end < free.query.end || columns.end < free.target.end)
                    && hit_edge(found.right);
            if let Some(shift) = self.fence_off(&alignment, at, &mut free) {
                nearest = Some(shift.min(nearest.unwrap_or(shift)));
                continue;
            }
            if !cramped {
                return Ok((alignment, nearest));
            }
            reach *= 8;
        }
    }

    /// Shrinks `free` around the anchor to leave out the pairs of `alignment` that are taken.
    /// If there are any, returns how many diagonals from the anchor the nearest lies.
    fn fence_off(&self, alignment: &Alignment, anchor: Point, free: &mut Area) -> Option<usize> {
        let mut nearest = None;
        for Block { diagonal, target } in blocks(alignment) {
            let earlier = self.taken.range((diagonal, 0)..(diagonal, target.end)).rev();
            for (&(_, start), &end) in earlier.take_while(|&(_, &end)| end > target.start) {
                let (start, end) = (start.max(target.start), end.min(target.end));
                let row = |column: usize| column.saturating_add_signed(diagonal);
                if start < anchor.target || row(start) < anchor.query {
                    free.target.start = free.target.start.max(end.min(anchor.target));
                    free.query.start = free.query.start.max(row(end).min(anchor.query));
                } else {
                    free.target.end = free.target.end.min(start);
                    free.query.end = free.query.end.min(row(start));
                }
                let shift = diagonal.abs_diff(anchor.diagonal());
                nearest = Some(shift.min(nearest.unwrap_or(shift)));
            }
        }
        nearest
    }

    /// Strikes off the anchors that `alignment` accounts for. Keeps it if it is significant, and says so.
    fn settle(&mut self, alignment: Alignment, min_score: i32) -> bool {
        let blocks = blocks(&alignment);
        let significant = alignment.score >= min_score;
        let weight = if significant { alignment.target.len().min(NESTED_LETTERS / 4) } else { 0 };
        let ends = [blocks.first(), blocks.last()];
        let first =
            self.anchors.partition_point(|anchor| anchor.at.target < alignment.target.start);
        let beside = self.anchors[first..]
            .iter()
            .take_while(|anchor| anchor.at.target < alignment.target.end);
        for (anchor, nesting) in beside.zip(&mut self.nesting[first..]) {
            if nesting.is_some() && alignment.query.contains(&anchor.at.query) {
                let block = blocks
                    .get(blocks.partition_point(|block| block.target.end <= anchor.at.target));
                let own = anchor.at.diagonal();
                let within = |block: Option<&Block>, apart| {
                    block.is_some_and(|block| block.diagonal.abs_diff(own) < apart)
                };
                let is_echo =
                    significant && within(block, ECHO) && ends.iter().any(|&end| within(end, ECHO));
                let on_path = within(block, 1) || is_echo;
                *nesting = nesting.filter(|_| !on_path).map(|letters| letters + weight);
            }
        }
        if significant {
            self.taken.extend(
                blocks.iter().map(|block| ((block.diagonal, block.target.start), block.target.end)),
            );
            self.found.push(alignment);
        }
        significant
    }
}

/// Whether an extension was still alive at the end of the letters that it was given.
fn hit_edge(reach: Option<Reach>) -> bool {
    reach.is_some_and(|reach| {
        reach.stop == Stop::End || reach.query_end.is_some() || reach.target_end.is_some()
    })
}
