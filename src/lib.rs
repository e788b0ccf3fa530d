//! Exact sequence alignment on vector kernels chosen at run time.
//!
//! Build an [`Aligner`] from [`Options`] and reuse it, or a [`Batch`] for many pairs at once.
//! Sequences are plain `&[u8]`, and every CPU gives the same result, CIGAR included.
//!
//! ```
//! use lanealign::{Aligner, Mode, Options, Scoring};
//!
//! let mut aligner = Aligner::new(Options::new(Mode::Global, Scoring::dna()))?;
//! let found = aligner.align(b"ACGTTACG", b"ACGTACG")?.expect("no band, no minimum");
//! assert_eq!((found.score, found.cigar.to_string().as_str()), (8, "3=1I4="));
//! # Ok::<(), lanealign::Error>(())
//! ```

#![forbid(unsafe_code)]
#![warn(missing_docs)]

mod aligner;
mod alignment;
mod batch;
mod cigar;
mod error;
#[doc(hidden)]
pub mod frontend;
mod interrupt;
#[cfg(feature = "io")]
pub mod io;
mod letters;
mod options;
pub mod reference;
mod scoring;
pub mod search;
pub mod seeds;
#[allow(missing_docs)]
mod settings;
pub mod stats;
mod strand;

pub use aligner::{Aligner, Direction, Extension, Hit};
pub use alignment::{Alignment, Span};
pub use batch::{Batch, BestScore, Occurrence, Selection};
pub use cigar::Cigar;
pub use error::{Error, Result, Side};
pub use lanealign_kernels::letters::Alphabet;
pub use lanealign_kernels::{
    Backend, Cell, FreeEnds, GapPlacement, Kernel, Op, Plan, Reach, Rules, Run, Stop,
};
pub use letters::reverse_complement;
pub use options::{Mode, Options};
pub use scoring::{Matrix, Scoring};
pub use strand::Strand;
