//! What a search for every alignment is given, checked and encoded once.

use crate::aligner::{check_oracle_size, checked_job};
use crate::batch::chunks::FEWEST_CELLS;
use crate::frontend::{Spelling, is_edit_distance};
use crate::{Aligner, Backend, Error, Mode, Options, Result, Side, Strand};
use crate::{interrupt, letters};
use lanealign_kernels::Job;
use lanealign_kernels::memory::Grow;
use lanealign_kernels::sites::{Losses, Text};
use std::ops::Range;

/// Which pairs to search, and for what.
#[derive(Clone, Copy, Debug)]
pub struct Request {
    /// The strands of each query, plus first.
    pub strands: &'static [Strand],
    /// Each query meets only the target in the same place. The lists must be equally long.
    pub paired: bool,
    /// Infix results may then lack their CIGARs and their starts in the target.
    pub score_only: bool,
}

impl Request {
    /// Whole alignments of every query with every target.
    pub fn on(strands: &[Strand]) -> Self {
        Self { strands: Strand::distinct(strands), paired: false, score_only: false }
    }
}

/// Refuses options under which `call` cannot find every alignment.
pub fn check_find_all(options: &Options, call: &str, spell: Spelling) -> Result<()> {
    let is_edit = is_edit_distance(&options.scoring);
    let is_infix = options.mode.for_kernels() == Mode::Infix.for_kernels();
    let mut needs = Vec::new();
    if !is_infix && (is_edit || options.mode != Mode::Local) {
        let modes = if is_edit { "infix" } else { "infix or local" };
        needs.push(format!("{} {modes}, not {}", spell("mode"), options.mode.name()));
    }
    if options.min_score.is_none() {
        let threshold = spell(if is_edit { "max_edits" } else { "min_score" });
        needs.push(format!("{threshold} as its threshold"));
    }
    let cause = match (&needs[..], options.band) {
        ([], None) => return Ok(()),
        ([], Some(_)) => format!("{call} takes no {}: it searches whole targets", spell("band")),
        _ => format!("{call} needs {}", needs.join(", and ")),
    };
    Err(Error::InvalidOptions { cause })
}

pub struct Input {
    queries: Text,
    pub targets: Text,
    pub request: Request,
    /// For the vector kernels of infix mode. Otherwise each pair is searched on its own.
    pub losses: Option<Losses>,
    /// Whether it is not worth more threads than one.
    pub is_small: bool,
}

impl Input {
    pub fn new(
        aligner: &Aligner,
        queries: &[&[u8]],
        targets: &[&[u8]],
        request: Request,
    ) -> Result<Self> {
        let Aligner { options, scheme, .. } = aligner;
        check_find_all(options, "find_all", |name| name.into())?;
        Strand::check_all(request.strands, options.scoring.alphabet())?;
        let is_local = options.mode == Mode::Local;
        let mut input = Self {
            queries: encode(aligner, Side::Query, queries)?,
            targets: encode(aligner, Side::Target, targets)?,
            request,
            losses: (!is_local && aligner.backend() != Backend::Scalar)
                .then(|| Losses::new(scheme)),
            is_small: true,
        };
        let longest = targets.iter().copied().max_by_key(|target| target.len());
        let mut cells = 0.0;
        for (index, query) in queries.iter().enumerate() {
            let Some(target) = (if request.paired { Some(targets[index]) } else { longest }) else {
                break;
            };
            // Losses count from a perfect match, even if the target is too short for one.
            let perfect = if is_local || target.len() > query.len() { target } else { query };
            checked_job(options, scheme, query, perfect)
                .and_then(|job| {
                    check_oracle_size(aligner.backend(), &job, query.len(), target.len())
                })
                .map_err(|cause| in_sequence(Side::Query, index, cause))?;
            cells += query.len() as f64 * input.columns_of(index).len() as f64;
        }
        input.is_small = cells <= FEWEST_CELLS;
        Ok(input)
    }

    pub fn targets_of(&self, query: usize) -> Range<usize> {
        if self.request.paired { query..query + 1 } else { 0..self.targets.count() }
    }

    pub fn columns_of(&self, query: usize) -> Range<usize> {
        self.targets.columns(self.targets_of(query))
    }

    /// The codes of one strand of a query.
    pub fn query(&self, index: usize, strand: Strand) -> Vec<u8> {
        let mut codes = Vec::new();
        codes.copy(self.queries.target(index));
        if strand == Strand::Minus {
            letters::reverse_complement_codes(&mut codes);
        }
        codes
    }
}

/// The job of every pair, once [`Input::new`] has checked them.
pub fn job<'a>(options: &Options, scheme: &'a lanealign_kernels::Scheme) -> Job<'a> {
    checked_job(options, scheme, &[], &[]).expect("empty sequences pass every check")
}

fn in_sequence(side: Side, index: usize, cause: Error) -> Error {
    Error::InSequence { side, index, cause: Box::new(cause) }
}

fn encode(aligner: &Aligner, side: Side, sequences: &[&[u8]]) -> Result<Text> {
    const BETWEEN_POLLS: usize = 1 << 12;
    for (index, letters) in sequences.iter().enumerate() {
        letters::check_length(side, letters).map_err(|cause| in_sequence(side, index, cause))?;
    }
    let mut text = Text::new(sequences.iter().map(|letters| letters.len()));
    for (index, letters) in sequences.iter().enumerate() {
        if index % BETWEEN_POLLS == BETWEEN_POLLS - 1 {
            interrupt::check();
        }
        if !aligner.engine.encode(&aligner.encoder, letters, text.target_mut(index)) {
            let cause = letters::first_invalid(aligner.encoder, side, letters);
            return Err(in_sequence(side, index, cause));
        }
    }
    Ok(text)
}
