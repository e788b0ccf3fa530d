//! What `align`, `edit` and `compare` share: which pairs are aligned, how, and which are kept.

mod args;
mod effort;
mod engine;
mod every;
mod slices;
mod stream;

pub use args::{BandArgs, Job, PairArgs, Started};
#[cfg(test)]
pub use engine::Pick;
pub use engine::{Engine, Method, Outcomes, Results};
pub use slices::{Slice, Slices};
