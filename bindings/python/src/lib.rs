//! The native part of the Python package. What users call is in `python/lanealign`.

mod aligner;
mod alignment;
mod background;
mod batch;
mod effort;
mod files;
mod finder;
mod foreground;
mod occurrence;
mod options;
mod search;
mod sequence;

use lanealign::Error;
use pyo3::exceptions::{PyMemoryError, PyValueError};
use pyo3::prelude::*;

/// The message of a refusal, with a hint for protein that was given to a DNA aligner.
fn explain(error: &Error) -> String {
    match *error {
        Error::InvalidLetter { byte, .. } if lanealign::Alphabet::Protein.contains(byte) => {
            format!("{error}; for protein, pass alphabet=\"protein\"")
        }
        _ => error.to_string(),
    }
}

fn refused(error: Error) -> PyErr {
    match error {
        Error::OutOfMemory { .. } => PyMemoryError::new_err(error.to_string()),
        _ => PyValueError::new_err(explain(&error)),
    }
}

#[pymodule]
mod _native {
    use lanealign::Backend;
    use pyo3::prelude::*;

    #[pymodule_export]
    use crate::{
        aligner::Aligner,
        alignment::Alignment,
        files::{matrix_names, read_fasta, read_matrix},
        finder::Finder,
        search::{Searcher, rank},
        sequence::sequences,
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    /// The backends that this CPU can run, the best last.
    #[pyfunction]
    fn backends() -> Vec<&'static str> {
        Backend::available().map(Backend::name).collect()
    }
}
