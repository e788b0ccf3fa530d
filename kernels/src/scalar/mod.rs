//! The oracles: each recurrence as plainly as it can be written.
//!
//! They define the results, and share no dynamic programming with the vector kernels.

mod affine;
mod extension;
mod further;
mod gotoh;
mod row_order;
mod sites;
mod ungapped;

pub use affine::align;
pub use extension::extend;
pub use further::TakenPairs;
pub use row_order::row_order_xdrop;
pub use sites::Sites;
pub use ungapped::ungapped;
