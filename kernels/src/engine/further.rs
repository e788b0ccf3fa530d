//! Steps through the local alignments of a pair, best first.

use super::{Engine, ORACLE};
use crate::further::{Remainder, Shape};
use crate::lanes::with_lanes;
use crate::memory::Grow;
use crate::scalar::TakenPairs;
use crate::{Found, Job, Kernel, Mode, Path, Plan};

/// How far [`Engine::next_local`] has got with one job and one pair.
pub struct LocalSeries {
    stage: Stage,
    smallest_tile: Shape,
}

enum Stage {
    Start,
    AfterFirst(Found, Path),
    Tiled(Box<Remainder>),
    Scalar(TakenPairs),
    End,
}

impl Default for LocalSeries {
    fn default() -> Self {
        Self { stage: Stage::Start, smallest_tile: Shape::SMALLEST }
    }
}

impl LocalSeries {
    /// For tests: lets short sequences have many tiles. `height` is a multiple of 32.
    pub fn with_smallest_tile(height: usize, width: usize) -> Self {
        Self { stage: Stage::Start, smallest_tile: Shape { height, width } }
    }
}

impl Engine {
    /// First what [`align`](Self::align) gives, and then each time the optimal alignment that pairs
    /// no two letters that an earlier one paired, while that scores at least 1 and the minimum.
    ///
    /// The job is local. It, the letters and the backend stay the same throughout a series, except that
    /// the minimum may rise. A step that was interrupted may be taken again.
    pub fn next_local(
        &mut self,
        series: &mut LocalSeries,
        job: &Job,
        query: &[u8],
        target: &[u8],
        path: &mut Path,
    ) -> Option<Found> {
        debug_assert_eq!(job.mode, Mode::Local);
        let letters = [query, target];
        if let Stage::AfterFirst(first, path) = &series.stage {
            let fewest_bits = self.scratch.preferred.map_or(8, |plan| plan.lane_bits);
            let limits = (series.smallest_tile, fewest_bits);
            series.stage = match self.vectors {
                Some(vectors) => Stage::Tiled(Box::new(with_lanes!(vectors, lanes => {
                    Remainder::new(lanes, job, letters, (*first, path), limits)
                }))),
                None => Stage::Scalar(TakenPairs::of(first.start, path)),
            };
        }
        let found = match (&mut series.stage, self.vectors) {
            (Stage::Start, _) => {
                // The memory of this walk back stays with the engine, beside that of the tiles.
                let job = Job { budget: job.budget / 4, ..*job };
                let found = self.align(&job, query, target, Some(path));
                if let Some(found) = found {
                    let mut kept = Path::default();
                    kept.runs.copy(&path.runs);
                    series.stage = Stage::AfterFirst(found, kept);
                }
                found
            }
            (Stage::Tiled(remainder), Some(vectors)) => {
                let lane_bits = remainder.lane_bits();
                self.scratch.plan = Some(Plan { kernel: Kernel::Striped, lane_bits });
                with_lanes!(vectors, lanes => remainder.take_best(lanes, job, letters, path))
            }
            (Stage::Scalar(taken), _) => {
                self.scratch.plan = ORACLE;
                taken.take_best(job, query, target, path)
            }
            _ => None,
        };
        if found.is_none_or(|found| found.end.score == 0) {
            series.stage = Stage::End;
        }
        found
    }
}
