//! Turns C's pointers and numbers into checked Rust values.

use crate::status::{Failure, Outcome, Status};
use std::borrow::Cow;
use std::ffi::{CStr, c_char, c_int, c_void};
use std::mem::MaybeUninit;

/// A sequence of a batch.
#[repr(C)]
pub struct Sequence {
    /// Its first letter.
    pub letters: *const c_void,
    /// The number of its letters.
    pub length: usize,
}

pub fn required<T>(pointer: Option<T>, name: &str) -> Outcome<T> {
    pointer.ok_or_else(|| Failure(Status::NullPointer, format!("{name} is a null pointer")))
}

pub fn member<T>(number: c_int, kind: &str, from_repr: fn(usize) -> Option<T>) -> Outcome<T> {
    let found = usize::try_from(number).ok().and_then(from_repr);
    found.ok_or_else(|| Failure::invalid(format!("{number} is no {kind}")))
}

/// A start for a slice of `length` items. A negative length from C arrives as a huge one.
fn start_of<T>(items: *const T, length: usize, name: &str) -> Outcome<*mut T> {
    if length == 0 {
        return Ok(std::ptr::dangling_mut());
    }
    if length > isize::MAX as usize / size_of::<T>() {
        return Err(Failure(Status::TooLarge, format!("{name} cannot have a length of {length}")));
    }
    required((!items.is_null()).then_some(items.cast_mut()), name)
}

/// Unless `items` is null, it must point to `length` items that outlive the call unchanged.
pub unsafe fn array<'a, T>(items: *const T, length: usize, name: &str) -> Outcome<&'a [T]> {
    // SAFETY: `start_of` rules out null and impossible lengths, and the caller vouches for the rest.
    Ok(unsafe { std::slice::from_raw_parts(start_of(items, length, name)?, length) })
}

/// Unless `items` is null, it must point to room for `length` items that nothing else uses.
pub unsafe fn slots<'a, T>(
    items: *mut T,
    length: usize,
    name: &str,
) -> Outcome<&'a mut [MaybeUninit<T>]> {
    // SAFETY: as in `array`. The slots may be uninitialised, and their type says so.
    Ok(unsafe { std::slice::from_raw_parts_mut(start_of(items, length, name)?.cast(), length) })
}

/// Unless `text` is null, it must point to a terminated string.
pub unsafe fn string<'a>(text: *const c_char, name: &str) -> Outcome<Cow<'a, str>> {
    // SAFETY: it is not null, and the caller vouches for the terminator.
    Ok(unsafe { CStr::from_ptr(start_of(text, 1, name)?) }.to_string_lossy())
}

/// As `array`, for both sequences of a pair.
pub unsafe fn pair<'a>(
    query: *const c_void,
    query_length: usize,
    target: *const c_void,
    target_length: usize,
) -> Outcome<(&'a [u8], &'a [u8])> {
    // SAFETY: the caller upholds the terms of `array` for both.
    unsafe {
        let query = array(query.cast(), query_length, "query")?;
        Ok((query, array(target.cast(), target_length, "target")?))
    }
}

/// A sequence that [`sequences`] has checked, read in place.
#[repr(transparent)]
pub struct Checked(Sequence);

// SAFETY: its letters are only read, and do not change during the call that borrows it.
unsafe impl Sync for Checked {}

impl AsRef<[u8]> for Checked {
    fn as_ref(&self) -> &[u8] {
        match self.0.length {
            0 => &[],
            // SAFETY: `sequences` checked the pointer and the length, and its caller vouched for them.
            length => unsafe { std::slice::from_raw_parts(self.0.letters.cast(), length) },
        }
    }
}

/// As `array`, for the list and for each sequence in it.
pub unsafe fn sequences<'a>(
    list: *const Sequence,
    count: usize,
    name: &str,
) -> Outcome<&'a [Checked]> {
    // SAFETY: the caller upholds the terms of `array`, and `Checked` has the layout of `Sequence`.
    let list: &[Checked] = unsafe { array(list.cast(), count, name) }?;
    for (index, Checked(sequence)) in list.iter().enumerate() {
        start_of(sequence.letters.cast::<u8>(), sequence.length, "letters")
            .map_err(|Failure(status, why)| Failure(status, format!("{name}[{index}].{why}")))?;
    }
    Ok(list)
}
