//! The kernels for affine gaps on one pair.

use crate::cases::{cases, check, dna, fits};
use crate::engines;
use lanealign_kernels::letters::Alphabet;
use lanealign_kernels::{Band, Engine, Gaps, Job, Kernel, Mode, Scheme};
use rand::RngExt;
use std::collections::HashSet;

pub fn prefer(engines: &mut [Engine], kernel: Kernel, bits: u32) {
    engines.iter_mut().for_each(|engine| engine.prefer(Some((kernel, bits))));
}

fn plan(engines: &[Engine]) -> (Kernel, u32) {
    engines[0].last_plan().map_or((Kernel::Scalar, 0), |plan| (plan.kernel, plan.lane_bits))
}

/// Runs `kernel` on random jobs, and checks that it ran in each of `widths`.
fn battery(kernel: Kernel, widths: &[u32], count: u64, longest: usize, banded: f64) {
    let (mut engines, mut plans) = (engines(), HashSet::new());
    for mut case in cases(count) {
        let (scheme, (query, target)) = (case.scheme(), case.pair(longest));
        let (m, n) = (query.len(), target.len());
        let mode = match kernel {
            Kernel::Greedy if case.pick(&[true, false]) => case.mode_spanning_query(),
            Kernel::Differences => case.mode_spanning_query(),
            _ => case.mode(),
        };
        let band = case.band(m, n);
        let mut job = Job { band: case.sometimes(banded, &[band]), ..case.job(&scheme, mode) };
        if !fits(&job, m, n) {
            continue;
        }
        prefer(&mut engines, kernel, case.pick(&[8, 8, 8, 16, 32]));
        let score = check(&mut engines, case.seed, &job, &query, &target);
        plans.insert(plan(&engines));
        if let (Some(score), Some(above)) = (score, case.sometimes(0.3, &[-20, 0, 0, 1, 500])) {
            job.min_score = score + above;
            assert_eq!(check(&mut engines, case.seed, &job, &query, &target).is_some(), above <= 0);
        }
    }
    assert!(widths.iter().all(|&bits| plans.contains(&(kernel, bits))), "{plans:?}");
}

#[test]
fn striped_matches_the_oracle() {
    battery(Kernel::Striped, &[8, 16, 32], 2500, 140, 0.0);
    battery(Kernel::Striped, &[8, 16, 32], 150, 900, 0.0);
}

#[test]
fn bands_match_the_oracle() {
    battery(Kernel::AntiDiagonal, &[16, 32], 2500, 140, 0.9);
    battery(Kernel::AntiDiagonal, &[16, 32], 200, 1200, 0.9);
}

#[test]
fn the_shortcut_matches_the_oracle() {
    battery(Kernel::Shortcut, &[16, 32], 1000, 200, 0.2);
    battery(Kernel::Shortcut, &[16, 32], 150, 1500, 0.2);
}

#[test]
fn wavefronts_match_the_oracle() {
    battery(Kernel::Greedy, &[32], 1500, 120, 0.3);
    battery(Kernel::Greedy, &[32], 60, 600, 0.3);
}

#[test]
fn differences_match_the_oracle() {
    battery(Kernel::Differences, &[8], 1500, 300, 0.1);
    battery(Kernel::Differences, &[8], 150, 1500, 0.1);
}

#[test]
fn the_planner_matches_the_oracle() {
    let mut engines = engines();
    for mut case in cases(40) {
        let (scheme, (query, target), mode) = (case.scheme(), case.pair(2500), case.mode());
        let job = Job::new(&scheme, if case.seed % 2 == 0 { mode } else { Mode::GLOBAL });
        if fits(&job, query.len(), target.len()) {
            check(&mut engines, case.seed, &job, &query, &target);
        }
    }
}

#[test]
fn lanes_widen_on_both_sides_of_each_limit() {
    let mut engines = engines();
    prefer(&mut engines, Kernel::Striped, 8);
    for limit in [127, 255, 32_767, 65_535] {
        for score in limit - 2..=limit + 2 {
            // Letters worth 100 and letters worth 1 add up to any score.
            let worth = |q: u8, t: u8| {
                if q != t {
                    -50
                } else if q == b'A' {
                    100
                } else {
                    1
                }
            };
            let scheme = lanealign_kernels::Scheme::new(
                lanealign_kernels::letters::Alphabet::Dna,
                worth,
                Gaps::affine(60, 5),
            );
            let codes = [vec![0; score / 100], vec![1; score % 100]].concat();
            for mode in [Mode::GLOBAL, Mode::Extend, Mode::Local] {
                assert_eq!(
                    check(&mut engines, 0, &Job::new(&scheme, mode), &codes, &codes),
                    Some(score as i32)
                );
            }
            assert_eq!(
                plan(&engines).1,
                if score < 255 {
                    8
                } else if score < 65_535 {
                    16
                } else {
                    32
                }
            );
        }
    }
}

#[test]
fn very_negative_global_scores_do_not_wrap() {
    let mut engines = engines();
    for (cost, length) in [(1, 120), (1, 130), (100, 320), (100, 660), (1_000_000, 900)] {
        let scheme = dna(1, -cost, cost, cost);
        let score = check(
            &mut engines,
            0,
            &Job::new(&scheme, Mode::GLOBAL),
            &vec![0; length],
            &vec![1; length],
        );
        assert_eq!(score, Some(-cost * length as i32));
    }
}

#[test]
fn a_band_stays_in_16_bits_at_any_score() {
    let mut engines = engines();
    prefer(&mut engines, Kernel::AntiDiagonal, 8);
    let scheme = dna(5, -4, 10, 2);
    let mut case = cases(2).nth(1).unwrap();
    let query: Vec<u8> = (0..30_000).map(|_| case.pick(&[0, 1, 2, 3])).collect();
    let mut similar = query.clone();
    similar.drain(15_000..15_005);
    for (target, mode) in
        [(&similar, Mode::GLOBAL), (&similar, Mode::Local), (&vec![4; 40_000], Mode::GLOBAL)]
    {
        let query = if target.len() == 40_000 { target } else { &query };
        let job = Job { band: Some(Band { low: -8, high: 8 }), ..Job::new(&scheme, mode) };
        let score = check(&mut engines, 0, &job, query, target).unwrap();
        assert!(score.abs() > 32_767, "{score}");
        assert_eq!(plan(&engines), (Kernel::AntiDiagonal, 16));
    }
}

#[test]
fn greedy_passes_ambiguous_letters() {
    let (mut engines, mut greedy) = (engines(), 0);
    for mut case in cases(2000).filter(|case| case.alphabet == Alphabet::Dna) {
        let (same, different) = (case.pick(&[0, 1, 2, 3]), case.pick(&[-1, -4, -6]));
        let ambiguous = case.rng.random_range(different..same);
        let score = |q: u8, t: u8| match b"ACGT".contains(&q) && b"ACGT".contains(&t) {
            true if q == t => same,
            true => different,
            false => ambiguous,
        };
        let (scheme, (query, target)) =
            (Scheme::new(Alphabet::Dna, score, case.gaps(1)), case.pair(100));
        let [query, target] = [query, target].map(|mut codes| {
            // Often at an end, where a gather has too few letters left.
            let anywhere = case.rng.random_range(0..=codes.len());
            let start = case.pick(&[0, codes.len().saturating_sub(2), anywhere, anywhere]);
            codes
                .iter_mut()
                .skip(start)
                .take(case.pick(&[0, 1, 1, 2, 9]))
                .for_each(|code| *code = 4);
            codes
        });
        let (mode, band) = (case.mode(), case.band(query.len(), target.len()));
        let job = Job { band: case.sometimes(0.2, &[band]), ..case.job(&scheme, mode) };
        prefer(&mut engines, Kernel::Greedy, case.pick(&[8, 8, 16]));
        check(&mut engines, case.seed, &job, &query, &target);
        greedy += usize::from(plan(&engines).0 == Kernel::Greedy && query.contains(&4));
    }
    assert!(greedy > 150, "{greedy}");
}
