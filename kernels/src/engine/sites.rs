//! The steps of [`sites`](crate::sites). The scalar backend has [`Sites`](crate::scalar::Sites) in
//! their place.

use super::Engine;
use crate::lanes::{Detected, Lanes, with_lanes};
use crate::sites::tile::{self, Tile};
use crate::sites::{Losses, Pattern, Site, Text, sieve};
use crate::{Found, FreeEnds, Job, Kernel, Mode, Pair, Path};
use std::ops::Range;

impl Engine {
    fn vectors(&self) -> Detected {
        self.vectors.expect("the scalar backend finds sites with its oracle")
    }

    /// Picks those of `patterns` that are worth sifting. They must have the same columns. Returns
    /// the blocks that each must be sifted in, in any order, before a cursor may look for it.
    pub fn plan_sieve(&self, losses: &Losses, patterns: &mut [Pattern]) -> Vec<Range<usize>> {
        fn count<L: Lanes>(_: L) -> usize {
            L::COUNT
        }
        let forced = self.scratch.preferred.map(|plan| plan.kernel == Kernel::BitParallel);
        sieve::plan(losses, patterns, with_lanes!(self.vectors(), lanes => count(lanes)), forced)
    }

    pub fn sift(&mut self, patterns: (&Losses, &[Pattern]), text: &Text, block: Range<usize>) {
        with_lanes!(self.vectors(), lanes => sieve::sift(lanes, &mut self.sites, patterns, text, block))
    }

    /// The columns that were computed, and the live cells of their last row.
    pub(crate) fn compute_tile(&mut self, tile: Tile) -> (usize, &[(usize, u32)]) {
        let bits = self.scratch.preferred.map_or(8, |plan| plan.lane_bits);
        let columns =
            with_lanes!(self.vectors(), lanes => tile::compute(lanes, &mut self.sites, tile, bits));
        (columns, &self.sites.live_ends)
    }

    /// Reports the index, alignment and path of each of a few hundred sites, in any order.
    pub fn trace_sites(
        &mut self,
        job: &Job,
        (losses, pattern): (&Losses, &Pattern),
        (text, sites): (&Text, &[Site]),
        path: &mut Path,
        report: &mut dyn FnMut(usize, Found, &Path),
    ) {
        let Some(min_score) = sites.iter().map(|site| site.score).min() else { return };
        // Every optimal path to the site lies in its window, so ties fall as in the whole table.
        let window = |site: &Site| {
            let start = site.end.saturating_sub(pattern.span_of(losses, site.score));
            (&pattern.codes[..], &text.target(site.target)[start..site.end])
        };
        let pairs: Vec<Pair> = sites.iter().map(window).collect();
        let mode = Mode::Global(FreeEnds { target_start: true, ..FreeEnds::default() });
        let job = &Job { mode, min_score, ..*job };
        self.align_many(job, &pairs, Some(path), &mut |index, found, path| {
            let (found, path) = found.zip(path).expect("the window holds the site");
            report(index, found.shifted(sites[index].end - pairs[index].1.len()), path);
        });
    }
}
