//! Lambda, K and H without gaps, for any scores and letter frequencies.

use super::{Background, gcd};
use crate::{Error, Result, Scoring};
use libm::{cos, exp, expm1, log, sin};
use std::collections::BTreeMap;
use std::f64::consts::{LN_2, TAU};

/// Bounds the integral for K to a second or so.
const MAX_TERMS: f64 = 1e8;

/// The constants of `E = K * m * n * exp(-lambda * score)`.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Karlin {
    /// Nats for each point of score.
    pub lambda: f64,
    /// The scale of the search space.
    pub k: f64,
    /// The relative entropy: nats for each aligned pair.
    pub h: f64,
}

impl Karlin {
    /// Computes the constants for alignments without gaps.
    ///
    /// They exist if the expected score of a pair is negative and some score is positive; the error
    /// says which of the two fails.
    pub fn ungapped(scoring: &Scoring, query: &Background, target: &Background) -> Result<Self> {
        let chances = score_chances(scoring, query, target)?;
        let unit = f64::from(chances.keys().fold(0, |unit, &score| gcd(unit, score)));
        let steps: Vec<_> =
            chances.iter().map(|(&score, &p)| (f64::from(score) / unit, p)).collect();
        let lambda = solve_lambda(&steps);
        let h = lambda * steps.iter().map(|&(s, p)| p * s * exp(lambda * s)).sum::<f64>();
        let k = lambda * exp(-2.0 * spitzer_sum(&steps, lambda)?) / (h * -expm1(-lambda));
        Ok(Self { lambda: lambda / unit, k, h })
    }

    /// A raw score in bits, which compare across scorings.
    pub fn bits(&self, score: i32) -> f64 {
        (self.lambda * f64::from(score) - log(self.k)) / LN_2
    }

    /// The expected number of chance alignments that score `score` or more in `space` pairs of letters.
    pub fn evalue(&self, score: i32, space: f64) -> f64 {
        space * exp(log(self.k) - self.lambda * f64::from(score))
    }
}

/// The chance of each score for a random pair of letters, if these have a lambda.
fn score_chances(
    scoring: &Scoring,
    query: &Background,
    target: &Background,
) -> Result<BTreeMap<i32, f64>> {
    scoring.validate()?;
    let alphabet = scoring.alphabet();
    let mut letters = query.frequencies().iter().chain(target.frequencies());
    if let Some((stray, _)) = letters.find(|(letter, _)| !alphabet.contains(*letter)) {
        let stray = stray.escape_ascii();
        return Err(Error::statistics(format!(
            "'{stray}' in the background is not a {alphabet} letter"
        )));
    }
    let mut chances = BTreeMap::new();
    for &(q, p) in query.frequencies() {
        for &(t, r) in target.frequencies() {
            *chances.entry(scoring.score(q, t)).or_insert(0.0) += p * r;
        }
    }
    if chances.iter().all(|(&score, &p)| score <= 0 || p == 0.0) {
        return Err(Error::statistics(
            "this scoring has no lambda: no pair of letters has a positive score, so no local alignment has either",
        ));
    }
    let expected: f64 = chances.iter().map(|(&score, p)| f64::from(score) * p).sum();
    if expected > -1e-12 {
        return Err(Error::statistics(format!(
            "this scoring has no lambda: the expected score of a random pair of letters is {:.3}, and must be \
             negative, or unrelated sequences align from end to end; raise the mismatch penalty",
            expected.abs()
        )));
    }
    Ok(chances)
}

/// The positive root of `E[exp(lambda * step)] = 1`, by bisection.
fn solve_lambda(steps: &[(f64, f64)]) -> f64 {
    let past_root =
        |lambda: f64| steps.iter().map(|&(s, p)| p * expm1(lambda * s)).sum::<f64>() > 0.0;
    // Any one positive step lifts the sum to 1 by itself here.
    let alone = steps.iter().filter(|&&(s, _)| s > 0.0).map(|&(s, p)| -log(p) / s);
    let (mut low, mut high) = (0.0, alone.fold(f64::INFINITY, f64::min));
    for _ in 0..100 {
        let middle = (low + high) / 2.0;
        *if past_root(middle) { &mut high } else { &mut low } = middle;
    }
    high
}

/// The sum over `n` of `E[min(1, exp(lambda * S_n))] / n`, where `S_n` adds up `n` steps.
///
/// The series is slow for weak scorings. But `min(1, exp(lambda * s))` is `exp(lambda * s / 2)` times
/// a Fourier coefficient of the Poisson kernel, which turns it into the mean around a circle of that
/// kernel times `-ln |1 - E[exp((lambda / 2 + i * angle) * step)]|`. With evenly spaced angles the
/// error falls as `exp(-lambda * angles / 2)`.
fn spitzer_sum(steps: &[(f64, f64)], lambda: f64) -> Result<f64> {
    let angles = (50.0 / lambda).ceil() + 16.0;
    if angles * steps.len() as f64 > MAX_TERMS {
        return Err(Error::statistics(
            "K cannot be computed: the expected score is too close to 0 for scores so large; use smaller ones",
        ));
    }
    let radius = exp(-lambda / 2.0);
    let tilted: Vec<_> = steps.iter().map(|&(s, p)| (s, p * exp(lambda * s / 2.0))).collect();
    let term = |index: usize| {
        let angle = TAU * index as f64 / angles;
        let (real, imaginary) = tilted.iter().fold((1.0, 0.0), |(re, im), &(s, p)| {
            (re - p * cos(angle * s), im + p * sin(angle * s))
        });
        let (gap, bend) = (1.0 - radius, sin(angle / 2.0));
        let kernel = gap * (1.0 + radius) / (gap * gap + 4.0 * radius * bend * bend);
        -kernel * log(real * real + imaginary * imaginary) / 2.0
    };
    Ok((0..angles as usize).map(term).sum::<f64>() / angles)
}
