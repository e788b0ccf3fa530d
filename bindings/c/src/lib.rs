//! The C interface of lanealign. The comments on public items become those of `lanealign.h`.
//!
//! Handles and single outputs cross as `Option<&T>`, which has a pointer's layout and makes null a
//! `None`. Enumerations come in as plain integers, because C can pass any value.

#![warn(missing_docs)]
// The terms for pointers stand once, at the top of the header.
#![allow(clippy::missing_safety_doc)]

mod aligner;
mod batch;
mod extension;
mod finder;
mod input;
mod options;
mod pool;
mod results;
mod status;

use std::ffi::c_char;

/// The library's version, such as "0.1.0".
#[unsafe(no_mangle)]
pub extern "C" fn lanealign_version() -> *const c_char {
    concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}
