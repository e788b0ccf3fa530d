//! Seeded pairs, cut from a real genome.

use rand::rngs::StdRng;
use rand::{RngExt, SeedableRng};

pub type Pair = (Vec<u8>, Vec<u8>);

/// Pairs on which bounds and shared words are of little use.
pub const HARD_SHAPES: [&str; 7] = [
    "unrelated",
    "half related",
    "tandem repeat",
    "homopolymer",
    "one N",
    "run of N",
    "one long gap",
];

pub struct Simulator {
    pub genome: Vec<u8>,
    random: StdRng,
}

impl Simulator {
    pub fn new(genome: Vec<u8>) -> Self {
        Self { genome, random: StdRng::seed_from_u64(1) }
    }

    fn base(&mut self) -> u8 {
        b"ACGT"[self.random.random_range(0..4)]
    }

    fn unrelated(&mut self, length: usize) -> Vec<u8> {
        (0..length).map(|_| self.base()).collect()
    }

    fn piece(&mut self, length: usize) -> Vec<u8> {
        let length = length.min(self.genome.len());
        self.genome[self.random.random_range(0..=self.genome.len() - length)..][..length].to_vec()
    }

    /// A copy with substitutions, insertions and deletions in equal shares.
    pub fn edited(&mut self, letters: &[u8], rate: f64) -> Vec<u8> {
        let mut copy = Vec::with_capacity(letters.len());
        for &base in letters {
            if !self.random.random_bool(rate) {
                copy.push(base);
                continue;
            }
            let others: Vec<u8> = b"ACGT".iter().copied().filter(|&other| other != base).collect();
            match self.random.random_range(0..3) {
                0 => copy.push(others[self.random.random_range(0..others.len())]),
                1 => copy.extend([base, self.base()]),
                _ => {}
            }
        }
        copy
    }

    pub fn pairs(&mut self, count: usize, length: usize, rate: f64) -> Vec<Pair> {
        let mut pair = || {
            let target = self.piece(length);
            (self.edited(&target, rate), target)
        };
        (0..count).map(|_| pair()).collect()
    }

    /// The same pairs with 1 kb of other sequence on each side of the target.
    pub fn padded(&mut self, pairs: Vec<Pair>) -> Vec<Pair> {
        let pad = |(query, target)| {
            (query, [self.unrelated(1000), target, self.unrelated(1000)].concat())
        };
        pairs.into_iter().map(pad).collect()
    }

    /// One of [`HARD_SHAPES`].
    pub fn hard_pair(&mut self, shape: &str, length: usize) -> Pair {
        let (target, middle) = (self.piece(length), length / 3..length * 2 / 3);
        let mut query = self.edited(&target, 0.01);
        match shape {
            "unrelated" => query = self.unrelated(length),
            "half related" => drop(query.splice(length / 2.., self.unrelated(length / 2))),
            "tandem repeat" => {
                let repeat: Vec<u8> = self.unrelated(37).into_iter().cycle().take(length).collect();
                return (self.edited(&repeat[length / 10..], 0.02), self.edited(&repeat, 0.02));
            }
            "homopolymer" => return (vec![b'A'; length], vec![b'A'; length * 9 / 10]),
            "one N" => query[length / 2] = b'N',
            "run of N" => query[middle].fill(b'N'),
            _ => drop(query.drain(middle)),
        }
        (query, target)
    }
}
