//! Scores every query against every target, and traces the pairs worth reporting.

mod protein;
mod screen;
mod seg;
mod threshold;

use super::paths::on_letters;
use super::{Query, SearchOptions, SearchResults, Searcher, Warning};
use crate::stats::Statistics;
use crate::{Aligner, Alignment, Alphabet, Batch, Error, Options, Result};
use protein::Proteins;
use rayon::prelude::*;
use screen::Screen;
use std::borrow::Cow;
use std::collections::{BTreeSet, HashMap};
use threshold::Threshold;

/// The scores held at once.
const PAIRS_AT_ONCE: usize = 1 << 18;

#[derive(Debug)]
pub(super) struct Exhaustive {
    batch: Batch,
    proteins: Option<Proteins>,
}

/// A pair to report, by the query's row in the table of scores.
struct Chosen {
    row: usize,
    target: usize,
    score: i32,
    evalue: f64,
}

/// The alignments of a pair, and whether a limit left some out.
type Traced = (Vec<Alignment>, bool);

impl Exhaustive {
    pub fn new(options: &SearchOptions, local: Options, statistics: &Statistics) -> Result<Self> {
        let proteins = (local.scoring.alphabet() != Alphabet::Dna)
            .then(|| Proteins::new(options, local.clone(), statistics.ungapped))
            .transpose()?;
        Ok(Self { batch: Batch::new(local)?, proteins })
    }

    pub fn search(
        &self,
        searcher: &Searcher,
        queries: &[Query],
        targets: &[&[u8]],
    ) -> Result<SearchResults> {
        let (options, strands) = (&searcher.options, searcher.options.strands());
        let mut results = SearchResults::default();
        let hidden = queries.iter().filter(|query| !searcher.obstacles(query.letters).is_empty());
        results.warnings.extend(hidden.map(|query| Warning::NoSeeds { query: query.index }));
        if targets.is_empty() {
            return Ok(results);
        }
        let columns: Vec<_> = targets.iter().map(|target| visible(options, target)).collect();
        let is_masked = options.mask_lowercase || options.composition && self.proteins.is_some();
        // Only final scores can tell which pairs are the best.
        let top = options.top.filter(|_| !is_masked);
        let screen = match &self.proteins {
            Some(proteins) => Screen::new(&proteins.plain, queries, &columns, options.evalue)?,
            None => None,
        };
        for queries in queries.chunks(PAIRS_AT_ONCE.div_ceil(strands.len() * targets.len())) {
            let given: Vec<_> = queries
                .iter()
                .flat_map(|query| strands.iter().map(|&strand| query.on(strand)))
                .collect();
            let rows: Vec<_> = given.iter().map(|row| visible(options, row)).collect();
            let scores = match &screen {
                Some(screen) => screen.scores(&self.batch, (queries, &rows), top.is_some())?,
                None => self.batch.score_all(&rows, &columns).map_err(renumbered(|pair| {
                    (queries[pair / targets.len() / strands.len()].index, pair % targets.len())
                }))?,
            };
            let by_query = queries
                .par_iter()
                .zip(scores.par_chunks(strands.len() * targets.len()))
                .enumerate();
            let chosen: Vec<_> = by_query
                .flat_map_iter(|(place, (query, scores))| {
                    choose((options.evalue, top), query, place * strands.len(), scores, targets)
                })
                .collect();
            let traced = self.trace(&chosen, queries, &rows, &columns)?;
            for (&Chosen { row, target, .. }, (alignments, limited)) in chosen.iter().zip(traced) {
                let (query, strand) = (&queries[row / strands.len()], strands[row % strands.len()]);
                for alignment in alignments {
                    let mut hit = query.hit(strand, (target, targets[target]), alignment);
                    if is_masked {
                        let letters = (&*given[row], targets[target]);
                        hit.alignment = on_letters(hit.alignment, letters, &searcher.scoring)?;
                    }
                    results.hits.push(hit);
                }
                if limited {
                    results.warnings.push(Warning::TooManyHits { query: query.index, target });
                }
            }
        }
        Ok(results)
    }

    fn trace(
        &self,
        chosen: &[Chosen],
        queries: &[Query],
        rows: &[Cow<[u8]>],
        columns: &[Cow<[u8]>],
    ) -> Result<Vec<Traced>> {
        let strands = rows.len() / queries.len();
        let places = |pair: &Chosen| (queries[pair.row / strands].index, pair.target);
        let Some(proteins) = &self.proteins else {
            let pairs: Vec<_> =
                chosen.iter().map(|pair| (&rows[pair.row], &columns[pair.target])).collect();
            let best =
                self.batch.align_pairs(&pairs).map_err(renumbered(|pair| places(&chosen[pair])))?;
            return Ok(best.into_iter().map(|best| (Vec::from_iter(best), false)).collect());
        };
        let wanted: BTreeSet<_> = chosen.iter().map(|pair| pair.target).collect();
        let masked: HashMap<_, _> = wanted
            .into_par_iter()
            .filter_map(|target| Some((target, proteins.masked(&columns[target])?)))
            .collect();
        let align = |aligner: &mut Aligner, &Chosen { row, target, score, .. }: &Chosen| {
            let masked = masked.get(&target).map(Vec::as_slice);
            proteins
                .align(aligner, (&rows[row], &columns[target]), masked, &queries[row].space, score)
                .map_err(|error| error.in_search(queries[row].index, target))
        };
        chosen
            .par_iter()
            .map_init(|| proteins.plain.clone(), align)
            .collect::<Vec<_>>()
            .into_iter()
            .collect()
    }
}

/// The letters with X for those that are masked.
fn visible<'a>(options: &SearchOptions, letters: &'a [u8]) -> Cow<'a, [u8]> {
    if !options.mask_lowercase {
        return letters.into();
    }
    letters.iter().map(|&letter| if letter.is_ascii_lowercase() { b'X' } else { letter }).collect()
}

/// The significant targets of a query, each on its better strand. `scores` has a row for each strand.
fn choose(
    (largest_evalue, top): (f64, Option<usize>),
    query: &Query,
    first_row: usize,
    scores: &[Option<i32>],
    targets: &[&[u8]],
) -> Vec<Chosen> {
    let mut chosen = Vec::new();
    let mut threshold = Threshold::new(&query.space, largest_evalue);
    for (target, letters) in targets.iter().enumerate() {
        let by_strand = scores[target..].iter().step_by(targets.len()).enumerate();
        // Of equals the last is taken, and ties go to the plus strand.
        if let Some((strand, &Some(score))) = by_strand.rev().max_by_key(|&(_, score)| score)
            && let Some(evalue) = threshold.admits(score, letters.len())
        {
            chosen.push(Chosen { row: first_row + strand, target, score, evalue });
        }
    }
    if let Some(top) = top {
        chosen.sort_by(|a, b| a.evalue.total_cmp(&b.evalue).then(b.score.cmp(&a.score)));
        chosen.truncate(top);
    }
    chosen
}

/// A batch numbers its pairs, which would mean nothing to the caller of a search. `places` turns
/// such a number into those of the query and the target.
fn renumbered(places: impl FnOnce(usize) -> (usize, usize)) -> impl FnOnce(Error) -> Error {
    |error| match error {
        Error::InPair { index, cause } => {
            let (query, target) = places(index);
            cause.in_search(query, target)
        }
        other => other,
    }
}
