//! Pairs that mislead a kernel which skips cells on the strength of a first alignment.

use crate::Choices;
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

const LONGEST: usize = 2500;

/// The query and the target, built of pieces that both have, that one has, or that come again.
pub fn pair(choices: &mut Choices, most: usize, only_bases: bool) -> [Vec<u8>; 2] {
    let (mut sides, mut pieces) = ([Vec::new(), Vec::new()], Vec::<Vec<u8>>::new());
    for _ in 0..=choices.skewed(7) {
        // A piece that comes again gives equal optima far apart or, with fewer edits, a better one.
        let piece = match !pieces.is_empty() && choices.one_in(2) {
            true => pieces[choices.up_to(pieces.len() - 1)].clone(),
            false => fresh(choices, most, only_bases),
        };
        let takers = choices.pick(&[[true, true], [true, true], [true, false], [false, true]]);
        let takers = if pieces.is_empty() && !choices.one_in(5) { [true, true] } else { takers };
        for (side, _) in sides.iter_mut().zip(takers).filter(|&(_, takes)| takes) {
            side.extend(edited(choices, &piece));
            side.truncate(LONGEST);
        }
        pieces.push(piece);
    }
    sides
}

/// Random letters, or a tandem repeat of them.
fn fresh(choices: &mut Choices, most: usize, only_bases: bool) -> Vec<u8> {
    const ACGT: &[u8] = b"ACGT";
    let kinds = [ACGT, ACGT, ACGT, ACGT, ACGT, b"AC", b"ACGTACGTACGTN", b"ACGTACGTNRYB"];
    let letters = choices.pick(&kinds[..if only_bases { 6 } else { 8 }]);
    let length = choices.up_to(most).max(usize::from(!choices.one_in(16)));
    let period = choices.sometimes(3, |choices| 1 + choices.skewed(40)).unwrap_or(length);
    let mut noise = Noise::new(choices);
    let unit: Vec<_> = (0..period).map(|_| letters[noise.below(letters.len())]).collect();
    unit.into_iter().cycle().take(length).collect()
}

fn edited(choices: &mut Choices, piece: &[u8]) -> Vec<u8> {
    let per_thousand = choices.pick(&[0, 0, 0, 2, 10, 40, 150]);
    let longest_gap = choices.pick(&[0, 1, 1, 4, 40]);
    let (mut noise, mut copy, mut rest) = (Noise::new(choices), Vec::new(), piece.iter().copied());
    while let Some(letter) = rest.next() {
        match (noise.below(1000) < per_thousand).then(|| noise.below(3)) {
            None => copy.push(letter),
            Some(0) if longest_gap > 0 => {
                rest.by_ref().take(noise.below(longest_gap)).for_each(drop)
            }
            Some(1) => {
                copy.push(letter);
                copy.extend((0..noise.below(longest_gap + 1)).map(|_| b"ACGT"[noise.below(4)]));
            }
            Some(_) => copy.push(b"ACGT"[noise.below(4)]),
        }
    }
    // A lone edit near an end makes a bound tight.
    if !copy.is_empty() && choices.one_in(5) {
        let inwards = noise.below(copy.len().min(4));
        let at = if noise.below(3) == 0 { inwards } else { copy.len() - 1 - inwards };
        copy[at] = b"ACGT"[noise.below(4)];
    }
    copy
}

/// Stretches two of the fuzzer's bytes, so that short inputs give long sequences.
struct Noise(Xoshiro256PlusPlus);

impl Noise {
    fn new(choices: &mut Choices) -> Self {
        Self(Xoshiro256PlusPlus::seed_from_u64(choices.up_to(0xffff) as u64))
    }

    fn below(&mut self, count: usize) -> usize {
        self.0.random_range(0..count)
    }
}
