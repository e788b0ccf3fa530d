//! Filters that miss nothing within a number of errors.

use super::{Seed, check_span, set_bits};
use crate::{Error, Result};

/// Bounds the search for a miss, which is exponential at worst, to some seconds.
const MAX_STEPS: u64 = 2_000_000_000;

/// The longest word that any `errors` edits in `length` letters leave intact somewhere.
pub fn lossless_word_size(length: usize, errors: usize) -> Result<usize> {
    if errors >= length {
        return Err(Error::seed(format!(
            "{errors} errors can change all of {length} letters, so no word is lossless"
        )));
    }
    Ok(length / (errors + 1))
}

/// Looks for at most `mismatches` positions in a read of `length` letters that spoil every seed.
///
/// Returns the positions (from 0, ascending), or `None` if there are none: the set is lossless.
/// The search is exhaustive. A seed shorter than the read is tried at every offset.
pub fn find_miss(seeds: &[Seed], length: usize, mismatches: usize) -> Result<Option<Vec<usize>>> {
    check_span("the read", length)?;
    let mut placed = Vec::new();
    for seed in seeds {
        let Some(slack) = length.checked_sub(seed.span) else {
            return Err(Error::seed(format!(
                "the mask {seed} is longer than the read's {length} letters"
            )));
        };
        placed.extend((0..=slack).map(|offset| seed.ones << offset));
    }
    let miss = spoil(&placed, mismatches, &mut 0)?;
    Ok(miss.map(|positions| set_bits(positions).collect()))
}

/// At most `budget` positions that touch every one of `masks`.
fn spoil(masks: &[u128], budget: usize, steps: &mut u64) -> Result<Option<u128>> {
    let Some(&lightest) = masks.iter().min_by_key(|mask| mask.count_ones()) else {
        return Ok(Some(0));
    };
    if count_disjoint(masks) > budget {
        return Ok(None);
    }
    // One of the lightest mask's positions must be taken. Those already tried are ruled out.
    let mut tried = 0;
    for position in set_bits(lightest) {
        *steps += masks.len() as u64 + 8;
        if *steps > MAX_STEPS {
            return Err(Error::seed("too many masks and mismatches to check every case"));
        }
        let bit = 1 << position;
        let no_better = |other| masks.iter().all(|mask| mask & bit == 0 || mask >> other & 1 == 1);
        if !set_bits(tried).any(no_better) {
            let rest: Vec<_> =
                masks.iter().filter(|&mask| mask & bit == 0).map(|mask| mask & !tried).collect();
            if let Some(others) = spoil(&rest, budget - 1, steps)? {
                return Ok(Some(others | bit));
            }
        }
        tried |= bit;
    }
    Ok(None)
}

/// The size of some set of masks that share no position: each needs a mismatch of its own.
fn count_disjoint(masks: &[u128]) -> usize {
    let mut used = 0;
    let free = |mask: &&u128| {
        let is_free = *mask & used == 0;
        used |= if is_free { **mask } else { 0 };
        is_free
    };
    masks.iter().filter(free).count()
}
