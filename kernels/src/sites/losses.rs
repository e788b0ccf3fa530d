//! A scheme restated as losses, which are never negative.

use crate::letters::{Alphabet, CODES, Encoder};
use crate::{GapCost, Gaps, Scheme};

/// More letters than any gap has, and far from overflow.
pub(super) const ENDLESS: usize = usize::MAX / 8;

/// What all the patterns of one scheme share. Tables are indexed by the query's code first.
pub struct Losses {
    pub(super) gaps: Gaps,
    /// The most that each query letter can earn, or 0 if that is more.
    pub(super) best: [i32; CODES],
    pub(super) pairs: [[i32; CODES]; CODES],
    /// The same, cut to a byte, and whether that changed none.
    pub(super) bytes: [[i8; CODES]; CODES],
    pub(super) fit_bytes: bool,
    /// The least that a pair loses which the sieve counts as an edit.
    mismatch: i32,
    /// The other pairs, with a bit for each target code.
    pub(super) matches: [u32; CODES],
    /// About the edits that each query letter needs in random text.
    pub(super) rarity: [f32; CODES],
}

impl Losses {
    pub fn new(scheme: &Scheme) -> Self {
        let encoder = Encoder::text(scheme.alphabet);
        let codes = || scheme.alphabet.letters().iter().map(|&letter| encoder.code(letter));
        let common_count = if scheme.alphabet == Alphabet::Dna { 4 } else { 20 };
        let common = || codes().take(common_count).map(usize::from);
        let mut losses = Self {
            gaps: scheme.gaps,
            best: [0; CODES],
            pairs: [[0; CODES]; CODES],
            bytes: [[0; CODES]; CODES],
            fit_bytes: true,
            mismatch: 0,
            matches: [0; CODES],
            rarity: [0.0; CODES],
        };
        for query in codes() {
            let best = codes().fold(0, |best, target| best.max(scheme.score(query, target)));
            losses.best[usize::from(query)] = best;
            for target in codes() {
                let loss = best - scheme.score(query, target);
                losses.pairs[usize::from(query)][usize::from(target)] = loss;
                losses.bytes[usize::from(query)][usize::from(target)] =
                    loss.try_into().unwrap_or(i8::MAX);
                losses.fit_bytes &= loss <= i8::MAX.into();
            }
        }
        // A rare letter that loses less, as N may, passes for a match. Otherwise it would raise
        // the edits that every site is allowed.
        let common_pairs = common().flat_map(|q| common().map(move |t| (q, t)));
        let lost = common_pairs.map(|(q, t)| losses.pairs[q][t]).filter(|&loss| loss > 0);
        losses.mismatch = lost.min().unwrap_or(1);
        for query in codes().map(usize::from) {
            let matches = |&target: &usize| losses.pairs[query][target] < losses.mismatch;
            let chance = common().filter(matches).count() as f32 / common_count as f32;
            losses.matches[query] = codes().map(usize::from).filter(matches).map(|t| 1 << t).sum();
            losses.rarity[query] = 1.0 - chance.sqrt();
        }
        losses
    }

    /// The most target letters that a path can delete for `loss`.
    pub(super) fn most_deleted(&self, loss: i64) -> usize {
        longest(&self.gaps.deletion, loss)
    }

    /// The most edits that a path of `query` can have for `loss`.
    pub(super) fn most_edits(&self, query: &[u8], loss: i64) -> usize {
        let forgone = query.iter().map(|&code| self.best[usize::from(code)]).min().unwrap_or(0);
        // The longest gap is the cheapest for each of its letters.
        let in_gaps = |cost: GapCost| match longest(&cost, loss) {
            length @ (0 | ENDLESS) => length,
            length => (i128::from(loss) * length as i128 / i128::from(cost.of(length))) as usize,
        };
        ((loss / i64::from(self.mismatch)) as usize)
            .max(in_gaps(self.gaps.insertion.plus(forgone)))
            .max(in_gaps(self.gaps.deletion))
    }
}

/// The longest gap that costs at most `loss`.
fn longest(cost: &GapCost, loss: i64) -> usize {
    let lengths = cost.pieces().map(|piece| match loss - i64::from(piece.open) {
        ..0 => 0,
        spare => spare.checked_div(piece.extend.into()).map_or(ENDLESS, |more| more as usize + 1),
    });
    lengths[0].max(lengths[1])
}
