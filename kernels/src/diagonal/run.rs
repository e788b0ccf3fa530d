//! Picks the copy of the inner loop that was compiled for a leg's case.

use super::recurrence::{Planes, Steps};
use super::scores::{LegScores, PairScores};
use crate::lanes::Lanes;

pub struct Run<'a, L: Lanes> {
    pub lanes: L,
    pub steps: &'a Steps,
    pub planes: Planes<'a, L::Vector>,
    pub record: &'a mut [L::Vector],
    pub tops: &'a mut [[i32; 2]],
}

impl<L: Lanes> Run<'_, L> {
    /// Runs the steps and returns how many it ran.
    #[inline(always)]
    pub fn go<const WATCH: bool>(self, scores: LegScores) -> usize {
        let bases = match scores {
            LegScores::Bases(bases) => bases,
            LegScores::Tabulated(scores) => return self.in_memory::<_, WATCH, true>(scores),
        };
        // Narrow windows are rare in 32 bits, and not worth the code.
        if const { L::BITS == 32 } {
            return self.in_memory::<_, WATCH, true>(bases);
        }
        let vectors = self.planes.even.len();
        match (vectors, self.steps.is_interior(vectors * L::COUNT)) {
            (1, true) => self.in_registers::<_, WATCH, false, 1>(bases),
            (1, false) => self.in_registers::<_, WATCH, true, 1>(bases),
            (2, true) => self.in_registers::<_, WATCH, false, 2>(bases),
            (2, false) => self.in_registers::<_, WATCH, true, 2>(bases),
            (_, true) => self.in_memory::<_, WATCH, false>(bases),
            (_, false) if !WATCH && self.steps.follows_band(vectors * L::COUNT, L::COUNT) => {
                self.in_memory::<_, WATCH, false>(bases)
            }
            (_, false) => self.in_memory::<_, WATCH, true>(bases),
        }
    }

    #[inline(never)]
    fn in_memory<'s, P: PairScores<'s, L>, const WATCH: bool, const TRIM: bool>(
        self,
        scores: P,
    ) -> usize {
        let Self { lanes, steps, planes, record, tops } = self;
        lanes.enable(
            #[inline(always)]
            move || { *steps }.run::<L, P, WATCH, TRIM, true>(lanes, scores, planes, record, tops),
        )
    }

    #[inline(never)]
    fn in_registers<
        's,
        P: PairScores<'s, L>,
        const WATCH: bool,
        const TRIM: bool,
        const N: usize,
    >(
        self,
        scores: P,
    ) -> usize {
        let Self { lanes, steps, planes, record, tops } = self;
        lanes.enable(
            #[inline(always)]
            move || {
                let load =
                    |plane: &[L::Vector]| -> [L::Vector; N] { std::array::from_fn(|v| plane[v]) };
                let (mut even, mut odd) = (load(planes.even), load(planes.odd));
                let (mut ins, mut del) = (load(planes.ins), load(planes.del));
                let held = Planes { even: &mut even, odd: &mut odd, ins: &mut ins, del: &mut del };
                let done =
                    { *steps }.run::<L, P, WATCH, TRIM, false>(lanes, scores, held, record, tops);
                for v in 0..N {
                    (planes.even[v], planes.odd[v]) = (even[v], odd[v]);
                    (planes.ins[v], planes.del[v]) = (ins[v], del[v]);
                }
                done
            },
        )
    }
}
