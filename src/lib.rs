//! Exact sequence alignment.

#![forbid(unsafe_code)]
#![warn(missing_docs)]
