//! Each message's advice is followed, and must then work. `.ci/formats` follows what needs other tools.

use std::io::{BufRead, BufReader};

use crate::run::{Ended, Folder, columns, run};

const PRIMER: &str = "CCTAYGGGIGGCIGCAG";

fn folder() -> Folder {
    Folder::new()
        .with("dna", ">d\nTTCCTACGGGAGGCAGCAGTT\n")
        .with("protein", ">p\nMKLVEFWHPQ\n")
        .with("primer", format!(">i\n{PRIMER}\n"))
}

#[test]
fn advice_on_flags_works() {
    let folder = folder();
    for (command, wrong, advice, right) in [
        ("align", "ACGT ACGA", "pass --literal", "ACGT ACGA --literal"),
        ("edit", "kitten sitting", "pass --literal", "kitten sitting --literal"),
        ("align dna protein", "", "pass --alphabet protein\n", "--alphabet protein"),
        ("edit dna protein", "--strand both", "protein without --strand", "--alphabet protein"),
        (
            "align protein protein",
            "--alphabet dna",
            "pass --alphabet protein\n",
            "--alphabet protein",
        ),
        (
            "align protein protein",
            "--preset blastn --strand minus",
            "pass --alphabet protein without --preset and --strand",
            "--alphabet protein",
        ),
        (
            "compare protein protein",
            "--matrix EDNAFULL",
            "protein without --matrix",
            "--alphabet protein",
        ),
        (
            "align protein protein",
            "--match 1",
            "both --match and --mismatch",
            "--match 1 --mismatch 1",
        ),
        (
            "align dna dna",
            "--gap-open 1 --gap-extend 2",
            "is 3/2 here",
            "--gap-open 3 --gap-extend 2",
        ),
        (
            "align dna dna",
            "--xdrop 9 --mode local",
            "needs --mode extend",
            "--xdrop 9 --mode extend",
        ),
        ("align dna dna --score-only", "-f paf", "use tsv or jsonl", "-f jsonl"),
        ("align dna dna", "--memory 9", "as in 500MB or 2GB", "--memory 2GB"),
        ("", "align dna dna -f blast6", "`lanealign search`", "search dna dna -f blast6"),
        ("compare dna dna", "-f sam", "--format text or tsv", "-f text"),
        ("compare dna dna --edit", "--mode local", "global, prefix or infix", "--mode prefix"),
        ("stats word ANA --length 9", "", "set it with --background", "--background A=1,N=1"),
        ("seeds check --mismatches 0", "", "give --word-size", "--word-size 5"),
    ] {
        let refused = folder.run(&format!("{command} {wrong}"));
        assert!(refused.status != Some(0) && refused.stderr.contains(advice), "{refused:?}");
        assert_ne!(folder.run(&format!("{command} {right}")).ok(), "", "{command} {right}");
    }
    run("stats word AéA --length 9").failed(2, "'é' is not a letter\n");
}

#[test]
fn literal_is_not_advised_beside_a_file() {
    let folder = folder().with("d.fa", "GATTACA");
    folder.run("align GATTACA d.fa").failed(1, "if this is a sequence, save it in a file");
    folder.run("align --literal GATTACA d.fa").failed(2, "d.fa is a file");
    let saved = folder.with("saved", "GATTACA").run("align saved d.fa").ok();
    assert_eq!(columns(&saved, "cigar"), "7=");
}

#[test]
fn inosine_is_named_and_n_stands_in_for_it() {
    let advice = "if it is inosine, write N in its place";
    let folder = folder().with("long", format!(">l\n{}i\n", "ACGT".repeat(9)));
    for command in
        ["align", "edit", "compare", "search", "align --alphabet dna", "align --strand both"]
    {
        for (files, place) in
            [("primer dna", "primer"), ("dna primer", "primer"), ("long dna", "long")]
        {
            folder
                .run(&format!("{command} {files}"))
                .failed(1, &format!("{place}, line 2: 'I' is not a DNA letter; {advice}"));
        }
    }
    folder.run("align primer primer").warned(advice);
    assert_eq!(columns(&run("edit --literal cutting catting").ok(), "distance"), "1");
    // Beside a protein, the same letters are a peptide.
    folder.run("align primer protein").ok();
    let folder = folder.with("primer", PRIMER.replace('I', "N"));
    let tsv = folder.run("align primer dna --mode infix").ok();
    assert_eq!(columns(&tsv, "target_start cigar"), "2 4=1X3=1X3=1X4=");
}

#[test]
fn a_long_job_is_told_only_what_would_shorten_it() {
    let folder = Folder::new()
        .with("genome", "ACGT".repeat(500_000))
        .with("protein", "MKLE".repeat(500_000))
        .with("reads", format!(">r\n{}\n", "ACGT".repeat(250)).repeat(1000));
    let warning = |files: &str| {
        let mut child = folder.command(&format!("align {files} --threads 1")).spawn().unwrap();
        let line = BufReader::new(child.stderr.take().unwrap()).lines().next().unwrap().unwrap();
        child.kill().and_then(|()| child.wait()).unwrap();
        assert!(line.contains("this job may take"), "{line}");
        (line.contains("--band 100"), line.contains("search"))
    };
    assert_eq!(warning("genome genome"), (true, true));
    assert_eq!(warning("protein protein"), (true, false));
    assert_eq!(warning("reads genome"), (false, true));
    let banded = folder.run("align genome genome --band 100 --score-only").ok();
    assert_eq!(columns(&banded, "score"), "4000000");
}

#[test]
fn compare_does_not_advise_leaving_its_oracle() {
    Folder::new()
        .with("long", "ACGT".repeat(25_000))
        .run("compare long long")
        .failed(1, "; --score-only compares without paths\n");
}

#[cfg(target_os = "linux")]
#[test]
fn advice_on_memory_works() {
    // Without an N that costs more than a mismatch, the greedy kernel would need no table.
    let folder = Folder::new().with("long", "ACGT".repeat(2_000_000) + "N").with("short", "ACGT");
    let align = |arguments| {
        folder.run_capped(&format!(r#""$0" align --threads 1 --ambiguous=-5 {arguments}"#))
    };
    align("long short").failed(1, " MB; making the shorter sequence the query needs less\n");
    assert_eq!(columns(&align("short long").ok(), "score"), "8");
    align("long short --mode infix").failed(1, " MB\n");
    align("long long").failed(1, " MB; --band 100 needs less\n");
    assert_eq!(columns(&align("long long --band 100 --score-only").ok(), "score"), "16000000");
}

#[cfg(target_os = "linux")]
#[test]
fn one_thread_needs_no_other() {
    let folder = folder();
    let align = |threads| {
        let mut command = folder.command(&format!("align dna dna --threads {threads}"));
        // No thread can have a stack of this size.
        Ended::from(command.env("RUST_MIN_STACK", (1u64 << 60).to_string()).output().unwrap())
    };
    align(2).failed(1, "try --threads 1");
    assert_eq!(columns(&align(1).ok(), "cigar"), "21=");
}
