//! The name and the kind of each setting, by which C and Python fill them in.

use super::Settings;
use crate::scoring::decimal::Decimal;
use crate::{Alphabet, Backend, Error, GapPlacement, Mode, Result, Rules};

/// The place of a setting's value.
pub enum Slot<'a> {
    /// A part of the scoring.
    Score(&'a mut Option<Decimal>),
    /// A score that others are compared with, or start from.
    Threshold(&'a mut Option<Decimal>),
    /// A difference of scores, which cannot be negative.
    Margin(&'a mut Option<Decimal>),
    Count(&'a mut Option<u32>),
    Offset(&'a mut Option<i64>),
    Bytes(&'a mut Option<usize>),
    Switch(&'a mut bool),
    Word(&'a mut dyn Choice),
}

impl Settings {
    /// Every setting but the matrix and the free ends, which each language writes in its own way.
    pub fn slots(&mut self) -> impl Iterator<Item = (&'static str, Slot<'_>)> {
        use Slot::*;
        let scoring = &mut self.scoring;
        [
            ("mode", Word(&mut self.mode)),
            ("alphabet", Word(&mut self.alphabet)),
            ("preset", Word(&mut self.preset)),
            ("match", Score(&mut scoring.reward)),
            ("mismatch", Score(&mut scoring.penalty)),
            ("ambiguous", Score(&mut scoring.ambiguous)),
            ("iupac", Switch(&mut scoring.iupac)),
            ("gap_open", Score(&mut scoring.gap.open)),
            ("gap_extend", Score(&mut scoring.gap.extend)),
            ("gap_open2", Score(&mut scoring.second.open)),
            ("gap_extend2", Score(&mut scoring.second.extend)),
            ("insertion_open", Score(&mut scoring.insertion.open)),
            ("insertion_extend", Score(&mut scoring.insertion.extend)),
            ("deletion_open", Score(&mut scoring.deletion.open)),
            ("deletion_extend", Score(&mut scoring.deletion.extend)),
            ("edit", Switch(&mut self.edit)),
            ("max_edits", Count(&mut self.max_edits)),
            ("band", Count(&mut self.band)),
            ("diagonal", Offset(&mut self.diagonal)),
            ("xdrop", Margin(&mut self.xdrop)),
            ("zdrop", Margin(&mut self.zdrop)),
            ("end_bonus", Margin(&mut self.end_bonus)),
            ("floor", Threshold(&mut self.floor)),
            ("start_score", Threshold(&mut self.start_score)),
            ("min_score", Threshold(&mut self.min_score)),
            ("stop_at_nonpositive_row", Switch(&mut self.stop_at_nonpositive_row)),
            ("ungapped", Switch(&mut self.ungapped)),
            ("encoded", Switch(&mut self.encoded)),
            ("gaps", Word(&mut self.gaps)),
            ("rules", Word(&mut self.rules)),
            ("memory_budget", Bytes(&mut self.memory_budget)),
            ("backend", Word(&mut self.backend)),
        ]
        .into_iter()
    }

    pub fn slot(&mut self, name: &str) -> Option<Slot<'_>> {
        self.slots().find(|(known, _)| *known == name).map(|(_, slot)| slot)
    }

    pub(super) fn first_score_given(&self) -> Option<&'static str> {
        let mut copy = self.clone();
        let score = copy.slots().find(|(_, slot)| matches!(slot, Slot::Score(Some(_))));
        (score.map(|(name, _)| name))
            .or(self.scoring.matrix.as_ref().map(|_| "matrix"))
            .or(self.preset.as_ref().map(|_| "preset"))
    }
}

/// A setting whose value is a word.
pub trait Choice {
    fn set(&mut self, word: &str) -> Result<()>;
}

/// The value that `word` names, in any case.
pub fn choose<T: Copy>(kind: &'static str, word: &str, known: &[(&str, T)]) -> Result<T> {
    let found = known.iter().find(|(name, _)| name.eq_ignore_ascii_case(word));
    let names = known.iter().map(|&(name, _)| name);
    found.map(|&(_, value)| value).ok_or_else(|| Error::unknown(kind, word, names))
}

impl Choice for Option<Mode> {
    fn set(&mut self, word: &str) -> Result<()> {
        word.parse().map(|mode| *self = Some(mode))
    }
}

impl Choice for Option<Alphabet> {
    fn set(&mut self, word: &str) -> Result<()> {
        let known = [("dna", Alphabet::Dna), ("protein", Alphabet::Protein)];
        choose("alphabet", word, &known).map(|alphabet| *self = Some(alphabet))
    }
}

impl Choice for Option<String> {
    fn set(&mut self, word: &str) -> Result<()> {
        *self = Some(word.into());
        Ok(())
    }
}

impl Choice for GapPlacement {
    fn set(&mut self, word: &str) -> Result<()> {
        let known = [("left", Self::Left), ("right", Self::Right)];
        choose("gaps", word, &known).map(|side| *self = side)
    }
}

impl Choice for Rules {
    fn set(&mut self, word: &str) -> Result<()> {
        let known = [
            ("standard", Self::Standard),
            ("ksw2", Self::Ksw2),
            ("ksw2-approximate", Self::Ksw2Approximate),
        ];
        choose("rules", word, &known).map(|rules| *self = rules)
    }
}

impl Choice for Option<Backend> {
    fn set(&mut self, word: &str) -> Result<()> {
        let named = Backend::ALL.iter().map(|&backend| (backend.name(), Some(backend)));
        let known: Vec<_> = [("auto", None)].into_iter().chain(named).collect();
        choose("backend", word, &known).map(|backend| *self = backend)
    }
}
