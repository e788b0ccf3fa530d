//! Reads the fields of the Python classes `Aligner` and `Searcher` into the library's options.

use crate::refused;
use lanealign::frontend::{Decimal, Scale, Settings, Slot, TypedMatrix};
use lanealign::search::SearchOptions;
use lanealign::seeds::Seed;
use lanealign::stats::DatabaseSize;
use lanealign::{Alphabet, FreeEnds, Mode, Options, Strand};
use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::PyDict;

pub struct Fields<'a, 'py>(pub &'a Bound<'py, PyAny>);

/// What Python calls one of the library's settings.
pub fn spell(name: &str) -> String {
    if name == "edit" { "edit=True" } else { name }.into()
}

pub fn contradiction<T>(message: impl Into<String>) -> PyResult<T> {
    Err(PyValueError::new_err(message.into()))
}

pub fn choose<T: Copy>(kind: &'static str, word: &str, known: &[(&str, T)]) -> PyResult<T> {
    lanealign::frontend::choose(kind, word, known).map_err(refused)
}

pub fn strands(word: &str) -> PyResult<&'static [Strand]> {
    const BOTH: &[Strand] = &[Strand::Plus, Strand::Minus];
    choose("strand", word, &[("plus", &BOTH[..1]), ("minus", &BOTH[1..]), ("both", BOTH)])
}

/// Converts an argument, with an error that names it.
pub fn convert<'py, T: FromPyObjectOwned<'py>>(
    value: &Bound<'py, PyAny>,
    name: &str,
) -> PyResult<T> {
    value.extract().map_err(|error: T::Error| {
        let (py, error): (_, PyErr) = (value.py(), error.into());
        match error.is_instance_of::<PyTypeError>(py) {
            true => PyTypeError::new_err(format!("{name}: {}", error.value(py))),
            false => PyValueError::new_err(format!("{name}={value:?} is out of range")),
        }
    })
}

/// Converts an argument that is a score, with an error that names it.
pub fn decimal(value: &Bound<'_, PyAny>, name: &str) -> PyResult<Decimal> {
    let number: f64 = convert(value, name)?;
    number.try_into().or_else(|error| contradiction(format!("{name}={value} {error}")))
}

impl<'py> Fields<'_, 'py> {
    fn get<T: FromPyObjectOwned<'py>>(&self, name: &str) -> PyResult<T> {
        convert(&self.0.getattr(name)?, name)
    }

    /// The fields that differ from their defaults, each as the setting of the same name.
    fn settings(&self) -> PyResult<Settings> {
        let given = self.0.call_method0("_given")?.cast_into::<PyDict>()?;
        let mut settings = Settings { mode: Some(Mode::Local), ..Settings::default() };
        for (name, slot) in settings.slots() {
            let Some(value) = &given.get_item(name)?.filter(|it| !it.is_none()) else { continue };
            match slot {
                Slot::Score(slot) | Slot::Threshold(slot) | Slot::Margin(slot) => {
                    *slot = Some(decimal(value, name)?)
                }
                Slot::Count(slot) => *slot = convert(value, name)?,
                Slot::Offset(slot) => *slot = convert(value, name)?,
                Slot::Bytes(slot) => *slot = convert(value, name)?,
                Slot::Switch(slot) => *slot = convert(value, name)?,
                Slot::Word(slot) => slot.set(&convert::<String>(value, name)?).map_err(refused)?,
            }
        }
        let read = |text: String| match text.contains('\n') {
            true => TypedMatrix::parse(&text),
            false => TypedMatrix::named(&text),
        };
        let matrix = self.get::<Option<String>>("matrix")?.map(read);
        settings.scoring.matrix = matrix.transpose().map_err(refused)?;
        Ok(settings)
    }

    fn free_ends(&self) -> PyResult<Option<FreeEnds>> {
        const ENDS: [(&str, usize); 4] =
            [("query_start", 0), ("query_end", 1), ("target_start", 2), ("target_end", 3)];
        let mut free = [false; 4];
        for name in self.get::<Vec<String>>("free_ends")? {
            free[choose("free end", &name.replace('-', "_"), &ENDS)?] = true;
        }
        let [query_start, query_end, target_start, target_end] = free;
        let ends = FreeEnds { query_start, query_end, target_start, target_end };
        Ok(free.contains(&true).then_some(ends))
    }

    /// The options, and what their scores have been multiplied by.
    pub fn aligner(&self) -> PyResult<(Options, Scale)> {
        let settings = Settings { free_ends: self.free_ends()?, ..self.settings()? };
        settings.resolve(spell).map_err(refused)
    }

    pub fn search(&self) -> PyResult<SearchOptions> {
        let settings = self.settings()?;
        let mut options = match &settings.preset {
            Some(name) => SearchOptions::preset(name).map_err(refused)?,
            None => SearchOptions::new(settings.implied_alphabet().unwrap_or(Alphabet::Dna)),
        };
        settings.check_alphabet(&options.scoring).map_err(refused)?;
        let scoring = settings.scoring.whole_over(&options.scoring, spell, "an E-value");
        options.scoring = scoring.map_err(refused)?;
        options.codes_as_blastn = settings.scoring.ambiguous.is_none();
        let masks: Vec<String> = self.get("seeds")?;
        match (self.get("word_size")?, masks.is_empty()) {
            (None, true) => {}
            (Some(k), true) => options.seeds = vec![Seed::contiguous(k).map_err(refused)?],
            (None, false) => {
                let seeds = masks.iter().map(|mask| mask.parse().map_err(refused));
                options.seeds = seeds.collect::<PyResult<_>>()?;
            }
            (Some(_), false) => return contradiction("give word_size or seeds, not both"),
        }
        let strand = self.get::<Option<String>>("strand")?;
        options.strand = match strands(strand.as_deref().unwrap_or("both"))? {
            &[only] => Some(only),
            _ => None,
        };
        options.exhaustive = self.get("exhaustive")?;
        options.evalue = self.get("evalue")?;
        options.top = self.get("top")?;
        options.dust = self.get("dust")?;
        options.mask_lowercase = self.get("mask_lowercase")?;
        options.composition = self.get("composition")?;
        let size: Option<(u64, u64)> = self.get("database_size")?;
        options.database_size = size.map(|(letters, count)| DatabaseSize::new(letters, count));
        options.backend = settings.backend;
        Ok(options)
    }
}
