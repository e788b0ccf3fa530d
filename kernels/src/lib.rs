//! The vector kernels of `lanealign` and their scalar oracles: letters in, scores and paths out.
//!
//! This crate is internal and changes without notice. Depend on `lanealign` instead.

#![deny(unsafe_code)]

mod arena;
mod attempt;
mod backend;
mod batch;
mod bounds;
mod columns;
mod diagonal;
mod engine;
mod further;
mod gaps;
mod history;
pub mod interrupt;
mod job;
#[allow(unsafe_code)]
mod lanes;
pub mod letters;
mod matching;
pub mod memory;
mod path;
mod planner;
mod rules;
pub mod scalar;
mod scheme;
pub mod sites;
mod striped;
mod strips;
mod traceback;
mod transpose;
mod ungapped;
mod wavefront;
mod words;

pub use backend::Backend;
pub use batch::{Bracketer, Lineup, Pair};
pub use engine::{Engine, LocalSeries};
pub use gaps::{GapCost, Gaps, Piece};
pub use job::{Band, Cell, Drops, Extent, Found, FreeEnds, Job, Mode, Reach, Stop, Ungapped};
pub use lanes::MOST_LANES;
pub use path::{Op, Path, Run};
pub use planner::{Kernel, Plan};
pub use rules::{GapPlacement, Rules};
pub use scheme::Scheme;
