//! Every alignment that reaches a threshold, a few thousand at a time.
//!
//! The work is cut into [`Task`]s in the order of their results. In a *round*, threads take tasks
//! until enough results wait, and the next round starts only when the caller has had those.

mod agenda;
mod input;
mod task;

pub use input::{Request, check_find_all};

use crate::{Aligner, Alignment, Result, Strand, interrupt};
use agenda::Agenda;
use input::Input;
use lanealign_kernels::memory::{Grow, guard};
use rayon::prelude::*;
use std::collections::VecDeque;
use std::ops::Range;
use std::sync::{Arc, Mutex};
use task::Task;

/// A round, and a task's turn, ends with about this many results. The first ones end sooner, for a
/// caller who wants only a few.
const MOST_HELD: usize = 4096;
const FIRST_HELD: usize = 16;
/// A round also ends with this many tasks for each thread, so that rare results do not wait long.
const MOST_TASKS: usize = 2048;

/// An alignment that [`Batch::find_all`](crate::Batch::find_all) or
/// [`Batch::align_best`](crate::Batch::align_best) found.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Occurrence {
    /// The query's place in its list.
    pub query: usize,
    /// The target's place in its list.
    pub target: usize,
    /// The strand of the query.
    pub strand: Strand,
    /// The alignment. Its query range is on that strand: see [`Strand::to_given`].
    pub alignment: Alignment,
}

/// How far a search has got. It borrows nothing, and is lent an aligner for each thread.
pub(crate) struct Rounds {
    input: Arc<Input>,
    agenda: Agenda,
    /// The tasks whose results the caller has not had, in order.
    waiting: VecDeque<Task>,
    held: usize,
}

impl Rounds {
    pub fn new(
        aligner: &Aligner,
        (queries, targets): (&[&[u8]], &[&[u8]]),
        request: Request,
    ) -> Result<Self> {
        let input = guard(|| Input::new(aligner, queries, targets, request))??;
        Ok(Self::over(Arc::new(input), 0..queries.len(), request.score_only))
    }

    fn over(input: Arc<Input>, queries: Range<usize>, score_only: bool) -> Self {
        let agenda = Agenda::new(queries, score_only);
        Self { input, agenda, waiting: VecDeque::new(), held: FIRST_HELD }
    }

    /// The next results, of which there are none only at the end. An error ends the search.
    pub fn next(&mut self, crew: &mut [Aligner]) -> Result<Vec<Occurrence>> {
        let found = guard(|| self.gather(crew));
        if found.is_err() {
            *self = Self::over(Arc::clone(&self.input), 0..0, false);
            crew.iter_mut().for_each(|aligner| *aligner = aligner.clone());
        }
        Ok(found?)
    }

    fn gather(&mut self, crew: &mut [Aligner]) -> Vec<Occurrence> {
        let mut found = Vec::new();
        while found.is_empty() {
            interrupt::check();
            if let Some(task) = self.waiting.front_mut() {
                task.advance(&mut crew[0], (&self.input, self.agenda.group()), self.held);
            } else if self.agenda.prepare(&self.input, crew) {
                self.run_round(crew);
            } else {
                break;
            }
            while let Some(task) = self.waiting.front_mut() {
                let mut more = std::mem::take(&mut task.found);
                if found.is_empty() {
                    found = more;
                } else {
                    found.make_room(more.len());
                    found.append(&mut more);
                }
                if !task.is_done() {
                    break;
                }
                self.waiting.pop_front();
            }
        }
        self.held = MOST_HELD.min(2 * self.held);
        found
    }

    fn run_round(&mut self, crew: &mut [Aligner]) {
        let (input, most_held, most_tasks) = (&*self.input, self.held, MOST_TASKS * crew.len());
        let (group, tasks) = self.agenda.tasks(input);
        let shared = Mutex::new((tasks.take(most_tasks).enumerate(), Vec::new(), 0));
        in_parallel(crew, &|aligner| {
            let mut done: Option<(usize, Task, usize)> = None;
            loop {
                let mut shared = super::lock(&shared);
                let (tasks, kept, held) = &mut *shared;
                if let Some((place, task, weight)) = done.filter(|done| done.2 > 0) {
                    *held += weight;
                    kept.add((place, task));
                }
                let next = if *held < most_held { tasks.next() } else { None };
                let Some((place, mut task)) = next else { return };
                drop(shared);
                let weight = task.advance(aligner, (input, group), most_held);
                done = Some((place, task, weight));
            }
        });
        let kept = &mut super::lock(&shared).1;
        kept.sort_unstable_by_key(|&(place, _)| place);
        self.waiting.extend(kept.drain(..).map(|(_, task)| task));
    }
}

/// One aligner needs no rayon pool.
fn in_parallel(crew: &mut [Aligner], work: &(dyn Fn(&mut Aligner) + Sync)) {
    match crew {
        [only] => work(only),
        _ => crew.par_iter_mut().with_max_len(1).for_each(work),
    }
}

/// A search with aligners of its own, which works on the threads of the caller's rayon pool.
pub struct Finder {
    rounds: Rounds,
    crew: Vec<Aligner>,
}

impl Finder {
    /// Checks and encodes the sequences, which it does not keep.
    pub fn new<Q: AsRef<[u8]>, T: AsRef<[u8]>>(
        aligner: &Aligner,
        queries: &[Q],
        targets: &[T],
        request: Request,
    ) -> Result<Self> {
        let lists = (&super::slices(queries)?[..], &super::slices(targets)?[..]);
        let rounds = Rounds::new(aligner, lists, request)?;
        Ok(Self { rounds, crew: vec![aligner.clone()] })
    }

    /// Whether it is too small a job for threads, and so needs no rayon pool.
    pub fn stays_on_calling_thread(&self) -> bool {
        self.rounds.input.is_small
    }

    /// The next results, of which there are none only at the end. An error ends the search, and
    /// after an interrupt it is only fit to be dropped.
    pub fn next_results(&mut self) -> Result<Vec<Occurrence>> {
        let threads = if self.stays_on_calling_thread() { 1 } else { rayon::current_num_threads() };
        while self.crew.len() < threads {
            self.crew.push(self.crew[0].clone());
        }
        self.rounds.next(&mut self.crew[..threads])
    }

    /// The same on the calling thread alone.
    pub fn next_results_alone(&mut self) -> Result<Vec<Occurrence>> {
        self.rounds.next(&mut self.crew[..1])
    }

    /// A second search of one query, for scores and ends alone.
    pub fn preview(&self, query: usize) -> Self {
        let rounds = Rounds::over(Arc::clone(&self.rounds.input), query..query + 1, true);
        Self { rounds, crew: vec![self.crew[0].clone()] }
    }

    /// The results one by one.
    pub fn results(mut self) -> impl Iterator<Item = Result<Occurrence>> + Send {
        one_by_one(move || self.next_results())
    }
}

pub(crate) fn one_by_one(
    mut next_results: impl FnMut() -> Result<Vec<Occurrence>>,
) -> impl Iterator<Item = Result<Occurrence>> {
    let mut results = Vec::new().into_iter();
    std::iter::from_fn(move || {
        if results.len() == 0 {
            // Their buffer goes before the next is made.
            results = Vec::new().into_iter();
            match next_results() {
                Ok(more) => results = more.into_iter(),
                Err(error) => return Some(Err(error)),
            }
        }
        results.next().map(Ok)
    })
}
