//! Scores exactly only the pairs whose significance is in doubt. Sure bounds settle the others, so
//! the hits are those of scoring every pair.

use super::renumbered;
use super::threshold::Threshold;
use crate::frontend::with_room;
use crate::search::Query;
use crate::{Aligner, Batch, Result, Side, interrupt, letters};
use lanealign_kernels::memory::{Grow, guard};
use lanealign_kernels::{Bracketer, Lineup};
use rayon::prelude::*;
use std::borrow::Cow;
use std::ops::RangeInclusive;

/// With fewer letters than this in a lineup, long proteins leave lanes idle.
const FEWEST_LETTERS: usize = 1 << 18;
/// Making a lineup takes twice its memory, and cannot be interrupted.
const MOST_LETTERS: usize = 1 << 22;
const TASKS_A_THREAD: usize = 4;
/// Bounds repay their time only if they leave less than this share of unrelated pairs in doubt.
const MOST_IN_DOUBT: f64 = 0.15;
/// The kernel keeps two vectors for each letter of the query.
const LONGEST_QUERY: usize = 1 << 16;

/// The targets of one part of the database, ready for any query.
pub(super) struct Screen<'a> {
    aligner: &'a Aligner,
    bracketer: Bracketer,
    lineups: Vec<Lineup>,
    targets: &'a [Cow<'a, [u8]>],
    usual_length: u64,
    evalue: f64,
}

impl<'a> Screen<'a> {
    /// `None` if it cannot run, or would help none of the queries.
    pub fn new(
        aligner: &'a Aligner,
        queries: &[Query],
        targets: &'a [Cow<'a, [u8]>],
        evalue: f64,
    ) -> Result<Option<Self>> {
        let Some(bracketer) = Bracketer::new(&aligner.scheme) else { return Ok(None) };
        let letters: usize = targets.iter().map(|target| target.len()).sum();
        let usual_length = (letters / targets.len()).max(1) as u64;
        let screen =
            Self { aligner, bracketer, lineups: Vec::new(), targets, usual_length, evalue };
        if !queries.iter().any(|query| screen.helps(query)) {
            return Ok(None);
        }
        let wanted = match rayon::current_num_threads() {
            1 => 1,
            threads => (TASKS_A_THREAD * threads).div_ceil(queries.len()),
        };
        let count = wanted.min(letters / FEWEST_LETTERS).max(1 + letters / MOST_LETTERS);
        let line_up = |first: usize| {
            interrupt::check();
            let numbered = targets.iter().map(|target| &**target).enumerate();
            let mut share = Vec::new();
            numbered.skip(first).step_by(count).for_each(|target| share.add(target));
            aligner.engine.line_up(&aligner.encoder, &share)
        };
        let lineups: Result<Option<Vec<_>>> =
            (0..count).into_par_iter().map(|first| Ok(guard(|| line_up(first))?)).collect();
        Ok(lineups?.map(|lineups| Self { lineups, ..screen }))
    }

    fn helps(&self, Query { space, letters, .. }: &Query) -> bool {
        let length = self.usual_length;
        let doubtful = space.min_score(self.evalue, length) - self.bracketer.usual_excess();
        letters.len() <= LONGEST_QUERY
            && space.evalue(doubtful, length) < MOST_IN_DOUBT * space.targets_like(length)
    }

    /// The scores in the order of [`Batch::score_all`], except that a pair that is not significant may
    /// have none. Unless `exact`, one that is may have a lower score that is significant too.
    pub fn scores(
        &self,
        batch: &Batch,
        (queries, rows): (&[Query], &[Cow<[u8]>]),
        exact: bool,
    ) -> Result<Vec<Option<i32>>> {
        let width = self.targets.len();
        let mut scores = with_room(rows.len() * width)?;
        scores.resize(rows.len() * width, None);
        let by_query = scores.par_chunks_mut(width).zip(queries).zip(rows).with_max_len(1);
        by_query
            .try_for_each(|((scores, query), row)| {
                let mut threshold = Threshold::new(&query.space, self.evalue);
                let mut doubtful = with_room(width)?;
                for (target, bracket) in self.brackets(query, row)?.into_iter().enumerate() {
                    let mut admits =
                        |score| threshold.admits(score, self.targets[target].len()).is_some();
                    let (least, most) = bracket.into_inner();
                    if !exact && admits(least) {
                        scores[target] = Some(least);
                    } else if most == i32::MAX || admits(most) {
                        doubtful.push(target);
                    }
                }
                let letters: Vec<_> =
                    doubtful.iter().map(|&target| &self.targets[target]).collect();
                let found = batch
                    .score_all(&[row], &letters)
                    .map_err(renumbered(|pair| (query.index, doubtful[pair])))?;
                doubtful.into_iter().zip(found).for_each(|(target, score)| scores[target] = score);
                Ok(())
            })
            .map(|()| scores)
    }

    fn brackets(&self, query: &Query, row: &[u8]) -> Result<Vec<RangeInclusive<i32>>> {
        let mut brackets = with_room(self.targets.len())?;
        brackets.resize(self.targets.len(), 0..=i32::MAX);
        if !self.helps(query) {
            return Ok(brackets);
        }
        let of_lineup = |lineup| {
            interrupt::check();
            let (mut codes, mut found) = (Vec::new(), Vec::new());
            letters::encode(self.aligner.encoder, Side::Query, row, &mut codes)?;
            let mut note = |target, bracket| found.add((target, bracket));
            self.aligner.engine.bracket(&self.bracketer, &codes, lineup, &mut note);
            Ok(found)
        };
        let found: Result<Vec<_>> =
            self.lineups.par_iter().map(|lineup| guard(|| of_lineup(lineup))?).collect();
        found?.into_iter().flatten().for_each(|(target, bracket)| brackets[target] = bracket);
        Ok(brackets)
    }
}
