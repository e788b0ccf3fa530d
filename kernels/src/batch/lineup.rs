//! Queues targets in the lanes, end to end, so that all lanes are full whatever the lengths.

use super::bracket::BLOCK_COLUMNS;
use super::layout::{positions, side_by_side, stride};
use crate::letters::{Encoder, INVALID, PAD};
use crate::memory::Grow;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// The code before each target, in the first column of a pass.
pub const START: u8 = INVALID;

/// Targets laid out once for any number of queries.
pub struct Lineup {
    pub(super) lanes: usize,
    /// Position after position, with a byte for each lane.
    pub(super) codes: Vec<u8>,
    /// In the order of their passes.
    pub(super) ends: Vec<End>,
}

#[derive(Clone, Copy)]
pub struct End {
    /// The pass that holds the target's last letter.
    pub pass: usize,
    pub lane: usize,
    pub target: usize,
}

impl Lineup {
    /// Takes numbered targets with good letters. Leaves out those so long that most lanes would idle
    /// beside them.
    pub(crate) fn new(lanes: usize, encoder: &Encoder, targets: &[(usize, &[u8])]) -> Self {
        let passes = |letters: &[u8]| (letters.len() + 1).div_ceil(BLOCK_COLUMNS);
        let mut waiting = Vec::new();
        waiting.copy(targets);
        waiting.sort_unstable_by_key(|&(target, letters)| (Reverse(letters.len()), target));
        let mut total: usize = waiting.iter().map(|(_, letters)| passes(letters)).sum();
        let fitting = waiting.iter().skip_while(|(_, letters)| {
            let is_outlier = passes(letters) > 2 * total / lanes;
            total -= passes(letters);
            is_outlier
        });

        // The longest go first, each to the lane that is free soonest.
        let mut free: BinaryHeap<_> = (0..lanes).map(|lane| Reverse((0, lane))).collect();
        let (mut queues, mut ends) = (vec![Vec::new(); lanes], Vec::new());
        for &(target, letters) in fitting {
            let Reverse((taken, lane)) = &mut *free.peek_mut().expect("there are lanes");
            *taken += passes(letters);
            let queue = &mut queues[*lane];
            queue.add(START);
            encoder.append(letters, queue);
            queue.set_length(*taken * BLOCK_COLUMNS, PAD);
            ends.add(End { pass: *taken - 1, lane: *lane, target });
        }
        ends.sort_unstable_by_key(|end| end.pass);

        let queues: Vec<_> = queues.iter().map(Vec::as_slice).collect();
        let longest = queues.iter().map(|queue| queue.len()).max().unwrap_or(0);
        let mut codes = Vec::new();
        codes.set_length(positions(longest) * stride(lanes), PAD);
        side_by_side(&queues, stride(lanes), &mut codes);
        Self { lanes, codes, ends }
    }
}
