//! The jobs, and how each is put to the library, the command and the C peers.

use lanealign::{Alphabet, Mode, Options, Scoring};

#[derive(Clone, Copy, PartialEq)]
pub enum Task {
    Protein,
    Dna(Mode),
    /// Global, with a second piece of 25/1.
    TwoPiece,
    Band(u32),
    XDrop(u32),
    Edit(Mode),
}

/// How the library gets the pairs.
#[derive(Clone, Copy, PartialEq)]
pub enum Calls {
    /// Record against record, one at a time through `Aligner`.
    Single,
    /// Record against record, in one call to `Batch`.
    Paired,
    /// Every query against every target, in one call to `Batch`.
    AllPairs,
}

pub struct Job {
    pub name: &'static str,
    pub title: &'static str,
    /// The name of its workload in a folder of them. Without one, it runs only on given files.
    pub workload: &'static str,
    pub task: Task,
    pub cigar: bool,
    pub calls: Calls,
    pub peers: &'static str,
}

#[rustfmt::skip]
pub const JOBS: &[Job] = {
    use {Calls::*, Task::*};
    const GLOBAL: Task = Dna(Mode::Global);
    const INFIX: Task = Dna(Mode::Infix);
    const EDIT: Task = Edit(Mode::Global);
    const fn job(
        name: &'static str, title: &'static str, workload: &'static str,
        task: Task, cigar: bool, calls: Calls, peers: &'static str,
    ) -> Job {
        Job { name, title, workload, task, cigar, calls, peers }
    }
    // A peer is left out of a job that it cannot do, or not within minutes and gigabytes.
    &[
        job("protein-db", "protein-db, local score", "protein-db", Protein, false, AllPairs, "parasail ssw hyalite"),
        job("protein-batch", "protein, local, CIGAR", "protein", Protein, true, Paired, "parasail ssw hyalite"),
        job("protein-score", "protein, local score, one at a time", "protein", Protein, false, Single, "parasail ssw hyalite"),
        job("protein-cigar", "protein, local, CIGAR, one at a time", "protein", Protein, true, Single, "parasail ssw hyalite"),
        job("short-score", "short, infix, score", "short", INFIX, false, Paired, "parasail hyalite block-aligner"),
        job("short-cigar", "short, infix, CIGAR", "short", INFIX, true, Paired, "parasail hyalite block-aligner"),
        job("kilobase", "kilobase, global, CIGAR", "kilobase", GLOBAL, true, Paired, "wfa2 biwfa ksw2 parasail hyalite block-aligner"),
        job("nanopore", "nanopore, global, CIGAR", "nanopore", GLOBAL, true, Paired, "ksw2 biwfa parasail block-aligner"),
        job("megabase", "1 Mb with 1% edits, global, CIGAR", "megabase", GLOBAL, true, Single, "biwfa block-aligner"),
        job("band", "nanopore, band 500, CIGAR", "nanopore", Band(500), true, Single, "ksw2"),
        job("xdrop", "extension, X-drop 100, CIGAR", "extension", XDrop(100), true, Single, "ksw2 block-aligner"),
        job("nanopore-edit", "nanopore, edit, CIGAR", "nanopore", EDIT, true, Single, "edlib wfa2 biwfa"),
        job("kilobase-edit", "kilobase, edit, CIGAR", "kilobase", EDIT, true, Single, "wfa2 biwfa edlib"),
        job("ultralong-edit", "ultralong, edit, CIGAR", "ultralong", EDIT, true, Single, "edlib"),
        job("kilobase-two-piece", "kilobase, two-piece gaps, CIGAR", "kilobase", TwoPiece, true, Single, "ksw2"),
        job("nanopore-two-piece", "nanopore, two-piece gaps, CIGAR", "nanopore", TwoPiece, true, Single, "ksw2"),
        job("accurate", "accurate, global, CIGAR", "accurate", GLOBAL, true, Single, "wfa2 biwfa"),
        job("accurate-edit", "accurate, edit, CIGAR", "accurate", EDIT, true, Single, "wfa2 biwfa edlib"),
        job("few", "accurate under 20 edits, global, CIGAR", "accurate-few", GLOBAL, true, Single, "wfa2"),
        job("few-edit", "accurate under 20 edits, edit, CIGAR", "accurate-few", EDIT, true, Single, "wfa2"),
        job("accurate-local", "accurate, padded, local, CIGAR", "accurate-padded", Dna(Mode::Local), true, Single, "baseline"),
        job("accurate-infix", "accurate, padded, infix, CIGAR", "accurate-padded", INFIX, true, Single, "baseline"),
        job("accurate-overlap", "accurate, overlap, CIGAR", "accurate-overlap", Dna(Mode::Overlap), true, Single, "baseline"),
        job("50kb-local", "50 kb with 1% edits, local, CIGAR", "50kb", Dna(Mode::Local), true, Single, "baseline"),
        job("50kb-extend", "50 kb with 1% edits, extend, CIGAR", "50kb", Dna(Mode::Extend), true, Single, "baseline"),
        job("10kb-local", "10 kb with 5% edits, padded, local, CIGAR", "10kb-padded", Dna(Mode::Local), true, Single, "baseline"),
        job("10kb-genome", "10 kb with 5% edits in a genome, infix, CIGAR", "10kb-genome", INFIX, true, Single, "baseline"),
        job("ultralong", "ultralong, global, CIGAR", "ultralong", GLOBAL, true, Single, "baseline"),
        job("minion", "minion, global, CIGAR", "minion", GLOBAL, true, Single, "baseline"),
        job("global", "global, CIGAR", "", GLOBAL, true, Single, "wfa2 biwfa ksw2 parasail baseline"),
        job("local", "local, CIGAR", "", Dna(Mode::Local), true, Single, "parasail baseline"),
        job("infix", "infix, CIGAR", "", INFIX, true, Single, "parasail baseline"),
        job("prefix", "prefix, CIGAR", "", Dna(Mode::Prefix), true, Single, "baseline"),
        job("overlap", "overlap, CIGAR", "", Dna(Mode::Overlap), true, Single, "baseline"),
        job("extend", "extend, CIGAR", "", Dna(Mode::Extend), true, Single, "baseline"),
        job("edit", "edit, CIGAR", "", EDIT, true, Single, "wfa2 biwfa edlib baseline"),
        job("edit-infix", "edit, infix, CIGAR", "", Edit(Mode::Infix), true, Single, "baseline"),
    ]
};

impl Job {
    pub fn named(name: &str) -> &'static Self {
        JOBS.iter().find(|job| job.name == name).expect("the argument parser admits only jobs")
    }

    pub fn is_protein(&self) -> bool {
        self.task == Task::Protein
    }

    pub fn is_edit(&self) -> bool {
        matches!(self.task, Task::Edit(_))
    }

    pub fn options(&self) -> Options {
        let dna = |mode| Options::new(mode, Scoring::dna());
        match self.task {
            Task::Protein => Options::new(Mode::Local, Scoring::protein()),
            Task::Dna(mode) => dna(mode),
            Task::TwoPiece => Options::new(Mode::Global, Scoring::dna().second_gaps(25, 1)),
            Task::Band(width) => dna(Mode::Global).band(width),
            Task::XDrop(drop) => dna(Mode::Extend).xdrop(drop),
            Task::Edit(mode) => Options::edit(mode, Alphabet::Dna),
        }
    }

    /// The letters that the peers are told of, the last standing for all others, and their scores.
    pub fn table(&self) -> (&'static str, Vec<i32>) {
        let letters = if self.is_protein() { "ARNDCQEGHILKMFPSTWYVBZJ*X" } else { "ACGTN" };
        let scoring = &self.options().scoring;
        let row = |q| letters.bytes().map(move |t| scoring.score(q, t));
        (letters, letters.bytes().flat_map(row).collect())
    }

    /// The arguments of `lanealign`, but for the files.
    pub fn command_arguments(&self) -> String {
        let task = match self.task {
            Task::Edit(mode) => format!("edit --mode {}", mode.name()),
            Task::TwoPiece => "align --mode global --gap-open2 25 --gap-extend2 1".into(),
            Task::Band(width) => format!("align --mode global --band {width}"),
            Task::XDrop(drop) => format!("align --mode extend --xdrop {drop}"),
            _ => format!("align --mode {}", self.options().mode.name()),
        };
        let paired = if self.calls == Calls::AllPairs { "" } else { "--paired" };
        let detail = if self.cigar { "" } else { "--score-only" };
        format!("{task} {paired} {detail} --threads 1 --format tsv")
    }

    /// The arguments of `baseline/main.rs`, but for the files.
    pub fn baseline_arguments<'a>(&self, backend: &'a str) -> [&'a str; 3] {
        [backend, self.options().mode.name(), if self.is_edit() { "edit" } else { "affine" }]
    }

    /// The arguments of the C peers' program that follow the files.
    pub fn c_arguments(&self) -> String {
        let (task, limit) = match self.task {
            Task::Band(width) => ("band", width),
            Task::XDrop(drop) => ("xdrop", drop),
            Task::Edit(_) => ("edit", 0),
            Task::TwoPiece => ("two-piece", 25),
            _ => (self.options().mode.name(), 0),
        };
        let (cigar, all) = (u8::from(self.cigar), u8::from(self.calls == Calls::AllPairs));
        let scoring = self.options().scoring;
        let (open, extend) = (scoring.gap_open(), scoring.gap_extend());
        let (letters, scores) = self.table();
        let scores: String = scores.iter().map(|score| format!(" {score}")).collect();
        format!("{task} {limit} {cigar} {all} {open} {extend} {letters}{scores}")
    }
}
