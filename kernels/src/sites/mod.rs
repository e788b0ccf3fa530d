//! Every site of a query in a long text: the peaks of an infix table's last row.
//!
//! A cell's *loss* is what its score lacks against the best pair on every row so far. Loss never
//! shrinks along a path, so a cell that has lost more than the threshold allows is *dead*.
//!
//! 1. The [`sieve`] computes edit distances for a short piece of each [`Pattern`], with a bit for
//!    each cell, and [`marks`] the columns in which a site could end. It never loses one.
//! 2. A [`Cursor`] computes the exact last row around those columns, in [`tile`]s, and hands out its
//!    peaks one at a time. Without marks it does so everywhere.
//! 3. [`Engine::trace_sites`](crate::Engine::trace_sites) gives the few letters before each peak to
//!    the other kernels, for its path.
//!
//! Nothing here grows with the number of sites.

mod cursor;
mod losses;
mod marks;
mod pattern;
mod planes;
pub(crate) mod sieve;
mod text;
pub(crate) mod tile;

pub use cursor::{Cursor, Site};
pub use losses::Losses;
pub use pattern::{Pattern, next_share};
pub use text::Text;

use crate::arena::Arena;

#[derive(Default)]
pub(crate) struct Memory {
    planes: planes::Memory,
    /// The sieve's column, or a tile's row.
    cells: Arena,
    /// The places of the sieve's planes, or what a tile's letters lose.
    profile: Arena,
    /// The place and the loss of each live cell in the latest tile's last row.
    pub live_ends: Vec<(usize, u32)>,
}
