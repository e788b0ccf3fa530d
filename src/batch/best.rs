//! The better strand of each pair and the best targets of each query. Only those are traced.

use super::worker::Answer;
use super::{Batch, Item, Occurrence, slices};
use crate::frontend::{gather, is_edit_distance, push, with_room};
use crate::{Alignment, Error, Result, Side, Strand, letters};
use std::cmp::Reverse;
use std::ops::Range;

/// Queries are taken in groups of about this many pairs, so that the scores which are dropped never
/// fill the memory.
const GROUP_PAIRS: usize = 1 << 20;

/// Which pairs [`Batch::align_best`] and [`Batch::score_best`] try, and which they keep.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Selection {
    strands: &'static [Strand],
    paired: bool,
    top: Option<usize>,
}

impl Selection {
    /// Every query against every target, on whichever of `strands` scores more; plus on a tie.
    pub fn on(strands: &[Strand]) -> Self {
        Self { strands: Strand::distinct(strands), paired: false, top: None }
    }

    /// Whether each query meets only the target in the same place.
    #[must_use]
    pub fn paired(self, paired: bool) -> Self {
        Self { paired, ..self }
    }

    /// Keeps only the `count` best targets of each query, best first and equal ones in input order.
    #[must_use]
    pub fn top(self, count: impl Into<Option<usize>>) -> Self {
        Self { top: count.into(), ..self }
    }
}

/// A pair that [`Batch::score_best`] kept.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct BestScore {
    /// The query's place in its list.
    pub query: usize,
    /// The target's place in its list.
    pub target: usize,
    /// The strand of the query.
    pub strand: Strand,
    /// The score.
    pub score: i32,
}

impl Batch {
    /// The scores of the pairs that `selection` keeps, in the order of their queries and then,
    /// without a [`top`](Selection::top), of their targets. A pair with no alignment is left out.
    ///
    /// An [`Error::InPair`] counts as [`score_all`](Self::score_all) does, or if the lists are
    /// paired as [`score_pairs`](Self::score_pairs) does.
    pub fn score_best<Q: AsRef<[u8]>, T: AsRef<[u8]>>(
        &self,
        queries: &[Q],
        targets: &[T],
        selection: Selection,
    ) -> Result<Vec<BestScore>> {
        self.by_groups(&slices(queries)?, &slices(targets)?, selection, |group| group.scores())
    }

    /// The alignments of the pairs that [`score_best`](Self::score_best) gives.
    ///
    /// ```
    /// use lanealign::{Batch, Options, Selection, Strand};
    ///
    /// let batch = Batch::new(Options::default())?;
    /// let selection = Selection::on(&[Strand::Plus, Strand::Minus]).top(1);
    /// let best = batch.align_best(&["GATTACA"], &["GATTCC", "CCTGTAATCC"], selection)?;
    /// assert_eq!((best[0].target, best[0].strand), (1, Strand::Minus));
    /// # Ok::<(), lanealign::Error>(())
    /// ```
    pub fn align_best<Q: AsRef<[u8]>, T: AsRef<[u8]>>(
        &self,
        queries: &[Q],
        targets: &[T],
        selection: Selection,
    ) -> Result<Vec<Occurrence>> {
        self.by_groups(&slices(queries)?, &slices(targets)?, selection, |group| group.alignments())
    }

    fn by_groups<R>(
        &self,
        queries: &[&[u8]],
        targets: &[&[u8]],
        selection: Selection,
        run: impl Fn(&Group) -> Result<Vec<R>>,
    ) -> Result<Vec<R>> {
        let (options, m, n) = (self.options(), queries.len(), targets.len());
        Strand::check_all(selection.strands, options.scoring.alphabet())?;
        if selection.paired && m != n {
            let cause = format!("{m} queries cannot pair up with {n} targets");
            return Err(Error::InvalidOptions { cause });
        }
        let width = if selection.paired { 1 } else { n };
        let (mut all, step) = (Vec::new(), GROUP_PAIRS.div_ceil(width.max(1)));
        for first in (0..m).step_by(step) {
            let places = first..m.min(first + step);
            let mut reversed = Vec::new();
            if selection.strands.contains(&Strand::Minus) {
                for query in &queries[places.clone()] {
                    push(&mut reversed, letters::other_strand(query, options.encoded)?)?;
                }
            }
            let group = Group { batch: self, selection, queries, targets, places, reversed, width };
            match run(&group)? {
                found if all.is_empty() => all = found,
                found => found.into_iter().try_for_each(|found| push(&mut all, found))?,
            }
        }
        Ok(all)
    }
}

/// The queries at `places`, each with `width` targets.
struct Group<'a> {
    batch: &'a Batch,
    selection: Selection,
    queries: &'a [&'a [u8]],
    targets: &'a [&'a [u8]],
    places: Range<usize>,
    reversed: Vec<Vec<u8>>,
    width: usize,
}

impl Group<'_> {
    fn scores(&self) -> Result<Vec<BestScore>> {
        let Some((&first, others)) = self.selection.strands.split_first() else {
            return Ok(Vec::new());
        };
        let scores = self.run_every_pair::<i32>(first)?;
        let minus = if others.is_empty() { Vec::new() } else { self.run_every_pair(others[0])? };
        let mut kept = with_room(scores.len())?;
        kept.extend(self.pairs().zip(scores).enumerate().filter_map(|(at, (pair, score))| {
            let (strand, score) = match minus.get(at) {
                Some(&other) if other > score => (Strand::Minus, other),
                _ => (first, score),
            };
            Some(BestScore { query: pair.0, target: pair.1, strand, score: score? })
        }));
        let Some(top) = self.selection.top else { return Ok(kept) };
        let mut chosen = with_room(kept.len().min(top.saturating_mul(self.places.len())))?;
        for of_query in kept.chunk_by_mut(|left, right| left.query == right.query) {
            let rank = |pair: &BestScore| (Reverse(pair.score), pair.target);
            let best = match top < of_query.len() {
                true => of_query.select_nth_unstable_by_key(top, rank).0,
                false => of_query,
            };
            best.sort_unstable_by_key(rank);
            chosen.extend_from_slice(best);
        }
        Ok(chosen)
    }

    fn alignments(&self) -> Result<Vec<Occurrence>> {
        let options = self.batch.options();
        // A limit on edits saves as much work with a path as without.
        let drops_pairs = self.selection.top.is_some_and(|top| top == 0 || self.width > 1)
            || (options.min_score.is_some() && !is_edit_distance(&options.scoring));
        if let (&[strand], false) = (self.selection.strands, drops_pairs) {
            let picks = self.pairs().map(|(query, target)| (query, target, strand));
            return occurrences(picks, self.run_every_pair(strand)?);
        }
        let kept = self.scores()?;
        let picks = kept.iter().map(|pair| (pair.query, pair.target, pair.strand));
        let traced = self.batch.run(kept.len(), &|index| {
            let BestScore { query, target, strand, .. } = kept[index];
            Item { index, query: self.query(query, strand), target: self.targets[target] }
        });
        let blame = |at: usize| (kept[at].query, kept[at].target, kept[at].strand);
        occurrences(picks, traced.map_err(|error| self.refusal(error, blame))?)
    }

    /// The query and the target of each pair, in order.
    fn pairs(&self) -> impl Iterator<Item = (usize, usize)> {
        self.places.clone().flat_map(move |query| {
            let first = if self.selection.paired { query } else { 0 };
            (first..first + self.width).map(move |target| (query, target))
        })
    }

    fn query(&self, place: usize, strand: Strand) -> &[u8] {
        match strand {
            Strand::Plus => self.queries[place],
            Strand::Minus => &self.reversed[place - self.places.start],
        }
    }

    fn run_every_pair<R: Answer>(&self, strand: Strand) -> Result<Vec<Option<R>>> {
        let queries = gather(self.places.clone().map(|place| self.query(place, strand)))?;
        let answers = match self.selection.paired {
            true => self.batch.run(queries.len(), &|index| {
                let target = self.targets[self.places.start + index];
                Item { index, query: queries[index], target }
            }),
            false => self.batch.run_all(&queries, self.targets),
        };
        let blame = |at: usize| (self.places.start + at / self.width, at % self.width, strand);
        answers.map_err(|error| self.refusal(error, blame))
    }

    /// Makes an error count pairs and letters as the caller gave them.
    fn refusal(&self, error: Error, blame: impl Fn(usize) -> (usize, usize, Strand)) -> Error {
        let Error::InPair { index, mut cause } = error else { return error };
        let (query, target, strand) = blame(index);
        if let Error::InvalidLetter { side: Side::Query, position, .. } = &mut *cause {
            *position = strand.to_given(*position..*position + 1, self.queries[query].len()).start;
        }
        let index = if self.selection.paired { query } else { query * self.width + target };
        Error::InPair { index, cause }
    }
}

fn occurrences(
    picks: impl Iterator<Item = (usize, usize, Strand)>,
    found: Vec<Option<Alignment>>,
) -> Result<Vec<Occurrence>> {
    let mut all = with_room(found.iter().flatten().count())?;
    all.extend(picks.zip(found).filter_map(|((query, target, strand), alignment)| {
        Some(Occurrence { query, target, strand, alignment: alignment? })
    }));
    Ok(all)
}
