//! Reads the fields of the Python classes `Aligner` and `Searcher` into the library's options.

use crate::refused;
use lanealign::search::SearchOptions;
use lanealign::seeds::Seed;
use lanealign::stats::DatabaseSize;
use lanealign::{Alphabet, Backend, FreeEnds, Matrix, Mode, Options, Scoring, Strand};
use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;

pub struct Fields<'a, 'py>(pub &'a Bound<'py, PyAny>);

fn contradiction<T>(message: impl Into<String>) -> PyResult<T> {
    Err(PyValueError::new_err(message.into()))
}

pub fn choose<T: Copy>(kind: &str, name: &str, known: &[(&str, T)]) -> PyResult<T> {
    match known.iter().find(|(known, _)| known.eq_ignore_ascii_case(name)) {
        Some(&(_, choice)) => Ok(choice),
        None => {
            let known: Vec<_> = known.iter().map(|&(name, _)| name).collect();
            contradiction(format!("unknown {kind}: {name:?} (known: {})", known.join(", ")))
        }
    }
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

impl<'py> Fields<'_, 'py> {
    fn get<T: FromPyObjectOwned<'py>>(&self, name: &str) -> PyResult<T> {
        convert(&self.0.getattr(name)?, name)
    }

    fn optional<T: FromPyObjectOwned<'py>>(&self, name: &str) -> PyResult<Option<T>> {
        self.get(name)
    }

    fn choice<T: Copy>(&self, name: &str, known: &[(&str, T)]) -> PyResult<Option<T>> {
        self.optional::<String>(name)?.map(|value| choose(name, &value, known)).transpose()
    }

    fn alphabet(&self) -> PyResult<Option<Alphabet>> {
        self.choice("alphabet", &[("dna", Alphabet::Dna), ("protein", Alphabet::Protein)])
    }

    fn backend(&self) -> PyResult<Option<Backend>> {
        let named = Backend::ALL.iter().map(|&backend| (backend.name(), Some(backend)));
        let known: Vec<_> = [("auto", None)].into_iter().chain(named).collect();
        Ok(self.choice("backend", &known)?.flatten())
    }

    fn matrix(&self) -> PyResult<Option<Matrix>> {
        let read = |text: String| match text.contains('\n') {
            true => Matrix::parse(&text),
            false => Matrix::named(&text),
        };
        self.optional("matrix")?.map(read).transpose().map_err(refused)
    }

    /// The alphabet that was named, or else the matrix's.
    fn implied_alphabet(&self) -> PyResult<Option<Alphabet>> {
        Ok(self.alphabet()?.or(self.matrix()?.map(|matrix| matrix.alphabet())))
    }

    /// `base`, changed by whichever scoring fields are set.
    fn scoring(&self, base: Scoring, is_preset: bool) -> PyResult<Scoring> {
        let (reward, penalty) = (self.optional("match")?, self.optional("mismatch")?);
        let uniform = reward.is_some() || penalty.is_some();
        let pairs = match (self.matrix()?, base.reward_and_penalty()) {
            (Some(_), _) if uniform => {
                return contradiction("give match and mismatch, or a matrix");
            }
            (Some(matrix), _) => Scoring::from_matrix(matrix),
            (None, _) if !uniform => base.clone(),
            (None, defaults) => {
                let reward = reward.or(defaults.map(|pair| pair.0));
                let Some((reward, penalty)) = reward.zip(penalty.or(defaults.map(|pair| pair.1)))
                else {
                    return contradiction("in place of a matrix, give both match and mismatch");
                };
                Scoring::match_mismatch(base.alphabet(), reward, penalty)
            }
        };
        let found = pairs.alphabet();
        let named = self.alphabet()?.or(is_preset.then_some(base.alphabet()));
        if let Some(named) = named.filter(|&named| named != found) {
            return contradiction(format!("the scoring is for {found}, not for {named}"));
        }
        let open = self.optional("gap_open")?.unwrap_or(base.gap_open());
        let extend = self.optional("gap_extend")?.unwrap_or(base.gap_extend());
        let ambiguous = self.optional("ambiguous")?.unwrap_or(base.ambiguous_score());
        Ok(pairs.gaps(open, extend).ambiguous(ambiguous))
    }

    fn aligner_scoring(&self) -> PyResult<Scoring> {
        if self.get("edit")? {
            for name in
                ["match", "mismatch", "matrix", "gap_open", "gap_extend", "ambiguous", "preset"]
            {
                if !self.0.getattr(name)?.is_none() {
                    return contradiction(format!("edit distance takes no {name}"));
                }
            }
            return Ok(Scoring::edit(self.alphabet()?.unwrap_or(Alphabet::Protein)));
        }
        match (self.optional::<String>("preset")?, self.implied_alphabet()?) {
            (Some(name), _) => self.scoring(Scoring::preset(&name).map_err(refused)?, true),
            (None, Some(Alphabet::Protein)) => self.scoring(Scoring::protein(), false),
            (None, _) => self.scoring(Scoring::dna(), false),
        }
    }

    fn mode(&self) -> PyResult<Mode> {
        const ENDS: [(&str, usize); 4] =
            [("query_start", 0), ("query_end", 1), ("target_start", 2), ("target_end", 3)];
        let mode = self.get::<String>("mode")?.parse().map_err(refused)?;
        let mut free = [false; 4];
        for name in self.get::<Vec<String>>("free_ends")? {
            free[choose("free end", &name.replace('-', "_"), &ENDS)?] = true;
        }
        let [query_start, query_end, target_start, target_end] = free;
        match (free.contains(&true), mode) {
            (false, _) => Ok(mode),
            (true, Mode::Global) => {
                Ok(Mode::FreeEnds(FreeEnds { query_start, query_end, target_start, target_end }))
            }
            (true, _) => contradiction("free_ends needs mode=\"global\""),
        }
    }

    pub fn aligner(&self) -> PyResult<Options> {
        let mut options = Options::new(self.mode()?, self.aligner_scoring()?);
        options.band = self.get("band")?;
        options.diagonal = self.get("diagonal")?;
        options.xdrop = self.get("xdrop")?;
        options.zdrop = self.get("zdrop")?;
        options.end_bonus = self.get("end_bonus")?;
        options.stop_at_nonpositive_row = self.get("stop_at_nonpositive_row")?;
        options.ungapped = self.get("ungapped")?;
        options.floor = self.get("floor")?;
        options.start_score = self.get("start_score")?;
        options.min_score = self.get("min_score")?;
        options.memory_budget = self.optional("memory_budget")?.unwrap_or(options.memory_budget);
        options.backend = self.backend()?;
        let edit = self.get("edit")?;
        match self.optional("max_edits")? {
            _ if edit && !matches!(options.mode, Mode::Global | Mode::Prefix | Mode::Infix) => {
                contradiction("edit distance needs the mode global, prefix or infix")
            }
            None => Ok(options),
            Some(edits) if edit && options.min_score.is_none() => Ok(options.max_edits(edits)),
            Some(_) => contradiction("max_edits needs edit=True, and no min_score"),
        }
    }

    pub fn search(&self) -> PyResult<SearchOptions> {
        let preset = self.optional::<String>("preset")?;
        let mut options = match &preset {
            Some(name) => SearchOptions::preset(name).map_err(refused)?,
            None => SearchOptions::new(self.implied_alphabet()?.unwrap_or(Alphabet::Dna)),
        };
        options.scoring = self.scoring(options.scoring, preset.is_some())?;
        let masks: Vec<String> = self.get("seeds")?;
        match (self.optional("word_size")?, masks.is_empty()) {
            (None, true) => {}
            (Some(k), true) => options.seeds = vec![Seed::contiguous(k).map_err(refused)?],
            (None, false) => {
                let seeds = masks.iter().map(|mask| mask.parse().map_err(refused));
                options.seeds = seeds.collect::<PyResult<_>>()?;
            }
            (Some(_), false) => return contradiction("give word_size or seeds, not both"),
        }
        let strands =
            [("both", None), ("plus", Some(Strand::Plus)), ("minus", Some(Strand::Minus))];
        options.strand = self.choice("strand", &strands)?.flatten();
        options.exhaustive = self.get("exhaustive")?;
        options.evalue = self.get("evalue")?;
        options.top = self.get("top")?;
        options.dust = self.get("dust")?;
        let size = self.optional("database_size")?;
        options.database_size = size.map(|(letters, count)| DatabaseSize::new(letters, count));
        options.backend = self.backend()?;
        Ok(options)
    }
}
