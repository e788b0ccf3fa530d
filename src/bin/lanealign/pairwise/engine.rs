//! Hands a slice to the library, and names the records in what it refuses.

use std::cmp::Reverse;

use lanealign::frontend::{Finder, Request, gather, push, single_calls};
use lanealign::io::Record;
use lanealign::{Aligner, Alignment, Batch, BestScore, Error, Occurrence, Side, Strand};

use super::{Job, Slice, effort};
use crate::messages::{Failure, Result};

/// Which of the library's two interfaces does the work.
#[derive(Clone, Copy, PartialEq)]
pub enum Calls {
    Batch,
    Single,
}

/// The pairs of a slice that have an alignment and were kept, in the order of their queries.
pub enum Results {
    Scores(Vec<BestScore>),
    Alignments(Vec<Occurrence>),
}

/// One of the [`Results`]. It counts queries from the start of the slice, and so do paired targets.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Kept<'a> {
    pub pair: (usize, usize),
    pub strand: Strand,
    pub score: i32,
    pub alignment: Option<&'a Alignment>,
}

impl Results {
    pub fn iter(&self) -> impl Iterator<Item = Kept<'_>> {
        (0..).map_while(|index| match self {
            Self::Scores(scores) => {
                let &BestScore { query, target, strand, score, .. } = scores.get(index)?;
                Some(Kept { pair: (query, target), strand, score, alignment: None })
            }
            Self::Alignments(found) => {
                let &Occurrence { query, target, strand, ref alignment, .. } = found.get(index)?;
                let (pair, score) = ((query, target), alignment.score);
                Some(Kept { pair, strand, score, alignment: Some(alignment) })
            }
        })
    }
}

pub struct Engine {
    pub job: Job,
    pub calls: Calls,
    batch: Batch,
    /// The query file and the target file, for messages.
    file_names: [String; 2],
}

impl Engine {
    pub fn new(job: Job, calls: Calls, file_names: [String; 2]) -> Result<Self> {
        let build = if calls == Calls::Batch { Batch::new } else { single_calls };
        Ok(Self { batch: build(job.options.clone())?, job, calls, file_names })
    }

    pub fn align(&self, slice: &Slice) -> Result<Results> {
        if self.job.all {
            return self.collect_all(slice);
        }
        let ([queries, targets], selection) = (self.letters(slice)?, self.job.selection());
        match self.job.score_only {
            true => self.batch.score_best(&queries, &targets, selection).map(Results::Scores),
            false => self.batch.align_best(&queries, &targets, selection).map(Results::Alignments),
        }
        .map_err(|error| self.refused_in_batch(slice, error))
    }

    fn letters<'a>(&self, slice: &'a Slice) -> Result<[Vec<&'a [u8]>; 2]> {
        let load = &*slice.load;
        let queries = slice.queries.clone().map(|query| load.queries.get(query).letters());
        let targets = slice.targets(self.job.paired).map(|it| load.targets.get(it).letters());
        Ok([gather(queries)?, gather(targets)?])
    }

    /// The search of `--all`, whose slices are whole loads.
    pub fn finder(&self, slice: &Slice) -> Result<Finder> {
        let Job { ref options, paired, score_only, .. } = self.job;
        let [queries, targets] = self.letters(slice)?;
        let request = Request { strands: self.job.strands(), paired, score_only };
        let aligner = Aligner::new(options.clone())?;
        Finder::new(&aligner, &queries, &targets, request).map_err(|error| match error {
            Error::InSequence { side, index, cause, .. } => {
                let lists = [&slice.load.queries, &*slice.load.targets];
                let list = usize::from(side == Side::Target);
                let record = place(lists[list].get(index), &self.file_names[list]);
                Failure::data(format_args!("cannot align {record}: {cause}"))
            }
            error => error.into(),
        })
    }

    /// The rows of `--all` at once, for `compare`.
    fn collect_all(&self, slice: &Slice) -> Result<Results> {
        let (mut rows, mut of_query) = (Vec::new(), Vec::<Occurrence>::new());
        let mut results = self.finder(slice)?.results();
        loop {
            let next = results.next().transpose()?;
            if next.as_ref().map(|it| it.query) != of_query.first().map(|it| it.query) {
                self.job.top.inspect(|top| keep_best(&mut of_query, top.get()));
                of_query.drain(..).try_for_each(|found| push(&mut rows, found))?;
            }
            let Some(mut found) = next else { return Ok(Results::Alignments(rows)) };
            if self.job.score_only {
                // Backends differ in what else they find on the way to a score.
                let score = std::mem::take(&mut found.alignment).score;
                found.alignment.score = score;
            }
            push(&mut of_query, found)?;
        }
    }

    /// The query and the target of a pair as [`Results`] count it.
    pub fn records<'a>(&self, slice: &'a Slice, pair: (usize, usize)) -> [Record<'a>; 2] {
        let first_target = slice.targets(self.job.paired).start;
        let load = &*slice.load;
        [load.queries.get(slice.queries.start + pair.0), load.targets.get(first_target + pair.1)]
    }

    fn lengths(&self, slice: &Slice, pair: (usize, usize)) -> [usize; 2] {
        self.records(slice, pair).map(|record| record.letters().len())
    }

    fn refused_in_batch(&self, slice: &Slice, error: Error) -> Failure {
        let (paired, width) = (self.job.paired, self.job.targets_per_query(&slice.load));
        let pair_at = |index| if paired { (index, index) } else { (index / width, index % width) };
        match error {
            Error::InPair { index, cause, .. } => self.refused(slice, pair_at(index), &cause),
            // A batch blames no pair, but the largest is the one to do something about.
            Error::OutOfMemory { .. } => {
                let pairs = (0..slice.queries.len() * width).map(pair_at);
                let bytes = |&pair: &(usize, usize)| {
                    let [query, target] = self.lengths(slice, pair);
                    effort::bytes(&self.job, query, target)
                };
                match pairs.max_by_key(bytes) {
                    Some(largest) => self.refused(slice, largest, &error),
                    None => error.into(),
                }
            }
            error => error.into(),
        }
    }

    fn refused(&self, slice: &Slice, pair: (usize, usize), cause: &Error) -> Failure {
        let cause = match (cause, self.calls) {
            // `compare` runs its oracle this way, and no choice of backend spares it that.
            (Error::TooLargeForScalar { cells, limit, .. }, Calls::Single) => format!(
                "the oracle keeps a byte a cell for a path, and {cells} cells are over its limit of {limit}; \
                 --score-only compares without paths"
            ),
            (Error::OutOfMemory { bytes, .. }, _) => {
                let [query, target] = self.lengths(slice, pair);
                let ways = effort::ways_to_save_memory(&self.job, query, target);
                let megabytes = bytes.div_ceil(1_000_000);
                format!("there is not enough memory for another {megabytes} MB{ways}")
            }
            _ => cause.to_string(),
        };
        Failure::data(format_args!("cannot align {}: {cause}", self.describe(slice, pair)))
    }

    /// Names the two records of `pair`, with their files and lines.
    pub fn describe(&self, slice: &Slice, pair: (usize, usize)) -> String {
        let ([query_file, target_file], [query, target]) =
            (&self.file_names, self.records(slice, pair));
        format!("{} with {}", place(query, query_file), place(target, target_file))
    }
}

fn place(record: Record<'_>, file: &str) -> String {
    match record.line() {
        0 => format!("the {}", record.name()),
        line => format!("{} ({file}, line {line})", record.name()),
    }
}

/// Keeps the `count` best of one query's rows, best first and equal ones in the order found.
pub fn keep_best(rows: &mut Vec<Occurrence>, count: usize) {
    rows.sort_by_key(|found| Reverse(found.alignment.score));
    rows.truncate(count);
}
