//! The vector kernels of `lanealign` and their scalar oracles: letters in, scores and paths out.
//!
//! This crate is internal and changes without notice. Depend on `lanealign` instead.

mod backend;
mod engine;
mod job;
pub mod letters;
mod path;
pub mod scalar;
mod scheme;

pub use backend::Backend;
pub use engine::{Engine, Kernel, Plan};
pub use job::{Band, Cell, Drops, Extent, Found, FreeEnds, Job, Mode, Reach, Stop, Ungapped};
pub use path::{Op, Path, Run};
pub use scheme::Scheme;
