//! One pair, and a few at once.

use crate::Case;
use lanealign::{Backend, Kernel};
use lanealign_kernels::{Engine, Found, Job, Pair, Path, scalar};
use std::cell::RefCell;

type Traced = Option<(Found, Path)>;

fn by_oracle(job: &Job, (query, target): Pair) -> Traced {
    let mut path = Path::default();
    scalar::align(job, query, target, Some(&mut path)).map(|found| (found, path))
}

/// The oracle would take most of the time on long pairs. The kernels that compute every cell stand
/// in for it there, unless they are the subject.
fn by_whole_table(case: &Case, job: &Job, (query, target): Pair) -> Traced {
    const MOST_CELLS: usize = 100_000;
    thread_local!(static WHOLE: RefCell<Engine> = Engine::new(Backend::best()).unwrap().into());
    let is_subject = matches!(case.forced, Some(Kernel::Striped | Kernel::AntiDiagonal));
    if is_subject || query.len() * target.len() <= MOST_CELLS {
        return by_oracle(job, (query, target));
    }
    WHOLE.with_borrow_mut(|engine| {
        let (job, mut path) = (Job { budget: Job::DEFAULT_BUDGET, ..*job }, Path::default());
        engine.prefer(Some((Kernel::Striped, 8)));
        engine.align(&job, query, target, Some(&mut path)).map(|found| (found, path))
    })
}

fn score(result: &Traced) -> Option<i32> {
    result.as_ref().map(|(found, _)| found.end.score)
}

pub fn check(case: &Case, engines: &mut [Engine]) -> Option<()> {
    let (scheme, [query, target]) = (case.scheme()?, case.codes());
    let mut job = case.job(&scheme, case.mode())?;
    let best = by_whole_table(case, &job, (&query, &target));
    job.min_score = case.threshold_near(score(&best)).unwrap_or(i32::MIN);
    let expected = best.filter(|(found, _)| found.end.score >= job.min_score);
    if case.forced == Some(Kernel::Batch) {
        return in_batch(case, &job, (&query, &target), expected, engines);
    }
    for engine in engines {
        let (mut path, place) = (Path::default(), (engine.backend(), job.min_score, case));
        let alone = engine.align(&job, &query, &target, None).map(|found| found.end.score);
        assert_eq!(alone, score(&expected), "{place:?}");
        let found = engine.align(&job, &query, &target, Some(&mut path));
        assert_eq!(found.map(|found| (found, path)), expected, "{place:?}");
    }
    Some(())
}

fn in_batch(
    case: &Case,
    job: &Job,
    (query, target): Pair,
    first: Traced,
    engines: &mut [Engine],
) -> Option<()> {
    let pairs = [
        (query, target),
        (query, &target[target.len() / 2..]),
        (&query[..query.len().div_ceil(3)], &target[..target.len().div_ceil(3)]),
    ];
    let expected = [first, by_oracle(job, pairs[1]), by_oracle(job, pairs[2])];
    for engine in engines {
        let (mut results, place) = ([None, None, None], (engine.backend(), job.min_score, case));
        engine.align_many(job, &pairs, None, &mut |index, found, _| {
            assert_eq!(found.map(|found| found.end.score), score(&expected[index]), "{place:?}");
        });
        engine.align_many(job, &pairs, Some(&mut Path::default()), &mut |index, found, path| {
            results[index] = found.zip(path.cloned());
        });
        assert_eq!(results, expected, "{place:?}");
    }
    Some(())
}
