//! A job with its letters, and what a score says about the cells that it needs.

use super::costs;
use crate::bounds::Goal;
use crate::letters::{Alphabet, count_bytes};
use crate::strips::Kind;
use crate::wavefront::Penalties;
use crate::words::MissingWords;
use crate::{Band, Job, Scheme};

/// The first code of DNA that is no base.
const N: u8 = 4;

/// Neither sequence is empty, and the band holds a path.
#[derive(Clone, Copy)]
pub struct Task<'a> {
    pub job: &'a Job<'a>,
    pub letters: [&'a [u8]; 2],
    /// The cost of a way to the result that the planner has elsewhere, such as a lane of a batch
    /// or the whole table.
    pub rival: f64,
    /// Set on the way to the wavefronts, if they can align these letters.
    pub penalties: Option<&'a Penalties>,
}

impl<'a> Task<'a> {
    pub fn new(job: &'a Job<'a>, query: &'a [u8], target: &'a [u8]) -> Self {
        Self { job, letters: [query, target], rival: f64::INFINITY, penalties: None }
    }

    #[inline(always)]
    pub fn size(&self) -> (usize, usize) {
        (self.letters[0].len(), self.letters[1].len())
    }

    pub fn band(&self) -> Band {
        let (m, n) = self.size();
        self.job.band_within(m, n)
    }

    pub fn strips(&self) -> Option<Kind> {
        Kind::of(self.job, self.letters)
    }

    pub fn has_free_start(&self) -> bool {
        let free = self.job.mode.free();
        free.query_start || free.target_start
    }

    /// The best pair for every query letter. What a score lacks against this is its *loss*.
    pub fn perfect(&self) -> i64 {
        self.size().0 as i64 * i64::from(self.job.scheme.best)
    }

    /// No lower score is wanted, or possible.
    pub fn floor(&self) -> i64 {
        let (m, n) = self.size();
        self.job.score_range(m, n).0.max(self.job.min_score.into())
    }

    /// The loss that the lengths alone force on a path.
    #[inline]
    pub fn forced_loss(&self) -> i64 {
        let ((m, n), scheme, free) = (self.size(), self.job.scheme, self.job.mode.free());
        match m.checked_sub(n) {
            Some(extra) if free.query_start || free.query_end => {
                extra as i64 * i64::from(scheme.best)
            }
            Some(extra) => scheme.gaps.insertion.plus(scheme.best).of(extra),
            None if free.target_start || free.target_end => 0,
            None => scheme.gaps.deletion.of(n - m),
        }
    }

    /// About what the letters other than A, C, G and T lose on a path from the origin.
    pub fn ambiguous_loss(&self) -> i64 {
        let (scheme, [query, target]) = (self.job.scheme, self.letters);
        if scheme.alphabet != Alphabet::Dna {
            return 0;
        }
        let loss = |codes: &[u8], score: i32| {
            let count = count_bytes(&codes[..codes.len().min(query.len())], |code| code >= N);
            count as i64 * i64::from(scheme.best - score)
        };
        loss(query, scheme.score(N, 0)).max(loss(target, scheme.score(0, N)))
    }

    /// The diagonals that a path scoring `wanted` could touch, if there were no band.
    pub fn reach(&self, wanted: i64) -> Band {
        let (m, n) = self.size();
        self.reach_beyond_table(wanted).meet(Band::whole(m, n))
    }

    fn reach_beyond_table(&self, wanted: i64) -> Band {
        let (m, n) = self.size();
        Goal::of(self.job, m, n).diagonals_from_starts(self.job.mode.free(), wanted)
    }

    /// Whether such a path could meet the edge of the job's band, which strips cannot follow.
    pub fn meets_band(&self, wanted: i64) -> bool {
        self.job.band.is_some_and(|band| self.reach(wanted).meet(band) != self.reach(wanted))
    }

    /// What a typical edit loses.
    pub fn edit_loss(&self) -> f64 {
        let Scheme { best, worst, gaps, .. } = self.job.scheme;
        let gaps = gaps.insertion.plus(*best).of(1) + gaps.deletion.of(1);
        (gaps + i64::from(best - worst)).max(1) as f64 / 3.0
    }

    /// What an alignment with this score loses for each query letter, up to a fraction of an edit.
    pub fn loss_rate(&self, score: i32) -> f64 {
        let rate = (self.perfect() - i64::from(score)) as f64 / self.size().0 as f64;
        rate.min(self.edit_loss() / 4.0)
    }

    /// The edits for each query letter that make up this loss.
    pub fn edit_rate(&self, loss: i64) -> f64 {
        loss as f64 / (self.edit_loss() * self.size().0 as f64)
    }

    /// About how much of this loss the words that are missing from `band` would show.
    pub fn likely_shown(&self, band: Band, loss: i64) -> i64 {
        let (_, share) = MissingWords::best_length(band, self.edit_rate(loss));
        (share * (loss - self.forced_loss()) as f64) as i64
    }

    /// About how many cells of `band` a sweep for `wanted` finds alive, if the optimum is near that.
    /// The reach closes in on the corners' diagonals as the losses add up.
    pub fn live_cells(&self, band: Band, wanted: i64) -> f64 {
        let ((m, n), reach) = (self.size(), self.reach_beyond_table(wanted));
        let corner = m as i64 - n as i64;
        let towards = |edge: i64, centre: i64| centre + (edge - centre) * 3 / 5;
        let mean = Band {
            low: towards(reach.low, corner.min(0)),
            high: towards(reach.high, corner.max(0)),
        };
        let area = |part: Band| costs::area(band.meet(reach).meet(part), m, n);
        area(mean).max(0.6 * area(reach))
    }
}
