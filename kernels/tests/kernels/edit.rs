//! The greedy and bit-parallel kernels, against the affine oracle at unit costs.

use crate::affine::prefer;
use crate::cases::{cases, check};
use crate::engines;
use lanealign_kernels::{Job, Kernel, Mode};
use rand::RngExt;

fn battery(kernel: Option<Kernel>, count: u64, longest: usize) {
    let (mut engines, mut ran) = (engines(), 0);
    for mut case in cases(count) {
        if let Some(kernel) = kernel {
            // Asking for wider lanes gets the wider strips.
            prefer(&mut engines, kernel, case.pick(&[8, 16]));
        }
        let (scheme, (query, target)) = (case.unit_scheme(), case.pair(longest));
        let mode = case.mode_spanning_query();
        let band = case.band(query.len(), target.len());
        let mut job = Job { band: case.sometimes(0.3, &[band]), ..case.job(&scheme, mode) };
        let score = check(&mut engines, case.seed, &job, &query, &target);
        ran +=
            u64::from(kernel.is_none() || engines[0].last_plan().map(|plan| plan.kernel) == kernel);
        if let (Some(score), Some(spare)) = (score, case.sometimes(0.5, &[-30, -1, 0, 1, 70])) {
            job.min_score = score - spare;
            assert_eq!(check(&mut engines, case.seed, &job, &query, &target).is_some(), spare >= 0);
        }
    }
    assert!(ran > count / 5, "{ran} of {count}");
}

#[test]
fn rows_of_one_word_match_the_oracle() {
    battery(Some(Kernel::BitParallel), 1500, 70);
}

#[test]
fn greedy_matches_the_oracle() {
    battery(Some(Kernel::Greedy), 1500, 150);
    battery(Some(Kernel::Greedy), 60, 900);
}

/// Edits crowd at the ends, and few kinds of letters make many ties.
#[test]
fn short_reads_with_few_edits_match_the_oracle() {
    let (mut engines, mut greedy) = (engines(), 0);
    for mut case in cases(1500) {
        let (scheme, kinds) = (case.unit_scheme(), case.pick(&[1, 2, 4, 4]));
        let length = case.pick(&[2, 3, 9, 16, 31, 32, 33, 40, 64, 150, 320]);
        let target: Vec<u8> = (0..length).map(|_| case.rng.random_range(0..kinds)).collect();
        let mut query = target.clone();
        for _ in 0..case.pick(&[1, 2, 3, 6, 14, 24, 32]).min(length - 1) {
            let anywhere = case.rng.random_range(0..query.len());
            let (at, letter) = (case.pick(&[0, query.len() - 1, anywhere]), case.pick(&[0, 1, 3]));
            match case.pick(&[0, 1, 2]) {
                0 => query[at] = letter,
                1 => query.insert(at + case.pick(&[0, 1]), letter),
                _ => drop(query.remove(at)),
            }
        }
        let forced = case.sometimes(0.6, &[(Kernel::Greedy, 32)]);
        engines.iter_mut().for_each(|engine| engine.prefer(forced));
        let mut job = Job::new(&scheme, Mode::GLOBAL);
        job.min_score = case.pick(&[i32::MIN, i32::MIN, -2]);
        check(&mut engines, case.seed, &job, &query, &target);
        greedy += usize::from(engines[0].last_plan().unwrap().kernel == Kernel::Greedy);
    }
    assert!(greedy > 1000, "{greedy}");
}

#[test]
fn bit_parallel_matches_the_oracle() {
    battery(Some(Kernel::BitParallel), 1500, 200);
    battery(Some(Kernel::BitParallel), 100, 3000);
}

#[test]
fn the_choice_between_them_matches_the_oracle() {
    battery(None, 100, 1500);
}
