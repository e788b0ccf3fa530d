//! Every alignment within a threshold, from `Aligner` and from `Batch`.

use crate::{aligners, mutated, random_dna};
use allocation_counter::measure;
use lanealign::Strand::{Minus, Plus};
use lanealign::{
    Aligner, Alignment, Alphabet, Backend, Batch, Error, GapPlacement, Mode, Occurrence, Options,
    Scoring, Side, Strand, reverse_complement,
};
use rand::prelude::*;

type Row = (usize, usize, Strand, Alignment);

fn within(edits: u32) -> Options {
    Options::edit(Mode::Infix, Alphabet::Dna).max_edits(edits).backend(Backend::best())
}

fn all(aligner: &mut Aligner, query: &[u8], target: &[u8]) -> Vec<Alignment> {
    aligner.find_all(query, target).unwrap().map(Result::unwrap).collect()
}

fn in_batch(options: &Options, threads: usize, [queries, targets]: [&[Vec<u8>]; 2]) -> Vec<Row> {
    let batch = Batch::new(options.clone()).unwrap();
    let row =
        |Occurrence { query, target, strand, alignment, .. }| (query, target, strand, alignment);
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
    let results = batch.find_all(queries, targets, &[Minus, Plus]).unwrap();
    pool.install(|| results.map(Result::unwrap).map(row).collect())
}

/// What a batch must give, from an aligner's results for each pair and strand.
fn pair_by_pair(options: &Options, [queries, targets]: [&[Vec<u8>]; 2]) -> Vec<Row> {
    let (mut aligner, mut rows) = (Aligner::new(options.clone()).unwrap(), Vec::new());
    for (i, given) in queries.iter().enumerate() {
        for (strand, query) in [(Plus, given.clone()), (Minus, reverse_complement(given))] {
            for (j, target) in targets.iter().enumerate() {
                for found in all(&mut aligner, &query, target) {
                    let earned = found.rescore(&query, target, &options.scoring);
                    assert_eq!(earned, Ok(found.score.into()));
                    rows.push((i, j, strand, found));
                }
            }
        }
    }
    match options.mode {
        Mode::Local => rows.sort_by_key(|row| (row.0, row.1, -row.3.score)),
        _ => rows.sort_by_key(|row| (row.0, row.1, row.3.target.end)),
    }
    rows
}

/// Queries, and targets of very different lengths with changed copies of both their strands.
fn sample(seed: u64, longest: usize) -> [Vec<Vec<u8>>; 2] {
    let rng = &mut StdRng::seed_from_u64(seed);
    let mut queries: Vec<_> = [20, 23, 0, 61].map(|length| random_dna(rng, length)).into();
    let target = |length| {
        let mut target = Vec::new();
        while target.len() < length {
            let query = queries.choose(rng).unwrap();
            let copy = if rng.random() { query.clone() } else { reverse_complement(query) };
            let between = rng.random_range(0..length / 10);
            target.extend([mutated(rng, &copy, 0.06), random_dna(rng, between)].concat());
        }
        target
    };
    let targets = [30, longest, 0, 200].map(target).into();
    (queries[1][4], queries[1][9]) = (b'N', b'R');
    [queries, targets]
}

#[test]
fn every_backend_gives_the_oracles_results_in_order() {
    let two_pieces = Scoring::preset("map-ont").unwrap().insertion_gaps(5, 3).iupac(true);
    let jobs = [
        within(3),
        within(3).gaps(GapPlacement::Right),
        Options::new(Mode::Infix, Scoring::edit(Alphabet::Dna).iupac(true)).max_edits(2),
        Options::new(Mode::Infix, Scoring::dna()).min_score(28),
        Options::new(Mode::Infix, two_pieces).min_score(20),
        Options::new(Mode::Infix, Scoring::costs(Alphabet::Dna, 3, 5, 0)).min_score(-8),
        Options::new(Mode::Local, Scoring::dna()).min_score(24),
    ];
    for (seed, options) in (0..).zip(jobs) {
        let [queries, targets] = sample(seed, if options.mode == Mode::Local { 400 } else { 5000 });
        let lists = [&queries[..], &targets];
        let expected = pair_by_pair(&options.clone().backend(Backend::Scalar), lists);
        assert!(expected.len() > 10, "{options:?}");
        for backend in Backend::available() {
            let options = options.clone().backend(backend);
            assert_eq!(in_batch(&options, 1, lists), expected, "{options:?}");
            assert_eq!(pair_by_pair(&options, lists), expected, "{options:?}");
        }
    }
}

#[test]
fn threads_blocks_and_groups_change_nothing() {
    let [queries, mut targets] = sample(1, 1_100_000);
    targets.push(queries[0].repeat(9000));
    let lists = [&queries[..], &targets];
    let expected = pair_by_pair(&within(3), lists);
    assert!(expected.len() > 9000);
    for threads in [1, 3] {
        assert!(in_batch(&within(3), threads, lists) == expected);
    }
    let [queries, targets] = sample(2, 3000);
    let many: Vec<_> = queries.iter().cycle().take(1100).cloned().collect();
    for options in [within(2), Options::default().min_score(36)] {
        let lists = [&many[..], &targets[..2]];
        assert!(in_batch(&options, 3, lists) == pair_by_pair(&options, lists));
    }
}

#[test]
fn the_first_best_site_is_the_optimal_alignment() {
    let [queries, targets] = sample(3, 2000);
    for mut aligner in aligners(&Options::new(Mode::Infix, Scoring::dna()).min_score(-1000)) {
        for (query, target) in queries.iter().zip(&targets) {
            let best = all(&mut aligner, query, target).into_iter().min_by_key(|site| -site.score);
            assert_eq!(best, aligner.align(query, target).unwrap());
        }
    }
}

#[test]
fn the_empty_local_alignment_is_no_result() {
    let (options, letters) = (Options::default().min_score(-5), [b"AAA".to_vec(), b"CCC".to_vec()]);
    let lists = [&letters[..1], &letters[1..]];
    assert_eq!((in_batch(&options, 1, lists), pair_by_pair(&options, lists)), (vec![], vec![]));
}

#[test]
fn memory_does_not_grow_with_the_sites() {
    let peak = |copies: usize| {
        let mut target = b"ACGTT".repeat(copies);
        target.resize(1_500_000, b'A');
        let mut aligner = Aligner::new(within(0)).unwrap();
        let count = || assert_eq!(aligner.find_all(b"CGT", &target).unwrap().count(), copies);
        measure(count).bytes_max
    };
    let (few, many) = (peak(10), peak(300_000));
    assert!(many < few + 1_500_000, "{few} and {many} bytes");
}

#[test]
fn refusals_say_what_is_needed() {
    let refusal = |options: Options| {
        let single = Aligner::new(options.clone()).unwrap().find_all(b"A", b"A").err().unwrap();
        let (batch, none) = (Batch::new(options).unwrap(), [""; 0]);
        assert_eq!(batch.find_all(&none, &none, &[Plus]).err().as_ref(), Some(&single));
        assert!(matches!(single, Error::InvalidOptions { .. }));
        single.to_string()
    };
    assert!(refusal(Options::default()).contains("needs min_score"));
    assert!(refusal(Options::edit(Mode::Infix, Alphabet::Dna)).contains("needs max_edits"));
    assert!(refusal(Options::new(Mode::Overlap, Scoring::dna())).contains("infix or local"));
    assert!(refusal(within(1).band(5)).contains("no band"));

    let batch = Batch::new(within(1)).unwrap();
    let error = batch.find_all(&["ACG"], &["ACG", "AC!"], &[Plus]).err();
    assert!(matches!(error, Some(Error::InSequence { side: Side::Target, index: 1, .. })));
    assert_eq!(batch.find_all(&["ACG"], &["ACG"], &[]).unwrap().count(), 0);
    let error = Aligner::new(within(1)).unwrap().find_all(b"A!", b"A").err();
    assert!(matches!(error, Some(Error::InvalidLetter { side: Side::Query, position: 1, .. })));
    let protein = Batch::new(Options::new(Mode::Local, Scoring::protein()).min_score(9)).unwrap();
    assert!(protein.find_all(&["MK"], &["MK"], &[Minus]).is_err());
    let huge = Options::new(Mode::Infix, Scoring::match_mismatch(Alphabet::Dna, 1_000_000, 1));
    let error = Aligner::new(huge.min_score(0)).unwrap().find_all(&[b'A'; 5000], b"A").err();
    assert!(matches!(error, Some(Error::ScoreOverflow { .. })));
}
