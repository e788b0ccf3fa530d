//! The options as the command, C and Python take them. What each means and what it contradicts
//! is decided here and in [`Options`], so that a front end has only to name it.

mod names;

pub use names::{Choice, Slot, choose};

use crate::scoring::decimal::{Decimal, Scale};
use crate::scoring::typed::{Spelling, TypedScoring};
use crate::scoring::typed_matrix::TypedMatrix;
use crate::{
    Alphabet, Backend, Error, FreeEnds, GapPlacement, Mode, Options, Result, Rules, Scoring,
};
use lanealign_kernels::Job;

/// What a user gave. The fields are those of [`Options`], with scores in the user's units.
#[derive(Clone, Debug, Default)]
pub struct Settings {
    /// Without one, the mode that the other settings need, or else local.
    pub mode: Option<Mode>,
    pub free_ends: Option<FreeEnds>,
    pub alphabet: Option<Alphabet>,
    pub preset: Option<String>,
    pub scoring: TypedScoring,
    pub edit: bool,
    pub max_edits: Option<u32>,
    pub band: Option<u32>,
    pub diagonal: Option<i64>,
    pub xdrop: Option<Decimal>,
    pub zdrop: Option<Decimal>,
    pub end_bonus: Option<Decimal>,
    pub floor: Option<Decimal>,
    pub start_score: Option<Decimal>,
    pub min_score: Option<Decimal>,
    pub stop_at_nonpositive_row: bool,
    pub ungapped: bool,
    pub encoded: bool,
    pub gaps: GapPlacement,
    pub rules: Rules,
    pub memory_budget: Option<usize>,
    pub backend: Option<Backend>,
}

fn contradiction<T>(cause: String) -> Result<T> {
    Err(Error::InvalidOptions { cause })
}

impl Settings {
    /// The options, and what their scores have been multiplied by.
    pub fn resolve(&self, spell: Spelling) -> Result<(Options, Scale)> {
        let mode = self.mode(spell)?;
        let base = self.base_scoring(spell)?;
        self.check_alphabet(&base)?;
        let (scoring, scale) = self.scoring.over(&base, spell)?;
        let mut options = Options::new(mode, scoring);
        self.apply(&mut options, scale, spell)?;
        Ok((options, scale))
    }

    /// The mode, unless it contradicts another setting. It does not depend on the alphabet.
    pub fn mode(&self, spell: Spelling) -> Result<Mode> {
        let for_extension = [
            ("xdrop", self.xdrop.is_some()),
            ("end_bonus", self.end_bonus.is_some()),
            ("ungapped", self.ungapped),
        ];
        let extender = for_extension.iter().find(|(_, is_given)| *is_given);
        let mode = match (self.mode, self.free_ends) {
            (mode, Some(ends)) => with_free_ends(mode.unwrap_or(Mode::Global), ends, spell)?,
            (Some(mode), None) => mode,
            (None, None) if self.edit => Mode::Global,
            (None, None) if extender.is_some() || self.zdrop.is_some() => Mode::Extend,
            (None, None) => Mode::Local,
        };
        let needs = |name, modes: &str| {
            contradiction(format!("{} needs {} {modes}", spell(name), spell("mode")))
        };
        let has_no_free_ends = self.free_ends.is_none_or(|ends| ends == FreeEnds::default());
        match extender {
            _ if self.edit && !has_edit_distance(mode) => needs("edit", "global, prefix or infix"),
            Some((name, _)) if mode != Mode::Extend => {
                needs(name, &format!("extend, not {}", mode.name()))
            }
            _ if self.zdrop.is_some()
                && !(matches!(mode.name(), "extend" | "global") && has_no_free_ends) =>
            {
                let [mode, free_ends] = ["mode", "free_ends"].map(spell);
                needs("zdrop", &format!("extend, or {mode} global without {free_ends}"))
            }
            _ => Ok(mode),
        }
    }

    /// The alphabet that was named, or else the matrix's.
    pub fn implied_alphabet(&self) -> Option<Alphabet> {
        self.alphabet.or(self.scoring.matrix.as_ref().map(TypedMatrix::alphabet))
    }

    /// The scoring that the scores which were given are laid over.
    fn base_scoring(&self, spell: Spelling) -> Result<Scoring> {
        if self.edit {
            if let Some(name) = self.first_score_given() {
                return contradiction(format!("edit distance takes no {}", spell(name)));
            }
            // Any word has an edit distance, and protein's letters are A to Z.
            let widest = if self.scoring.iupac { Alphabet::Dna } else { Alphabet::Protein };
            return Ok(Scoring::edit(self.alphabet.unwrap_or(widest)));
        }
        let alphabet = self.implied_alphabet().unwrap_or(Alphabet::Dna);
        match self.preset.as_deref() {
            Some(name) if follows_alphabet(name) && alphabet != Alphabet::Dna => {
                Scoring::preset("emboss-protein")
            }
            Some(name) => Scoring::preset(name),
            None => Ok(default_scoring(alphabet)),
        }
    }

    /// Refuses a matrix, a preset and an alphabet that disagree. `base` is the preset's scoring.
    pub fn check_alphabet(&self, base: &Scoring) -> Result<()> {
        let found = self.scoring.matrix.as_ref().map_or(base.alphabet(), TypedMatrix::alphabet);
        match self.alphabet.or(self.preset.as_ref().map(|_| base.alphabet())) {
            Some(named) if named != found => {
                contradiction(format!("the scoring is for {found}, not for {named}"))
            }
            _ => Ok(()),
        }
    }

    /// Sets all of `options` but the mode and the scoring. It allocates only for an error.
    pub fn apply(&self, options: &mut Options, scale: Scale, spell: Spelling) -> Result<()> {
        // Each threshold is rounded the way that leaves every comparison as it was. No score comes
        // near the ends of either type, so clamping changes none either.
        let unsigned = |name, value: Option<Decimal>, round: fn(Scale, Decimal) -> i64| match value
        {
            Some(value) if value < Decimal::default() => contradiction(format!(
                "{}={value} is out of range: it cannot be negative",
                spell(name)
            )),
            _ => Ok(value.map(|value| round(scale, value).try_into().unwrap_or(u32::MAX))),
        };
        let least = |value| scale.rounded_up(value).clamp(i32::MIN.into(), i32::MAX.into()) as i32;
        options.xdrop = unsigned("xdrop", self.xdrop, Scale::rounded_down)?;
        options.zdrop = unsigned("zdrop", self.zdrop, Scale::rounded_down)?;
        options.end_bonus = unsigned("end_bonus", self.end_bonus, Scale::rounded_up)?.unwrap_or(0);
        options.floor = self.floor.map(least);
        options.start_score = match self.start_score {
            Some(score) => start_score("start_score", score, scale)?,
            None => 0,
        };
        options.min_score = match (self.max_edits, self.min_score) {
            (None, min_score) => min_score.map(least),
            (Some(edits), None) if self.edit => Some(least(scale.points(-i64::from(edits)))),
            _ => {
                let [max_edits, edit, min_score] = ["max_edits", "edit", "min_score"].map(spell);
                return contradiction(format!("{max_edits} needs {edit}, and no {min_score}"));
            }
        };
        (options.band, options.diagonal) = (self.band, self.diagonal);
        (options.gaps, options.rules) = (self.gaps, self.rules);
        options.stop_at_nonpositive_row = self.stop_at_nonpositive_row;
        (options.ungapped, options.encoded) = (self.ungapped, self.encoded);
        options.memory_budget = self.memory_budget.unwrap_or(Job::DEFAULT_BUDGET);
        options.backend = self.backend;
        Ok(())
    }
}

/// Global alignment with `ends` free, unless `mode` is another.
pub fn with_free_ends(mode: Mode, ends: FreeEnds, spell: Spelling) -> Result<Mode> {
    if matches!(mode, Mode::Global | Mode::FreeEnds(_)) {
        return Ok(Mode::FreeEnds(ends));
    }
    let (free_ends, name) = (spell("free_ends"), mode.name());
    contradiction(format!("{free_ends} needs {} global, not {name}", spell("mode")))
}

/// In the other modes the empty alignment would always win.
pub fn has_edit_distance(mode: Mode) -> bool {
    matches!(mode, Mode::Global | Mode::Prefix | Mode::Infix)
}

/// Whether a preset takes its matrix from the alphabet.
pub fn follows_alphabet(preset: &str) -> bool {
    preset.eq_ignore_ascii_case("emboss")
}

pub fn default_scoring(alphabet: Alphabet) -> Scoring {
    if alphabet == Alphabet::Dna { Scoring::dna() } else { Scoring::protein() }
}

/// The units in a score that an extension starts with. It is part of the result, so is not rounded.
pub fn start_score(name: &str, score: Decimal, scale: Scale) -> Result<i32> {
    let cause = match scale.exactly(score).map(i32::try_from) {
        Some(Ok(units)) => return Ok(units),
        Some(Err(_)) => format!("{name}={score} is out of range"),
        None => format!(
            "{name}={score} is no multiple of {}, as this scoring's scores are; round it, or \
             multiply all scores and costs by {}",
            scale.points(1),
            score.scale().factor()
        ),
    };
    contradiction(cause)
}
