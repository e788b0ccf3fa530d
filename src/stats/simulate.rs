//! Fits gapped constants to the best local scores of random pairs.

use super::{Background, Karlin};
use crate::{Backend, Batch, Error, Mode, Options, Result, Scoring};
use libm::{exp, log};
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

const LENGTH: usize = 600;
const SCORED_PAIRS: usize = 12_000;
/// The pairs that are also traced, to learn how long chance alignments are.
const TRACED_PAIRS: usize = 2_000;
/// Pairs are windows of two random texts. The steps differ, so no two pairs share a cell.
const STEPS: [usize; 2] = [50, 50 + LENGTH];

/// Lambda, K, H, alpha and beta.
pub(super) fn fit(
    scoring: &Scoring,
    background: &Background,
    ungapped: Karlin,
) -> Result<[f64; 5]> {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(0);
    let [queries, targets] =
        STEPS.map(|step| random_text(background, step * SCORED_PAIRS + LENGTH, &mut random));
    let pairs: Vec<_> = (queries.windows(LENGTH).step_by(STEPS[0]))
        .zip(targets.windows(LENGTH).step_by(STEPS[1]))
        .collect();
    // Every backend gives the same scores, so nobody has reason to wait for a slow one.
    let batch = Batch::new(Options::new(Mode::Local, scoring.clone()).backend(Backend::best()))?;

    let traced = batch.align_pairs(&pairs[..TRACED_PAIRS])?.into_iter().flatten();
    let lengths = traced.map(|found| Point {
        x: f64::from(found.score),
        y: (found.query.len() + found.target.len()) as f64 / 2.0,
        weight: 1.0,
    });
    let lengths = Line::through(&lengths.collect::<Vec<_>>());
    if lengths.mean_y > LENGTH as f64 / 3.0 {
        return Err(Error::statistics(format!(
            "this scoring has no gapped lambda: unrelated sequences of {LENGTH} letters align over {:.0} of them \
             on average, so scores do not tell chance from kinship; raise the gap costs or the mismatch penalty",
            lengths.mean_y
        )));
    }
    // Gaps can only lengthen chance alignments and raise their scores.
    let alpha = lengths.slope.max(ungapped.lambda / ungapped.h);
    let beta = lengths.intercept(alpha);
    let scores = batch.score_pairs(&pairs)?.into_iter().flatten().collect();
    let tail = Line::through(&log_rates(scores, |score| LENGTH as f64 - (alpha * score + beta)));
    let lambda = (-tail.slope).min(ungapped.lambda);
    let k = exp(tail.intercept(-lambda));
    if !(lambda > 0.0 && k > 0.0 && k.is_finite()) {
        return Err(Error::statistics(
            "this scoring's chance scores vary too little to fit a gapped lambda",
        ));
    }
    Ok([lambda, k, lambda / alpha, alpha, beta])
}

fn random_text(background: &Background, length: usize, random: &mut Xoshiro256PlusPlus) -> Vec<u8> {
    // Each letter fills its share of an urn.
    let (mut urn, mut share) = (Vec::new(), 0.0);
    for &(letter, frequency) in background.frequencies() {
        share += frequency;
        urn.resize((share * 65_536.0_f64).round() as usize, letter);
    }
    (0..length).map(|_| urn[usize::from(random.random::<u16>())]).collect()
}

/// `P(S < x) = exp(-K * room(x)^2 * exp(-lambda * x))`, so these points lie on `ln K - lambda * x`.
/// Each is weighed by the inverse of its variance.
fn log_rates(mut scores: Vec<i32>, room: impl Fn(f64) -> f64) -> Vec<Point> {
    scores.sort_unstable();
    let steps = (1..scores.len()).filter(|&rank| scores[rank - 1] < scores[rank]);
    let points = steps.map(|rank| {
        let (x, below) = (f64::from(scores[rank]), rank as f64 / scores.len() as f64);
        let expected = -log(below);
        let y = log(expected) - 2.0 * log(room(x).max(LENGTH as f64 / 4.0));
        Point { x, y, weight: below * expected * expected / (1.0 - below) }
    });
    points.collect()
}

struct Point {
    x: f64,
    y: f64,
    weight: f64,
}

/// A weighted least-squares fit.
struct Line {
    mean_x: f64,
    mean_y: f64,
    slope: f64,
}

impl Line {
    fn through(points: &[Point]) -> Self {
        let sum =
            |term: &dyn Fn(&Point) -> f64| points.iter().map(|p| p.weight * term(p)).sum::<f64>();
        let (mean_x, mean_y) = (sum(&|p| p.x) / sum(&|_| 1.0), sum(&|p| p.y) / sum(&|_| 1.0));
        let slope =
            sum(&|p| (p.x - mean_x) * (p.y - mean_y)) / sum(&|p| (p.x - mean_x) * (p.x - mean_x));
        Self { mean_x, mean_y, slope }
    }

    /// The best intercept for a given slope.
    fn intercept(&self, slope: f64) -> f64 {
        self.mean_y - slope * self.mean_x
    }
}
