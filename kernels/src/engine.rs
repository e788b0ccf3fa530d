//! Runs jobs on one backend.

use crate::letters::Flank;
use crate::{Backend, Drops, Extent, Found, Job, Path, Scheme, Ungapped, scalar};

/// A way of computing an alignment.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Kernel {
    /// A scalar oracle.
    Scalar,
}

/// What the planner picked for a job. It affects only the speed, and may change between releases.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Plan {
    /// The kernel that gave the result.
    pub kernel: Kernel,
    /// The width of its lanes in bits.
    pub lane_bits: u32,
}

/// A backend that this CPU has, with scratch memory.
pub struct Engine {
    backend: Backend,
}

impl Engine {
    pub fn new(backend: Backend) -> Option<Self> {
        backend.is_available().then_some(Self { backend })
    }
    pub fn fresh(&self) -> Self {
        Self { backend: self.backend }
    }
    pub fn backend(&self) -> Backend {
        self.backend
    }
    pub fn last_plan(&self) -> Option<Plan> {
        Some(Plan { kernel: Kernel::Scalar, lane_bits: 64 })
    }
    pub fn align(
        &mut self,
        job: &Job,
        query: &[u8],
        target: &[u8],
        path: Option<&mut Path>,
    ) -> Option<Found> {
        scalar::align(job, query, target, path)
    }
    pub fn extend(
        &mut self,
        job: &Job,
        drops: &Drops,
        query: &mut Flank,
        target: &mut Flank,
        path: Option<&mut Path>,
    ) -> Option<Extent> {
        scalar::extend(job, drops, query, target, path)
    }
    pub fn ungapped(
        &mut self,
        scheme: &Scheme,
        rules: &Ungapped,
        query: &mut Flank,
        target: &mut Flank,
    ) -> Extent {
        scalar::ungapped(scheme, rules, query, target)
    }
}
