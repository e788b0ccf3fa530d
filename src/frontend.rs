//! What the command and the C and Python bindings share. It is no part of the stable API.

pub use crate::batch::finder::{Finder, Request, check_find_all};
pub use crate::batch::{single_calls, stays_on_calling_thread};
pub use crate::interrupt::catch as catch_interrupt;
pub use crate::scoring::decimal::{Decimal, DecimalError, Scale};
pub use crate::scoring::typed::{Spelling, TypedPiece, TypedScoring, require_whole};
pub use crate::scoring::typed_matrix::TypedMatrix;
pub use crate::settings::{
    Choice, Settings, Slot, choose, default_scoring, follows_alphabet, has_edit_distance,
    start_score, with_free_ends,
};
pub use lanealign_kernels::interrupt::{Poll, set_poll};

use crate::{Error, Result, Scoring, reverse_complement};

/// An empty vector with room for `count` items, or an error where Rust would abort.
pub fn with_room<T>(count: usize) -> Result<Vec<T>> {
    let (mut items, bytes) = (Vec::new(), count.saturating_mul(size_of::<T>()));
    items.try_reserve_exact(count).map_err(|_| Error::OutOfMemory { bytes })?;
    Ok(items)
}

/// Adds `item`, or gives an error where Rust would abort.
pub fn push<T>(items: &mut Vec<T>, item: T) -> Result<()> {
    let bytes = 2 * size_of_val(&items[..]);
    items.try_reserve(1).map_err(|_| Error::OutOfMemory { bytes })?;
    items.push(item);
    Ok(())
}

/// Collects `items`, or gives an error where Rust would abort.
pub fn gather<T>(items: impl ExactSizeIterator<Item = T>) -> Result<Vec<T>> {
    let mut all = with_room(items.len())?;
    all.extend(items);
    Ok(all)
}

/// The other strand in small pieces, so that no allocation has the size of a chromosome.
pub fn reverse_complement_pieces(letters: &[u8]) -> impl Iterator<Item = Vec<u8>> {
    letters.rchunks(1 << 16).map(reverse_complement)
}

/// Takes the places of the query and the target out of a search's error, to word them otherwise.
pub fn take_searched_pair(error: &mut Error) -> Option<(usize, usize)> {
    error.searched_pair()?.take()
}

/// Whether scores are negated edit distances.
pub fn is_edit_distance(scoring: &Scoring) -> bool {
    *scoring == Scoring::edit(scoring.alphabet()).iupac(scoring.is_iupac())
}
