//! A part of one query's search, which can stop when it has found enough and go on later.

use super::Occurrence;
use super::agenda::Group;
use super::input::{Input, job};
use crate::{Aligner, Alignment, Mode, Span, Strand};
use lanealign_kernels::memory::Grow;
use lanealign_kernels::sites::{Cursor, Losses, Site};
use lanealign_kernels::{LocalSeries, scalar};
use std::ops::Range;

/// Enough sites to fill the lanes that trace them.
const TRACED_TOGETHER: usize = 256;
/// So many runs of a CIGAR take the memory of one more result.
const RUNS_A_RESULT: usize = 16;

pub struct Task {
    query: usize,
    source: Source,
    pub found: Vec<Occurrence>,
}

/// It has an item for each strand.
enum Source {
    Columns(Vec<Cursor>),
    /// A target, with no items until the task's first turn.
    Pair(usize, Vec<Series>),
    Done,
}

impl Task {
    pub fn of_columns(input: &Input, query: usize, columns: Range<usize>) -> Self {
        let cursors = input.request.strands.iter().map(|_| Cursor::new(columns.clone()));
        Self { query, source: Source::Columns(cursors.collect()), found: Vec::new() }
    }

    pub fn of_pair(query: usize, target: usize) -> Self {
        Self { query, source: Source::Pair(target, Vec::new()), found: Vec::new() }
    }

    pub fn is_done(&self) -> bool {
        matches!(self.source, Source::Done)
    }

    /// Works until it is done, or has found about `enough`. Returns how much it found, in results.
    pub fn advance(
        &mut self,
        aligner: &mut Aligner,
        (input, group): (&Input, &Group),
        enough: usize,
    ) -> usize {
        let (query, found, mut weight) = (self.query, &mut self.found, 0);
        while weight < enough {
            let (before, turn) = (found.len(), Turn { aligner, input, group, query, found });
            let has_more = match (&mut self.source, &input.losses) {
                (Source::Columns(cursors), Some(losses)) => turn.add_sites(losses, cursors),
                (Source::Pair(target, series), _) => turn.add_next_of_pair(*target, series),
                _ => false,
            };
            let runs = found[before..].iter().map(|found| found.alignment.cigar.runs().len());
            weight += runs.map(|runs| 1 + runs / RUNS_A_RESULT).sum::<usize>();
            if !has_more {
                self.source = Source::Done;
                break;
            }
        }
        weight
    }
}

/// Its methods add to `found`, and return whether there may be more.
struct Turn<'a> {
    aligner: &'a mut Aligner,
    input: &'a Input,
    group: &'a Group,
    query: usize,
    found: &'a mut Vec<Occurrence>,
}

impl Turn<'_> {
    fn add_sites(self, losses: &Losses, cursors: &mut [Cursor]) -> bool {
        let Self {
            aligner: Aligner { options, scheme, engine, path, .. },
            input,
            group,
            query,
            found,
        } = self;
        let (patterns, text, before) = (group.patterns_of(query), &input.targets, found.len());
        // For each strand, its sites and their places among the results.
        let mut taken: [(Vec<Site>, Vec<usize>); 2] = Default::default();
        while found.len() - before < TRACED_TOGETHER {
            let heads = (0..cursors.len()).filter_map(|index| {
                Some((cursors[index].peek(engine, (losses, &patterns[index]), text)?, index))
            });
            let Some((site, index)) = heads.min_by_key(|(site, _)| (site.target, site.end)) else {
                break;
            };
            cursors[index].pop();
            taken[index].0.push(site);
            taken[index].1.push(found.len());
            let (score, target) = (site.score, site.end..site.end);
            let alignment = Alignment { score, target, ..Alignment::default() };
            let strand = input.request.strands[index];
            found.add(Occurrence { query, target: site.target, strand, alignment });
        }
        let job = job(options, scheme);
        for (pattern, (sites, places)) in patterns.iter().zip(&taken).filter(|_| !group.score_only)
        {
            engine.trace_sites(
                &job,
                (losses, pattern),
                (text, sites),
                path,
                &mut |at, site, path| {
                    found[places[at]].alignment = Alignment::new(Span::of(site), path, None);
                },
            );
        }
        found.len() - before == TRACED_TOGETHER
    }

    fn add_next_of_pair(self, target: usize, series: &mut Vec<Series>) -> bool {
        let Self { aligner, input, query, found, .. } = self;
        let letters = input.targets.target(target);
        if series.is_empty() {
            let start = |&strand| Series::new(aligner, strand, input.query(query, strand), letters);
            series.extend(input.request.strands.iter().map(start));
        }
        let is_local = aligner.options.mode == Mode::Local;
        let rank = |head: &Alignment| match is_local {
            true => -i64::from(head.score),
            false => head.target.end as i64,
        };
        let heads = series.iter_mut().filter_map(|series| {
            series.head = series.head.take().or_else(|| series.next(aligner, letters));
            Some((rank(series.head.as_ref()?), series))
        });
        let Some((_, Series { strand, head, .. })) = heads.min_by_key(|head| head.0) else {
            return false;
        };
        let alignment = head.take().expect("it was ranked");
        found.add(Occurrence { query, target, strand: *strand, alignment });
        true
    }
}

/// The alignments of one strand of a query with one target.
struct Series {
    strand: Strand,
    codes: Vec<u8>,
    state: State,
    /// The next one, if it has been computed.
    head: Option<Alignment>,
}

enum State {
    Local(LocalSeries),
    /// Infix mode on the scalar backend.
    Oracle(scalar::Sites),
}

impl Series {
    fn new(aligner: &Aligner, strand: Strand, codes: Vec<u8>, target: &[u8]) -> Self {
        let job = job(&aligner.options, &aligner.scheme);
        let state = match aligner.options.mode {
            Mode::Local => State::Local(LocalSeries::default()),
            _ => State::Oracle(scalar::Sites::new(&job, &codes, target, true)),
        };
        Self { strand, codes, state, head: None }
    }

    fn next(&mut self, aligner: &mut Aligner, target: &[u8]) -> Option<Alignment> {
        let Aligner { options, scheme, engine, path, .. } = aligner;
        let (job, query) = (&job(options, scheme), &self.codes[..]);
        let found = match &mut self.state {
            State::Local(series) => {
                engine.next_local(series, job, query, target, path).filter(|it| it.end.score > 0)
            }
            State::Oracle(sites) => sites.next(job, query, target, Some(path)),
        }?;
        Some(Alignment::new(Span::of(found), path, None))
    }
}
