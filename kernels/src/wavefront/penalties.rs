//! A match/mismatch scoring as costs in which a match is free (Eizenga and Paten 2022).

use crate::{Gaps, Piece};

/// Costs above this many units would leave most wavefronts with nothing new.
const MOST_UNITS: i32 = 200;

/// What a path loses against a match for every query letter, in the largest unit that serves.
#[derive(Clone, Copy, Debug)]
pub struct Penalties {
    pub unit: i64,
    /// `2^63 / unit`, rounded up.
    reciprocal: u64,
    pub mismatch: i32,
    pub gaps: Gaps,
    /// For a pair with a letter other than A, C, G and T, if that is no plain match or mismatch.
    pub ambiguous: Option<i32>,
}

impl Penalties {
    /// Edit distance, as constants for the compiler.
    pub const UNIT: Self =
        Self { unit: 1, reciprocal: 1 << 63, mismatch: 1, gaps: Gaps::UNIT, ambiguous: None };

    /// `None` unless every difference costs something, none too much, and no pair more than a mismatch.
    pub fn new(same: i32, different: i32, gaps: Gaps, ambiguous: Option<i32>) -> Option<Self> {
        let mut gaps = gaps.plus(same, 0);
        let pieces =
            [&mut gaps.insertion, &mut gaps.deletion].map(|cost| [&mut cost.short, &mut cost.long]);
        let costs = || {
            pieces
                .as_flattened()
                .iter()
                .flat_map(|piece| [piece.open, piece.extend])
                .chain([same - different])
                .chain(ambiguous.map(|score| same - score))
        };
        let unit = costs().fold(0, greatest_common_divisor);
        if costs().any(|cost| cost <= 0 || cost / unit > MOST_UNITS)
            || ambiguous.is_some_and(|score| score < different)
        {
            return None;
        }
        for piece in pieces.into_iter().flatten() {
            *piece = Piece { open: piece.open / unit, extend: piece.extend / unit };
        }
        Some(Self {
            unit: unit.into(),
            reciprocal: (1u64 << 63).div_ceil(unit as u64),
            mismatch: (same - different) / unit,
            gaps,
            ambiguous: ambiguous.map(|score| (same - score) / unit),
        })
    }

    /// `loss / unit`, without waiting for a division.
    #[inline(always)]
    pub fn units(&self, loss: u32) -> u32 {
        ((u128::from(loss) * u128::from(self.reciprocal)) >> 63) as u32
    }

    /// The least that a pair costs which is no match.
    #[inline(always)]
    pub fn cheapest_pair(&self) -> i32 {
        self.ambiguous.unwrap_or(self.mismatch)
    }

    /// How many wavefronts back a step looks.
    #[inline(always)]
    pub fn depth(&self) -> usize {
        self.mismatch.max(self.gaps.dearest_open()) as usize
    }
}

fn greatest_common_divisor(a: i32, b: i32) -> i32 {
    if b == 0 { a } else { greatest_common_divisor(b, a % b) }
}
