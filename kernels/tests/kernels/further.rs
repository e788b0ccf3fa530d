//! Further local alignments.

use crate::cases::{Case, cases, dna, fits, traced};
use crate::engines;
use lanealign_kernels::letters::{Alphabet, Encoder};
use lanealign_kernels::scalar::{self, TakenPairs};
use lanealign_kernels::{
    Backend, Engine, Found, Job, Kernel, LocalSeries, Mode, Op, Path, interrupt,
};
use std::collections::HashSet;
use std::iter::from_fn;

type Letters<'a> = (&'a [u8], &'a [u8]);

fn series(
    engine: &mut Engine,
    mut series: LocalSeries,
    job: &Job,
    (query, target): Letters,
    most: usize,
) -> Vec<(Found, Path)> {
    let next = || traced(|path| engine.next_local(&mut series, job, query, target, path?));
    from_fn(next).take(most).collect()
}

fn by_oracle(job: &Job, (query, target): Letters, most: usize) -> Vec<(Found, Path)> {
    let mut taken = TakenPairs::default();
    let next = || traced(|path| taken.take_best(job, query, target, path?));
    let mut all: Vec<_> = from_fn(next).take(most).collect();
    let first = traced(|path| scalar::align(job, query, target, path));
    if all.is_empty() {
        all.extend(first.clone());
    }
    assert_eq!(all.first(), first.as_ref());
    all
}

fn pairs((found, path): &(Found, Path)) -> Vec<(usize, usize)> {
    let (mut i, mut j) = found.start;
    let ops = path.runs.iter().flat_map(|run| (0..run.len).map(|_| run.op));
    ops.filter_map(|op| {
        let here = (i, j);
        i += usize::from(op.consumes_query());
        j += usize::from(op.consumes_target());
        (!op.is_gap()).then_some(here)
    })
    .collect()
}

/// A pair in which both sequences may hold several copies of a unit, so that paths cross.
fn repeats(case: &mut Case, longest: usize) -> (Vec<u8>, Vec<u8>) {
    let Some(copies) = case.sometimes(0.5, &[2, 3, 5]) else { return case.pair(longest) };
    let unit = case.text(longest / copies);
    let [query, target] = [case.pick(&[1, copies]), copies].map(|copies| {
        let text: Vec<_> = (0..copies).flat_map(|_| case.partner(&unit, unit.len())).collect();
        case.encode(&text)
    });
    if case.pick(&[true, false]) { (query, target) } else { (target, query) }
}

/// The best score of any path from `(i, j)` on that avoids `taken`, by trying them all.
fn best_from(
    job: &Job,
    (query, target): Letters,
    taken: &HashSet<(usize, usize)>,
    (i, j): (usize, usize),
) -> i64 {
    let on = |i, j| best_from(job, (query, target), taken, (i, j));
    let gap = |op, length| job.scheme.gaps.cost(op).of(length);
    let pair = (i < query.len() && j < target.len() && !taken.contains(&(i, j)))
        .then(|| on(i + 1, j + 1) + i64::from(job.scheme.score(query[i], target[j])));
    let insertions = (1..=query.len() - i).map(|k| on(i + k, j) - gap(Op::Insertion, k));
    let deletions = (1..=target.len() - j).map(|k| on(i, j + k) - gap(Op::Deletion, k));
    insertions.chain(deletions).chain(pair).fold(0, i64::max)
}

#[test]
fn the_oracle_takes_the_best_of_all_paths_that_are_left() {
    for mut case in cases(150) {
        let scheme = case.scheme();
        let job = case.job(&scheme, Mode::Local);
        let [query, target] = [case.pick(&[2, 4, 5]), case.pick(&[3, 4])].map(|length| {
            let text = case.text(length);
            case.encode(&text)
        });
        let (letters, mut taken) = ((&query[..], &target[..]), HashSet::new());
        let best = |taken: &HashSet<_>| {
            let starts = (0..query.len()).flat_map(|i| (0..target.len()).map(move |j| (i, j)));
            starts.map(|start| best_from(&job, letters, taken, start)).max()
        };
        for alignment in by_oracle(&job, letters, usize::MAX) {
            assert_eq!(Some(alignment.0.end.score.into()), best(&taken), "seed {}", case.seed);
            assert!(pairs(&alignment).into_iter().all(|pair| taken.insert(pair)));
        }
        assert_eq!(best(&taken), Some(0), "seed {}", case.seed);
    }
}

#[test]
fn every_backend_gives_the_oracles_series() {
    let (mut engines, mut further) = (engines(), 0);
    engines.extend(Engine::new(Backend::Scalar));
    for mut case in cases(400) {
        let scheme = case.scheme();
        let (longest, most) = case.pick(&[(12, 200), (40, 40), (90, 12), (90, 12), (200, 5)]);
        let (query, target) = repeats(&mut case, longest);
        let (letters, m, n) = ((&query[..], &target[..]), query.len(), target.len());
        let band = case.band(m, n);
        let job = Job {
            band: case.sometimes(0.35, &[band]),
            min_score: case.pick(&[i32::MIN, -3, 0, 1, 1, 9, 30, 70_000]),
            ..case.job(&scheme, Mode::Local)
        };
        if !fits(&job, m, n) {
            continue;
        }
        let expected = by_oracle(&job, letters, most);
        further += expected.len().saturating_sub(1);
        let (height, width) = (case.pick(&[32, 32, 64, 96]), case.pick(&[1, 5, 16, 32, 50]));
        let preferred = case.sometimes(0.2, &[(Kernel::Striped, 32)]);
        for engine in &mut engines {
            engine.prefer(preferred);
            let tiled = LocalSeries::with_smallest_tile(height, width);
            let found = series(engine, tiled, &job, letters, most);
            let place = (case.seed, engine.backend(), job.band, job.budget, (m, n), height, width);
            assert_eq!(found, expected, "{place:?}");
        }
    }
    assert!(further > 2000, "only {further} further alignments");
}

fn homopolymer(length: usize) -> Vec<u8> {
    vec![Encoder::text(Alphabet::Dna).code(b'A'); length]
}

#[test]
fn a_homopolymer_gives_its_diagonals_in_lanes_that_hold_them() {
    let letters = homopolymer(700);
    for (same, lane_bits) in [(2, 16), (94, 32)] {
        let scheme = dna(same, -4, 6, 2);
        let job = Job { min_score: 698 * same, ..Job::new(&scheme, Mode::Local) };
        for engine in &mut engines() {
            let found = series(engine, LocalSeries::default(), &job, (&letters, &letters), 9);
            let starts: Vec<_> = found.iter().map(|(found, _)| found.start).collect();
            assert_eq!(starts, [(0, 0), (1, 0), (0, 1), (2, 0), (0, 2)]);
            assert_eq!(engine.last_plan().map(|plan| plan.lane_bits), Some(lane_bits));
        }
    }
}

#[test]
fn an_interrupted_step_can_be_taken_again() {
    let (letters, scheme) = (homopolymer(3000), dna(2, -4, 6, 2));
    let (job, engine) = (Job::new(&scheme, Mode::Local), &mut engines()[0]);
    let (mut series, mut path) = (LocalSeries::default(), Path::default());
    let (mut scores, mut interrupts) = (Vec::new(), 0);
    let before = interrupt::set_poll(Some(|| true));
    while interrupts < 2 {
        match interrupt::catch(|| {
            engine.next_local(&mut series, &job, &letters, &letters, &mut path)
        }) {
            Some(found) => scores.extend(found.map(|found| found.end.score)),
            None => interrupts += 1,
        }
    }
    interrupt::set_poll(before);
    let last = engine.next_local(&mut series, &job, &letters, &letters, &mut path);
    scores.extend(last.map(|found| found.end.score));
    let expected: Vec<_> = (1..=scores.len() as i32).map(|rank| 2 * (3000 - rank / 2)).collect();
    assert_eq!(scores, expected);
}
