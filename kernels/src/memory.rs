//! Turns memory that cannot be had into an error, where Rust would abort.
//!
//! Buffers grow deep inside the kernels, and almost never fail to. So a failure unwinds to the
//! nearest [`guard`], without a panic's message, and the code in between needs no error path.

use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

/// An allocation failed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct OutOfMemory {
    /// Its size.
    pub bytes: usize,
}

/// Runs `work`. After an error, whatever it was changing is only fit to be dropped.
#[inline]
pub fn guard<T>(work: impl FnOnce() -> T) -> Result<T, OutOfMemory> {
    catch_unwind(AssertUnwindSafe(work)).map_err(|payload| match payload.downcast() {
        Ok(failure) => *failure,
        Err(panic) => resume_unwind(panic),
    })
}

/// Growth that fails into [`guard`]. Every buffer whose size follows the input grows this way.
pub trait Grow<T> {
    fn make_room(&mut self, more: usize);
    fn add(&mut self, item: T);
    fn set_length(&mut self, length: usize, filler: T)
    where
        T: Clone;
    /// Replaces the contents. A first allocation has the exact size.
    fn copy(&mut self, items: &[T])
    where
        T: Clone;
}

impl<T> Grow<T> for Vec<T> {
    #[inline(always)]
    fn make_room(&mut self, more: usize) {
        if self.capacity() - self.len() < more {
            reserve(self, more);
        }
    }

    #[inline(always)]
    fn add(&mut self, item: T) {
        self.make_room(1);
        self.push(item);
    }

    #[inline]
    fn set_length(&mut self, length: usize, filler: T)
    where
        T: Clone,
    {
        self.make_room(length.saturating_sub(self.len()));
        self.resize(length, filler);
    }

    #[inline]
    fn copy(&mut self, items: &[T])
    where
        T: Clone,
    {
        self.clear();
        if self.try_reserve_exact(items.len()).is_err() {
            fail::<T>(items.len());
        }
        self.extend_from_slice(items);
    }
}

#[cold]
#[inline(never)]
fn reserve<T>(items: &mut Vec<T>, more: usize) {
    // Doubling may ask for more than there is, when the exact size would do.
    if items.try_reserve(more).is_err() && items.try_reserve_exact(more).is_err() {
        fail::<T>(items.len().saturating_add(more));
    }
}

#[cold]
fn fail<T>(items: usize) -> ! {
    resume_unwind(Box::new(OutOfMemory { bytes: items.saturating_mul(size_of::<T>()) }))
}
