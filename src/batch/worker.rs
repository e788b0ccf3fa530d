//! Aligns one chunk of a batch on one thread.

use super::Item;
use crate::aligner::{checked_job, reachable_letters};
use crate::{Aligner, Alignment, Backend, Error, Options, Result, Side, Span, letters};
use lanealign_kernels::memory::Grow;
use lanealign_kernels::{Found, Pair, Path};
use std::ops::Range;

/// The index of a pair that cannot be aligned, and why.
pub(super) type Refusal = (usize, Error);

/// What a batch returns for a pair.
pub(super) trait Answer: Clone + Send {
    const TRACED: bool;
    fn alone(aligner: &mut Aligner, item: Item) -> Result<Option<Self>>;
    fn from_lane(found: Found, path: Option<&Path>) -> Option<Self>;
}

impl Answer for i32 {
    const TRACED: bool = false;

    fn alone(aligner: &mut Aligner, item: Item) -> Result<Option<Self>> {
        aligner.score(item.query, item.target)
    }

    fn from_lane(found: Found, _: Option<&Path>) -> Option<Self> {
        Some(found.end.score)
    }
}

impl Answer for Alignment {
    const TRACED: bool = true;

    fn alone(aligner: &mut Aligner, item: Item) -> Result<Option<Self>> {
        aligner.align(item.query, item.target)
    }

    fn from_lane(found: Found, path: Option<&Path>) -> Option<Self> {
        path.map(|path| Self::new(Span::of(found), path, None))
    }
}

pub(super) struct Worker {
    aligner: Aligner,
    codes: Vec<u8>,
}

impl Worker {
    pub fn new(aligner: Aligner) -> Self {
        Self { aligner, codes: Vec::new() }
    }

    pub fn set_options(&mut self, options: &Options) -> Result<()> {
        self.aligner.set_options(options)
    }

    /// The pairs that have an alignment, by index, and the refused pair with the lowest index.
    pub fn run<'a, R: Answer>(
        &mut self,
        items: impl ExactSizeIterator<Item = Item<'a>>,
        shares_lanes: bool,
    ) -> (Vec<(usize, R)>, Option<Refusal>) {
        let mut answers = Vec::new();
        answers.make_room(items.len());
        let mut refused: Option<Refusal> = None;
        let mut refuse = |index, error| {
            if refused.as_ref().is_none_or(|first| index < first.0) {
                refused = Some((index, error));
            }
        };
        let Self { aligner, codes } = self;
        if !shares_lanes
            || aligner.options.is_lazy()
            || aligner.options.band.is_some()
            || aligner.backend() == Backend::Scalar
        {
            for item in items {
                match R::alone(aligner, item) {
                    Ok(answer) => answers.extend(answer.map(|answer| (item.index, answer))),
                    Err(error) => refuse(item.index, error),
                }
            }
            return (answers, refused);
        }

        let Aligner { options, scheme, encoder, engine, path, .. } = aligner;
        let mut used = 0;
        let mut placed: Vec<(usize, Range<usize>, Range<usize>)> = Vec::new();
        placed.make_room(items.len());
        let (mut job, mut last_query) = (None, None::<(&[u8], Range<usize>)>);
        for Item { index, query, target } in items {
            let mut place = || -> Result<()> {
                let job = job.insert(checked_job(options, scheme, query, target)?);
                let mut encode = |side, letters: &[u8]| {
                    letters::encode_at((engine, *encoder), side, letters, codes, used)
                        .inspect(|place| used = place.end)
                };
                // The kernels recognise a shared query by its shared slice.
                let rows = match &last_query {
                    Some((text, rows)) if std::ptr::eq(*text, query) || *text == query => {
                        rows.clone()
                    }
                    _ => last_query.insert((query, encode(Side::Query, query)?)).1.clone(),
                };
                let columns = encode(
                    Side::Target,
                    &target[..reachable_letters(job, query.len(), target.len())],
                )?;
                placed.push((index, rows, columns));
                Ok(())
            };
            place().unwrap_or_else(|error| refuse(index, error));
        }
        if let (Some(job), None) = (job, &refused) {
            let mut pairs: Vec<Pair> = Vec::new();
            pairs.make_room(placed.len());
            pairs.extend(placed.iter().map(|(_, q, t)| (&codes[q.clone()], &codes[t.clone()])));
            engine.align_many(&job, &pairs, R::TRACED.then_some(path), &mut |at, found, path| {
                answers.extend(
                    found
                        .and_then(|found| R::from_lane(found, path))
                        .map(|answer| (placed[at].0, answer)),
                );
            });
        }
        (answers, refused)
    }
}
