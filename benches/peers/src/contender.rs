//! Who takes part, and one run of each as a child process.

use crate::jobs::{Calls, Job};
use crate::race::Track;
use crate::worker::NO_SCORE;
use crate::workload::Files;
use anyhow::{Context, Result, ensure};
use lanealign::Backend;
use std::ffi::OsString;
use std::fs::{self, File};
use std::path::Path;
use std::process::Command;
use std::time::Instant;

pub const OURS: [&str; 4] = ["best", "avx2", "sse41", "command"];
const C_PEERS: [&str; 6] = ["parasail", "ssw", "ksw2", "wfa2", "biwfa", "edlib"];
const RUST_PEERS: [&str; 2] = ["hyalite", "block-aligner"];

/// lanealign at another commit, on the best backend and on AVX2.
const BASELINES: [&str; 2] = ["baseline", "baseline-avx2"];
/// The status with which `timeout` ends a command.
const TIMED_OUT: i32 = 124;

pub fn names() -> impl Iterator<Item = &'static str> {
    OURS.into_iter().chain(C_PEERS).chain(RUST_PEERS).chain(BASELINES)
}

/// Whether a backend runs here, and has times of its own beside the best one's.
pub fn is_below_best(backend: Backend) -> bool {
    backend.is_available() && backend != Backend::best()
}

#[derive(Clone)]
pub struct Contender {
    pub name: &'static str,
    /// Our backend, or the peer's function. It is empty where there is no choice.
    pub variant: String,
}

pub struct Run {
    pub seconds: f64,
    /// `None` if it was stopped after `seconds`.
    pub scores: Option<Vec<i32>>,
    pub megabytes: Option<f64>,
}

impl Contender {
    /// Every way in which `name` can do `job` on this CPU.
    pub fn variants(name: &'static str, job: &Job) -> Vec<Self> {
        let listed = |variants: &[&str]| variants.iter().map(|&variant| variant.into()).collect();
        let variants: Vec<String> = match (name, Backend::from_name(name)) {
            (_, Some(backend)) if !is_below_best(backend) => vec![],
            (_, Some(_)) => listed(&[name]),
            ("best", _) => listed(&[Backend::best().name()]),
            // The command makes batches of whatever it reads, so it cannot stand for single calls.
            ("command", _) if job.is_protein() && job.calls == Calls::Single => vec![],
            ("command", _) => listed(&[Backend::best().name()]),
            _ if BASELINES.contains(&name) && !job.peers.ends_with("baseline") => vec![],
            ("baseline", _) => listed(&[Backend::best().name()]),
            ("baseline-avx2", _) if is_below_best(Backend::Avx2) => listed(&["avx2"]),
            _ if !job.peers.split(' ').any(|peer| peer == name) => vec![],
            ("parasail", _) => parasail_functions(job),
            ("ssw", _) => listed(&["8-then-16", "16"]),
            ("hyalite", _) if job.calls == Calls::AllPairs => listed(&["database", "pairs"]),
            _ => listed(&[""]),
        };
        variants.into_iter().map(|variant| Self { name, variant }).collect()
    }

    pub fn is_ours(&self) -> bool {
        OURS.contains(&self.name)
    }

    pub fn is_exact_peer(&self) -> bool {
        !self.is_ours() && self.name != "block-aligner"
    }

    pub fn label(&self) -> String {
        match (self.name, self.variant.as_str()) {
            ("command", _) => "lanealign command".into(),
            (_, backend) if self.is_ours() => format!("lanealign {backend}"),
            (name, _) if !self.is_exact_peer() => format!("{name} (heuristic)"),
            (name, "") => name.into(),
            (name, variant) => format!("{name} {variant}"),
        }
    }

    /// Runs the job once. With `weigh` it runs under GNU time, for the peak memory.
    pub fn run(&self, job: &Job, files: &Files, track: &Track, weigh: bool) -> Result<Run> {
        let this = std::env::current_exe()?;
        let scratch = &track.scratch;
        let (output, memory) = (scratch.join("output"), scratch.join("memory"));
        let start = |program: &Path| {
            let mut words: Vec<OsString> = Vec::new();
            if !self.is_ours() {
                words.extend(["timeout".into(), track.patience.to_string().into()]);
            }
            if weigh {
                words.extend([
                    "time".into(),
                    "--format=%M".into(),
                    "--output".into(),
                    memory.clone().into(),
                ]);
            }
            words.push(program.into());
            let mut command = Command::new(&words[0]);
            command.args(&words[1..]);
            command
        };
        let mut command;
        if self.name == "command" {
            command = start(&this.with_file_name("lanealign"));
            command.args(job.command_arguments().split_whitespace()).args(files);
            command.env_remove("LANEALIGN_BACKEND");
        } else if BASELINES.contains(&self.name) {
            command = start(&this.with_file_name("lanealign-baseline"));
            command.args(job.baseline_arguments(&self.variant)).args(files);
        } else if C_PEERS.contains(&self.name) {
            command = start(&this.with_file_name("lanealign-c-peers"));
            command.args([self.name, &self.variant]).args(files).args(job.c_arguments().split(' '));
        } else {
            command = start(&this);
            command.args(["--worker", self.name, &self.variant, "--jobs", job.name]).args(files);
        }
        if !self.is_ours() && !BASELINES.contains(&self.name) {
            // glibc then keeps freed memory, so that a peer pays for no page twice.
            command.env("MALLOC_MMAP_MAX_", "0").env("MALLOC_TRIM_THRESHOLD_", "68719476736");
        }

        command.stdout(File::create(&output)?);
        let began = Instant::now();
        let ended = command.output().with_context(|| format!("{:?}", command.get_program()))?;
        let whole = began.elapsed().as_secs_f64();
        if ended.status.code() == Some(TIMED_OUT) {
            return Ok(Run { seconds: track.patience.into(), scores: None, megabytes: None });
        }
        let complaint = String::from_utf8_lossy(&ended.stderr);
        ensure!(ended.status.success(), "{}: {}: {}", self.label(), ended.status, complaint.trim());

        let text = fs::read_to_string(&output)?;
        let (first, rest) = text.split_once('\n').context("no output")?;
        let (seconds, scores) = match self.name {
            "command" => (whole, score_column(first, rest, job)?),
            _ => (first.parse()?, rest.lines().map(str::parse).collect::<Result<_, _>>()?),
        };
        let kibibytes = weigh.then(|| fs::read_to_string(&memory).ok()?.trim().parse::<f64>().ok());
        Ok(Run {
            seconds,
            scores: Some(scores),
            megabytes: kibibytes.flatten().map(|size| size * 1024e-6),
        })
    }
}

fn parasail_functions(job: &Job) -> Vec<String> {
    let methods: &[&str] = match job.calls {
        Calls::AllPairs => &["striped_profile", "scan_profile"],
        _ => &["striped", "scan", "diag"],
    };
    // Without an instruction set in the name it takes the widest, which short pairs may not fill.
    let widths = ["8", "sat", "16", "32", "sse41_128_16"];
    methods.iter().flat_map(|method| widths.map(|width| format!("{method}_{width}"))).collect()
}

fn score_column(header: &str, rows: &str, job: &Job) -> Result<Vec<i32>> {
    let (name, sign) = if job.is_edit() { ("distance", -1) } else { ("score", 1) };
    let column = header.split('\t').position(|field| field == name).context("no score column")?;
    let score =
        |row: &str| row.split('\t').nth(column)?.parse().ok().map(|score: i32| sign * score);
    Ok(rows.lines().map(|row| score(row).unwrap_or(NO_SCORE)).collect())
}
