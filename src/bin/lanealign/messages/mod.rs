//! All that goes to standard error.

mod failure;
pub mod progress;

pub use failure::{Failure, Result, warn};
pub use progress::Progress;
