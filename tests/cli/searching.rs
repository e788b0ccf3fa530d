//! Each flag of `search`, `stats` and `seeds` reaches the library, and contradictions are refused.

use crate::run::{Folder, columns, run};

const GENE: &str = "ATGGCGTACGTTAGCCTAGGATCCGATTACAGGCTTAACG";
const OTHER_STRAND: &str = "CGTTAAGCCTGTAATCGGATCCTAGGCTAACGTACGCCAT";
const PEPTIDE: &str = "MKWVTFISLLFLFSSAYSRGVFRRDAHKSEVAHRFKDLGEENFKALVLIAFAQYLQQCPF";

fn folder() -> Folder {
    Folder::new()
        .with("q.fa", format!(">gene<&>\nCC{GENE}\n"))
        .with("first.fa", format!(">a\nNNNNN{}\n", &GENE[..30]))
        .with("db.fa", format!(">a\nNNNNN{}\n>b\nNNN{OTHER_STRAND}NN\n", &GENE[..30]))
        .with("p.fa", format!(">albumin\n{PEPTIDE}\n>part\n{}\n", &PEPTIDE[10..45]))
}

#[test]
fn blast6_is_what_blast_prints() {
    let folder = folder();
    let blastn = "\
        gene<&>\tb\t100.000\t40\t0\t0\t3\t42\t43\t4\t1.94e-19\t73.4\n\
        gene<&>\ta\t100.000\t30\t0\t0\t3\t32\t6\t35\t5.19e-14\t55.4\n";
    assert_eq!(folder.run("search q.fa db.fa -e 1e-5 -f blast6").ok(), blastn);
    let blastp = "\
        albumin\talbumin\t100.000\t60\t0\t0\t1\t60\t1\t60\t5.93e-45\t124\n\
        albumin\tpart\t100.000\t35\t0\t0\t11\t45\t1\t35\t2.41e-25\t74.3\n\
        part\tpart\t100.000\t35\t0\t0\t1\t35\t1\t35\t8.23e-26\t74.3\n\
        part\talbumin\t100.000\t35\t0\t0\t1\t35\t11\t45\t1.41e-25\t74.3\n";
    assert_eq!(folder.run("search p.fa p.fa -f blast6").ok(), blastp);
}

#[test]
fn flags_choose_what_is_found() {
    let folder = folder();
    for (flags, expected) in [
        ("", "b - 80, a + 60"),
        ("--exhaustive", "b - 80, a + 60"),
        ("--preset sensitive", "b - 80, a + 60"),
        ("--preset megablast --threads 2", "b - 80, a + 60"),
        ("--top 1", "b - 80"),
        ("--evalue 1e-15", "b - 80"),
        ("--word-size 31", "b - 80"),
        (
            "--seed 1111100000000000000000000000000011111,1110000000000000000000000000000000000111",
            "b - 80",
        ),
        ("--strand plus", "a + 60"),
        ("--match 1 --mismatch 3", "b - 40, a + 30"),
    ] {
        let found = folder.run(&format!("search q.fa db.fa --evalue 1e-5 {flags}")).ok();
        assert_eq!(columns(&found, "target strand score"), expected, "{flags}");
    }
    let report = folder.run("search q.fa db.fa --format text --top 1").ok();
    assert!(
        ["Score: 80", "Bits: 73.4", "Expect: 1.94e-19", "40/40", "Gaps: 0/40", "minus"]
            .iter()
            .all(|part| report.contains(part)),
        "{report}"
    );
}

#[test]
fn a_part_has_the_evalues_of_the_whole() {
    let folder = folder();
    let evalue = |arguments| {
        columns(
            &folder.run(&format!("search q.fa {arguments} --strand plus -e 1e-5")).ok(),
            "evalue",
        )
    };
    assert_eq!(evalue("first.fa --db-size 80,2"), evalue("db.fa"));
    assert_ne!(evalue("first.fa --db-size 80"), evalue("db.fa"));
}

#[test]
fn what_is_left_out_is_warned_of() {
    let simple = format!("search --literal {0} {0}", "A".repeat(400));
    assert_eq!(run(&simple).warned("masked by DUST").lines().count(), 1);
    assert!(run(&format!("{simple} --no-dust")).warned("a limit on hits").contains("400="));
    assert!(
        folder()
            .run("search p.fa p.fa --gap-open 15 --gap-extend 3")
            .warned("simulation")
            .contains("60=")
    );
    assert_eq!(
        folder().with("none.fa", "").run("search q.fa none.fa").warned("empty").lines().count(),
        1
    );
}

#[test]
fn the_plot_has_a_line_for_each_hit_and_names_as_text() {
    let folder = folder();
    folder.run("search q.fa db.fa -e 1e-5 --plot hits.svg").ok();
    let plot = folder.read("hits.svg");
    let lines: Vec<_> = plot.lines().filter(|line| line.starts_with("<line")).collect();
    // 720 pixels stand for 80 letters across and 42 upwards. The minus strand falls.
    let expected = [
        r#"<line x1="45" y1="685.7" x2="315" y2="171.4"/>"#,
        r#"<line x1="342" y1="0" x2="702" y2="685.7"/>"#,
    ];
    assert_eq!(lines, expected);
    assert!(plot.contains(">gene&lt;&amp;&gt;<"));
    folder.run("search q.fa db.fa -e 0 --plot hits.svg").ok();
    assert!(folder.read("hits.svg").contains("No hits"));
    folder.run("search q.fa db.fa --plot db.fa").failed(2, "an input");
    folder.run("search q.fa db.fa --plot out -o ./out").failed(2, "its own");
}

#[test]
fn stats_answers_each_question() {
    let table = run("stats --score 401 --query-length 203 --db-size 9203,10").ok();
    for row in [
        "lambda\t0.625",
        "source\tpublished",
        "length_adjustment\t15",
        "bits\t362.862",
        "evalue\t1.86257e-103",
    ] {
        assert!(table.lines().any(|line| line == row), "{row} in {table}");
    }
    assert!(run("stats --matrix PAM30 --gap-open 10").ok().contains("\nlambda\t0.294\n"));
    assert!(
        run("stats --match 1 --mismatch 1 --background A=1,C=1,G=1")
            .ok()
            .starts_with("ungapped_lambda\t0.693147\n")
    );
    assert_eq!(
        run("stats --alphabet protein --gap-open 1").warned("no gapped lambda").lines().count(),
        3
    );
    assert_eq!(run("stats hits -k 2 --query-length 9 --target-length 5").ok(), "2\n");
    assert_eq!(run("stats word 00 --length 3 --background 0=1,1=1").ok(), "0.375\n");
    assert_eq!(run("stats walk --up 0.25 --top 1").ok(), "0.25\n");
}

#[test]
fn seeds_answers_each_question() {
    assert!(run("seeds sensitivity --seed 111010010100110111").ok().starts_with("0.4671"));
    assert_eq!(run("seeds word-size --length 100 --errors 4").ok(), "20\n");
    let masks = run("seeds design --length 33 --weight 13").ok();
    assert_eq!(masks.lines().count(), 4);
    assert_eq!(Folder::new().feed("seeds check", masks.as_bytes()).ok(), "lossless\n");
    let missed = run("seeds check --seed 110,011 --mismatches 1");
    assert_eq!(missed.stdout, "not lossless\n=X=\n");
    missed.failed(1, "[1]");
}

#[test]
fn contradictions_are_refused() {
    let folder = folder();
    for (arguments, status, phrase) in [
        ("search q.fa p.fa", 1, "DNA against protein"),
        ("search p.fa p.fa --word-size 3", 1, "not a DNA letter"),
        ("search q.fa db.fa --match 3 --mismatch 1", 2, "expected score"),
        ("search q.fa db.fa --exhaustive --word-size 7", 2, "cannot be used with"),
        ("search q.fa db.fa --preset blastp --seed 101", 2, "is for protein"),
        ("search q.fa db.fa --word-size 33", 2, "limits are 32"),
        ("search q.fa db.fa --evalue nan", 2, "a number"),
        ("search q.fa db.fa --db-size 2,80", 2, "letters come first"),
        ("stats --match 0", 2, "positive score"),
        ("stats --matrix PAM30 --alphabet dna", 2, "is for protein"),
        ("stats word GAXTC --length 9", 2, "'X'"),
        ("seeds sensitivity -k 11 --identity 70", 2, "fraction"),
        ("seeds check", 2, "give --word-size"),
    ] {
        folder.run(arguments).failed(status, phrase);
    }
}
