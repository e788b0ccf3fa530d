//! The jobs, and how each is put to the library, the command and the C peers.

use lanealign::{Alphabet, Mode, Options, Scoring};

#[derive(Clone, Copy, PartialEq)]
pub enum Task {
    Local,
    Infix,
    Global,
    Band(u32),
    XDrop(u32),
    Edit,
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
    /// The name of its files in a folder of workloads.
    pub workload: &'static str,
    pub task: Task,
    pub cigar: bool,
    pub calls: Calls,
    pub peers: &'static str,
}

#[rustfmt::skip]
pub const JOBS: &[Job] = {
    use {Calls::*, Task::*};
    const fn job(
        name: &'static str, title: &'static str, workload: &'static str,
        task: Task, cigar: bool, calls: Calls, peers: &'static str,
    ) -> Job {
        Job { name, title, workload, task, cigar, calls, peers }
    }
    // A peer is left out of a job that it cannot do, or not within minutes and gigabytes.
    &[
        job("protein-db", "protein-db, local score", "protein-db", Local, false, AllPairs, "parasail ssw hyalite"),
        job("protein-batch", "protein, local, CIGAR", "protein", Local, true, Paired, "parasail ssw hyalite"),
        job("protein-score", "protein, local score, one at a time", "protein", Local, false, Single, "parasail ssw hyalite"),
        job("protein-cigar", "protein, local, CIGAR, one at a time", "protein", Local, true, Single, "parasail ssw hyalite"),
        job("short-score", "short, infix, score", "short", Infix, false, Paired, "parasail hyalite block-aligner"),
        job("short-cigar", "short, infix, CIGAR", "short", Infix, true, Paired, "parasail hyalite block-aligner"),
        job("kilobase", "kilobase, global, CIGAR", "kilobase", Global, true, Paired, "wfa2 biwfa ksw2 parasail hyalite block-aligner"),
        job("nanopore", "nanopore, global, CIGAR", "nanopore", Global, true, Paired, "ksw2 biwfa parasail block-aligner"),
        job("megabase", "1 Mb with 1% edits, global, CIGAR", "megabase", Global, true, Single, "biwfa block-aligner"),
        job("band", "nanopore, band 500, CIGAR", "nanopore", Band(500), true, Single, "ksw2"),
        job("xdrop", "extension, X-drop 100, CIGAR", "extension", XDrop(100), true, Single, "ksw2 block-aligner"),
        job("nanopore-edit", "nanopore, edit, CIGAR", "nanopore", Edit, true, Single, "edlib wfa2 biwfa"),
        job("kilobase-edit", "kilobase, edit, CIGAR", "kilobase", Edit, true, Single, "wfa2 biwfa edlib"),
    ]
};

impl Job {
    pub fn named(name: &str) -> &'static Self {
        JOBS.iter().find(|job| job.name == name).expect("the argument parser admits only jobs")
    }

    pub fn is_protein(&self) -> bool {
        self.task == Task::Local
    }

    pub fn options(&self) -> Options {
        let dna = |mode| Options::new(mode, Scoring::dna());
        match self.task {
            Task::Local => Options::new(Mode::Local, Scoring::protein()),
            Task::Infix => dna(Mode::Infix),
            Task::Global => dna(Mode::Global),
            Task::Band(width) => dna(Mode::Global).band(width),
            Task::XDrop(drop) => dna(Mode::Extend).xdrop(drop),
            Task::Edit => Options::edit(Mode::Global, Alphabet::Dna),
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
            Task::Edit => "edit".into(),
            Task::Band(width) => format!("align --mode global --band {width}"),
            Task::XDrop(drop) => format!("align --mode extend --xdrop {drop}"),
            _ => format!("align --mode {}", self.options().mode.name()),
        };
        let paired = if self.calls == Calls::AllPairs { "" } else { "--paired" };
        let detail = if self.cigar { "" } else { "--score-only" };
        format!("{task} {paired} {detail} --threads 1 --format tsv")
    }

    /// The arguments of the C peers' program that follow the files.
    pub fn c_arguments(&self) -> String {
        let (task, limit) = match self.task {
            Task::Band(width) => ("band", width),
            Task::XDrop(drop) => ("xdrop", drop),
            Task::Edit => ("edit", 0),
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
