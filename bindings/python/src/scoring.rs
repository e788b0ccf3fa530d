//! Reads the scoring fields of `Aligner` and `Searcher`, and gives scores back in their units.

use crate::options::{Fields, contradiction, convert};
use crate::refused;
use lanealign::frontend::{Decimal, Scale, TypedMatrix, TypedPiece, TypedScoring};
use lanealign::{Alphabet, Scoring};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;

/// The fields that edit distance has no use for.
const SCORING_FIELDS: [&str; 13] = [
    "match",
    "mismatch",
    "matrix",
    "ambiguous",
    "preset",
    "gap_open",
    "gap_extend",
    "gap_open2",
    "gap_extend2",
    "insertion_open",
    "insertion_extend",
    "deletion_open",
    "deletion_extend",
];

pub fn spell(name: &str) -> String {
    name.into()
}

/// Converts an argument that is a score, with an error that names it.
pub fn decimal(value: &Bound<'_, PyAny>, name: &str) -> PyResult<Decimal> {
    let number: f64 = convert(value, name)?;
    number.try_into().or_else(|error| contradiction(format!("{name}={value} {error}")))
}

/// An int in a job of whole numbers, and otherwise a float.
pub fn points(py: Python<'_>, units: i32, scale: Scale) -> PyResult<Bound<'_, PyAny>> {
    match scale {
        Scale::WHOLE => units.into_bound_py_any(py),
        _ => f64::from(scale.points(units)).into_bound_py_any(py),
    }
}

impl Fields<'_, '_> {
    pub fn score(&self, name: &str) -> PyResult<Option<Decimal>> {
        let value = self.0.getattr(name)?;
        (!value.is_none()).then(|| decimal(&value, name)).transpose()
    }

    fn piece(&self, open: &str, extend: &str) -> PyResult<TypedPiece> {
        Ok(TypedPiece { open: self.score(open)?, extend: self.score(extend)? })
    }

    fn alphabet(&self) -> PyResult<Option<Alphabet>> {
        self.choice("alphabet", &[("dna", Alphabet::Dna), ("protein", Alphabet::Protein)])
    }

    fn matrix(&self) -> PyResult<Option<TypedMatrix>> {
        let read = |text: String| match text.contains('\n') {
            true => TypedMatrix::parse(&text),
            false => TypedMatrix::named(&text),
        };
        self.optional("matrix")?.map(read).transpose().map_err(refused)
    }

    /// The alphabet that was named, or else the matrix's.
    pub fn implied_alphabet(&self) -> PyResult<Option<Alphabet>> {
        Ok(self.alphabet()?.or(self.matrix()?.map(|matrix| matrix.alphabet())))
    }

    /// The scoring fields that both classes have, to be laid over `base`.
    fn typed(&self, base: &Scoring, is_preset: bool) -> PyResult<TypedScoring> {
        let matrix = self.matrix()?;
        let found = matrix.as_ref().map_or(base.alphabet(), TypedMatrix::alphabet);
        let named = self.alphabet()?.or(is_preset.then_some(base.alphabet()));
        if let Some(named) = named.filter(|&named| named != found) {
            return contradiction(format!("the scoring is for {found}, not for {named}"));
        }
        Ok(TypedScoring {
            reward: self.score("match")?,
            penalty: self.score("mismatch")?,
            matrix,
            ambiguous: self.score("ambiguous")?,
            gap: self.piece("gap_open", "gap_extend")?,
            ..TypedScoring::default()
        })
    }

    pub fn search_scoring(&self, base: &Scoring, is_preset: bool) -> PyResult<Scoring> {
        self.typed(base, is_preset)?.whole_over(base, spell, "an E-value").map_err(refused)
    }

    pub fn aligner_scoring(&self) -> PyResult<(Scoring, Scale)> {
        let iupac = self.get("iupac")?;
        if iupac && self.score("ambiguous")?.is_some() {
            return contradiction("iupac takes no ambiguous: every pair matches or mismatches");
        }
        if self.get("edit")? {
            for name in SCORING_FIELDS {
                if !self.0.getattr(name)?.is_none() {
                    return contradiction(format!("edit distance takes no {name}"));
                }
            }
            let usual = if iupac { Alphabet::Dna } else { Alphabet::Protein };
            return Ok((
                Scoring::edit(self.alphabet()?.unwrap_or(usual)).iupac(iupac),
                Scale::WHOLE,
            ));
        }
        let preset = self.optional::<String>("preset")?;
        let base = match (&preset, self.implied_alphabet()?) {
            (Some(name), _) => Scoring::preset(name).map_err(refused)?,
            (None, Some(Alphabet::Protein)) => Scoring::protein(),
            (None, _) => Scoring::dna(),
        };
        let typed = TypedScoring {
            second: self.piece("gap_open2", "gap_extend2")?,
            insertion: self.piece("insertion_open", "insertion_extend")?,
            deletion: self.piece("deletion_open", "deletion_extend")?,
            ..self.typed(&base, preset.is_some())?
        };
        typed.over(&base.iupac(iupac), spell).map_err(refused)
    }
}
