//! Scores as a user gives them: each on its own, perhaps with decimals, over a preset or the defaults.

use super::decimal::{Decimal, Scale};
use super::typed_matrix::TypedMatrix;
use super::{Matrix, Pairs, Scoring, checked_units};
use crate::{Error, Result};

/// Turns an option's name, such as `gap_open`, into the one that the user knows, for messages.
pub type Spelling = fn(&str) -> String;

/// The parts of a scoring that were given. A matrix takes the place of a reward and a penalty.
#[derive(Clone, Debug, Default)]
pub struct TypedScoring {
    pub reward: Option<Decimal>,
    pub penalty: Option<Decimal>,
    pub matrix: Option<TypedMatrix>,
    pub ambiguous: Option<Decimal>,
    pub iupac: bool,
    pub gap: TypedPiece,
    pub insertion: TypedPiece,
    pub deletion: TypedPiece,
    pub second: TypedPiece,
}

/// The costs of a gap's first letter and of each further one.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct TypedPiece {
    pub open: Option<Decimal>,
    pub extend: Option<Decimal>,
}

fn invalid<T>(cause: String) -> Result<T> {
    Err(Error::InvalidScoring { cause })
}

impl TypedPiece {
    /// Its costs in units, with those of `inherited` where it has none.
    fn over(self, inherited: (i32, i32), name: &str, scale: Scale) -> Result<(i32, i32)> {
        let cost = |given: Option<Decimal>, inherited, part| {
            let what = format_args!("the {name} {part} cost");
            given.map_or(Ok(inherited), |given| checked_units(what, given, scale))
        };
        Ok((cost(self.open, inherited.0, "open")?, cost(self.extend, inherited.1, "extend")?))
    }

    fn is_given(self) -> bool {
        self != Self::default()
    }
}

impl TypedScoring {
    /// `base` with these parts in place of its own, and all of it multiplied to whole numbers.
    pub fn over(&self, base: &Scoring, spell: Spelling) -> Result<(Scoring, Scale)> {
        if self.iupac && self.ambiguous.is_some() {
            let [ambiguous, iupac] = ["ambiguous", "iupac"].map(spell);
            return invalid(format!(
                "{ambiguous} has no use with {iupac}, under which every pair matches or mismatches"
            ));
        }
        let pieces = [self.gap, self.insertion, self.deletion, self.second];
        let numbers = (pieces.iter().flat_map(|piece| [piece.open, piece.extend]))
            .chain([self.reward, self.penalty, self.ambiguous])
            .flatten();
        let scale = Scale::of(numbers.chain(self.matrix.iter().flat_map(TypedMatrix::scores)));
        let mut scoring = base.multiplied(scale.factor().into()).iupac(self.iupac);
        match self.pairs(&scoring, scale, spell)? {
            Some(other) => (scoring.alphabet, scoring.pairs) = (other.alphabet, other.pairs),
            None if scale != Scale::WHOLE => refuse_doubled_preset(base, spell)?,
            None => {}
        }
        if let Some(score) = self.ambiguous {
            scoring.ambiguous = checked_units("the score of an ambiguous letter", score, scale)?;
        }
        let scoring = self.with_gaps(scoring, scale, spell)?;
        scoring.validate_in(scale)?;
        Ok((scoring, scale))
    }

    /// As [`over`](Self::over), for a `user` that cannot take decimals.
    pub fn whole_over(&self, base: &Scoring, spell: Spelling, user: &str) -> Result<Scoring> {
        let (scoring, scale) = self.over(base, spell)?;
        require_whole(&scoring, scale, spell, user)?;
        Ok(scoring)
    }

    /// A scoring with the pair scores that were given, if any were.
    fn pairs(&self, base: &Scoring, scale: Scale, spell: Spelling) -> Result<Option<Scoring>> {
        let both = || format!("{} and {}", spell("match"), spell("mismatch"));
        match (&self.matrix, self.reward.or(self.penalty)) {
            (None, None) => return Ok(None),
            (Some(matrix), None) => return Ok(Some(Scoring::from_matrix(matrix.in_units(scale)?))),
            (Some(_), Some(_)) => return invalid(format!("give {}, or a matrix", both())),
            (None, Some(_)) => {}
        }
        let (reward, penalty) = base.reward_and_penalty().unzip();
        let score = |given: Option<Decimal>, inherited: Option<i32>, what| match (given, inherited)
        {
            (Some(given), _) => checked_units(what, given, scale),
            (None, Some(inherited)) => Ok(inherited),
            (None, None) => {
                invalid(format!("to replace the {} matrix, give both {}", base.alphabet, both()))
            }
        };
        let reward = score(self.reward, reward, "the match score")?;
        let penalty = score(self.penalty, penalty, "the mismatch score")?;
        Ok(Some(Scoring::match_mismatch(base.alphabet, reward, penalty)))
    }

    fn with_gaps(&self, mut scoring: Scoring, scale: Scale, spell: Spelling) -> Result<Scoring> {
        let (open, extend) =
            self.gap.over((scoring.gap_open(), scoring.gap_extend()), "gap", scale)?;
        scoring = scoring.gaps(open, extend);
        if self.insertion.is_given() {
            let (open, extend) =
                self.insertion.over(scoring.insertion_costs(), "insertion", scale)?;
            scoring = scoring.insertion_gaps(open, extend);
        }
        if self.deletion.is_given() {
            let (open, extend) = self.deletion.over(scoring.deletion_costs(), "deletion", scale)?;
            scoring = scoring.deletion_gaps(open, extend);
        }
        if self.second.is_given() {
            let inherited = scoring.second_costs();
            if inherited.is_none() && self.second.open.and(self.second.extend).is_none() {
                let (open, extend) = (spell("gap_open2"), spell("gap_extend2"));
                return invalid(format!("a second gap piece needs both {open} and {extend}"));
            }
            let (open, extend) =
                self.second.over(inherited.unwrap_or_default(), "second gap", scale)?;
            scoring = scoring.second_gaps(open, extend);
        }
        Ok(scoring)
    }
}

/// Whoever types 0.5 beside an EMBOSS preset means EMBOSS's units, and would get half the cost.
fn refuse_doubled_preset(base: &Scoring, spell: Spelling) -> Result<()> {
    for name in ["EDNAFULL", "EBLOSUM62"] {
        if base.matrix() == Some(&Matrix::named(name)?.multiplied(2)) {
            let [matrix, open, extend] = ["matrix", "gap_open", "gap_extend"].map(spell);
            return invalid(format!(
                "the EMBOSS presets count in doubled units, and take no decimals; for EMBOSS's own \
                 units, give {matrix} {name}, {open} and {extend} in place of the preset"
            ));
        }
    }
    Ok(())
}

/// Refuses decimals in the name of `user`, with the whole numbers that give the same alignments.
pub fn require_whole(scoring: &Scoring, scale: Scale, spell: Spelling, user: &str) -> Result<()> {
    if scale == Scale::WHOLE {
        return Ok(());
    }
    let mut numbers = Vec::new();
    let mut list = |names: [&str; 2], values: (i32, i32)| {
        numbers.extend(
            [(names[0], values.0), (names[1], values.1)]
                .map(|(name, value)| format!("{} {value}", spell(name))),
        );
    };
    let first = (scoring.gap_open(), scoring.gap_extend());
    let own = |piece| Some(piece).filter(|&piece| piece != first);
    for (names, values) in [
        (["match", "mismatch"], scoring.reward_and_penalty()),
        (["gap_open", "gap_extend"], Some(first)),
        (["insertion_open", "insertion_extend"], own(scoring.insertion_costs())),
        (["deletion_open", "deletion_extend"], own(scoring.deletion_costs())),
        (["gap_open2", "gap_extend2"], scoring.second_costs()),
    ] {
        values.into_iter().for_each(|values| list(names, values));
    }
    let factor = scale.factor();
    numbers.push(match scoring.pairs {
        Pairs::Matrix(_) => format!("and a matrix file with every score times {factor}"),
        _ => format!("{} {}", spell("ambiguous"), scoring.ambiguous),
    });
    invalid(format!(
        "{user} needs whole numbers; multiply all scores, costs and thresholds by {factor}, which \
         keeps the alignments: {}",
        numbers.join(" ")
    ))
}
