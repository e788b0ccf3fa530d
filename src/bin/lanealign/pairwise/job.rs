//! Everything that decides the rows.

use std::num::NonZeroUsize;

use lanealign::frontend::Scale;
use lanealign::{Options, Selection, Strand};

use crate::files::Load;

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub enum Strands {
    Plus,
    Minus,
    Both,
}

#[derive(Clone)]
pub struct Job {
    pub options: Options,
    /// What the scores that were typed have been multiplied by.
    pub scale: Scale,
    pub paired: bool,
    pub strand: Strands,
    pub all: bool,
    pub score_only: bool,
    pub top: Option<NonZeroUsize>,
    /// Scores are negated edit distances. A pair past the limit keeps its row, unlike one under `--min-score`.
    pub is_edit: bool,
}

impl Job {
    pub fn strands(&self) -> &'static [Strand] {
        match self.strand {
            Strands::Plus => &[Strand::Plus],
            Strands::Minus => &[Strand::Minus],
            Strands::Both => &[Strand::Plus, Strand::Minus],
        }
    }

    pub fn targets_per_query(&self, load: &Load) -> usize {
        if self.paired { 1 } else { load.targets.len() }
    }

    pub fn selection(&self) -> Selection {
        Selection::on(self.strands()).paired(self.paired).top(self.top.map(usize::from))
    }

    /// Whether a pair with no alignment has a row all the same.
    pub fn lists_every_pair(&self) -> bool {
        let has_threshold = self.options.min_score.is_some() && !self.is_edit;
        !self.all && !has_threshold && (self.paired || self.top.is_none())
    }
}
