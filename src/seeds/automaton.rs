//! The exact chance that a random text holds one of several patterns.

use std::collections::HashMap;

use crate::{Error, Result};

/// Keeps the automaton under a few hundred megabytes.
const MAX_STATES: usize = 1 << 21;

/// Bit `i` of `fits[c]` says that letter `c` may stand at position `i` of the pattern.
pub(crate) struct Pattern {
    pub length: usize,
    pub fits: Vec<u128>,
}

/// The chance that `length` letters, drawn independently by `chances`, hold at least one pattern.
pub(crate) fn chance_of_any(patterns: &[Pattern], chances: &[f64], length: u64) -> Result<f64> {
    let moves = transitions(patterns, chances.len())?;
    // The chance of each state, given that nothing has been found so far.
    let mut now = vec![0.0; moves.len() / chances.len()];
    let mut next = now.clone();
    now[0] = 1.0;
    let mut log_missed = 0.0;
    for letters_left in (0..length).rev() {
        let mut found = 0.0;
        next.fill(0.0);
        for (here, row) in now.iter().zip(moves.chunks(chances.len())) {
            for (to, chance) in row.iter().zip(chances) {
                *to.map_or(&mut found, |to| &mut next[to as usize]) += here * chance;
            }
        }
        let missed: f64 = next.iter().sum();
        if missed == 0.0 || found >= 1.0 {
            return Ok(1.0);
        }
        next.iter_mut().for_each(|chance| *chance /= missed);
        let step = libm::log1p(-found);
        log_missed += step;
        // Once the distribution has settled every further letter is alike, so long texts are free.
        if now.iter().zip(&next).all(|(a, b)| (a - b).abs() <= 1e-13 * a) {
            log_missed += step * letters_left as f64;
            break;
        }
        if log_missed < -40.0 {
            break;
        }
        std::mem::swap(&mut now, &mut next);
    }
    Ok(libm::expm1(log_missed).abs())
}

/// A row of moves for each state, a move for each letter; `None` completes a pattern.
/// A state holds, for each pattern, the set of its prefixes that end at the last letter.
fn transitions(patterns: &[Pattern], letters: usize) -> Result<Vec<Option<u32>>> {
    let mut states = vec![vec![0u128; patterns.len()]];
    let mut numbers = HashMap::from([(states[0].clone(), 0)]);
    let mut moves = Vec::new();
    while moves.len() < states.len() * letters {
        let (from, letter) = (moves.len() / letters, moves.len() % letters);
        let advance = |(prefixes, pattern): (&u128, &Pattern)| {
            let prefixes = (prefixes << 1 | 1) & pattern.fits[letter];
            (prefixes >> (pattern.length - 1) & 1 == 0).then_some(prefixes)
        };
        let state: Option<Vec<_>> = states[from].iter().zip(patterns).map(advance).collect();
        moves.push(state.map(|state| {
            *numbers.entry(state).or_insert_with_key(|state| {
                states.push(state.clone());
                states.len() as u32 - 1
            })
        }));
        if states.len() > MAX_STATES {
            return Err(Error::seed(format!(
                "the masks have too many zeros for an exact answer (over {MAX_STATES} states)"
            )));
        }
    }
    Ok(moves)
}
