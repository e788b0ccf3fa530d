//! The safe entry to the kernels: a backend that the CPU has, with scratch memory.

mod bracket;
mod further;
mod sites;

pub use further::LocalSeries;

use crate::lanes::{Detected, with_lanes};
use crate::letters::{Encoder, Flank};
use crate::planner::{Planner, Report, Scratch};
use crate::{
    Backend, Drops, Extent, Found, Job, Kernel, Pair, Path, Plan, Scheme, Ungapped, scalar,
};

const ORACLE: Option<Plan> = Some(Plan { kernel: Kernel::Scalar, lane_bits: 64 });

/// Runs jobs on one backend.
///
/// Sequences hold valid codes and are at most [`Job::MAX_LENGTH`] long, and scores must pass
/// [`Job::fits`]. Otherwise a call may panic or be wrong, but it is never unsafe.
pub struct Engine {
    backend: Backend,
    /// `None` for the scalar backend.
    vectors: Option<Detected>,
    scratch: Box<Scratch>,
    sites: crate::sites::Memory,
}

/// Calls a planner method on the engine's vectors, or else evaluates `$oracle`.
macro_rules! plan {
    ($engine:ident.$method:ident $arguments:tt, $oracle:expr) => {
        match $engine.vectors {
            Some(vectors) => with_lanes!(vectors, lanes => Planner { lanes, scratch: &mut $engine.scratch }.$method $arguments),
            None => {
                $engine.scratch.plan = ORACLE;
                $oracle
            }
        }
    };
}

impl Engine {
    /// `None` if the CPU lacks the backend.
    pub fn new(backend: Backend) -> Option<Self> {
        backend.is_available().then(|| Self {
            backend,
            vectors: Detected::new(backend),
            scratch: Box::default(),
            sites: Default::default(),
        })
    }

    /// For tests: the portable backend with vectors as wide as AVX-512's.
    #[cfg(feature = "wide-portable")]
    pub fn wide_portable() -> Self {
        let vectors = Some(Detected::wide_portable());
        Self {
            backend: Backend::Portable,
            vectors,
            scratch: Box::default(),
            sites: Default::default(),
        }
    }

    /// The same backend with empty scratch memory.
    pub fn fresh(&self) -> Self {
        Self { scratch: Box::default(), sites: Default::default(), ..*self }
    }

    #[inline]
    pub fn backend(&self) -> Backend {
        self.backend
    }

    /// What gave the latest result.
    pub fn last_plan(&self) -> Option<Plan> {
        self.scratch.plan
    }

    /// For tests and benchmarks: uses this kernel, in lanes at least this wide, wherever it can
    /// give the result, whatever that costs. Other widths pick other ways to a kernel of one width.
    pub fn prefer(&mut self, plan: Option<(Kernel, u32)>) {
        self.scratch.plan = None;
        self.scratch.preferred = plan.map(|(kernel, lane_bits)| Plan { kernel, lane_bits });
    }

    /// Writes the codes of `bytes`, which are as many, and returns whether all of them were letters.
    pub fn encode(&self, encoder: &Encoder, bytes: &[u8], codes: &mut [u8]) -> bool {
        match self.vectors {
            Some(vectors) => with_lanes!(vectors, lanes => encoder.write_in(lanes, bytes, codes)),
            None => encoder.write(bytes, codes),
        }
    }

    /// The optimal alignment, or `None` if the band holds none or it scores under the minimum.
    pub fn align(
        &mut self,
        job: &Job,
        query: &[u8],
        target: &[u8],
        path: Option<&mut Path>,
    ) -> Option<Found> {
        plan!(self.align(job, query, target, path), scalar::align(job, query, target, path))
    }

    /// Reports the index, result and path of every pair, in any order.
    ///
    /// Neighbouring pairs that share a query should share its slice.
    pub fn align_many(
        &mut self,
        job: &Job,
        pairs: &[Pair],
        mut path: Option<&mut Path>,
        report: Report,
    ) {
        plan!(self.align_many(job, pairs, path, report), {
            for (index, &(query, target)) in pairs.iter().enumerate() {
                report(
                    index,
                    scalar::align(job, query, target, path.as_deref_mut()),
                    path.as_deref(),
                );
            }
        })
    }

    /// Extends from the origin; `None` if the band does not hold it. ksw2's rules take no X-drop
    /// and no row stop.
    pub fn extend(
        &mut self,
        job: &Job,
        drops: &Drops,
        query: &mut Flank,
        target: &mut Flank,
        path: Option<&mut Path>,
    ) -> Option<Extent> {
        plan!(
            self.extend(job, drops, query, target, path),
            scalar::extend(job, drops, query, target, path)
        )
    }

    pub fn ungapped(
        &mut self,
        scheme: &Scheme,
        rules: &Ungapped,
        query: &mut Flank,
        target: &mut Flank,
    ) -> Extent {
        plan!(
            self.ungapped(scheme, rules, query, target),
            scalar::ungapped(scheme, rules, query, target)
        )
    }
}
