//! Closed forms and exact chances for random sequences.

use super::Background;
use crate::seeds::automaton::{Pattern, chance_of_any};
use crate::seeds::{Seed, check_span};
use crate::{Error, Result};

/// The chance of at least one alignment, where `evalue` of them are expected.
pub fn p_value(evalue: f64) -> f64 {
    -libm::expm1(-evalue)
}

/// The chance that a walk from `start` reaches `top` before `bottom`, if each step is +1 with
/// chance `up` and -1 otherwise.
pub fn walk_reaches_top(up: f64, start: i64, bottom: i64, top: i64) -> Result<f64> {
    if !(0.0..=1.0).contains(&up) {
        return Err(Error::statistics(format!("a step's chance is from 0 to 1, not {up}")));
    }
    if bottom >= top || !(bottom..=top).contains(&start) {
        return Err(Error::statistics(format!(
            "a walk starts between a bottom and a higher top, not at {start} between {bottom} and {top}"
        )));
    }
    let (height, width) = (start.abs_diff(bottom) as f64, top.abs_diff(bottom) as f64);
    let lambda = libm::log((1.0 - up) / up);
    if lambda == 0.0 || start == bottom || start == top {
        return Ok(height / width);
    }
    // (a^height - 1) / (a^width - 1) with a = e^lambda, arranged so that no power overflows.
    let ratio = libm::expm1(-lambda.abs() * height) / libm::expm1(-lambda.abs() * width);
    Ok(ratio * libm::exp(-lambda.max(0.0) * top.abs_diff(start) as f64))
}

/// The expected number of hits of `seed` between one strand each of two random sequences, given
/// the length and the background of each.
pub fn expected_seed_hits(
    seed: &Seed,
    query: (u64, &Background),
    target: (u64, &Background),
) -> f64 {
    let places = |length: u64| length.saturating_sub(seed.span() as u64 - 1) as f64;
    let agree = |&(letter, frequency): &(u8, f64)| frequency * target.1.frequency(letter);
    let agreement = query.1.frequencies().iter().map(agree).sum();
    places(query.0) * places(target.0) * libm::pow(agreement, seed.weight() as f64)
}

/// The exact chance that `word`, of up to 128 letters, occurs in a random text of `length` letters.
///
/// ```
/// use lanealign::stats::{Background, word_probability};
///
/// let coin = Background::new(&[(b'0', 0.5), (b'1', 0.5)])?;
/// assert!(word_probability(b"01", 10, &coin)? > word_probability(b"00", 10, &coin)?);
/// # Ok::<(), lanealign::Error>(())
/// ```
pub fn word_probability(word: &[u8], length: u64, background: &Background) -> Result<f64> {
    check_span("a word", word.len())?;
    let places_of = |letter: &u8| {
        word.iter()
            .rev()
            .fold(0, |bits, own| bits << 1 | u128::from(own.eq_ignore_ascii_case(letter)))
    };
    let (fits, chances): (_, Vec<_>) =
        background.frequencies().iter().map(|(letter, chance)| (places_of(letter), chance)).unzip();
    chance_of_any(&[Pattern { length: word.len(), fits }], &chances, length)
}
