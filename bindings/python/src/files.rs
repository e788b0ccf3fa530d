//! Reads sequence and matrix files.

use lanealign::Matrix;
use lanealign::io::{InputError, Reader, Records};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};

/// An OSError of the fitting kind if the file cannot be opened, and otherwise a ValueError.
fn unreadable(path: &Path, error: InputError) -> PyErr {
    if error.line().is_some() {
        return PyValueError::new_err(error.to_string());
    }
    let kind = File::open(path).err().map_or(io::ErrorKind::Other, |cause| cause.kind());
    io::Error::new(kind, error.to_string()).into()
}

/// The names and letters of a file's records, and the warnings about it.
#[pyfunction]
#[allow(clippy::type_complexity)]
pub fn read_fasta(py: Python<'_>, path: PathBuf) -> PyResult<(Vec<(String, String)>, Vec<String>)> {
    let read = || {
        let (mut reader, mut records) = (Reader::open(&path)?, Records::new());
        reader.read_to_end(&mut records)?;
        let text = |letters| String::from_utf8_lossy(letters).into_owned();
        let records = records.iter().map(|record| (record.name().into(), text(record.letters())));
        Ok((records.collect(), reader.warnings()))
    };
    py.detach(read).map_err(|error| unreadable(&path, error))
}

/// The matrix in a file, as text in NCBI's layout.
#[pyfunction]
pub fn read_matrix(path: PathBuf) -> PyResult<String> {
    let text = lanealign::io::read_text(&path).map_err(|error| unreadable(&path, error))?;
    let placed = |error| PyValueError::new_err(format!("{}: {error}", path.display()));
    Ok(Matrix::parse(&text).map_err(placed)?.to_string())
}
