//! What `align`, `edit` and `compare` share: which pairs are aligned, how, and which are kept.

mod args;
mod effort;
mod engine;
mod every;
mod job;
mod slices;
mod stream;

pub use args::{BandArgs, PairArgs, Started};
pub use engine::{Calls, Engine, Kept, Results};
pub use job::Job;
pub use slices::{Slice, Slices};
