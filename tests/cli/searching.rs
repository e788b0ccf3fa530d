//! Each flag of `search`, `stats` and `seeds` reaches the library, and contradictions are refused.

use std::fs::File;

use crate::run::{Ended, Folder, columns, run};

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
    assert_eq!(folder.run("search p.fa p.fa -f blast6 --no-composition").ok(), blastp);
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
    folder.run("search q.fa db.fa --db-size 20").warned("--db-size is 20 letters, but");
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
fn a_primer_gets_the_row_that_blastn_prints() {
    let site = |name, core| format!(">{name}\n{0}GGACTACA{core}TCTAAT{0}\n", "C".repeat(20));
    let folder = Folder::new()
        .with("primer.fa", ">806R\nGGACTACNVGGGTWTCTAAT\n")
        .with("sites.fa", site("good", "AGGGTA") + &site("bad", "TGGGTC"));
    let search = "search primer.fa sites.fa --preset blastn-short";
    let blastn = "\
        806R\tgood\t85.000\t20\t3\t0\t1\t20\t21\t40\t2.31e-05\t26.1\n\
        806R\tbad\t85.000\t20\t3\t0\t1\t20\t21\t40\t0.002\t19.7\n";
    assert_eq!(folder.run(&format!("{search} -f blast6")).ok(), blastn);
    assert_eq!(columns(&folder.run(&format!("{search} --ambiguous -2")).ok(), "score"), "11, 11");
}

#[test]
fn each_copy_of_a_domain_is_a_row() {
    let folder = Folder::new()
        .with("domain.fa", format!(">domain\n{PEPTIDE}\n"))
        .with("twice.fa", format!(">twice\nGSHM{PEPTIDE}GTVHTSIREL{PEPTIDE}\n"));
    let found = folder.run("search domain.fa twice.fa").ok();
    assert_eq!(columns(&found, "target_start target_end"), "4 64, 74 134");
}

#[test]
fn a_query_that_cannot_seed_gets_advice_that_works() {
    let lower = GENE.to_lowercase();
    for (query, flags, advice, followed) in [
        ("ATGGCGTANGTTAGCCNAGGATCC", "", "use --preset blastn-short", "--preset blastn-short"),
        (&GENE[..20], "--preset megablast", "use --word-size 11", "--preset megablast -k 11"),
        (&GENE[..17], "-k 20", "use --word-size 11\n", "-k 11"),
        (&GENE[..9], "--seed 1111011111", "use --word-size 7 in place of --seed", "-k 7"),
        ("ATGNCGTNCGTNAGC", "--no-dust", "use --exhaustive in place of --no-dust", "--exhaustive"),
        ("AAAAAAAAA", "", "blastn-short and use --no-dust", "--preset blastn-short --no-dust"),
        (&format!("{lower}NN"), "--mask-lowercase --exhaustive", "leave out --mask-lowercase", ""),
        (&lower, "--mask-lowercase", "leave out --mask-lowercase", ""),
        (&lower, "--mask-lowercase --exhaustive", "leave out --mask-lowercase", "--exhaustive"),
    ] {
        let search = format!("search -f blast6 --literal {query} {GENE}AAAAAAAAAAAA");
        assert_eq!(run(&format!("{search} {flags}")).warned(advice), "");
        assert_ne!(run(&format!("{search} {followed}")).ok(), "");
    }
    run(&format!("search --literal NNNNNNNNNNNNNNNN {GENE}")).warned("no A, C, G or T\n");
}

/// Three parts' worth of targets, each with a piece of the gene. Two share a name.
fn large_database() -> String {
    let target = |number: usize| {
        let (filler, piece) = ("N".repeat(600_000 + number), &GENE[..30 + number * 7 % 10]);
        format!(">t{}\n{filler}{piece}\n", number.max(1))
    };
    (0..6).map(target).collect()
}

#[test]
fn a_database_in_parts_gives_the_rows_of_the_whole() {
    let folder = folder().with("large.fa", large_database());
    let found = folder.run("search q.fa large.fa -t 1 -e 1e-3").ok();
    assert_eq!(
        columns(&found, "target target_length score"),
        "t4 600042 76, t1 600038 74, t5 600040 70, t2 600036 68, t3 600034 62, t1 600030 60"
    );
    // With this many threads, one part holds it all.
    for flags in ["", "-f text", "-f paf", "-f sam", "--top 2 -f jsonl", "--exhaustive"] {
        let [parts, whole] = [1, 16].map(|threads| {
            folder.run(&format!("search q.fa large.fa -e 1e-3 -t {threads} {flags}"))
        });
        assert_eq!((parts.status, parts.stdout), (Some(0), whole.stdout), "{flags}");
    }
    let text = folder.run("search q.fa large.fa -t 1 --top 1 -f text").ok();
    assert!(text.contains(&format!("target 600005 {} 600042", &GENE[..38])), "{text}");
    let sam = folder.run("search q.fa large.fa -t 1 -e 1e-3 -f sam").warned("t1#2");
    assert_eq!(sam.lines().filter(|line| line.contains("t1#2\t")).count(), 2);
}

#[test]
fn a_database_may_come_through_a_pipe() {
    let folder = folder().with("large.fa", large_database());
    let piped = |temporary: &str| -> Ended {
        let mut command = folder.command("search q.fa - -t 1");
        command.env("TMPDIR", folder.path(temporary));
        command.stdin(File::open(folder.path("large.fa")).unwrap()).output().unwrap().into()
    };
    let expected = folder.run("search q.fa large.fa").ok();
    assert_eq!(piped(".").ok(), expected);
    if cfg!(unix) {
        assert_eq!(piped("missing").warned("using memory instead"), expected);
    }
}

#[test]
fn more_hits_than_are_kept_in_memory_all_come_out() {
    let copies = (0..12_000).map(|number| format!(">{number}\n{}\n", &GENE[number % 9..]));
    let folder = folder().with("many.fa", copies.collect::<String>());
    let text = folder.run("search q.fa many.fa -t 1 -e 1e-3 -f text").ok();
    let rows: Vec<_> = text.lines().filter(|line| line.starts_with("target ")).collect();
    let expected = (0..9).flat_map(|cut| vec![&GENE[cut..]; (12_008 - cut) / 9]);
    assert!(rows.iter().map(|row| row.split_whitespace().nth(2).unwrap()).eq(expected));
}

#[test]
fn a_fault_late_in_the_database_comes_before_any_row() {
    let folder = folder().with("large.fa", large_database() + ">last\nAC!GT\n");
    let ended = folder.run("search q.fa large.fa");
    assert_eq!(ended.stdout, "");
    ended.failed(1, "large.fa, line 14");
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
    std::fs::create_dir(folder.path("below")).unwrap();
    folder.run("search q.fa db.fa --plot below/../out -o out").failed(2, "its own");
    #[cfg(unix)]
    folder.run("search q.fa db.fa --plot /dev/./null -o /dev/../dev/null").failed(2, "its own");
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
        ("search p.fa p.fa --word-size 3", 1, "to search protein, leave out --word-size"),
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

#[test]
fn the_parts_of_a_query_are_supplementary_whichever_targets_hold_them() {
    let other = "TTGACCAGTCCATGAGCAATTCGGCTATCGAACTGGTCAA";
    // The filler pushes the two targets into different parts of the database.
    let filler = "N".repeat(2 << 20);
    let folder = Folder::new()
        .with("q.fa", format!(">q\n{GENE}{}\n", &other[..30]))
        .with("db.fa", format!(">a\nNN{GENE}N\n>filler\n{filler}\n>b\nNNN{other}\n"));
    let sam = folder.run("search q.fa db.fa -e 1e-5 -f sam").ok();
    assert!(sam.contains("@SQ\tSN:a\tLN:43\n") && sam.contains("@SQ\tSN:b\tLN:43\n"), "{sam}");
    let records: Vec<_> = sam.lines().filter(|line| !line.starts_with('@')).collect();
    let [primary, rest] = records[..] else { panic!("{sam}") };
    assert!(primary.starts_with("q\t0\ta\t3\t") && primary.contains("\tSA:Z:b,4,+,40S30"), "{sam}");
    assert!(rest.starts_with("q\t2048\tb\t4\t") && rest.contains("\tSA:Z:a,3,+,40"), "{sam}");
    assert_eq!(sam.matches("\tes:Z:").count(), 2);
    let paf = folder.run("search q.fa db.fa -e 1e-5 -f paf").ok();
    assert_eq!(["\ttp:A:P", "\tev:f:", "\t43\t"].map(|field| paf.matches(field).count()), [2; 3]);
}

#[test]
fn a_gap_model_without_statistics_is_refused() {
    for command in ["search q.fa db.fa --preset map-ont", "stats --preset SR"] {
        folder().run(command).failed(2, "two-piece gap costs, for which there are no E-values");
    }
}

#[test]
fn scores_out_of_range_name_the_records() {
    let long = format!(">short\n{GENE}\n>long\n{}\n", GENE.repeat(300));
    let folder = Folder::new().with("long.fa", long);
    let scoring = "--match 200000 --mismatch 300000 --gap-open 700000 --gap-extend 200000";
    folder
        .run(&format!("search long.fa long.fa --exhaustive {scoring}"))
        .failed(1, "cannot search long against long: scores could range");
}
