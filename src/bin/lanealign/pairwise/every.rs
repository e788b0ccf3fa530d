//! `--all`: writes rows as the library finds them, since a query may have millions.

use lanealign::frontend::{Finder, gather, push};
use lanealign::io::{Format, Row};
use lanealign::{Mode, Occurrence};

use super::engine::keep_best;
use super::{Engine, Job, Slice, Slices};
use crate::files::{Load, Output};
use crate::messages::{Progress, Result};

/// A query with more rows than this is written in parts.
const MOST_HELD: usize = 4096;

pub fn run(engine: &Engine, slices: Slices, mut output: Output, format: Format) -> Result<()> {
    let (job, progress) = (&engine.job, Progress::start());
    for (index, slice) in slices.enumerate() {
        let slice = slice?;
        let load = &*slice.load;
        if job.paired || index == 0 {
            output.declare_targets(&load.targets, job.paired)?;
        }
        if load.targets.is_empty() {
            continue;
        }
        let mut finder = engine.finder(&slice)?;
        let has_primary = matches!(format, Format::Sam | Format::Paf);
        let (output, held) = (&mut output, Vec::new());
        let mut rows = Rows { job, load, output, has_primary, query: 0, held, in_parts: false };
        loop {
            let results = finder.next_results()?;
            let Some(latest) = results.last().map(|found| found.query) else { break };
            results.into_iter().try_for_each(|found| rows.add(found, &finder))?;
            rows.output.flush()?;
            progress.set(Slice { load: slice.load.clone(), queries: 0..latest }.progress());
        }
        rows.go_to(load.queries.len())?;
        rows.output.flush()?;
        progress.set(slice.progress());
    }
    drop(progress);
    output.finish()
}

/// The rows of a load on their way out.
struct Rows<'a> {
    job: &'a Job,
    load: &'a Load,
    output: &'a mut Output,
    /// Whether the format marks the best row of a query.
    has_primary: bool,
    /// The first query that is not finished, its unwritten rows, and whether it has had others.
    query: usize,
    held: Vec<Occurrence>,
    in_parts: bool,
}

impl Rows<'_> {
    fn add(&mut self, found: Occurrence, finder: &Finder) -> Result<()> {
        self.go_to(found.query)?;
        push(&mut self.held, found)?;
        match self.job.top.map(usize::from) {
            _ if self.held.len() < MOST_HELD => {}
            Some(top) if self.held.len() / 2 >= top => keep_best(&mut self.held, top),
            Some(_) => {}
            // Which local alignments are supplementary depends on all of them.
            None if self.has_primary && self.job.options.mode == Mode::Local => {}
            None => {
                if !self.in_parts {
                    let best = if self.has_primary { self.best_score(finder)? } else { None };
                    self.output.start_query(self.load.queries.get(self.query), best)?;
                    self.in_parts = true;
                }
                self.write()?;
            }
        }
        Ok(())
    }

    /// Looks ahead for the score of the query's primary row. A site that ends in column 0 covers
    /// no target letter, and so has no record.
    fn best_score(&self, finder: &Finder) -> Result<Option<i32>> {
        let mut best = None;
        for found in finder.preview(self.query).results() {
            let site = found?.alignment;
            best = best.max((site.target.end > 0).then_some(site.score));
        }
        Ok(best)
    }

    /// Finishes the queries before `query`, even those without rows, which SAM lists.
    fn go_to(&mut self, query: usize) -> Result<()> {
        while self.query < query {
            if let Some(top) = self.job.top {
                keep_best(&mut self.held, top.get());
            }
            self.write()?;
            (self.query, self.in_parts) = (self.query + 1, false);
        }
        Ok(())
    }

    fn write(&mut self) -> Result<()> {
        let rows = gather(self.held.iter().map(|found| {
            let target = self.load.targets.get(found.target);
            match self.job.score_only {
                true => Row::scored(target, Some(found.alignment.score)),
                false => Row::aligned(target, Some(&found.alignment)),
            }
            .strand(found.strand)
        }))?;
        let query = self.load.queries.get(self.query);
        match self.in_parts {
            true => self.output.continue_query(query, &rows)?,
            false => self.output.write_query(query, &rows)?,
        }
        self.held.clear();
        Ok(())
    }
}
