//! Every alignment that reaches a threshold: sites, and further local alignments.

use crate::Case;
use lanealign::{Backend, Kernel};
use lanealign_kernels::sites::{Cursor, Losses, Pattern, Text};
use lanealign_kernels::{Engine, Found, FreeEnds, Job, LocalSeries, Mode, Path, scalar};
use std::iter::from_fn;

/// Each further alignment costs the oracle a whole table.
const MOST_LOCAL: usize = 4;
const MOST_TRACED: usize = 6;

fn traced(run: impl FnOnce(&mut Path) -> Option<Found>) -> Option<(Found, Path)> {
    let mut path = Path::default();
    run(&mut path).map(|found| (found, path))
}

pub fn sites(case: &Case, engines: &mut [Engine]) -> Option<()> {
    let (scheme, [query, target]) = (case.scheme()?, case.codes());
    let query = &query[..query.len().min(1 + 2 * case.hit.query)];
    let infix = FreeEnds { target_start: true, target_end: true, ..FreeEnds::default() };
    let job = Job { band: None, ..case.job(&scheme, Mode::Global(infix))? };
    let mut oracle = scalar::Sites::new(&job, query, &target, true);
    let mut expected: Vec<_> =
        from_fn(|| traced(|path| oracle.next(&job, query, &target, Some(path)))).collect();
    let some_score =
        expected.get(case.hit.target % expected.len().max(1)).map(|(found, _)| found.end.score);
    let best_score = expected.iter().map(|(found, _)| found.end.score).max();
    let job = Job { min_score: case.threshold_near(some_score).or(best_score)?, ..job };
    expected.retain(|(found, _)| found.end.score >= job.min_score);

    let (losses, mut text) = (Losses::new(&scheme), Text::new([target.len()].into_iter()));
    text.target_mut(0).copy_from_slice(&target);
    for engine in engines {
        let place = (engine.backend(), job.min_score, case);
        // Asking for bits runs the sieve, however short the text.
        engine.prefer(Some((Kernel::BitParallel, case.lane_bits)));
        let mut patterns =
            [Pattern::new(&losses, query.to_vec(), job.min_score, text.columns(0..1))];
        for block in engine.plan_sieve(&losses, &mut patterns) {
            engine.sift((&losses, &patterns), &text, block);
        }
        let (pattern, mut cursor) = ((&losses, &patterns[0]), Cursor::new(text.columns(0..1)));
        let mut sites: Vec<_> =
            from_fn(|| cursor.peek(engine, pattern, &text).inspect(|_| cursor.pop())).collect();
        let ends = expected.iter().map(|(found, _)| (found.end.target, found.end.score));
        assert!(sites.iter().map(|site| (site.end, site.score)).eq(ends), "{sites:?} {place:?}");

        engine.prefer(None);
        sites.truncate(MOST_TRACED);
        engine.trace_sites(
            &job,
            pattern,
            (&text, &sites),
            &mut Path::default(),
            &mut |index, found, path| {
                assert_eq!((found, path.clone()), expected[index], "{place:?}");
            },
        );
    }
    Some(())
}

pub fn further_local(case: &Case, engines: &mut [Engine]) -> Option<()> {
    let (scheme, [query, target]) = (case.scheme()?, case.codes());
    let job = Job {
        min_score: case.options.min_score.unwrap_or(1) / 16,
        ..case.job(&scheme, Mode::Local)?
    };
    let run = |engine: &mut Engine| -> Vec<_> {
        let mut series = LocalSeries::with_smallest_tile(32, 1 + case.hit.query);
        let next = || traced(|path| engine.next_local(&mut series, &job, &query, &target, path));
        from_fn(next).take(MOST_LOCAL).collect()
    };
    let expected = run(&mut Engine::new(Backend::Scalar)?);
    for engine in engines {
        engine.prefer(Some((Kernel::Striped, case.lane_bits)));
        assert_eq!(run(engine), expected, "{} {case:?}", engine.backend());
    }
    Some(())
}
