//! Seed and extend. The queries are indexed and the targets stream past them:
//!
//! 1. `words`: index both strands of the queries, less what `dust` masks.
//! 2. `sieve`, `screen`: look up a tile of a target, and drop the hits with no support around them.
//! 3. `anchors`: extend the rest without gaps, and the doubtful ones briefly with gaps.
//! 4. `alignments`: for each query strand and target, extend and trace the anchors, best first.
//!
//! Pieces of queries and tiles of targets are cut at fixed positions, and every limit is counted
//! within one query and one target. That keeps a pair's hits independent of all else.

mod alignments;
mod anchors;
mod dust;
mod paths;
mod screen;
mod sieve;
mod words;

use super::{Query, SearchOptions, SearchResults, Searcher, Warning, runs_within};
use crate::seeds::table::Shape;
use crate::stats::Statistics;
use crate::{Aligner, Mode, Result, Strand};
use alignments::Extender;
use anchors::{Anchor, AnchorFinder};
use rayon::prelude::*;
use screen::Screen;
use std::borrow::Cow;
use std::f64::consts::LN_2;
use std::ops::Range;
use words::QueryWords;

/// Query letters in a piece, within which repeated words are counted.
const PIECE: usize = 1 << 20;
/// Query letters indexed at once, over both strands.
const INDEXED_AT_ONCE: usize = 1 << 23;
/// Target letters in a tile, whose hits are held at once.
const TILE: usize = 1 << 16;
/// What a piece or a tile costs beyond its letters.
const OVERHEAD: usize = 64;

/// BLAST's drops and thresholds, in bits, which carry over to any scoring.
const UNGAPPED_DROP: f64 = 20.0;
const TRIAL_DROP: f64 = 30.0;
const GAP_TRIGGER: f64 = 27.0;
/// BLAST drops at 100 bits, row by row. Anti-diagonals prune a little sooner, and need more to cross
/// the same gaps.
const FINAL_DROP: f64 = 110.0;
/// A trial that gets this far is no accident, whatever the E-value asked for.
const CONVINCING: f64 = 50.0;

#[derive(Debug)]
pub(super) struct Seeded {
    shapes: Vec<Shape>,
    screen: Screen,
    /// Models, of which each task takes a clone.
    ungapped: Aligner,
    trial: Aligner,
    last: Aligner,
    gap_trigger: i32,
    convincing: i32,
}

/// One strand of one query.
struct QueryStrand<'a> {
    query: &'a Query<'a>,
    strand: Strand,
    letters: Cow<'a, [u8]>,
    /// The stretches that may seed.
    unmasked: Vec<Range<usize>>,
    /// The scores needed without gaps, across one gap, in the trial with gaps, and to be reported.
    ungapped_score: i32,
    one_gap_score: i32,
    trial_score: i32,
    min_score: i32,
}

/// A stretch of one of a list of sequences.
#[derive(Clone)]
struct Stretch {
    sequence: usize,
    letters: Range<usize>,
}

/// Cuts `0..length` at the multiples of `step`.
fn cut(length: usize, step: usize) -> impl Iterator<Item = Range<usize>> {
    (0..length).step_by(step).map(move |start| start..length.min(start + step))
}

fn stretches(lengths: impl Iterator<Item = usize>, step: usize) -> Vec<Stretch> {
    let of_one =
        |(sequence, length)| cut(length, step).map(move |letters| Stretch { sequence, letters });
    lengths.enumerate().flat_map(of_one).collect()
}

impl Seeded {
    pub fn new(options: &SearchOptions, statistics: &Statistics) -> Result<Self> {
        let Statistics { ungapped, gapped, .. } = statistics;
        let ungapped_drop = (UNGAPPED_DROP * LN_2 / ungapped.lambda).ceil() as u32;
        let extension = options.for_aligner(Mode::Extend);
        let with_drop =
            |bits: f64| Aligner::new(extension.clone().xdrop((bits * LN_2 / gapped.lambda) as u32));
        let score_of = |bits: f64| ((bits * LN_2 + libm::log(ungapped.k)) / ungapped.lambda) as i32;
        Ok(Self {
            shapes: options.seeds.iter().map(Shape::new).collect::<Result<_>>()?,
            screen: Screen::new(&options.scoring, ungapped_drop),
            ungapped: Aligner::new(extension.clone().ungapped(true).xdrop(ungapped_drop))?,
            trial: with_drop(TRIAL_DROP)?,
            last: with_drop(FINAL_DROP)?,
            gap_trigger: score_of(GAP_TRIGGER),
            convincing: score_of(CONVINCING),
        })
    }

    pub fn search(
        &self,
        searcher: &Searcher,
        queries: &[Query],
        targets: &[&[u8]],
    ) -> Result<SearchResults> {
        let options = &searcher.options;
        let size = |stretch: &Stretch| stretch.letters.len() + OVERHEAD;
        let tiles = stretches(targets.iter().map(|target| target.len()), TILE);
        let tasks: Vec<_> = runs_within(&tiles, TILE, size).collect();
        let mut results = SearchResults::default();
        let both_strands = |query: &Query| 2 * (query.letters.len() + OVERHEAD);
        for queries in runs_within(queries, INDEXED_AT_ONCE, both_strands) {
            let strands: Vec<_> =
                queries.par_iter().flat_map_iter(|query| self.strands(options, query)).collect();
            let barren = strands.iter().filter(|strand| !self.can_seed(strand));
            results
                .warnings
                .extend(barren.map(|strand| Warning::NoSeeds { query: strand.query.index }));
            let pieces = stretches(strands.iter().map(|strand| strand.letters.len()), PIECE);
            let mut anchors = Vec::new();
            for pieces in runs_within(&pieces, INDEXED_AT_ONCE, size) {
                let words = QueryWords::new(&self.shapes, &strands, pieces, &mut results.warnings);
                let finder = || AnchorFinder::new(self, &strands, &words, targets);
                let found: Vec<_> =
                    tasks.par_iter().map_init(finder, |finder, tiles| finder.run(tiles)).collect();
                for found in found {
                    let (more_anchors, warnings) = found?;
                    anchors.extend(more_anchors);
                    results.warnings.extend(warnings);
                }
            }
            self.align(searcher, &strands, targets, anchors, &mut results)?;
            // Keeps memory in step with what will be reported.
            if options.top.is_some() {
                results.rank(options.top);
            }
        }
        Ok(results)
    }

    fn strands<'a>(&self, options: &SearchOptions, query: &'a Query<'a>) -> Vec<QueryStrand<'a>> {
        let whole = 0..query.letters.len();
        let unmasked =
            if options.dust { dust::unmasked(query.letters) } else { vec![whole.clone()] };
        let min_score = query.space.min_score(options.evalue, 0);
        // In a small search, a weaker hit is already rare enough to be worth gaps.
        let ungapped_score = self.gap_trigger.min(min_score).min(query.space.min_score(0.05, 0));
        // The last extension drops further than the trial, and may make up a little.
        let trial_score = self.convincing.min(min_score - (min_score - ungapped_score) / 4);
        // Most chance hits barely pass, and gain nothing from a gap. A real one soon shows more.
        let one_gap_score = ungapped_score + (trial_score - ungapped_score) / 7;
        let on = |&strand: &Strand| {
            let mut unmasked: Vec<_> =
                unmasked.iter().map(|part| strand.to_given(part.clone(), whole.end)).collect();
            unmasked.sort_by_key(|part| part.start);
            QueryStrand {
                query,
                strand,
                letters: query.on(strand),
                unmasked,
                ungapped_score,
                one_gap_score,
                trial_score,
                min_score,
            }
        };
        options.strands().iter().map(on).collect()
    }

    fn can_seed(&self, strand: &QueryStrand) -> bool {
        strand.unmasked.iter().any(|part| self.shapes.iter().any(|shape| part.len() >= shape.span))
    }

    fn align(
        &self,
        searcher: &Searcher,
        strands: &[QueryStrand],
        targets: &[&[u8]],
        mut anchors: Vec<Anchor>,
        results: &mut SearchResults,
    ) -> Result<()> {
        anchors.par_sort_unstable();
        let pairs = anchors.par_chunk_by(|a, b| (a.strand, a.target) == (b.strand, b.target));
        let align_pair = |extender: &mut Extender, anchors: &[Anchor]| {
            let (strand, target) = (&strands[anchors[0].strand], anchors[0].target);
            let (alignments, limited) = extender.run(strand, targets[target], anchors)?;
            let hit = |alignment| {
                searcher.hit(strand.query, strand.strand, (target, targets[target]), alignment)
            };
            let warning =
                limited.then_some(Warning::TooManyHits { query: strand.query.index, target });
            Ok(SearchResults {
                hits: alignments.into_iter().map(hit).collect(),
                warnings: Vec::from_iter(warning),
            })
        };
        let found: Vec<Result<_>> =
            pairs.map_init(|| Extender::new(&self.last), align_pair).collect();
        found.into_iter().try_for_each(|found| found.map(|found| results.append(found)))
    }
}
