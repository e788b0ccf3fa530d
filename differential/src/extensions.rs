//! Extensions from the origin, with gaps and without.

use crate::Case;
use lanealign::{Backend, Kernel};
use lanealign_kernels::letters::{Encoder, Flank};
use lanealign_kernels::{Drops, Engine, Job, Mode, Path, Ungapped};

fn with_flanks<T>(case: &Case, run: impl FnOnce(&mut Flank, &mut Flank) -> T) -> T {
    let (encoder, mut q, mut t) =
        (Encoder::text(case.options.scoring.alphabet()), Vec::new(), Vec::new());
    let mut query = Flank::new(case.query.as_bytes(), false, encoder, &mut q);
    run(&mut query, &mut Flank::new(case.target.as_bytes(), false, encoder, &mut t))
}

pub fn check(case: &Case, engines: &mut [Engine]) -> Option<()> {
    let (options, scheme, start_score) = (&case.extension, case.scheme()?, case.hit.score);
    let job = case.job(&scheme, Mode::Extend)?;
    let (low, high) = job.score_range(case.query.len(), case.target.len());
    Job::fits(low + i64::from(start_score), high + i64::from(start_score)).then_some(())?;
    let (mut oracle, xdrop, end_bonus) =
        (Engine::new(Backend::Scalar)?, options.xdrop, options.end_bonus);

    if case.forced == Some(Kernel::Ungapped) {
        let rules = Ungapped { start_score, xdrop, floor: case.options.min_score, end_bonus };
        let run = |engine: &mut Engine| {
            with_flanks(case, |query, target| engine.ungapped(&scheme, &rules, query, target))
        };
        let expected = run(&mut oracle);
        for engine in engines {
            assert_eq!(run(engine), expected, "{} {case:?}", engine.backend());
        }
        return Some(());
    }

    let drops = Drops {
        start_score,
        xdrop,
        zdrop: options.zdrop,
        nonpositive_row: options.stop_at_nonpositive_row,
        end_bonus,
        to_both_ends: options.mode == lanealign::Mode::Global,
        reports_ends: case.hit.query.is_multiple_of(2),
    };
    let run = |engine: &mut Engine, path: Option<&mut Path>| {
        let extent =
            with_flanks(case, |query, target| engine.extend(&job, &drops, query, target, path))?;
        let reach = extent.reach;
        Some((extent.end, reach.best, reach.stop, drops.reports_ends.then_some(extent)))
    };
    let mut expected_path = Path::default();
    let expected = run(&mut oracle, Some(&mut expected_path));
    for engine in engines {
        let (mut path, place) = (Path::default(), (engine.backend(), drops, case));
        assert_eq!(run(engine, None), expected, "{place:?}");
        assert_eq!(run(engine, Some(&mut path)), expected, "{place:?}");
        assert_eq!(path, expected_path, "{place:?}");
    }
    Some(())
}
