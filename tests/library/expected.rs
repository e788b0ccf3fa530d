//! Real sequences against scores from other aligners.
//!
//! The workloads are too large to ship. Given their folder, run
//! `LANEALIGN_DATA=FOLDER cargo test --test library -- --ignored`.

use lanealign::io::{Reader, Records, read_text};
use lanealign::{Aligner, Alignment, Alphabet, Backend, Batch, Mode, Options, Scoring};
use std::path::{Path, PathBuf};

/// The oracle gets no pair with more cells, of which it keeps a byte each.
const ORACLE_CELLS: usize = 100_000_000;

fn read(path: &Path) -> Vec<Vec<u8>> {
    let mut records = Records::new();
    Reader::open(path).unwrap().read_to_end(&mut records).unwrap();
    records.iter().map(|record| record.letters().to_vec()).collect()
}

fn read_pairs(workload: &str) -> Vec<(Vec<u8>, Vec<u8>)> {
    let [queries, targets] =
        ["query", "target"].map(|side| read(&data().join(format!("{workload}.{side}.fa.gz"))));
    queries.into_iter().zip(targets).collect()
}

fn vector_backends() -> impl Iterator<Item = Backend> {
    Backend::available().filter(|&backend| backend != Backend::Scalar)
}

/// How many of `count` pairs a backend aligns in a batch. Narrow vectors would take most of the time.
fn share_of(backend: Backend, count: usize) -> usize {
    let is_narrow = matches!(backend, Backend::Portable | Backend::Sse41);
    if is_narrow { count / 4 } else { count }
}

#[test]
fn the_mitochondria_align_alike_on_every_backend() {
    let data = Path::new(env!("CARGO_MANIFEST_DIR")).join("data");
    let (human, orangutan) =
        (&read(&data.join("MT-human.fa.gz"))[0], &read(&data.join("MT-orang.fa.gz"))[0]);
    for (column, score) in [("global", 16_102), ("local", 18_198), ("edit", -3315)] {
        let options = job(column, Scoring::dna());
        let run = |backend| {
            Aligner::new(options.clone().backend(backend))
                .unwrap()
                .align(human, orangutan)
                .unwrap()
                .unwrap()
        };
        let results: Vec<_> = vector_backends().map(run).collect();
        assert!(results.iter().all(|found| *found == results[0]));
        assert_eq!(
            (results[0].score, results[0].rescore(human, orangutan, &options.scoring).unwrap()),
            (score, score.into())
        );
    }
}

/// The job that a column name such as `global_band500` or `0,4,8,2` stands for.
fn job(column: &str, scoring: Scoring) -> Options {
    let numbers: Vec<i32> = column.split(',').filter_map(|number| number.parse().ok()).collect();
    if let [reward, penalty, open, extend, ref second @ ..] = numbers[..] {
        let scoring = Scoring::match_mismatch(Alphabet::Dna, reward, penalty).gaps(open, extend);
        let scoring = match *second {
            [open, extend] => scoring.second_gaps(open, extend),
            _ => scoring,
        };
        return Options::new(Mode::Global, scoring);
    }
    let (mode, limit) = column.split_once('_').unwrap_or((column, ""));
    if mode == "edit" {
        return Options::edit(Mode::Global, Alphabet::Dna);
    }
    let mut options = Options::new(mode.parse().unwrap(), scoring);
    options.band = limit.strip_prefix("band").map(|band| band.parse().unwrap());
    options.xdrop = limit.strip_prefix("xdrop").map(|x| x.parse().unwrap());
    options
}

fn data() -> PathBuf {
    std::env::var_os("LANEALIGN_DATA").expect("LANEALIGN_DATA names the workloads' folder").into()
}

/// The jobs of a table, each with the score of every pair.
fn columns(table: &str, scoring: &Scoring) -> Vec<(String, Options, Vec<Option<i32>>)> {
    let text = read_text(data().join(format!("expected/{table}.tsv.gz"))).unwrap();
    let rows: Vec<Vec<&str>> = text.lines().map(|line| line.split('\t').collect()).collect();
    let column = |(index, &name): (usize, &&str)| {
        let sign = if name == "edit" { -1 } else { 1 };
        let scores = rows[1..].iter().map(|row| Some(sign * row[index].parse::<i32>().unwrap()));
        (format!("{table} {name}"), job(name, scoring.clone()), scores.collect())
    };
    rows[0].iter().enumerate().map(column).collect()
}

/// The alignments on the best backend, which have the expected scores and earn them.
fn checked_alignments<S: AsRef<[u8]> + Sync>(
    name: &str,
    options: &Options,
    pairs: &[(S, S)],
    expected: &[Option<i32>],
) -> Vec<Option<Alignment>> {
    assert_eq!(pairs.len(), expected.len());
    let batch = Batch::new(options.clone().backend(Backend::best())).unwrap();
    let alignments = batch.align_pairs(pairs).unwrap();
    for (row, (found, (query, target))) in alignments.iter().zip(pairs).enumerate() {
        let found = found.as_ref().unwrap();
        assert_eq!(Some(found.score), expected[row], "{name}, row {row}");
        let earned = found.rescore(query.as_ref(), target.as_ref(), &options.scoring);
        assert_eq!(earned, Ok(found.score.into()), "{name}, row {row}");
    }
    alignments
}

/// Checks every column on every backend in a batch, and every `step`th pair alone and on the oracle.
fn check<S: AsRef<[u8]> + Sync>(table: &str, scoring: &Scoring, pairs: &[(S, S)], step: usize) {
    for (name, options, expected) in columns(table, scoring) {
        let reference = checked_alignments(&name, &options, pairs, &expected);
        for backend in Backend::available() {
            let options = options.clone().backend(backend);
            let mut aligner = Aligner::new(options.clone()).unwrap();
            for (found, (query, target)) in reference.iter().zip(pairs).step_by(step) {
                let (query, target) = (query.as_ref(), target.as_ref());
                if backend != Backend::Scalar || query.len() * target.len() <= ORACLE_CELLS {
                    assert!(aligner.align(query, target).unwrap() == *found, "{name} {backend}");
                }
            }
            if backend != Backend::Scalar {
                let batch = Batch::new(options).unwrap();
                let [scored, part] =
                    [pairs.len(), pairs.len().min(20_000)].map(|count| share_of(backend, count));
                let scores = batch.score_pairs(&pairs[..scored]).unwrap();
                assert!(scores == expected[..scored], "{name} {backend}");
                let found = batch.align_pairs(&pairs[..part]).unwrap();
                assert!(found == reference[..part], "{name} {backend}");
            }
        }
    }
}

/// For pairs that are too long for the oracle, and to align more than once on each backend.
fn check_long(
    name: &str,
    options: &Options,
    pairs: &[(Vec<u8>, Vec<u8>)],
    expected: &[Option<i32>],
) {
    let reference = checked_alignments(name, options, pairs, expected);
    for backend in vector_backends().filter(|&backend| backend != Backend::best()) {
        let part = share_of(backend, pairs.len());
        // Of under four pairs, a narrow backend gets none.
        if part == 0 {
            continue;
        }
        let batch = Batch::new(options.clone().backend(backend)).unwrap();
        assert!(
            batch.align_pairs(&pairs[..part]).unwrap() == reference[..part],
            "{name} {backend}"
        );
    }
}

fn two_pieces() -> Scoring {
    Scoring::dna().second_gaps(25, 1)
}

#[test]
#[ignore = "needs LANEALIGN_DATA"]
fn paired_workloads_give_the_expected_scores() {
    for workload in ["protein", "short", "kilobase", "nanopore", "extension", "wfa2-suite"] {
        let scoring = if workload == "protein" { Scoring::protein() } else { Scoring::dna() };
        check(workload, &scoring, &read_pairs(workload), 23);
    }
    check("accurate", &Scoring::dna(), &read_pairs("accurate"), 67);
}

#[test]
#[ignore = "needs LANEALIGN_DATA"]
fn two_piece_gaps_give_the_expected_scores() {
    for (workload, step) in [("kilobase", 23), ("nanopore", 23), ("accurate", 67)] {
        check(&format!("{workload}-two-piece"), &two_pieces(), &read_pairs(workload), step);
    }
}

#[test]
#[ignore = "needs LANEALIGN_DATA"]
fn the_longest_reads_give_the_expected_scores() {
    let pairs = read_pairs("ultralong");
    for (table, scoring) in [("ultralong", Scoring::dna()), ("ultralong-two-piece", two_pieces())] {
        for (name, options, expected) in columns(table, &scoring) {
            check_long(&name, &options, &pairs, &expected);
        }
    }
    check_long("minion", &job("global", Scoring::dna()), &read_pairs("minion"), &[Some(812_136)]);
}

#[test]
#[ignore = "needs LANEALIGN_DATA"]
fn the_protein_database_gives_the_expected_scores() {
    let (queries, targets) =
        (read(&data().join("protein-queries.fa")), read(&data().join("protein-db.fa.gz")));
    let pairs: Vec<_> = queries
        .iter()
        .flat_map(|query| targets.iter().map(move |target| (query, target)))
        .collect();
    check("protein-db", &Scoring::protein(), &pairs, 211);
}
