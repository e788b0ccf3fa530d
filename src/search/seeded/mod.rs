//! Seed and extend. The queries are indexed and the targets stream past them:
//!
//! 1. `words`: index both strands of the queries, as far as they are `seedable`.
//! 2. `sieve`, `screen`: look up a tile of a target, and drop the hits with no support around them.
//! 3. `anchors`: extend the rest without gaps, and the doubtful ones briefly with gaps.
//! 4. `alignments`: for each query strand and target, extend and trace the anchors, best first.
//!
//! Pieces of queries and tiles of targets are cut at fixed positions, and every limit is counted
//! within one query and one target. That keeps a pair's hits independent of all else.

mod alignments;
mod anchors;
mod dust;
mod queries;
mod screen;
mod seedable;
mod sieve;
mod words;

pub(super) use queries::SeededQueries;
pub(super) use seedable::Masks;

use super::{Query, SearchOptions, Searcher};
use crate::seeds::packed::base_code;
use crate::seeds::shape::Shape;
use crate::stats::Statistics;
use crate::{Aligner, Options, Result, Scoring, Strand};
use screen::Screen;
use std::borrow::Cow;
use std::f64::consts::LN_2;
use std::ops::Range;

/// Query letters in a piece, within which repeated words are counted.
const PIECE: usize = 1 << 20;
/// Query letters indexed at once, over both strands.
pub(super) const INDEXED_AT_ONCE: usize = 1 << 23;
/// Target letters in a tile, whose hits are held at once.
const TILE: usize = 1 << 16;
/// What a piece or a tile costs beyond its letters.
const OVERHEAD: usize = 64;
/// Up to this length, a few IUPAC codes can decide whether a query has a hit.
const SHORT_QUERY: usize = 128;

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
    mask_lowercase: bool,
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
    query: Query<'a>,
    strand: Strand,
    letters: Cow<'a, [u8]>,
    /// The stretches that may seed.
    unmasked: Vec<Range<usize>>,
    /// What the screen asks for without gaps, and across one gap.
    screen_scores: [i32; 2],
    /// The scores needed without gaps, in the trial with gaps, and to be reported.
    ungapped_score: i32,
    trial_score: i32,
    min_score: i32,
}

/// A stretch of one of a list of sequences.
#[derive(Clone)]
struct Stretch {
    sequence: usize,
    letters: Range<usize>,
}

/// What a query adds to an index.
pub(super) fn index_size(query: &[u8]) -> usize {
    2 * (query.len() + OVERHEAD)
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
    pub fn new(
        options: &SearchOptions,
        extension: Options,
        statistics: &Statistics,
    ) -> Result<Self> {
        let Statistics { ungapped, gapped, .. } = statistics;
        let ungapped_drop = (UNGAPPED_DROP * LN_2 / ungapped.lambda).ceil() as u32;
        let with_drop =
            |bits: f64| Aligner::new(extension.clone().xdrop((bits * LN_2 / gapped.lambda) as u32));
        let score_of = |bits: f64| ((bits * LN_2 + libm::log(ungapped.k)) / ungapped.lambda) as i32;
        Ok(Self {
            shapes: options.seeds.iter().map(Shape::new).collect::<Result<_>>()?,
            mask_lowercase: options.mask_lowercase,
            screen: Screen::new(&extension.scoring, ungapped_drop),
            ungapped: Aligner::new(extension.clone().ungapped(true).xdrop(ungapped_drop))?,
            trial: with_drop(TRIAL_DROP)?,
            last: with_drop(FINAL_DROP)?,
            gap_trigger: score_of(GAP_TRIGGER),
            convincing: score_of(CONVINCING),
        })
    }

    fn strands<'a>(&self, searcher: &Searcher, query: Query<'a>) -> Vec<QueryStrand<'a>> {
        let options = &searcher.options;
        let unmasked = Masks::of(options).unmasked(query.letters);
        let min_score = query.space.min_score(options.evalue, 0);
        // In a small search, a weaker hit is already rare enough to be worth gaps.
        let ungapped_score = self.gap_trigger.min(min_score).min(query.space.min_score(0.05, 0));
        // The last extension drops further than the trial, and may make up a little.
        let trial_score = self.convincing.min(min_score - (min_score - ungapped_score) / 4);
        // Most chance hits barely pass, and gain nothing from a gap. A real one soon shows more.
        let one_gap_score = ungapped_score + (trial_score - ungapped_score) / 7;
        let unseen = unseen_by_screen(query.letters, &searcher.scoring);
        let on = |&strand: &Strand| QueryStrand {
            query,
            strand,
            letters: query.on(strand),
            unmasked: seedable::on_strand(&unmasked, strand, query.letters.len()),
            screen_scores: [ungapped_score - unseen, one_gap_score - unseen],
            ungapped_score,
            trial_score,
            min_score,
        };
        options.strands().iter().map(on).collect()
    }
}

/// The screen takes every IUPAC code for a mismatch. This is the most that a short query loses by it.
fn unseen_by_screen(query: &[u8], scoring: &Scoring) -> i32 {
    if query.len() > SHORT_QUERY {
        return 0;
    }
    let best =
        |code: u8| b"ACGT".iter().map(|&base| scoring.score(code, base)).fold(i32::MIN, i32::max);
    let codes = query.iter().filter(|&&letter| base_code(letter).is_none());
    codes.map(|&code| (best(code) - scoring.score(b'A', b'C')).max(0)).sum()
}
