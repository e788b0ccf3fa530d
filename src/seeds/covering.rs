//! A local search for lossless sets with one mask fewer.
//!
//! A set is lossless when every pattern of mismatches lies within the zeros of some mask. After a mask
//! is dropped, zeros move one at a time to take in the patterns left open. A pattern's urgency grows
//! for as long as it stays open, which drives the search out of dead ends.

use super::{low_bits, set_bits};
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

/// Each pattern takes 16 bytes.
const MAX_PATTERNS: usize = 3_000_000;
/// The work after which the search gives up, for each pattern and at most: a few seconds.
const EFFORT_A_PATTERN: usize = 10_000;
const MAX_EFFORT: usize = 200_000_000;

/// The binomial coefficient, or `usize::MAX` if it is out of range.
pub(super) fn subsets(n: usize, k: usize) -> usize {
    let Some(rest) = n.checked_sub(k) else { return 0 };
    let product =
        (0..k.min(rest)).try_fold(1usize, |count, i| Some(count.checked_mul(n - i)? / (i + 1)));
    product.unwrap_or(usize::MAX)
}

/// Calls `visit` with `chosen` plus each way to pick `count` positions `from` a set.
fn for_each_choice(mut from: u128, count: usize, chosen: u128, visit: &mut impl FnMut(u128)) {
    if count == 0 {
        return visit(chosen);
    }
    while from.count_ones() as usize >= count {
        let lowest = from & from.wrapping_neg();
        from ^= lowest;
        for_each_choice(from, count - 1, chosen | lowest, visit);
    }
}

#[derive(Clone, Copy)]
struct Pattern {
    /// How many masks bear it, and the exclusive or of their numbers: the mask itself if there is one.
    bearers: u32,
    which: u32,
    urgency: u32,
    /// Its place in the list of open patterns, while it has no bearer.
    place: u32,
}

struct Mask {
    zeros: u128,
    /// By position, the urgency of the patterns there that only this mask bears.
    losses: Vec<i64>,
    /// By position, the step at which it last changed.
    changed: Vec<usize>,
}

pub(super) struct Covering {
    length: usize,
    mismatches: usize,
    /// A dropped mask has no zeros.
    masks: Vec<Mask>,
    /// In colexicographic order: the `k`th lowest position `p` of a pattern adds `ranks[k][p]`.
    patterns: Vec<Pattern>,
    ranks: Vec<Vec<usize>>,
    open: Vec<u128>,
    random: Xoshiro256PlusPlus,
    step: usize,
    spent: usize,
}

impl Covering {
    /// Starts from a lossless set, unless there are too many patterns to keep track of.
    pub fn new(masks: &[u128], length: usize, mismatches: usize) -> Option<Self> {
        let patterns = subsets(length, mismatches);
        let borne = subsets(length - masks.first()?.count_ones() as usize, mismatches);
        if patterns > MAX_PATTERNS || borne * masks.len() > MAX_EFFORT {
            return None;
        }
        let blank = |_| Mask { zeros: 0, losses: vec![0; length], changed: vec![0; length] };
        let mut covering = Self {
            length,
            mismatches,
            masks: masks.iter().map(blank).collect(),
            patterns: vec![Pattern { bearers: 0, which: 0, urgency: 1, place: 0 }; patterns],
            ranks: (1..=mismatches).map(|k| (0..length).map(|p| subsets(p, k)).collect()).collect(),
            open: Vec::new(),
            random: Xoshiro256PlusPlus::seed_from_u64(1),
            step: 10,
            spent: 0,
        };
        for_each_choice(low_bits(length), mismatches, 0, &mut |positions| {
            covering.reopen(positions)
        });
        for (mask, ones) in masks.iter().enumerate() {
            set_bits(low_bits(length) ^ ones).for_each(|position| covering.flip(mask, position));
        }
        Some(covering)
    }

    pub fn masks(&self) -> Vec<u128> {
        self.kept().map(|mask| low_bits(self.length) ^ self.masks[mask].zeros).collect()
    }

    /// Drops the mask that is missed least, and returns whether the others could make up for it.
    pub fn shrink(&mut self) -> bool {
        let least = self.kept().min_by_key(|&mask| self.masks[mask].losses.iter().sum::<i64>());
        let Some(least) = least else { return false };
        set_bits(self.masks[least].zeros).for_each(|position| self.flip(least, position));
        let effort = MAX_EFFORT.min(self.patterns.len().saturating_mul(EFFORT_A_PATTERN));
        while !self.open.is_empty() && self.spent < effort {
            self.step += 1;
            let wanted = self.open[self.random.random_range(0..self.open.len() as u32) as usize];
            if let Some((mask, from, to)) = self.best_move(wanted) {
                self.flip(mask, from);
                self.flip(mask, to);
            }
            for place in 0..self.open.len() {
                let rank = self.rank(self.open[place]);
                self.patterns[rank].urgency += 1;
            }
        }
        self.open.is_empty()
    }

    fn kept(&self) -> impl Iterator<Item = usize> {
        (0..self.masks.len()).filter(|&mask| self.masks[mask].zeros != 0)
    }

    /// Among the masks nearest to bearing `wanted`, the best move of a zero towards it.
    fn best_move(&mut self, wanted: u128) -> Option<(usize, usize, usize)> {
        let lacking = |mask: usize| wanted & !self.masks[mask].zeros;
        let nearest = self.kept().map(|mask| lacking(mask).count_ones()).min()?;
        let near: Vec<_> =
            self.kept().filter(|&mask| lacking(mask).count_ones() == nearest).collect();
        let tenure = self.random.random_range(1..6u32) as usize;
        let mut best = None;
        for mask in near {
            let Mask { zeros, losses, changed } = &self.masks[mask];
            let to = lacking(mask).trailing_zeros() as usize;
            let (mut gain, mut losses) = (0, losses.clone());
            for &positions in self.open.iter().filter(|&positions| positions & !zeros == 1 << to) {
                let urgency = i64::from(self.patterns[self.rank(positions)].urgency);
                gain += urgency;
                set_bits(positions).for_each(|position| losses[position] += urgency);
            }
            // What has just changed stays for a few steps, or the search would undo itself.
            let settled = |position: usize| changed[position] + tenure < self.step;
            for from in set_bits(zeros & !wanted).filter(|&from| settled(from) && settled(to)) {
                best = best.max(Some((
                    gain - losses[from],
                    self.step - changed[from],
                    (mask, from, to),
                )));
            }
            self.spent += self.open.len() + self.length;
        }
        self.spent += self.masks.len() + self.open.len();
        best.map(|(.., chosen)| chosen)
    }

    /// Turns a one of a mask into a zero, or back.
    fn flip(&mut self, mask: usize, position: usize) {
        self.masks[mask].zeros ^= 1 << position;
        self.masks[mask].changed[position] = self.step;
        let zeros = self.masks[mask].zeros;
        let change = if zeros >> position & 1 == 1 { 1 } else { -1 };
        for_each_choice(
            zeros & !(1 << position),
            self.mismatches - 1,
            1 << position,
            &mut |positions| {
                let rank = self.rank(positions);
                let before = self.patterns[rank];
                let (bearers, which) =
                    (before.bearers.wrapping_add_signed(change), before.which ^ mask as u32);
                let after = Pattern { bearers, which, ..before };
                self.patterns[rank] = after;
                for (sole, sign) in
                    [(before, -1), (after, 1)].into_iter().filter(|(state, _)| state.bearers == 1)
                {
                    let losses = &mut self.masks[sole.which as usize].losses;
                    set_bits(positions)
                        .for_each(|position| losses[position] += sign * i64::from(sole.urgency));
                }
                match (before.bearers, after.bearers) {
                    (0, _) => self.close(before.place),
                    (_, 0) => self.reopen(positions),
                    _ => {}
                }
                self.spent += self.mismatches;
            },
        );
    }

    fn reopen(&mut self, positions: u128) {
        let rank = self.rank(positions);
        self.patterns[rank].place = self.open.len() as u32;
        self.open.push(positions);
    }

    fn close(&mut self, place: u32) {
        self.open.swap_remove(place as usize);
        if let Some(&moved) = self.open.get(place as usize) {
            let rank = self.rank(moved);
            self.patterns[rank].place = place;
        }
    }

    fn rank(&self, positions: u128) -> usize {
        set_bits(positions).zip(&self.ranks).map(|(position, ranks)| ranks[position]).sum()
    }
}
