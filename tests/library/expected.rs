//! Real sequences against scores from other aligners.
//!
//! The workloads are too large to ship. Given their folder, run
//! `LANEALIGN_DATA=FOLDER cargo test --test library -- --ignored`.

use lanealign::io::{Reader, Records, read_text};
use lanealign::{Aligner, Alphabet, Backend, Batch, Mode, Options, Scoring};
use std::path::{Path, PathBuf};

fn read(path: &Path) -> Vec<Vec<u8>> {
    let mut records = Records::new();
    Reader::open(path).unwrap().read_to_end(&mut records).unwrap();
    records.iter().map(|record| record.letters().to_vec()).collect()
}

fn vector_backends() -> impl Iterator<Item = Backend> {
    Backend::available().filter(|&backend| backend != Backend::Scalar)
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

/// The job that a column name such as `global_band500` stands for.
fn job(column: &str, scoring: Scoring) -> Options {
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

/// Checks every column on every backend in a batch, and every `step`th pair alone and on the oracle.
fn check(workload: &str, scoring: &Scoring, pairs: &[(&Vec<u8>, &Vec<u8>)], step: usize) {
    let table = read_text(data().join(format!("expected/{workload}.tsv.gz"))).unwrap();
    let rows: Vec<Vec<&str>> = table.lines().map(|line| line.split('\t').collect()).collect();
    assert_eq!(rows.len(), pairs.len() + 1);
    for (index, &column) in rows[0].iter().enumerate() {
        let (options, sign) = (job(column, scoring.clone()), if column == "edit" { -1 } else { 1 });
        let expected: Vec<_> =
            rows[1..].iter().map(|row| Some(sign * row[index].parse::<i32>().unwrap())).collect();
        let reference = Batch::new(options.clone()).unwrap().align_pairs(pairs).unwrap();
        for (row, (found, (query, target))) in reference.iter().zip(pairs).enumerate() {
            let found = found.as_ref().unwrap();
            assert_eq!(Some(found.score), expected[row], "{workload} {column}, row {row}");
            assert_eq!(
                found.rescore(query, target, &options.scoring).unwrap(),
                i64::from(found.score)
            );
        }
        for backend in Backend::available() {
            let options = options.clone().backend(backend);
            let mut aligner = Aligner::new(options.clone()).unwrap();
            for (found, (query, target)) in reference.iter().zip(pairs).step_by(step) {
                assert!(
                    aligner.align(query, target).unwrap() == *found,
                    "{workload} {column} {backend}"
                );
            }
            if backend != Backend::Scalar {
                let batch = Batch::new(options).unwrap();
                assert!(
                    batch.score_pairs(pairs).unwrap() == expected,
                    "{workload} {column} {backend}"
                );
                let part = pairs.len().min(20_000);
                assert!(
                    batch.align_pairs(&pairs[..part]).unwrap() == reference[..part],
                    "{workload} {column} {backend}"
                );
            }
        }
    }
}

#[test]
#[ignore = "needs LANEALIGN_DATA"]
fn paired_workloads_give_the_expected_scores() {
    for workload in ["protein", "short", "kilobase", "nanopore", "extension"] {
        let [queries, targets] =
            ["query", "target"].map(|side| read(&data().join(format!("{workload}.{side}.fa.gz"))));
        let scoring = if workload == "protein" { Scoring::protein() } else { Scoring::dna() };
        check(workload, &scoring, &queries.iter().zip(&targets).collect::<Vec<_>>(), 23);
    }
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
