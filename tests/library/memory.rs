//! What an aligner allocates, counted on the test's own thread.

use crate::{mutated, random_dna};
use allocation_counter::measure;
use lanealign::{Aligner, Alphabet, Backend, Direction, Hit, Mode, Options, Scoring};
use rand::prelude::*;

fn pair(length: usize, rate: f64) -> (Vec<u8>, Vec<u8>) {
    let mut rng = StdRng::seed_from_u64(5);
    let query = random_dna(&mut rng, length);
    let target = mutated(&mut rng, &query, rate);
    (query, target)
}

/// One job for each kernel that keeps a table.
fn jobs() -> [Options; 7] {
    let dna = |mode| Options::new(mode, Scoring::dna());
    let edit = |mode| Options::edit(mode, Alphabet::Dna);
    let jobs = [
        dna(Mode::Local),
        dna(Mode::Global),
        dna(Mode::Local).band(1000),
        dna(Mode::Extend).xdrop(2000),
        edit(Mode::Global),
        edit(Mode::Infix),
        edit(Mode::Global).band(300),
    ];
    jobs.map(|options| options.backend(Backend::best()))
}

#[test]
fn a_warm_aligner_allocates_nothing_for_a_score() {
    let pairs = [pair(2000, 0.2), pair(300, 0.02)];
    for options in jobs() {
        let mut aligner = Aligner::new(options).unwrap();
        let mut round =
            || pairs.iter().for_each(|(q, t)| assert!(aligner.score(q, t).unwrap().is_some()));
        (0..3).for_each(|_| round());
        assert_eq!(measure(round).count_total, 0, "{aligner:?}");
    }
}

#[test]
fn a_path_keeps_within_its_budget_and_does_not_depend_on_it() {
    const BUDGET: usize = 2_000_000;
    let (query, target) = pair(12_000, 0.2);
    for options in jobs() {
        let expected = Aligner::new(options.clone()).unwrap().align(&query, &target).unwrap();
        let fresh = || Aligner::new(options.clone().memory_budget(BUDGET)).unwrap();
        let scoring = measure(|| assert!(fresh().score(&query, &target).unwrap().is_some()));
        let tracing = measure(|| assert!(fresh().align(&query, &target).unwrap() == expected));
        assert!(tracing.bytes_max <= scoring.bytes_max + BUDGET as u64, "{options:?}: {tracing:?}");
    }
}

#[test]
fn an_extension_takes_no_more_memory_in_a_long_target() {
    let query = [pair(100, 0.0).0, vec![b'A'; 200]].concat();
    let peak = |length| {
        let target = [&query[..100], &vec![b'C'; length]].concat();
        let mut aligner =
            Aligner::new(Options::new(Mode::Extend, Scoring::dna()).xdrop(50)).unwrap();
        let run = || {
            assert_eq!(
                aligner
                    .extend(&query, &target, Hit::new(0, 0, 0), Direction::Both)
                    .unwrap()
                    .alignment
                    .score,
                200
            )
        };
        measure(run).bytes_max
    };
    assert_eq!(peak(1000), peak(10_000_000));
}
