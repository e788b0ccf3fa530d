//! Small lossless sets of masks: a construction, then a local search for sets with fewer.

use super::covering::{Covering, subsets};
use super::{Seed, check_span, low_bits, set_bits};
use crate::{Error, Result};

/// Larger sets are of no use as filters.
const MAX_MASKS: usize = 10_000;

/// What [`design_lossless`] found.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct LosslessSet {
    /// The masks, each as long as the read and of the weight asked for.
    pub masks: Vec<Seed>,
    /// No lossless set has fewer masks than this. The bound is not always reachable.
    pub lower_bound: usize,
}

/// Designs as few masks of `length` and `weight` as it can, such that any `mismatches` mismatches
/// leave one of them untouched. The result is always lossless, and the same on every run.
pub fn design_lossless(length: usize, weight: usize, mismatches: usize) -> Result<LosslessSet> {
    check_span("the read", length)?;
    check_span("a mask's weight", weight)?;
    if weight.saturating_add(mismatches) > length {
        return Err(Error::seed(format!(
            "{mismatches} mismatches in {length} letters leave no room for a mask of weight {weight}"
        )));
    }
    let mut masks = construct(length, weight, mismatches).ok_or_else(|| {
        Error::seed(format!(
            "found no lossless set of up to {MAX_MASKS} masks; lower the weight or the mismatches"
        ))
    })?;
    let lower_bound = lower_bound(length, weight, mismatches);
    // Dropping surplus ones cannot make a mask easier to spoil.
    masks.iter_mut().for_each(|ones| *ones = set_bits(*ones).take(weight).map(|i| 1 << i).sum());
    if masks.len() > lower_bound
        && let Some(mut covering) = Covering::new(&masks, length, mismatches)
    {
        while masks.len() > lower_bound && covering.shrink() {
            masks = covering.masks();
        }
    }
    let mut masks: Vec<_> = masks.into_iter().map(|ones| Seed { ones, span: length }).collect();
    masks.sort_by_key(|mask| std::cmp::Reverse(mask.ones.reverse_bits()));
    Ok(LosslessSet { masks, lower_bound })
}

/// Schönheim's bound on the covering design that the zeros form. Also, with only `mismatches + 1`
/// masks no two may overlap.
fn lower_bound(length: usize, weight: usize, mismatches: usize) -> usize {
    let schonheim = (0..mismatches)
        .rev()
        .fold(1, |bound, i| (bound * (length - i)).div_ceil(length - weight - i));
    schonheim.max(mismatches + 1 + usize::from((mismatches + 1) * weight > length))
}

/// The best split of the read into stretches that are each served by [`grouped`]. If one stretch
/// bears `a` mismatches and another `b`, then together they bear `a + b + 1`.
fn construct(length: usize, weight: usize, mismatches: usize) -> Option<Vec<u128>> {
    // best[e][l]: the fewest masks for `e` mismatches in `l` letters, and where the read is split.
    let mut best = vec![vec![(usize::MAX, None); length + 1]; mismatches + 1];
    for e in 0..=mismatches {
        for l in weight + e..=length {
            best[e][l] = (subsets(group_count(l, weight, e), e), None);
            for (first_e, first_l) in (0..e).flat_map(|e| (weight..l).map(move |l| (e, l))) {
                let count =
                    best[first_e][first_l].0.saturating_add(best[e - 1 - first_e][l - first_l].0);
                if count < best[e][l].0 {
                    best[e][l] = (count, Some((first_e, first_l)));
                }
            }
        }
    }
    if best[mismatches][length].0 > MAX_MASKS {
        return None;
    }
    let mut masks = Vec::new();
    let mut stretches = vec![(mismatches, length, 0)];
    while let Some((e, l, offset)) = stretches.pop() {
        match best[e][l].1 {
            Some((first_e, first_l)) => {
                stretches.extend([
                    (first_e, first_l, offset),
                    (e - 1 - first_e, l - first_l, offset + first_l),
                ]);
            }
            None => masks.extend(grouped(l, weight, e).into_iter().map(|mask| mask << offset)),
        }
    }
    Some(masks)
}

/// The fewest even groups of letters such that any `mismatches` of them can be left out.
fn group_count(length: usize, weight: usize, mismatches: usize) -> usize {
    let left_out = |groups: usize| mismatches * (length / groups) + mismatches.min(length % groups);
    (mismatches + 1..length).find(|&groups| left_out(groups) + weight <= length).unwrap_or(length)
}

/// A mask for each way to leave out `mismatches` groups.
fn grouped(length: usize, weight: usize, mismatches: usize) -> Vec<u128> {
    let groups = group_count(length, weight, mismatches);
    let edge = |group: usize| low_bits(group * (length / groups) + group.min(length % groups));
    let mut masks = vec![(low_bits(length), 0)];
    for still_to_leave in (0..mismatches).rev() {
        let leave_one = |(mask, next): (u128, usize)| {
            (next..groups - still_to_leave)
                .map(move |group| (mask & !(edge(group + 1) ^ edge(group)), group + 1))
        };
        masks = masks.into_iter().flat_map(leave_one).collect();
    }
    masks.into_iter().map(|(mask, _)| mask).collect()
}
