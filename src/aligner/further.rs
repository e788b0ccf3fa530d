//! The local alignments of a pair, best first (Waterman and Eggert 1987).

use super::{Aligner, check_oracle_size, checked_job};
use crate::{Alignment, Result, Side, Span, letters};
use lanealign_kernels::LocalSeries;
use std::iter::FusedIterator;

/// Computes each alignment only when it is asked for. It ends after an error.
pub(crate) struct FurtherAlignments<'a> {
    /// Holds the codes of the two sequences.
    aligner: &'a mut Aligner,
    lengths: (usize, usize),
    min_score: i32,
    series: Option<LocalSeries>,
}

impl Aligner {
    /// What [`align`](Self::align) gives, and then each time the optimal alignment that pairs no two
    /// letters that an earlier one paired, while that scores at least 1 and the minimum score.
    ///
    /// The mode must be local.
    pub(crate) fn further_alignments(
        &mut self,
        query: &[u8],
        target: &[u8],
    ) -> Result<FurtherAlignments<'_>> {
        let lengths = (query.len(), target.len());
        self.guarded(|this| {
            let job = checked_job(&this.options, &this.scheme, query, target)?;
            check_oracle_size(this.engine.backend(), &job, query.len(), target.len())?;
            let coder = (&this.engine, this.encoder);
            letters::encode_at(coder, Side::Query, query, &mut this.query_codes, 0)?;
            letters::encode_at(coder, Side::Target, target, &mut this.target_codes, 0)
        })?;
        let (min_score, series) = (i32::MIN, Some(LocalSeries::default()));
        Ok(FurtherAlignments { aligner: self, lengths, min_score, series })
    }
}

impl FurtherAlignments<'_> {
    /// Asks more of the alignments still to come.
    pub(crate) fn raise_min_score(&mut self, score: i32) {
        self.min_score = self.min_score.max(score);
    }
}

impl Iterator for FurtherAlignments<'_> {
    type Item = Result<Alignment>;

    fn next(&mut self) -> Option<Self::Item> {
        let (series, (m, n)) = (self.series.as_mut()?, self.lengths);
        let step = self.aligner.guarded(|this| {
            let (query, target) = (&this.query_codes[..m], &this.target_codes[..n]);
            let mut job = checked_job(&this.options, &this.scheme, query, target)?;
            job.min_score = job.min_score.max(self.min_score);
            let found = this.engine.next_local(series, &job, query, target, &mut this.path);
            Ok(found.map(|found| Alignment::new(Span::of(found), &this.path, job.band)))
        });
        if !matches!(step, Ok(Some(_))) {
            self.series = None;
        }
        step.transpose()
    }
}

impl FusedIterator for FurtherAlignments<'_> {}
