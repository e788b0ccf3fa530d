//! Python's kinds of sequence as borrowed bytes.

use lanealign::io::{InputError, Reader, Records};
use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::pybacked::{PyBackedBytes, PyBackedStr};
use pyo3::types::{PyByteArray, PyBytes, PyMapping, PyMemoryView, PyString};
use pyo3::{IntoPyObjectExt, intern};
use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};

/// Letters inside an immutable Python object, so that they can be read without the GIL.
pub enum Sequence {
    Text(PyBackedStr),
    Bytes(PyBackedBytes),
}

impl AsRef<[u8]> for Sequence {
    fn as_ref(&self) -> &[u8] {
        match self {
            Self::Text(text) => text.as_bytes(),
            Self::Bytes(bytes) => bytes,
        }
    }
}

impl Sequence {
    pub fn copy_of(py: Python<'_>, letters: &[u8]) -> Self {
        Self::Bytes(PyBytes::new(py, letters).into())
    }

    pub fn share(&self, py: Python<'_>) -> Self {
        match self {
            Self::Text(text) => Self::Text(text.clone_ref(py)),
            Self::Bytes(bytes) => Self::Bytes(bytes.clone_ref(py)),
        }
    }

    pub fn len(&self) -> usize {
        self.as_ref().len()
    }

    /// `None` if the object is no kind of sequence.
    fn recognise(object: &Bound<'_, PyAny>) -> PyResult<Option<Self>> {
        if let Ok(text) = object.cast::<PyString>() {
            return Ok(Some(Self::Text(text.clone().try_into()?)));
        }
        if let Ok(bytes) = object.cast::<PyBytes>() {
            return Ok(Some(Self::Bytes(bytes.clone().into())));
        }
        let py = object.py();
        let record = object.getattr_opt(intern!(py, "seq"))?;
        let object = record.as_ref().unwrap_or(object);
        // A Biopython Seq hands over its own bytes. What is mutable gets copied.
        if object.is_instance_of::<PyByteArray>()
            || object.is_instance_of::<PyMemoryView>()
            || object.hasattr(intern!(py, "__bytes__"))?
        {
            return Ok(Some(Self::Bytes(py.get_type::<PyBytes>().call1((object,))?.extract()?)));
        }
        Ok(None)
    }

    pub fn of(object: &Bound<'_, PyAny>, name: impl std::fmt::Display) -> PyResult<Self> {
        match Self::recognise(object)? {
            Some(sequence) => Ok(sequence),
            None => Err(PyTypeError::new_err(format!(
                "{name} must be str, bytes or a Biopython sequence, not {}",
                object.get_type().name()?
            ))),
        }
    }

    /// As [`Sequence::of`], where not every letter gets checked but positions must hold.
    pub fn indexable(object: &Bound<'_, PyAny>, name: &str) -> PyResult<Self> {
        let sequence = Self::of(object, name)?;
        if matches!(sequence, Self::Text(_)) && object.len()? != sequence.len() {
            return Err(PyValueError::new_err(format!("the {name} has characters outside ASCII")));
        }
        Ok(sequence)
    }

    /// The sequences of an iterable. A lone sequence is a list of one, not a list of its letters.
    pub fn all(objects: &Bound<'_, PyAny>, name: &str) -> PyResult<Vec<Self>> {
        if let Some(lone) = Self::recognise(objects)? {
            return Ok(vec![lone]);
        }
        if objects.cast::<PyMapping>().is_ok() {
            return Err(PyTypeError::new_err(format!("{name} is a mapping: pass its values()")));
        }
        let mut all = Vec::with_capacity(objects.len().unwrap_or(0));
        for object in objects.try_iter()? {
            all.push(Self::of(&object?, format_args!("{name}[{}]", all.len()))?);
        }
        Ok(all)
    }
}

/// The sequences of an iterable, each as str or bytes.
#[pyfunction]
pub fn sequences(objects: &Bound<'_, PyAny>, name: &str) -> PyResult<Vec<Py<PyAny>>> {
    let plain = |sequence| match sequence {
        Sequence::Text(text) => text.into_py_any(objects.py()),
        Sequence::Bytes(bytes) => bytes.into_py_any(objects.py()),
    };
    Sequence::all(objects, name)?.into_iter().map(plain).collect()
}

/// An OSError of the fitting kind if the file cannot be opened, and otherwise a ValueError.
pub fn unreadable(path: &Path, error: InputError) -> PyErr {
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
