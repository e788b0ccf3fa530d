//! Aligns a slice: scores the strands, picks the rows, and traces only those.

use std::cmp::Reverse;

use lanealign::frontend::{Finder, Request, gather, push, reverse_complement_pieces, with_room};
use lanealign::io::{Record, Row};
use lanealign::{Aligner, Alignment, Batch, Error, Occurrence, Side, Strand};
use rayon::prelude::*;

use super::args::Strands;
use super::{Job, Slice, effort, every};
use crate::frame::{Failure, Result};

/// Which of the library's two interfaces does the work.
pub enum Method {
    Batch(Batch),
    OneByOne(Aligner),
}

/// A row: indices into the slice's load, and the query's strand.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Pick {
    pub query: usize,
    pub target: usize,
    pub minus: bool,
}

pub enum Outcomes {
    Scores(Vec<Option<i32>>),
    Alignments(Vec<Option<Alignment>>),
}

/// The rows of a slice in the order of their queries, with an outcome for each.
pub struct Results {
    pub picks: Vec<Pick>,
    pub outcomes: Outcomes,
}

impl Results {
    pub fn row<'a>(&'a self, index: usize, slice: &'a Slice) -> Row<'a> {
        let Pick { target, minus, .. } = self.picks[index];
        let target = slice.load.targets.get(target);
        match &self.outcomes {
            Outcomes::Scores(scores) => Row::scored(target, scores[index]),
            Outcomes::Alignments(alignments) => Row::aligned(target, alignments[index].as_ref()),
        }
        .strand(if minus { Strand::Minus } else { Strand::Plus })
    }
}

pub struct Engine {
    pub job: Job,
    pub method: Method,
    /// The query file and the target file, for messages.
    pub file_names: [String; 2],
}

/// A slice with the reverse complements of its queries, if they are needed.
struct Letters<'a> {
    slice: &'a Slice,
    reversed: Vec<Vec<u8>>,
}

impl Letters<'_> {
    fn query(&self, query: usize, minus: bool) -> &[u8] {
        if minus {
            &self.reversed[query - self.slice.queries.start]
        } else {
            self.slice.load.queries.get(query).letters()
        }
    }

    fn pair(&self, pick: &Pick) -> (&[u8], &[u8]) {
        (self.query(pick.query, pick.minus), self.slice.load.targets.get(pick.target).letters())
    }
}

/// A kind of result, with the library call that gives it in each interface.
trait Outcome: Sized + Send {
    fn one(aligner: &mut Aligner, query: &[u8], target: &[u8]) -> lanealign::Result<Option<Self>>;
    fn pairs(batch: &Batch, pairs: &[(&[u8], &[u8])]) -> lanealign::Result<Vec<Option<Self>>>;
    fn all(
        batch: &Batch,
        queries: &[&[u8]],
        targets: &[&[u8]],
    ) -> lanealign::Result<Vec<Option<Self>>>;
}

macro_rules! outcome {
    ($type:ty: $one:ident, $pairs:ident, $all:ident) => {
        impl Outcome for $type {
            fn one(
                aligner: &mut Aligner,
                query: &[u8],
                target: &[u8],
            ) -> lanealign::Result<Option<Self>> {
                aligner.$one(query, target)
            }
            fn pairs(
                batch: &Batch,
                pairs: &[(&[u8], &[u8])],
            ) -> lanealign::Result<Vec<Option<Self>>> {
                batch.$pairs(pairs)
            }
            fn all(
                batch: &Batch,
                queries: &[&[u8]],
                targets: &[&[u8]],
            ) -> lanealign::Result<Vec<Option<Self>>> {
                batch.$all(queries, targets)
            }
        }
    };
}

outcome!(i32: score, score_pairs, score_all);
outcome!(Alignment: align, align_pairs, align_all);

impl Engine {
    pub fn align(&self, slice: &Slice) -> Result<Results> {
        let job = &self.job;
        if job.all {
            return self.collect_all(slice);
        }
        let mut picks = self.every_pair(slice, job.strand == Strands::Minus)?;
        let mut reversed = Vec::new();
        for query in slice.queries.clone().filter(|_| job.strand != Strands::Plus) {
            let given = slice.load.queries.get(query).letters();
            let mut other = with_room(given.len())
                .map_err(|error| self.refused_in_batch(slice, &picks, error))?;
            reverse_complement_pieces(given).for_each(|piece| other.extend(piece));
            reversed.push(other);
        }
        let letters = Letters { slice, reversed };

        let drops_rows = job.options.min_score.is_some() && !job.is_edit;
        let top = job.top.filter(|_| !job.paired);
        if !(job.score_only || drops_rows || top.is_some() || job.strand == Strands::Both) {
            let outcomes = Outcomes::Alignments(self.run_every_pair(&letters, &picks)?);
            return Ok(Results { picks, outcomes });
        }

        let mut scores: Vec<Option<i32>> = self.run_every_pair(&letters, &picks)?;
        if job.strand == Strands::Both {
            let minus_scores = self.run_every_pair(&letters, &self.every_pair(slice, true)?)?;
            for ((pick, score), minus_score) in picks.iter_mut().zip(&mut scores).zip(minus_scores)
            {
                pick.minus = minus_score > *score;
                *score = minus_score.max(*score);
            }
        }
        if drops_rows || top.is_some() {
            let mut kept = gather(0..picks.len())?;
            kept.retain(|&row| scores[row].is_some());
            if let Some(top) = top {
                let mut chosen = with_room(kept.len())?;
                for rows in
                    kept.chunk_by_mut(|&left, &right| picks[left].query == picks[right].query)
                {
                    chosen.extend_from_slice(best(rows, top.get(), &scores));
                }
                kept = chosen;
            }
            picks = gather(kept.iter().map(|&row| picks[row]))?;
            scores = gather(kept.iter().map(|&row| scores[row]))?;
        }
        let outcomes = match job.score_only {
            true => Outcomes::Scores(scores),
            false => Outcomes::Alignments(self.run(&letters, &picks)?),
        };
        Ok(Results { picks, outcomes })
    }

    /// The search of `--all`, whose slices are whole loads.
    pub fn finder(&self, slice: &Slice) -> Result<Finder> {
        let Job { strand, paired, score_only, .. } = self.job;
        let strands: &[Strand] = match strand {
            Strands::Plus => &[Strand::Plus],
            Strands::Minus => &[Strand::Minus],
            Strands::Both => &[Strand::Plus, Strand::Minus],
        };
        let lists = [&slice.load.queries, &*slice.load.targets];
        let [queries, targets] = lists.map(|list| gather(list.iter().map(|it| it.letters())));
        // `compare` gives each method a backend of its own.
        let aligner = match &self.method {
            Method::Batch(batch) => Aligner::new(batch.options().clone())?,
            Method::OneByOne(aligner) => aligner.clone(),
        };
        let request = Request { strands, paired, score_only };
        Finder::new(&aligner, &queries?, &targets?, request).map_err(|error| match error {
            Error::InSequence { side, index, cause, .. } => {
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
                self.job.top.inspect(|top| every::keep_best(&mut of_query, top.get()));
                of_query.drain(..).try_for_each(|found| push(&mut rows, found))?;
            }
            let Some(found) = next else { break };
            push(&mut of_query, found)?;
        }
        let picks = gather(rows.iter().map(|&Occurrence { query, target, strand, .. }| Pick {
            query,
            target,
            minus: strand == Strand::Minus,
        }))?;
        let alignments = rows.into_iter().map(|found| found.alignment);
        let outcomes = match self.job.score_only {
            true => Outcomes::Scores(gather(alignments.map(|found| Some(found.score)))?),
            false => Outcomes::Alignments(gather(alignments.map(Some))?),
        };
        Ok(Results { picks, outcomes })
    }

    fn every_pair(&self, slice: &Slice, minus: bool) -> Result<Vec<Pick>> {
        let targets =
            |query| if self.job.paired { query..query + 1 } else { 0..slice.load.targets.len() };
        let mut picks = with_room(slice.queries.len() * targets(0).len())?;
        for query in slice.queries.clone() {
            picks.extend(targets(query).map(|target| Pick { query, target, minus }));
        }
        Ok(picks)
    }

    /// As [`run`](Self::run) for the picks of [`every_pair`](Self::every_pair), whose shape a batch can exploit.
    fn run_every_pair<R: Outcome>(
        &self,
        letters: &Letters<'_>,
        picks: &[Pick],
    ) -> Result<Vec<Option<R>>> {
        let (Method::Batch(batch), Some(first), false) =
            (&self.method, picks.first(), self.job.paired)
        else {
            return self.run(letters, picks);
        };
        let slice = letters.slice;
        let queries: Vec<_> =
            slice.queries.clone().map(|query| letters.query(query, first.minus)).collect();
        let targets = gather(slice.load.targets.iter().map(|target| target.letters()))?;
        R::all(batch, &queries, &targets)
            .map_err(|error| self.refused_in_batch(slice, picks, error))
    }

    fn run<R: Outcome>(&self, letters: &Letters<'_>, picks: &[Pick]) -> Result<Vec<Option<R>>> {
        let pairs = gather(picks.iter().map(|pick| letters.pair(pick)))?;
        match &self.method {
            Method::Batch(batch) => R::pairs(batch, &pairs)
                .map_err(|error| self.refused_in_batch(letters.slice, picks, error)),
            Method::OneByOne(aligner) => {
                let mut outcomes = gather(pairs.iter().map(|_| None))?;
                (outcomes.par_iter_mut().zip(&pairs).zip(picks)).try_for_each_init(
                    || aligner.clone(),
                    |aligner, ((outcome, &(query, target)), pick)| {
                        R::one(aligner, query, target)
                            .map(|found| *outcome = found)
                            .map_err(|error| self.refused(letters.slice, pick, &error))
                    },
                )?;
                Ok(outcomes)
            }
        }
    }

    fn refused_in_batch(&self, slice: &Slice, picks: &[Pick], error: Error) -> Failure {
        match error {
            Error::InPair { index, cause, .. } => self.refused(slice, &picks[index], &cause),
            // A batch blames no pair, but the largest is the one to do something about.
            Error::OutOfMemory { .. } => {
                let bytes = |pick: &&Pick| {
                    let (query, target) = lengths(slice, pick);
                    effort::bytes(&self.job, query, target)
                };
                match picks.iter().max_by_key(bytes) {
                    Some(largest) => self.refused(slice, largest, &error),
                    None => error.into(),
                }
            }
            error => error.into(),
        }
    }

    fn refused(&self, slice: &Slice, pick: &Pick, cause: &Error) -> Failure {
        let cause = match (cause, &self.method) {
            // `compare` runs its oracle this way, and no choice of backend spares it that.
            (Error::TooLargeForScalar { cells, limit, .. }, Method::OneByOne(_)) => format!(
                "the oracle keeps a byte a cell for a path, and {cells} cells are over its limit of {limit}; \
                 --score-only compares without paths"
            ),
            (Error::OutOfMemory { bytes, .. }, _) => {
                let (query, target) = lengths(slice, pick);
                let ways = effort::ways_to_save_memory(&self.job, query, target);
                let megabytes = bytes.div_ceil(1_000_000);
                format!("there is not enough memory for another {megabytes} MB{ways}")
            }
            _ => cause.to_string(),
        };
        Failure::data(format_args!("cannot align {}: {cause}", self.describe(slice, pick)))
    }

    /// Names the two records of `pick`, with their files and lines.
    pub fn describe(&self, slice: &Slice, pick: &Pick) -> String {
        let [query_file, target_file] = &self.file_names;
        let (query, target) =
            (slice.load.queries.get(pick.query), slice.load.targets.get(pick.target));
        format!("{} with {}", place(query, query_file), place(target, target_file))
    }
}

fn place(record: Record<'_>, file: &str) -> String {
    match record.line() {
        0 => format!("the {}", record.name()),
        line => format!("{} ({file}, line {line})", record.name()),
    }
}

fn lengths(slice: &Slice, pick: &Pick) -> (usize, usize) {
    let (query, target) = (slice.load.queries.get(pick.query), slice.load.targets.get(pick.target));
    (query.letters().len(), target.letters().len())
}

/// The `count` best of `rows`, best first and equal ones in input order.
fn best<'a>(rows: &'a mut [usize], count: usize, scores: &[Option<i32>]) -> &'a [usize] {
    let rank = |&row: &usize| (Reverse(scores[row]), row);
    let rows =
        if count < rows.len() { rows.select_nth_unstable_by_key(count, rank).0 } else { rows };
    rows.sort_unstable_by_key(rank);
    rows
}
