//! The indexed queries, and their run past some targets.

use super::alignments::Extender;
use super::anchors::{Anchor, AnchorFinder};
use super::seedable::has_word;
use super::words::QueryWords;
use super::{INDEXED_AT_ONCE, OVERHEAD, PIECE, QueryStrand, Seeded, Stretch, TILE, stretches};
use crate::Result;
use crate::search::{Query, SearchResults, Searcher, Warning, runs_within};
use rayon::prelude::*;

/// So many indexes are kept from one part of a database to the next. More would take too much
/// memory, and are built anew for each part.
const KEPT_INDEXES: usize = 2;
const TARGET_LETTERS_TO_REPAY_AN_INDEX: usize = 1 << 25;

pub(in crate::search) struct SeededQueries<'a> {
    method: &'a Seeded,
    strands: Vec<QueryStrand<'a>>,
    indexes: Indexes,
    warnings: Vec<Warning>,
}

enum Indexes {
    Kept(Vec<QueryWords>),
    /// The pieces of each.
    Rebuilt(Vec<Vec<Stretch>>),
}

fn size(stretch: &Stretch) -> usize {
    stretch.letters.len() + OVERHEAD
}

impl<'a> SeededQueries<'a> {
    pub fn new(method: &'a Seeded, searcher: &Searcher, queries: &[Query<'a>]) -> Self {
        let strands: Vec<_> =
            queries.par_iter().flat_map_iter(|&query| method.strands(searcher, query)).collect();
        let can_seed = |on: &QueryStrand| has_word(&method.shapes, &on.letters, &on.unmasked);
        let mut warnings: Vec<_> = strands
            .chunks(searcher.options.strands().len())
            .filter(|strands| !strands.iter().any(can_seed))
            .map(|strands| Warning::NoSeeds { query: strands[0].query.index })
            .collect();
        let pieces = stretches(strands.iter().map(|strand| strand.letters.len()), PIECE);
        let runs: Vec<_> = runs_within(&pieces, INDEXED_AT_ONCE, size).map(<[_]>::to_vec).collect();
        let indexes = if runs.len() <= KEPT_INDEXES {
            let index =
                |run: &Vec<_>| QueryWords::new(&method.shapes, &strands, run, &mut warnings);
            Indexes::Kept(runs.iter().map(index).collect())
        } else {
            Indexes::Rebuilt(runs)
        };
        Self { method, strands, indexes, warnings }
    }

    pub fn letters_to_repay_indexing(&self) -> usize {
        match self.indexes {
            Indexes::Kept(_) => 0,
            Indexes::Rebuilt(_) => TARGET_LETTERS_TO_REPAY_AN_INDEX,
        }
    }

    pub fn search(&self, targets: &[&[u8]]) -> Result<SearchResults> {
        let mut results = SearchResults { hits: Vec::new(), warnings: self.warnings.clone() };
        let tiles = stretches(targets.iter().map(|target| target.len()), TILE);
        let tasks: Vec<_> = runs_within(&tiles, TILE, size).collect();
        let mut anchors = Vec::new();
        let mut scan = |words: &QueryWords, warnings: &mut Vec<Warning>| -> Result<()> {
            let finder = || AnchorFinder::new(self.method, &self.strands, words, targets);
            let found: Vec<_> =
                tasks.par_iter().map_init(finder, |finder, tiles| finder.run(tiles)).collect();
            for found in found {
                let (more_anchors, more_warnings) = found?;
                anchors.extend(more_anchors);
                warnings.extend(more_warnings);
            }
            Ok(())
        };
        let warnings = &mut results.warnings;
        match &self.indexes {
            Indexes::Kept(kept) => kept.iter().try_for_each(|words| scan(words, warnings))?,
            Indexes::Rebuilt(runs) => runs.iter().try_for_each(|run| {
                scan(&QueryWords::new(&self.method.shapes, &self.strands, run, warnings), warnings)
            })?,
        }
        self.align(targets, anchors, &mut results)?;
        Ok(results)
    }

    fn align(
        &self,
        targets: &[&[u8]],
        mut anchors: Vec<Anchor>,
        results: &mut SearchResults,
    ) -> Result<()> {
        anchors.par_sort_unstable();
        let pairs = anchors.par_chunk_by(|a, b| (a.strand, a.target) == (b.strand, b.target));
        let align_pair = |extender: &mut Extender, anchors: &[Anchor]| {
            let (strand, target) = (&self.strands[anchors[0].strand], anchors[0].target);
            let (alignments, limited) = extender
                .run(strand, targets[target], anchors)
                .map_err(|error| error.in_search(strand.query.index, target))?;
            let hit =
                |alignment| strand.query.hit(strand.strand, (target, targets[target]), alignment);
            let warning =
                limited.then_some(Warning::TooManyHits { query: strand.query.index, target });
            Ok(SearchResults {
                hits: alignments.into_iter().map(hit).collect(),
                warnings: Vec::from_iter(warning),
            })
        };
        let found: Vec<Result<_>> =
            pairs.map_init(|| Extender::new(&self.method.last), align_pair).collect();
        found.into_iter().try_for_each(|found| found.map(|found| results.append(found)))
    }
}
