//! Makes cases from a seed.

use crate::{Entry, check, engines};
use lanealign::Kernel;
use rand::rngs::Xoshiro256PlusPlus;
use rand::{Rng, RngExt, SeedableRng};
use std::collections::BTreeMap;

/// The cases of one seed. They share their engines, so that stale scratch memory would show.
pub const BLOCK: u64 = 1000;

/// How many cases each kernel settled, by name, and how many were refused.
#[derive(Default)]
pub struct Tally {
    pub reached: BTreeMap<(Entry, String), u64>,
    pub refused: u64,
}

impl Tally {
    pub fn plus(mut self, other: Self) -> Self {
        for (key, count) in other.reached {
            *self.reached.entry(key).or_default() += count;
        }
        Self { refused: self.refused + other.refused, ..self }
    }

    pub fn of(&self, entry: Entry, kernel: Option<Kernel>) -> u64 {
        self.reached.get(&(entry, name(kernel))).copied().unwrap_or(0)
    }
}

fn name(kernel: Option<Kernel>) -> String {
    kernel.map_or_else(String::new, |kernel| format!("{kernel:?}"))
}

/// Checks a block of cases, each on one backend in turn.
pub fn run_block(seed: u64) -> Tally {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
    let (mut engines, mut tally, mut bytes) = (engines(), Tally::default(), [0; 320]);
    for index in 0..BLOCK as usize {
        random.fill_bytes(&mut bytes);
        // The oracle's time grows with the square of this.
        let longest = match random.random_range(0..1000) {
            0 => 700,
            1..12 => 250,
            12..120 => 80,
            120..650 => 30,
            _ => 12,
        };
        let turn = index % engines.len();
        match check(&bytes, longest, &mut engines[turn..=turn]) {
            Some((entry, kernel)) => *tally.reached.entry((entry, name(kernel))).or_default() += 1,
            None => tally.refused += 1,
        }
    }
    tally
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::SUBJECTS;

    #[test]
    fn the_first_seeds_agree_with_the_oracles_and_reach_every_kernel() {
        let tally = (0..12).map(run_block).fold(Tally::default(), Tally::plus);
        for (entry, kernel) in
            SUBJECTS.into_iter().filter(|&subject| subject != (Entry::Alignment, None))
        {
            assert!(tally.of(entry, kernel) > 100, "{entry:?} {kernel:?}: {:?}", tally.reached);
        }
    }
}
