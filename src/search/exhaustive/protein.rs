//! All the significant alignments of two proteins, under scores that suit their composition.

use super::seg;
use crate::search::SearchOptions;
use crate::search::paths::on_letters;
use crate::stats::{Adjuster, Karlin, SearchSpace};
use crate::{Aligner, Alignment, Options, Result, interrupt};

/// Weak alignments have no end, so a further one needs this E-value within its own pair too.
const FURTHER_EVALUE: f64 = 0.01;
/// A pair's further alignments may span this many cells, plus [`TABLES`] times its own.
const CELLS: u64 = 1 << 31;
const TABLES: u64 = 8;
/// What each counts for beyond its cells.
const OVERHEAD: u64 = 1 << 17;
/// Small, so that the memory of a search does not hang on the longest protein in the database.
const TRACEBACK_BYTES: usize = 4 << 20;

#[derive(Debug)]
pub(super) struct Proteins {
    /// A model, of which each task takes a clone.
    pub plain: Aligner,
    adjuster: Option<Adjuster>,
    evalue: f64,
}

impl Proteins {
    pub fn new(options: &SearchOptions, plain: Options, ungapped: Karlin) -> Result<Self> {
        let adjuster = options.composition.then(|| Adjuster::new(&plain.scoring, ungapped));
        Ok(Self {
            plain: Aligner::new(plain.memory_budget(TRACEBACK_BYTES))?,
            adjuster,
            evalue: options.evalue,
        })
    }

    /// The target without its low-complexity stretches, if composition counts.
    pub fn masked(&self, target: &[u8]) -> Option<Vec<u8>> {
        interrupt::check();
        self.adjuster.as_ref().map(|_| seg::masked(target))
    }

    /// The alignments, each with the score that its significance rests on, and whether a limit left
    /// some out. Before any correction, the pair is known to score `plain_least` or more.
    pub fn align(
        &self,
        aligner: &mut Aligner,
        (query, unmasked): (&[u8], &[u8]),
        masked: Option<&[u8]>,
        space: &SearchSpace,
        mut plain_least: i32,
    ) -> Result<(Vec<Alignment>, bool)> {
        interrupt::check();
        let target = masked.unwrap_or(unmasked);
        let (mut options, mut scale) = (self.plain.options().clone(), 1);
        if let Some(adjuster) = &self.adjuster {
            (options.scoring, scale) = (adjuster.scoring_for(query, target)?, adjuster.scale);
        }
        let length = target.len() as u64;
        let needed = |evalue: f64| space.min_score(evalue, length);
        let best_needs = needed(self.evalue);
        let others_need = needed(self.evalue.min(FURTHER_EVALUE * space.targets_like(length)));
        let scaled = |score: i32| score.saturating_mul(scale) - scale / 2;
        let unscaled = |alignment: &Alignment| alignment.score.saturating_add(scale / 2) / scale;

        aligner.set_options(&options.min_score(scaled(best_needs)))?;
        let mut series = aligner.further_alignments(query, target)?;
        let Some(best) = series.next().transpose()? else { return Ok(Default::default()) };
        let (others, limited) = if unscaled(&best) >= others_need {
            series.raise_min_score(scaled(others_need));
            within_allowance(series, query.len() as u64 * length)?
        } else {
            Default::default()
        };

        let (mut found, mut is_optimum) = (Vec::new(), false);
        let scoring = &self.plain.options().scoring;
        let others = others.into_iter().map(|other| (other, others_need));
        for (mut alignment, needs) in [(best, best_needs)].into_iter().chain(others) {
            // Adjusted scores flatter any part of a biased protein that lacks the bias.
            let plain = alignment.rescore(query, target, scoring)?;
            let score = plain.clamp(0, unscaled(&alignment).into()) as i32;
            // If a mask could raise an alignment above the pair's plain optimum, the plain scores could
            // not tell which pairs to look at. The path itself nearly always shows that it does not.
            if score > plain_least {
                let real = on_letters(alignment.clone(), (query, unmasked), scoring)?;
                plain_least = plain_least.max(real.score);
            }
            if score > plain_least && !std::mem::replace(&mut is_optimum, true) {
                aligner.set_options(self.plain.options())?;
                plain_least = aligner.score(query, unmasked)?.unwrap_or(plain_least);
            }
            alignment.score = score.min(plain_least);
            found.extend((alignment.score >= needs).then_some(alignment));
        }
        Ok((found, limited))
    }
}

/// The alignments that a pair with so many cells can afford, and whether there are more. Their sizes
/// stand in for the work, which differs between backends.
fn within_allowance(
    series: impl Iterator<Item = Result<Alignment>>,
    table: u64,
) -> Result<(Vec<Alignment>, bool)> {
    let (mut kept, mut spent) = (Vec::new(), 0);
    for alignment in series {
        let alignment = alignment?;
        spent += alignment.query.len() as u64 * alignment.target.len() as u64 + OVERHEAD;
        if spent > CELLS + table.saturating_mul(TABLES).min(u64::MAX / 2) {
            return Ok((kept, true));
        }
        kept.push(alignment);
    }
    Ok((kept, false))
}
