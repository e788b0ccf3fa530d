//! `--all` and `--iupac`.

use std::fs;
use std::path::Path;

use crate::run::{Folder, columns, run};

const SITES: &str = "edit --mode infix --all";
const PLACES: &str = "query target target_start target_end strand distance";

/// `p` has a site with one edit, an exact one on the minus strand, and another in `u`.
fn primers() -> Folder {
    let targets = ">t\nTTTGATCACAGGCTTTTTTTGCCTGTAATCTT\n>empty\n>u\nGATTACAGGC\n";
    Folder::new().with("q.fa", ">p\nGATTACAGGC\n>none\nCCCCCCCCCC\n").with("t.fa", targets)
}

/// The name, flag and position of each record.
fn records(sam: &str) -> Vec<String> {
    let fields = sam.lines().filter(|line| !line.starts_with('@')).map(|line| line.split('\t'));
    fields.map(Vec::from_iter).map(|it| [it[0], it[1], it[3]].join(" ")).collect()
}

#[test]
fn sites_come_in_the_targets_order_on_the_chosen_strands() {
    let rows = |flags: &str| primers().run(&format!("{SITES} -k 1 q.fa t.fa {flags}")).ok();
    let places = |flags: &str| columns(&rows(flags), PLACES);
    assert_eq!(places(""), "p t 3 13 + 1, p u 0 10 + 0");
    assert_eq!(places("--strand minus"), "p t 20 30 - 0");
    assert_eq!(places("--strand both"), "p t 3 13 + 1, p t 20 30 - 0, p u 0 10 + 0");
    assert_eq!(places("--strand both --backend scalar"), places("--strand both"));
    assert_eq!(places("--strand both --top 2"), "p t 20 30 - 0, p u 0 10 + 0");
    assert_eq!(rows("--score-only"), "query\ttarget\tdistance\np\tt\t1\np\tu\t0\n");
    let flags = ["p 256 4", "p 16 21", "p 256 1", "none 4 0"];
    assert_eq!(records(&rows("--strand both -f sam")), flags);
}

#[test]
fn paired_records_meet_only_each_other() {
    let folder = primers().with("t.fa", ">t\nGATTACAGGCTGATTACAGGC\n>u\nGATTACAGGCCCCCCCCCC\n");
    let rows = |flags: &str| folder.run(&format!("{SITES} -k 0 --paired q.fa t.fa {flags}")).ok();
    assert_eq!(columns(&rows(""), PLACES), "p t 0 10 + 0, p t 11 21 + 0, none u 9 19 + 0");
    assert_eq!(records(&rows("--top 1 -f sam")), ["p 0 1", "none 0 10"]);
}

#[test]
fn local_alignments_come_best_first_from_both_strands() {
    let rows = |flags: &str| primers().run(&format!("align --all q.fa t.fa {flags}")).ok();
    let found = columns(&rows("--min-score 14 --strand both"), "target target_start strand score");
    assert_eq!(found, "t 20 - 20, t 3 + 14, u 0 + 20");
    let halves = rows("--mode infix --match 0.5 --mismatch 1 --min-score 3.5");
    assert_eq!(columns(&halves, "target score"), "t 3.5, u 5.0");
}

#[test]
fn a_query_with_too_many_rows_to_hold_has_its_best_as_primary() {
    let target = ["GATCACAGGCTT".repeat(9000), "GATTACAGGCTT".repeat(2)].concat();
    let folder = primers().with("t.fa", format!(">t\n{target}\n"));
    let rows = |flags: &str| folder.run(&format!("{SITES} -k 1 q.fa t.fa {flags}")).ok();
    let sam = records(&rows("-f sam"));
    assert_eq!(
        (sam.len(), &sam[9000..]),
        (9003, &["p 0 108001", "p 256 108013", "none 4 0"].map(String::from)[..])
    );
    assert!(sam[..9000].iter().all(|record| record.starts_with("p 256 ")));
    let paf = rows("-f paf");
    let primaries = paf.lines().enumerate().filter(|(_, line)| line.contains("tp:A:P"));
    assert_eq!(primaries.map(|(index, _)| index).collect::<Vec<_>>(), [9000]);
    assert_eq!(columns(&rows("--top 3"), "target_start"), "108000, 108012, 0");
}

#[cfg(target_os = "linux")]
#[test]
fn millions_of_sites_fit_in_little_memory() {
    let folder = Folder::new().with("q.fa", ">q\nAC\n").with("t.fa", "ACG".repeat(2_000_000));
    let script = format!("\"$0\" {SITES} -k 0 -t 1 -f sam --alphabet dna q.fa t.fa | grep -c '^q'");
    assert_eq!(folder.run_capped(&script).ok(), "2000000\n");
}

#[test]
fn all_says_what_it_needs() {
    for (arguments, need) in [
        ("align", "--all needs --min-score"),
        ("edit --mode infix", "--all needs --max-edits"),
        ("edit -k 1", "--all needs --mode infix, not global"),
        ("align --mode overlap --min-score 5", "--mode infix or local, not overlap"),
        ("align --xdrop 9", "not extend, and --min-score"),
        ("align --band 9 --min-score 5", "--all takes no --band"),
    ] {
        run(&format!("{arguments} --all --literal GATTACA GATTACA")).failed(2, need);
    }
    let folder = Folder::new().with("q.fa", format!(">long\n{}\n", "A".repeat(5000)));
    let overflows = "align --all --min-score 1 --match 1000000 q.fa q.fa";
    folder.run(overflows).failed(1, "long (q.fa, line 1): scores could range");
}

#[test]
fn compare_checks_every_site() {
    let flags = "--edit --mode infix --all --max-edits 1 --strand both";
    let table = primers().run(&format!("compare {flags} q.fa t.fa")).ok();
    assert!(columns(&table, "rows differences").split(", ").all(|row| row == "3 0"), "{table}");
    // Only the oracle has this limit, so it is what the others are held to.
    let long = Folder::new().with("q.fa", "ACGT".repeat(25_000));
    long.run(&format!("compare {flags} q.fa q.fa")).failed(1, "the scalar backend keeps");
}

#[test]
fn iupac_codes_match_the_bases_that_they_allow() {
    let output =
        |flags: &str| run(&format!("{flags} --iupac --literal GARTNCAY {}", "GAGTTCNC")).ok();
    assert_eq!(columns(&output("edit"), "distance cigar"), "1 6=1X1=");
    assert_eq!(columns(&output("align --mode global"), "score cigar"), "10 6=1X1=");
    assert!(output("edit -f text").contains(" ||||||.|\n"));
    // SAM counts R, N and Y as edits, whatever they match.
    assert!(output("edit -f sam").contains("\tNM:i:4\t"));
    assert!(output("edit -f paf").contains("\tNM:i:1\t"));
    let minus =
        run("edit --mode infix --strand minus --iupac --literal GARTNCAY TTATGCACTCTT").ok();
    assert_eq!(columns(&minus, "distance target_start cigar"), "0 2 8=");

    run("align --iupac --matrix EDNAFULL --literal ACGT ACGT").failed(2, "not by a matrix");
    run("align --iupac --ambiguous 0 --literal ACGT ACGT").failed(2, "--ambiguous");
    run("edit --iupac --alphabet protein --literal ACGT ACGT").failed(2, "--iupac is for DNA");
}

#[cfg(unix)]
#[test]
fn the_manuals_primer_search_prints_what_it_shows() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let manual = fs::read_to_string(root.join("docs/usage.md")).unwrap();
    let section = manual.split("\n## ").find(|text| text.starts_with("A primer search")).unwrap();
    let sessions: Vec<_> = section.split("```console\n$ ").skip(1).collect();
    assert!(sessions.len() >= 3);
    for session in sessions {
        let (command, shown) = session.split("```").next().unwrap().split_once('\n').unwrap();
        let script = command.replace("lanealign ", "\"$0\" ");
        let mut shell = std::process::Command::new("sh");
        shell.args(["-c", &script, env!("CARGO_BIN_EXE_lanealign")]).current_dir(root);
        let printed = crate::run::Ended::from(shell.output().unwrap()).ok();
        assert!(printed.split_whitespace().eq(shown.split_whitespace()), "{command}\n{printed}");
    }
}
