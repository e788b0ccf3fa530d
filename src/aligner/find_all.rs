//! Every alignment of one pair that reaches the threshold.

use super::Aligner;
use crate::batch::finder::{Request, Rounds, check_find_all, one_by_one};
use crate::{Alignment, Error, Mode, Result, Strand};

impl Aligner {
    /// Every alignment that reaches [`Options::min_score`](crate::Options#structfield.min_score),
    /// computed as the iterator is read. It ends after an error.
    ///
    /// - In [`Mode::Infix`] they are the query's *sites*, in the target's order: the places where
    ///   ending a little earlier or later scores less. Memory does not grow with their number.
    /// - In [`Mode::Local`] they come best first. Each is the optimal alignment that pairs no two
    ///   letters that an earlier one paired, and scores at least 1.
    ///
    /// Any other mode, a band, or the lack of a threshold is an [`Error::InvalidOptions`]. For many
    /// sequences, both strands or threads, use [`Batch::find_all`](crate::Batch::find_all).
    ///
    /// ```
    /// use lanealign::{Aligner, Alphabet, Mode, Options};
    ///
    /// let mut aligner = Aligner::new(Options::edit(Mode::Infix, Alphabet::Dna).max_edits(1))?;
    /// let mut sites = Vec::new();
    /// for site in aligner.find_all(b"GATTACA", b"CCGATTACACCCGATCACACC")? {
    ///     let site = site?;
    ///     sites.push((site.target, -site.score));
    /// }
    /// assert_eq!(sites, [(2..9, 0), (12..19, 1)]);
    /// # Ok::<(), lanealign::Error>(())
    /// ```
    pub fn find_all<'a>(
        &'a mut self,
        query: &'a [u8],
        target: &'a [u8],
    ) -> Result<impl Iterator<Item = Result<Alignment>> + Send + use<'a>> {
        check_find_all(&self.options, "find_all", |name| name.into())?;
        let (local, sites) = match self.options.mode {
            Mode::Local => (Some(self.further_alignments(query, target)?), None),
            _ => (None, Some(self.sites(query, target)?)),
        };
        let is_empty = |found: &Result<Alignment>| found.as_ref().is_ok_and(|it| it.score == 0);
        let local = local.into_iter().flatten().filter(move |found| !is_empty(found));
        Ok(local.chain(sites.into_iter().flatten()))
    }

    fn sites<'a>(
        &'a mut self,
        query: &[u8],
        target: &[u8],
    ) -> Result<impl Iterator<Item = Result<Alignment>> + use<'a>> {
        let rounds = Rounds::new(self, (&[query], &[target]), Request::on(&[Strand::Plus]));
        let mut rounds = rounds.map_err(|error| match error {
            Error::InSequence { cause, .. } => *cause,
            error => error,
        })?;
        let results = one_by_one(move || rounds.next(std::slice::from_mut(self)));
        Ok(results.map(|found| Ok(found?.alignment)))
    }
}
