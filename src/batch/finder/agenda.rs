//! Takes the queries a group at a time, sifts the targets for each group, and cuts the rest of its
//! work into tasks.

use super::in_parallel;
use super::input::{Input, job};
use super::task::Task;
use crate::Aligner;
use lanealign_kernels::memory::Grow;
use lanealign_kernels::sites::{Losses, Pattern, next_share};
use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering};

/// A group's marks, a bit for every 32 columns and strand, cover about this many columns.
const GROUP_COLUMNS: usize = 1 << 29;
/// The fewest queries are enough to share the cost of laying the targets out for the sieve.
const FEWEST_QUERIES: usize = 8;
const MOST_QUERIES: usize = 1024;

/// Consecutive queries, with a pattern for each strand if the vector kernels of infix mode run.
pub struct Group {
    queries: Range<usize>,
    patterns: Vec<Pattern>,
    pub score_only: bool,
}

impl Group {
    pub fn patterns_of(&self, query: usize) -> &[Pattern] {
        let strands = self.patterns.len() / self.queries.len();
        &self.patterns[(query - self.queries.start) * strands..][..strands]
    }
}

pub struct Agenda {
    group: Group,
    /// The queries that have tasks left, and how many columns or targets the first has had.
    queries: Range<usize>,
    done: usize,
}

impl Agenda {
    pub fn new(queries: Range<usize>, score_only: bool) -> Self {
        Self { group: Group { queries: 0..0, patterns: Vec::new(), score_only }, queries, done: 0 }
    }

    pub fn group(&self) -> &Group {
        &self.group
    }

    /// Goes on to the next group if this one has no tasks left. Returns whether there is a group.
    pub fn prepare(&mut self, input: &Input, crew: &mut [Aligner]) -> bool {
        let first = self.queries.start;
        if self.queries.is_empty() || self.group.queries.contains(&first) {
            return !self.queries.is_empty();
        }
        let (mut columns, group) = (0, &mut self.group);
        let fits = |&query: &usize| {
            columns += input.columns_of(query).len();
            query < first + FEWEST_QUERIES || columns <= GROUP_COLUMNS
        };
        let count = self.queries.clone().take(MOST_QUERIES).take_while(fits).count();
        group.queries = first..first + count;
        group.patterns.clear();
        if let Some(losses) = &input.losses {
            let min_score = job(&crew[0].options, &crew[0].scheme).min_score;
            for query in group.queries.clone() {
                for &strand in input.request.strands {
                    let (codes, columns) = (input.query(query, strand), input.columns_of(query));
                    group.patterns.add(Pattern::new(losses, codes, min_score, columns));
                }
            }
            sift(input, losses, &mut group.patterns, crew);
        }
        true
    }

    /// The group, and the tasks that it has left.
    pub fn tasks<'a>(&'a mut self, input: &'a Input) -> (&'a Group, impl Iterator<Item = Task>) {
        let Self { group, queries, done } = self;
        let group = &*group;
        let next = move || {
            loop {
                let query = group.queries.contains(&queries.start).then_some(queries.start)?;
                let by_columns = input.losses.is_some();
                let all =
                    if by_columns { input.columns_of(query) } else { input.targets_of(query) };
                let rest = all.start + *done..all.end;
                if rest.is_empty() {
                    (queries.start, *done) = (query + 1, 0);
                } else if by_columns {
                    let share = next_share(group.patterns_of(query), rest);
                    *done += share.len();
                    return Some(Task::of_columns(input, query, share));
                } else {
                    *done += 1;
                    return Some(Task::of_pair(query, rest.start));
                }
            }
        };
        (group, std::iter::from_fn(next))
    }
}

fn sift(input: &Input, losses: &Losses, patterns: &mut [Pattern], crew: &mut [Aligner]) {
    let together = if input.request.paired { input.request.strands.len() } else { patterns.len() };
    let (together, mut parts) = (together.max(1), Vec::new());
    for (index, patterns) in patterns.chunks_mut(together).enumerate() {
        let blocks = crew[0].engine.plan_sieve(losses, patterns);
        // With too few blocks for the threads, they share out the patterns too.
        let cuts = if crew.len() == 1 { 1 } else { (2 * crew.len()).div_ceil(blocks.len().max(1)) };
        let size = together.div_ceil(cuts).max(2 * FEWEST_QUERIES);
        let all = index * together..(index + 1) * together;
        for block in blocks {
            for start in all.clone().step_by(size) {
                parts.add((start..all.end.min(start + size), block.clone()));
            }
        }
    }
    let (patterns, taken) = (&*patterns, AtomicUsize::new(0));
    let threads = crew.len().min(parts.len().max(1));
    in_parallel(&mut crew[..threads], &|aligner| {
        while let Some((some, block)) = parts.get(taken.fetch_add(1, Ordering::Relaxed)) {
            aligner.engine.sift((losses, &patterns[some.clone()]), &input.targets, block.clone());
        }
    });
}
