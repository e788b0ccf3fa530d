//! Scores every query against every target, and traces the pairs worth reporting.

use super::{Query, SearchOptions, SearchResults, Searcher};
use crate::{Batch, Error, Mode, Result};
use rayon::prelude::*;

/// The scores held at once.
const PAIRS_AT_ONCE: usize = 1 << 21;

#[derive(Debug)]
pub(super) struct Exhaustive {
    batch: Batch,
}

/// A pair to report, by the query's row in the table of scores.
struct Chosen {
    row: usize,
    target: usize,
    score: i32,
    evalue: f64,
}

impl Exhaustive {
    pub fn new(options: &SearchOptions) -> Result<Self> {
        Ok(Self { batch: Batch::new(options.for_aligner(Mode::Local))? })
    }

    pub fn search(
        &self,
        searcher: &Searcher,
        queries: &[Query],
        targets: &[&[u8]],
    ) -> Result<SearchResults> {
        let strands = searcher.options.strands();
        let mut results = SearchResults::default();
        if targets.is_empty() {
            return Ok(results);
        }
        for queries in queries.chunks(PAIRS_AT_ONCE.div_ceil(strands.len() * targets.len())) {
            let rows: Vec<_> = queries
                .iter()
                .flat_map(|query| strands.iter().map(|&strand| query.on(strand)))
                .collect();
            let scores = self.batch.score_all(&rows, targets).map_err(cause_alone)?;
            let by_query = queries
                .par_iter()
                .zip(scores.par_chunks(strands.len() * targets.len()))
                .enumerate();
            let chosen: Vec<_> = by_query
                .flat_map_iter(|(place, (query, scores))| {
                    choose(&searcher.options, query, place * strands.len(), scores, targets)
                })
                .collect();
            let pairs: Vec<_> =
                chosen.iter().map(|pair| (&rows[pair.row], targets[pair.target])).collect();
            let alignments = self.batch.align_pairs(&pairs).map_err(cause_alone)?;
            results.hits.extend(chosen.iter().zip(alignments).filter_map(
                |(&Chosen { row, target, .. }, alignment)| {
                    let (query, strand) =
                        (&queries[row / strands.len()], strands[row % strands.len()]);
                    Some(searcher.hit(query, strand, (target, targets[target]), alignment?))
                },
            ));
        }
        Ok(results)
    }
}

/// The significant targets of a query, each on its better strand. `scores` has a row for each strand.
fn choose(
    options: &SearchOptions,
    query: &Query,
    first_row: usize,
    scores: &[Option<i32>],
    targets: &[&[u8]],
) -> Vec<Chosen> {
    let mut chosen = Vec::new();
    for (target, letters) in targets.iter().enumerate() {
        let by_strand = scores[target..].iter().step_by(targets.len()).enumerate();
        // Of equals the last is taken, and ties go to the plus strand.
        if let Some((strand, &Some(score @ 1..))) = by_strand.rev().max_by_key(|&(_, score)| score)
        {
            let evalue = query.space.evalue(score, letters.len() as u64);
            if evalue <= options.evalue {
                chosen.push(Chosen { row: first_row + strand, target, score, evalue });
            }
        }
    }
    if let Some(top) = options.top {
        chosen.sort_by(|a, b| a.evalue.total_cmp(&b.evalue).then(b.score.cmp(&a.score)));
        chosen.truncate(top);
    }
    chosen
}

/// A batch numbers its pairs, which would mean nothing to the caller of a search.
fn cause_alone(error: Error) -> Error {
    match error {
        Error::InPair { cause, .. } => *cause,
        other => other,
    }
}
