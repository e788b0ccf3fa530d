//! Sequence files in, alignment formats out. Needs the `io` feature.
//!
//! ```
//! use lanealign::io::{Reader, Records};
//!
//! let file = b">chrM a description\r\nACGT ACGT\r\nAC\r\n";
//! let mut records = Records::new();
//! Reader::new("example", &file[..])?.read_to_end(&mut records)?;
//! let record = records.get(0);
//! assert_eq!((record.name(), record.letters()), ("chrM", &b"ACGTACGTAC"[..]));
//! # Ok::<(), lanealign::io::InputError>(())
//! ```

mod read;
mod records;
mod write;

pub use read::{Composition, InputError, Reader, read_text};
pub use records::{Record, Records};
pub use write::{Format, Report, Row, Writer};
