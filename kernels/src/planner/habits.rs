//! What recent pairs were like. A run's pairs resemble each other, so that makes better guesses
//! about the next. It affects only the speed.

/// From this many cells on, a failed try weighs little against what a missed one would cost.
const ALWAYS_TRIED: usize = 10_000_000;
/// The failures in a row that patience takes no notice of.
const FREE_FAILURES: u32 = 4;
/// The most pairs between two tries.
const MOST_SKIPPED: u32 = 15;

#[derive(Default)]
pub struct Habits {
    pub patience: Patience,
    /// The same for wavefronts alone, on short pairs.
    pub greedy: Patience,
    /// The loss for each query letter, of the pairs that wavefronts did not settle at once.
    pub loss_rate: Option<f64>,
    /// The true edits for each that the missing words suggested.
    pub clustering: Option<f64>,
    /// Rises when local scores outgrow 8 bits and falls when they do not.
    overflows: u8,
}

impl Habits {
    pub fn note_loss_rate(&mut self, seen: f64) {
        follow(&mut self.loss_rate, seen);
    }

    pub fn note_clustering(&mut self, seen: f64) {
        follow(&mut self.clustering, seen);
    }

    pub fn note_overflow(&mut self, overflowed: bool) {
        self.overflows =
            if overflowed { (self.overflows + 1).min(4) } else { self.overflows.saturating_sub(1) };
    }

    pub fn expects_overflow(&self) -> bool {
        self.overflows >= 3
    }
}

fn follow(mean: &mut Option<f64>, seen: f64) {
    *mean = Some(mean.map_or(seen, |mean| mean + (seen - mean) / 4.0));
}

/// Tries the kernels for similar sequences on fewer and fewer small pairs, while those tries fail
/// or cost more than they save.
#[derive(Default)]
pub struct Patience {
    failures: u32,
    to_skip: u32,
}

impl Patience {
    /// Whether to leave out the try on a table of this size.
    #[inline(always)]
    pub fn waits(&mut self, (m, n): (usize, usize)) -> bool {
        let waits = self.to_skip > 0 && m.saturating_mul(n) < ALWAYS_TRIED;
        self.to_skip -= u32::from(waits);
        waits
    }

    #[inline(always)]
    pub fn note(&mut self, paid: bool) {
        self.set_failures(if paid { 0 } else { self.failures + 1 });
    }

    /// Beside a lane of a batch, a success saves less than a failure costs.
    pub fn note_against_lanes(&mut self, settled: bool) {
        self.set_failures(if settled {
            self.failures.saturating_sub(1)
        } else {
            self.failures + 2
        });
    }

    #[inline(always)]
    fn set_failures(&mut self, failures: u32) {
        self.failures = failures.min(FREE_FAILURES + MOST_SKIPPED);
        self.to_skip = self.failures.saturating_sub(FREE_FAILURES);
    }
}
