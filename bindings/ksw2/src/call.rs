//! Turns ksw2's flags into options, and lanealign's answer into ksw2's fields.

use crate::extz::Extz;
use crate::scores::Scores;
use lanealign::{Aligner, Cigar, Direction, GapPlacement, Hit, Mode, Options, Result, Rules, Stop};

const SCORE_ONLY: i32 = 0x01;
const RIGHT: i32 = 0x02;
const GENERIC_SC: i32 = 0x04;
const APPROX_MAX: i32 = 0x08;
const APPROX_DROP: i32 = 0x10;
const EXTZ_ONLY: i32 = 0x40;
const REV_CIGAR: i32 = 0x80;

/// Each thread keeps this much at most for tracebacks. More would gain little.
const MEMORY_BUDGET: usize = 12_000_000;

/// What a thread keeps from call to call.
pub struct Session {
    scores: Scores<'static>,
    options: Options,
    aligner: Aligner,
}

impl Session {
    fn new(scores: &Scores) -> Result<Self> {
        let options = Options::new(Mode::Global, scores.scoring()?)
            .encoded(true)
            .memory_budget(MEMORY_BUDGET);
        Ok(Self { scores: scores.to_owned(), aligner: Aligner::new(options.clone())?, options })
    }
}

/// A negative band or Z-drop is none.
pub struct Call<'a> {
    pub query: &'a [u8],
    pub target: &'a [u8],
    pub band: i32,
    pub zdrop: i32,
    pub end_bonus: i32,
    pub flags: i32,
}

impl Call<'_> {
    fn has(&self, flags: i32) -> bool {
        self.flags & flags == flags
    }

    pub fn uses_whole_matrix(&self) -> bool {
        self.has(GENERIC_SC)
    }

    pub fn reverses_cigar(&self) -> bool {
        self.has(REV_CIGAR)
    }

    /// Fills in a result that was reset, and returns the CIGAR if there is one.
    pub fn run(
        &self,
        session: &mut Option<Session>,
        scores: &Scores,
        result: &mut Extz,
    ) -> Result<Option<Cigar>> {
        let Session { options, aligner, .. } = match session {
            Some(session) if *scores == session.scores => session,
            _ if scores.are_refused() => return Ok(None),
            _ => session.insert(Session::new(scores)?),
        };
        let longest = self.query.len().max(self.target.len());
        options.band = u32::try_from(self.band).ok().filter(|&band| (band as usize) < longest);
        options.diagonal = options.band.map(|_| 0);
        options.gaps = if self.has(RIGHT) { GapPlacement::Right } else { GapPlacement::Left };
        options.rules =
            if self.has(APPROX_MAX | APPROX_DROP) { Rules::Ksw2Approximate } else { Rules::Ksw2 };
        if self.has(APPROX_MAX) && !self.has(APPROX_DROP) {
            (options.mode, options.zdrop, options.end_bonus) = (Mode::Global, None, 0);
            aligner.set_options(options)?;
            return self.fill(aligner, result);
        }
        options.mode = if self.has(EXTZ_ONLY) { Mode::Extend } else { Mode::Global };
        options.zdrop = Some(u32::try_from(self.zdrop).unwrap_or(u32::MAX));
        let has_bonus = self.has(EXTZ_ONLY) && !self.has(APPROX_MAX);
        options.end_bonus = if has_bonus { self.end_bonus.max(0) as u32 } else { 0 };
        aligner.set_options(options)?;
        self.extend(aligner, result)
    }

    /// Global alignment without maxima.
    fn fill(&self, aligner: &mut Aligner, result: &mut Extz) -> Result<Option<Cigar>> {
        // A band of one diagonal misses every second anti-diagonal, which ksw2 takes for a drop.
        let found = if self.band == 0 && self.query.len() + self.target.len() > 2 {
            None
        } else if self.has(SCORE_ONLY) || self.has(EXTZ_ONLY) {
            aligner.score(self.query, self.target)?.map(|score| (score, None))
        } else {
            aligner.align(self.query, self.target)?.map(|found| (found.score, Some(found.cigar)))
        };
        let Some((score, cigar)) = found else {
            result.set_dropped();
            return Ok(None);
        };
        result.score = score;
        Ok(cigar)
    }

    fn extend(&self, aligner: &mut Aligner, result: &mut Extz) -> Result<Option<Cigar>> {
        let extend = if self.has(SCORE_ONLY) { Aligner::extend_score } else { Aligner::extend };
        let found = extend(aligner, self.query, self.target, Hit::new(0, 0, 0), Direction::Right)?;
        let Some(reach) = found.right else { return Ok(None) };
        result.set_best(reach.best);
        if !self.has(APPROX_MAX) {
            result.set_ends(reach.query_end, reach.target_end);
        }
        match reach.both_ends.filter(|_| reach.stop == Stop::End) {
            Some(corner) => result.score = corner.score,
            None => result.set_dropped(),
        }
        let bonus = i64::from(aligner.options().end_bonus);
        let pays = reach
            .query_end
            .is_some_and(|end| i64::from(end.score) + bonus > reach.best.score.into());
        result.reach_end =
            (pays && bonus > 0 && reach.stop == Stop::End && !self.has(SCORE_ONLY)).into();
        Ok(Some(found.alignment.cigar))
    }
}
