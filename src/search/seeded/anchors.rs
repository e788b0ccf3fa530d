//! From the seed hits in a tile to the few points that deserve a full extension.

use super::seedable::stretches_of_upper_case;
use super::sieve::{Hits, Sieve};
use super::words::QueryWords;
use super::{QueryStrand, Seeded, Stretch};
use crate::search::Warning;
use crate::search::paths::Point;
use crate::seeds::packed::Packed;
use crate::seeds::shape::Shape;
use crate::seeds::table::Found;
use crate::{Aligner, Alignment, Direction, Hit, Result, interrupt};
use std::cmp::Reverse;
use std::ops::Range;

/// The most candidates of one piece that are tried on one tile, for words of weight 11 or more.
const CANDIDATES: usize = 1 << 15;
/// The letters that the ungapped extensions of one piece on one tile may cover in each direction.
const UNGAPPED_LETTERS: usize = 1 << 24;
/// The letters that a trial with gaps may cover in each direction.
const TRIAL_REACH: usize = 192;

/// A point that probably lies on a significant alignment. Anchors sort by pair, then along the target.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Anchor {
    /// The place in the list of query strands.
    pub strand: usize,
    pub target: usize,
    pub at: Point,
    /// The score without gaps.
    pub score: i32,
}

/// The middle of a seed hit that passed the screen.
#[derive(Clone, Copy)]
struct Candidate {
    piece: usize,
    at: Point,
    /// Without gaps, within the screen's window.
    score: i32,
}

/// One thread's memory for finding anchors.
pub(super) struct AnchorFinder<'a> {
    method: &'a Seeded,
    strands: &'a [QueryStrand<'a>],
    words: &'a QueryWords,
    targets: &'a [&'a [u8]],
    ungapped: Aligner,
    trial: Aligner,
    tile: Packed,
    found: Box<Found>,
    sieve: Box<Sieve>,
    candidates: Vec<Candidate>,
}

impl<'a> AnchorFinder<'a> {
    pub fn new(
        method: &'a Seeded,
        strands: &'a [QueryStrand],
        words: &'a QueryWords,
        targets: &'a [&[u8]],
    ) -> Self {
        let (ungapped, trial) = (method.ungapped.clone(), method.trial.clone());
        let (tile, found, candidates) = (Packed::new(), Box::new(Found::new()), Vec::new());
        Self {
            method,
            strands,
            words,
            targets,
            ungapped,
            trial,
            tile,
            found,
            sieve: Box::new(Sieve::new()),
            candidates,
        }
    }

    pub fn run(&mut self, tiles: &[Stretch]) -> Result<(Vec<Anchor>, Vec<Warning>)> {
        let (mut anchors, mut warnings) = (Vec::new(), Vec::new());
        for tile in tiles {
            interrupt::check();
            for piece in self.collect_candidates(tile) {
                let query = self.query_of(piece);
                warnings.push(Warning::TooManyHits { query, target: tile.sequence });
            }
            let mut candidates = std::mem::take(&mut self.candidates);
            candidates.sort_unstable_by_key(|hit| (hit.piece, hit.at.diagonal(), hit.at.target));
            for of_piece in candidates.chunk_by(|a, b| a.piece == b.piece) {
                let query = self.query_of(of_piece[0].piece);
                self.try_candidates(of_piece, tile.sequence, &mut anchors)
                    .map_err(|error| error.in_search(query, tile.sequence))?;
            }
            self.candidates = candidates;
        }
        Ok((anchors, warnings))
    }

    fn query_of(&self, piece: usize) -> usize {
        self.strands[self.words.pieces[piece].sequence].query.index
    }

    /// Screens every seed hit in the tile, and returns the pieces that had too many candidates.
    fn collect_candidates(&mut self, tile: &Stretch) -> Vec<usize> {
        let Self { method, strands, words, tile: text, found, sieve, candidates, .. } = self;
        let (screen, target) = (&method.screen, self.targets[tile.sequence]);
        text.clear();
        candidates.clear();
        let place = text.push(target, tile.letters.clone());
        // Shorter words hit more often by chance, which is what was asked for.
        let lightest = method.shapes.iter().map(|shape| shape.weight()).fold(11, u32::min);
        let limit = CANDIDATES << (11 - lightest).min(5);
        let (mut crowded, mut next_cull) = (Vec::new(), 4 * limit);
        for (table, starts) in words.tables.iter().flat_map(|table| {
            let starts = word_starts(table.shape(), target, tile, method.mask_lowercase);
            starts.into_iter().map(move |starts| (table, starts))
        }) {
            let (shape, first_position) = (table.shape(), place.start + starts.start);
            let starts = first_position..place.start + starts.end;
            table.scan(text, starts, found, |entries, positions| {
                let hits = Hits { shape, entries, positions, first_position };
                sieve.run(screen, words, text, hits, |glance, indexed, position| {
                    let (piece, in_query) = words.locate(indexed);
                    let strand = &strands[words.pieces[piece].sequence];
                    let (score, sides) =
                        (glance.score(), [(&words.letters, indexed), (&*text, position)]);
                    let [ungapped, one_gap] = strand.screen_scores;
                    if glance.goes_on
                        || score >= one_gap
                        || score >= ungapped && screen.score_across_gaps(glance, sides) >= one_gap
                    {
                        let in_target = tile.letters.start + position - place.start;
                        candidates.push(Candidate {
                            piece,
                            at: Point { query: in_query, target: in_target },
                            score,
                        });
                    }
                });
                if candidates.len() > next_cull {
                    cull(candidates, limit, &mut crowded);
                    next_cull = next_cull.max(2 * candidates.len());
                }
            });
        }
        cull(candidates, limit, &mut crowded);
        crowded
    }

    /// Extends the candidates of one piece, which come diagonal by diagonal.
    fn try_candidates(
        &mut self,
        mut candidates: &[Candidate],
        target: usize,
        anchors: &mut Vec<Anchor>,
    ) -> Result<()> {
        let number = self.words.pieces[candidates[0].piece].sequence;
        let strand = &self.strands[number];
        let letters = (&*strand.letters, self.targets[target]);
        let reach = (UNGAPPED_LETTERS / candidates.len()).clamp(64, super::TILE);
        while let [first, others @ ..] = candidates {
            let segment = extend_nearby(&mut self.ungapped, letters, first.at, reach)?;
            let on_segment = |hit: &&Candidate| {
                hit.at.diagonal() == first.at.diagonal() && hit.at.target < segment.target.end
            };
            let (covered, rest) = others.split_at(others.iter().take_while(on_segment).count());
            candidates = rest;
            // The best neighbourhood is the likeliest to lie on the best path.
            let best = covered.iter().fold(first, |a, b| if b.score > a.score { b } else { a });
            let score = segment.score;
            if score >= strand.trial_score
                || score >= strand.ungapped_score
                    && extend_nearby(&mut self.trial, letters, best.at, TRIAL_REACH)?.score
                        >= strand.trial_score
            {
                anchors.push(Anchor { strand: number, target, at: best.at, score });
            }
        }
        Ok(())
    }
}

/// Where words may start in a tile, counted from its own start.
fn word_starts(shape: Shape, target: &[u8], tile: &Stretch, upper_only: bool) -> Vec<Range<usize>> {
    let letters = &target[tile.letters.start..target.len().min(tile.letters.end + shape.span - 1)];
    let whole = 0..letters.len();
    let parts = if upper_only { stretches_of_upper_case(letters, &whole) } else { vec![whole] };
    parts.into_iter().map(|part| shape.starts(part)).filter(|starts| !starts.is_empty()).collect()
}

/// Scores an extension of at most `reach` letters each way. Only its target range is put in place.
fn extend_nearby(
    aligner: &mut Aligner,
    (query, target): (&[u8], &[u8]),
    from: Point,
    reach: usize,
) -> Result<Alignment> {
    let around = |at: usize, length: usize| at.saturating_sub(reach)..length.min(at + reach);
    let (rows, columns) = (around(from.query, query.len()), around(from.target, target.len()));
    let (hit, offset) =
        (Hit::new(from.query - rows.start, from.target - columns.start, 0), columns.start);
    let mut found =
        aligner.extend_score(&query[rows], &target[columns], hit, Direction::Both)?.alignment;
    found.target = found.target.start + offset..found.target.end + offset;
    Ok(found)
}

/// Keeps the best `limit` candidates of each piece, and adds those that lose any to `crowded`.
fn cull(candidates: &mut Vec<Candidate>, limit: usize, crowded: &mut Vec<usize>) {
    if candidates.len() <= limit {
        return;
    }
    candidates.sort_by_key(|hit| hit.piece);
    let mut kept = Vec::new();
    for of_piece in candidates.chunk_by_mut(|a, b| a.piece == b.piece) {
        if of_piece.len() > limit {
            crowded.push(of_piece[0].piece);
            of_piece.select_nth_unstable_by_key(limit, |hit| (Reverse(hit.score), hit.at));
        }
        kept.extend(of_piece.iter().take(limit));
    }
    *candidates = kept;
}
