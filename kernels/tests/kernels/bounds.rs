//! The kernels that skip cells, on the inputs where a bound is most likely to be wrong.

use crate::affine::prefer;
use crate::cases::{Case, cases, check, fits, traced};
use crate::engines;
use lanealign_kernels::letters::Alphabet;
use lanealign_kernels::{Backend, Engine, GapPlacement, Gaps, Job, Kernel, Mode, Scheme};
use rand::RngExt;
use std::collections::HashMap;

const N: u8 = 4;

fn bases(case: &mut Case, length: usize) -> Vec<u8> {
    (0..length).map(|_| case.rng.random_range(0..4)).collect()
}

/// A copy with scattered edits. Some lie exactly one to a word, which a filter must allow for.
fn edited(case: &mut Case, codes: &[u8]) -> Vec<u8> {
    let (rate, period) = case.pick(&[
        (0.0, 0),
        (0.002, 0),
        (0.02, 0),
        (0.02, 0),
        (0.12, 0),
        (0.0, 6),
        (0.0, 7),
        (0.0, 23),
    ]);
    let kinds = case.pick(&[&[0, 1, 2][..], &[0, 1, 2, 3, 4], &[0], &[1], &[2], &[3], &[4]]);
    let until = case.pick(&[codes.len(), codes.len(), codes.len() / 3]);
    let mut copy = Vec::new();
    for (at, &code) in codes.iter().enumerate() {
        let is_edit =
            at < until && (case.rng.random_bool(rate) || (period > 0 && at % period == 0));
        match is_edit.then(|| case.pick(kinds)) {
            None => copy.push(code),
            Some(0) => copy.push((code + 1) % 4),
            Some(1) => copy.extend([code, (code + 2) % 4]),
            Some(2) => {}
            Some(3) => copy.extend([(code + 1) % 4, (code + 2) % 4, code]),
            Some(_) => copy.push(N),
        }
    }
    copy
}

/// A sequence, and a second one made of whole, cut and edited copies of it.
fn pair(case: &mut Case, longest: usize) -> (Vec<u8>, Vec<u8>) {
    let length = case.rng.random_range(longest / 8..longest);
    let mut first = bases(case, length);
    let place = |case: &mut Case| {
        let start = case.rng.random_range(0..length);
        start..case.rng.random_range(start..length).min(start + length / 3)
    };
    let (stretch, period) = (place(case), case.pick(&[1, 2, 5, 37]));
    match case.pick(&[0, 0, 0, 1, 2]) {
        1 => stretch.skip(period).for_each(|at| first[at] = first[at - period]),
        2 => first[stretch].fill(N),
        _ => {}
    }

    let mut second: Vec<u8> = Vec::new();
    let mut copy = edited(case, &first);
    for _ in 0..case.pick(&[1, 1, 1, 2, 3]) {
        let spacer = case.pick(&[0, 0, 5, length / 4, length]);
        second.extend(bases(case, spacer));
        // The same copy again makes equal optima, and a new one may be the better.
        if case.rng.random() {
            copy = edited(case, &first);
        }
        let cut = place(case);
        let (start, end) = (cut.start.min(copy.len()), cut.end.min(copy.len()));
        second.extend(match case.pick(&[0, 0, 0, 1, 2, 3, 4]) {
            1 => [&copy[..start], &copy[end..]].concat(),
            2 => [&copy[..end], &copy[start..]].concat(),
            3 => copy[end - start..].to_vec(),
            4 => copy[..copy.len() - (end - start)].to_vec(),
            _ => copy.clone(),
        });
    }
    if case.rng.random_bool(0.75) { (first, second) } else { (second, first) }
}

fn scheme(case: &mut Case) -> Scheme {
    case.alphabet = Alphabet::Dna;
    if case.rng.random_bool(0.2) {
        return case.unit_scheme();
    }
    let (same, different) = case.pick(&[(2, -4), (2, -4), (1, -1), (1, -19), (0, -4), (5, -4)]);
    let (ambiguous, any) = (case.pick(&[-1, -1, 0, same, different]), case.gaps(1));
    let gaps =
        case.pick(&[any, any, any, Gaps::affine(6, 2), Gaps::affine(5, 0), Gaps::affine(24, 1)]);
    if case.rng.random_bool(0.15) {
        return Scheme::iupac(same, different, gaps);
    }
    let score = |q, t| match b"ACGT".contains(&q) && b"ACGT".contains(&t) {
        true if q == t => same,
        true => different,
        false => ambiguous,
    };
    Scheme::new(Alphabet::Dna, score, gaps)
}

#[test]
fn every_kernel_that_skips_cells_matches_the_oracle() {
    let (mut engines, mut ran) = (engines(), HashMap::new());
    for mut case in cases(700) {
        let (scheme, (query, target)) = (scheme(&mut case), pair(&mut case, 420));
        let strips = if scheme.unit_costs { Kernel::BitParallel } else { Kernel::Differences };
        let kernel = case.pick(&[Kernel::Shortcut, Kernel::Shortcut, strips, Kernel::Greedy]);
        let mode = if kernel == strips { case.mode_spanning_query() } else { case.mode() };
        let mut job = case.job(&scheme, mode);
        prefer(&mut engines, kernel, case.pick(&[8, 8, 16]));
        job.min_score = check(&mut engines, case.seed, &job, &query, &target).unwrap();
        *ran.entry(engines[0].last_plan().unwrap().kernel).or_insert(0) += 1;
        // With the optimum as the bound, a cell that is skipped by one point too many shows.
        check(&mut engines, case.seed, &job, &query, &target);
    }
    let kernels = [Kernel::Shortcut, Kernel::Differences, Kernel::BitParallel, Kernel::Greedy];
    assert!(kernels.iter().all(|kernel| ran[kernel] > 20), "{ran:?}");
}

/// Edits of one kind lie far enough apart for each to break words of its own, so the missing words
/// show all that a path loses, and a bound that asks a point more cuts the optimum off.
#[test]
fn the_bound_from_missing_words_is_tight_and_holds() {
    let (mut engines, mut ran) = (engines(), HashMap::new());
    for mut case in cases(400) {
        let length = case.rng.random_range(150..420);
        let target = bases(&mut case, length);
        let (kind, period) = (case.pick(&[0, 1, 2, 3]), case.pick(&[9, 13, 31, 64]));
        let mut query = Vec::new();
        for (at, &code) in target.iter().enumerate() {
            match (at % period == period - 1).then_some(kind) {
                None => query.push(code),
                Some(0) => query.push(code ^ 1),
                Some(1) => {}
                Some(2) => query.extend([code ^ 1, code ^ 2, code]),
                Some(_) => query.extend(bases(&mut case, 1 + at % 7).into_iter().chain([code])),
            }
        }
        let (scheme, mode) = (scheme(&mut case), case.mode());
        let strips = if scheme.unit_costs { Kernel::BitParallel } else { Kernel::Differences };
        let (kernel, bits) = case.pick(&[(Kernel::Shortcut, 8), (strips, 8), (Kernel::Greedy, 16)]);
        let mode = if kernel == Kernel::Shortcut { mode } else { case.pick(&[Mode::GLOBAL, mode]) };
        let mut job = case.job(&scheme, mode);
        prefer(&mut engines, kernel, bits);
        job.min_score = check(&mut engines, case.seed, &job, &query, &target).unwrap();
        check(&mut engines, case.seed, &job, &query, &target);
        *ran.entry(engines[0].last_plan().unwrap().kernel).or_insert(0) += 1;
    }
    let kernels = [Kernel::Shortcut, Kernel::Differences, Kernel::BitParallel, Kernel::Greedy];
    assert!(kernels.iter().all(|kernel| ran[kernel] > 8), "{ran:?}");
}

/// A repeat drifts, so that the main diagonal has as many mismatches as a shift by one period has
/// gap letters. That shift lies at the edge of the narrow pass, which must not pass off a tie as proof.
#[test]
fn an_equal_optimum_just_outside_the_narrow_pass_is_not_lost() {
    let mut engines = engines();
    prefer(&mut engines, Kernel::Shortcut, 8);
    let scheme = Scheme::new(Alphabet::Dna, |q, t| -i32::from(q != t), Gaps::affine(1, 1));
    for (period, mut case) in (62..68).zip(cases(6)) {
        let mut repeat = bases(&mut case, period);
        for at in 0..2 * period * 7 {
            repeat.push(repeat[at] ^ u8::from(at % 7 == 3));
        }
        let (early, late) = (&repeat[..repeat.len() - period], &repeat[period..]);
        for placement in [GapPlacement::Left, GapPlacement::Right] {
            let job = Job { placement, ..Job::new(&scheme, Mode::GLOBAL) };
            assert_eq!(check(&mut engines, case.seed, &job, early, late), Some(-2 * period as i32));
            check(&mut engines, case.seed, &job, late, early);
        }
    }
}

/// These are too large for the oracle, so the kernel for whole tables stands in for it.
#[test]
fn the_planner_matches_the_whole_table() {
    let (mut engines, mut ran) = (engines(), HashMap::new());
    // The last of several is the 64-byte backend for tests, which is too slow for so many cells.
    engines.truncate((engines.len() - 1).max(1));
    let mut whole = Engine::new(Backend::best()).unwrap();
    whole.prefer(Some((Kernel::Striped, 16)));
    for mut case in cases(160) {
        let (scheme, (query, target), mode) =
            (scheme(&mut case), pair(&mut case, 5000), case.mode());
        let job = Job { budget: Job::DEFAULT_BUDGET, ..case.job(&scheme, mode) };
        assert!(fits(&job, query.len(), target.len()));
        let expected = traced(|path| whole.align(&job, &query, &target, path));
        let job = Job { budget: case.pick(&[job.budget, job.budget, 300_000]), ..job };
        for engine in &mut engines {
            let found = traced(|path| engine.align(&job, &query, &target, path));
            assert!(found == expected, "{:?}", (case.seed, engine.backend(), engine.last_plan()));
            *ran.entry(engine.last_plan().unwrap().kernel).or_insert(0) += 1;
        }
    }
    let each = |kernel| ran[&kernel] / engines.len();
    assert!(
        each(Kernel::Shortcut) > 4 && each(Kernel::Differences) > 1 && each(Kernel::Greedy) > 4,
        "{ran:?}"
    );
}
