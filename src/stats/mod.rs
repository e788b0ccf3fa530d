//! The significance of local alignment scores (Karlin and Altschul 1990), as BLAST reports it.
//!
//! All arithmetic goes through `libm`, so every platform computes the same digits.
//!
//! ```
//! use lanealign::Scoring;
//! use lanealign::stats::{DatabaseSize, Statistics};
//!
//! let statistics = Statistics::new(&Scoring::preset("blastn")?)?;
//! let space = statistics.search_space(203, DatabaseSize::new(9203, 10));
//! assert_eq!(space.length_adjustment(), 15);
//! assert_eq!(format!("{:.3}", statistics.bits(401)), "362.862");
//! assert_eq!(format!("{:.5e}", space.evalue(401, 900)), "1.86257e-103");
//! # Ok::<(), lanealign::Error>(())
//! ```

mod background;
mod chance;
mod composition;
mod gap_model;
mod gapped;
mod karlin;
mod published;
mod simulate;
mod space;
mod spouge;

pub use background::Background;
pub use chance::{expected_seed_hits, p_value, walk_reaches_top, word_probability};
pub(crate) use composition::Adjuster;
pub(crate) use gap_model::with_affine_gaps;
pub use gapped::{Source, Statistics};
pub use karlin::Karlin;
pub use space::{DatabaseSize, SearchSpace};

fn gcd(a: i32, b: i32) -> i32 {
    if b == 0 { a.abs() } else { gcd(b, a % b) }
}
