//! Sure bounds on many local scores, for less than the scores cost.

use super::Engine;
use crate::lanes::{Lanes, with_lanes};
use crate::letters::Encoder;
use crate::{Bracketer, Lineup};
use std::ops::RangeInclusive;

impl Engine {
    /// Lays out numbered targets with good letters. `None` on the scalar backend.
    pub fn line_up(&self, encoder: &Encoder, targets: &[(usize, &[u8])]) -> Option<Lineup> {
        let lanes = with_lanes!(self.vectors?, lanes => size_of_val(&lanes.lowest()));
        Some(Lineup::new(lanes, encoder, targets))
    }

    /// Reports the number of each target that this backend's `lineup` has kept, and a range that holds
    /// its optimal local score. The ranges serve only to save work, and are no result.
    pub fn bracket(
        &self,
        bracketer: &Bracketer,
        query: &[u8],
        lineup: &Lineup,
        report: &mut dyn FnMut(usize, RangeInclusive<i32>),
    ) {
        let vectors = self.vectors.expect("only a vector backend makes a lineup");
        with_lanes!(vectors, lanes => lanes.enable(
            #[inline(always)]
            || bracketer.run(lanes, query, lineup, report),
        ))
    }
}
