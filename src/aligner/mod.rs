//! Aligns one pair at a time.

mod extension;
mod find_all;
mod further;
mod left_align;

pub use extension::{Direction, Extension, Hit};

use crate::{Alignment, Backend, Error, Mode, Options, Plan, Result, Side, Span, letters};
use lanealign_kernels::letters::Encoder;
use lanealign_kernels::memory::guard;
use lanealign_kernels::{Engine, Job, Path, Scheme};
use std::fmt;

/// The cells that the scalar backend traces at most, at a byte each.
const ORACLE_CELLS: u64 = 8_000_000_000;

/// A reusable aligner that owns its backend and its scratch memory.
///
/// Each call gives `Ok(None)` when there is no alignment, which only a band or a minimum score can
/// cause. Calls never affect each other's results. Consecutive calls with the same query reuse its
/// profile, and a score allocates nothing once the scratch memory has grown to the job.
///
/// ```
/// use lanealign::{Aligner, Mode, Options, Scoring};
///
/// let mut aligner = Aligner::new(Options::new(Mode::Infix, Scoring::dna()))?;
/// let found = aligner.align(b"GATTACA", b"CCGATTTACAGG")?.expect("no band, no minimum");
/// assert_eq!((found.score, found.target), (8, 2..10));
/// assert_eq!(found.cigar.to_string(), "2=1D5=");
/// # Ok::<(), lanealign::Error>(())
/// ```
pub struct Aligner {
    pub(crate) options: Options,
    pub(crate) scheme: Box<Scheme>,
    pub(crate) encoder: Encoder,
    pub(crate) engine: Engine,
    query_codes: Vec<u8>,
    target_codes: Vec<u8>,
    pub(crate) path: Path,
}

impl Aligner {
    /// Checks the options and picks the backend.
    pub fn new(options: Options) -> Result<Self> {
        options.validate()?;
        let scheme = Box::new(options.scoring.scheme()?);
        let backend = options.resolved_backend()?;
        let engine = Engine::new(backend).ok_or(Error::BackendUnavailable { backend })?;
        Ok(Self::assemble(options, scheme, engine))
    }

    fn assemble(options: Options, scheme: Box<Scheme>, engine: Engine) -> Self {
        let encoder = Encoder::new(options.scoring.alphabet(), options.encoded);
        let (query_codes, target_codes, path) = Default::default();
        Self { options, scheme, encoder, engine, query_codes, target_codes, path }
    }

    /// Changes the options for the calls that follow, or leaves them as they were and says why not.
    ///
    /// It costs next to nothing unless the scoring or the backend differs, so the mode, band, drops,
    /// end bonus and tie rules can change from call to call.
    ///
    /// ```
    /// use lanealign::{Aligner, Mode, Options, Scoring};
    ///
    /// let mut options = Options::new(Mode::Extend, Scoring::dna());
    /// let mut aligner = Aligner::new(options.clone())?;
    /// assert_eq!(aligner.score(b"ACGTT", b"ACGTA")?, Some(8));
    /// options.end_bonus = 5;
    /// aligner.set_options(&options)?;
    /// assert_eq!(aligner.score(b"ACGTT", b"ACGTA")?, Some(4));
    /// # Ok::<(), lanealign::Error>(())
    /// ```
    pub fn set_options(&mut self, options: &Options) -> Result<()> {
        if options.backend != self.options.backend {
            *self = Self::new(options.clone())?;
            return Ok(());
        }
        options.validate()?;
        let scoring = if options.scoring == self.options.scoring {
            std::mem::take(&mut self.options.scoring)
        } else {
            *self.scheme = options.scoring.scheme()?;
            options.scoring.clone()
        };
        self.encoder = Encoder::new(scoring.alphabet(), options.encoded);
        self.options = Options { scoring, ..*options };
        Ok(())
    }

    /// Its options.
    pub fn options(&self) -> &Options {
        &self.options
    }

    /// The backend that it runs on.
    pub fn backend(&self) -> Backend {
        self.engine.backend()
    }

    /// The kernel and lane width that gave the latest result.
    pub fn last_plan(&self) -> Option<Plan> {
        self.engine.last_plan()
    }

    /// The optimal score, which is the fastest thing to ask for.
    pub fn score(&mut self, query: &[u8], target: &[u8]) -> Result<Option<i32>> {
        self.guarded(|this| Ok(this.run(query, target, false)?.map(|span| span.score)))
    }

    /// The score and ranges of the alignment that [`align`](Self::align) returns.
    pub fn span(&mut self, query: &[u8], target: &[u8]) -> Result<Option<Span>> {
        // Which of several equal starts is taken depends on the path.
        self.guarded(|this| this.run(query, target, !this.options.is_lazy()))
    }

    /// The optimal alignment. Of equal ones it is the one that ends first, in the target and then
    /// in the query, with its gaps where [`Options::gaps`](Options#structfield.gaps) puts them.
    pub fn align(&mut self, query: &[u8], target: &[u8]) -> Result<Option<Alignment>> {
        self.guarded(|this| {
            let Some(span) = this.run(query, target, true)? else { return Ok(None) };
            let band = this.options.band_for(query.len(), target.len());
            Ok(Some(Alignment::new(span, &this.path, band)))
        })
    }

    /// The negated score: the edit distance under [`Options::edit`], and the least cost under
    /// [`Scoring::costs`](crate::Scoring::costs).
    ///
    /// ```
    /// use lanealign::{Aligner, Alphabet, Mode, Options};
    ///
    /// let mut aligner = Aligner::new(Options::edit(Mode::Global, Alphabet::Protein).max_edits(3))?;
    /// assert_eq!(aligner.distance(b"kitten", b"sitting")?, Some(3));
    /// assert_eq!(aligner.distance(b"kitten", b"cat")?, None);
    /// # Ok::<(), lanealign::Error>(())
    /// ```
    pub fn distance(&mut self, query: &[u8], target: &[u8]) -> Result<Option<i32>> {
        Ok(self.score(query, target)?.map(|score| -score))
    }

    /// Runs `work`. If memory runs out, all scratch memory is given back.
    #[inline]
    pub(crate) fn guarded<T>(&mut self, work: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        guard(|| work(self)).inspect_err(|_| *self = self.clone())?
    }

    #[inline(always)]
    fn run(&mut self, query: &[u8], target: &[u8], trace: bool) -> Result<Option<Span>> {
        if self.options.is_lazy() {
            return self.extend_from_origin(query, target, trace);
        }
        let job = unchecked_job(&self.options, &self.scheme, query, target);
        check_job(&job, query, target)?;
        if trace {
            check_oracle_size(self.engine.backend(), &job, query.len(), target.len())?;
        }
        let target = &target[..reachable_letters(&job, query.len(), target.len())];
        let coder = (&self.engine, self.encoder);
        let rows = letters::encode_at(coder, Side::Query, query, &mut self.query_codes, 0)?;
        let columns = letters::encode_at(coder, Side::Target, target, &mut self.target_codes, 0)?;
        let (query, target) = (&self.query_codes[rows], &self.target_codes[columns]);
        Ok(self.engine.align(&job, query, target, trace.then_some(&mut self.path)).map(Span::of))
    }
}

/// The job for two sequences, unless they are too long or their scores could overflow.
#[inline(always)]
pub(crate) fn checked_job<'a>(
    options: &Options,
    scheme: &'a Scheme,
    query: &[u8],
    target: &[u8],
) -> Result<Job<'a>> {
    let job = unchecked_job(options, scheme, query, target);
    check_job(&job, query, target).map(|()| job)
}

/// Made in place, where one that comes in a `Result` is copied.
#[inline(always)]
fn unchecked_job<'a>(
    options: &Options,
    scheme: &'a Scheme,
    query: &[u8],
    target: &[u8],
) -> Job<'a> {
    Job {
        scheme,
        mode: options.mode.for_kernels(),
        band: options.band_for(query.len(), target.len()),
        placement: options.gaps,
        rules: options.rules,
        min_score: options.min_score.unwrap_or(i32::MIN),
        budget: options.memory_budget,
    }
}

#[inline(always)]
fn check_job(job: &Job, query: &[u8], target: &[u8]) -> Result<()> {
    letters::check_length(Side::Query, query)?;
    letters::check_length(Side::Target, target)?;
    match job.overflow(query.len(), target.len()) {
        Some((low, high)) => Err(Error::ScoreOverflow { low, high, pair: None }),
        None => Ok(()),
    }
}

/// The target letters that can matter. An edit distance to a prefix never needs all of a long one.
pub(crate) fn reachable_letters(job: &Job, m: usize, n: usize) -> usize {
    let to_prefix = job.scheme.unit_costs && job.mode == Mode::Prefix.for_kernels();
    if to_prefix { n.min(m + m.min(job.min_score.unsigned_abs() as usize)) } else { n }
}

pub(crate) fn check_range(low: i64, high: i64) -> Result<()> {
    if Job::fits(low, high) { Ok(()) } else { Err(Error::ScoreOverflow { low, high, pair: None }) }
}

#[inline]
pub(crate) fn check_oracle_size(backend: Backend, job: &Job, m: usize, n: usize) -> Result<()> {
    if backend != Backend::Scalar {
        return Ok(());
    }
    let width = job.band.map_or(u64::MAX, |band| band.high.abs_diff(band.low) + 1);
    let cells = m.min(n) as u64 * width.min(m.max(n) as u64);
    if cells > ORACLE_CELLS {
        return Err(Error::TooLargeForScalar { cells, limit: ORACLE_CELLS, pair: None });
    }
    Ok(())
}

/// The same options and backend, with scratch memory of its own.
impl Clone for Aligner {
    fn clone(&self) -> Self {
        Self::assemble(self.options.clone(), self.scheme.clone(), self.engine.fresh())
    }
}

impl fmt::Debug for Aligner {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Aligner")
            .field("options", &self.options)
            .field("backend", &self.backend())
            .finish_non_exhaustive()
    }
}
