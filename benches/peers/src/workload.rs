//! Reads, makes and writes the sequences of a job.

use crate::jobs::{Calls, Job};
use anyhow::{Context, Result, ensure};
use rand::rngs::StdRng;
use rand::{RngExt, SeedableRng};
use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};

const MEGABASE: usize = 1_000_000;
const EDIT_RATE: f64 = 0.01;
const SEED: u64 = 1;

/// The query file and the target file.
pub type Files = [PathBuf; 2];

pub struct Workload {
    pub queries: Vec<Vec<u8>>,
    pub targets: Vec<Vec<u8>>,
    all_pairs: bool,
}

impl Workload {
    pub fn from_files(job: &Job, files: &[PathBuf]) -> Result<Self> {
        let (queries, targets) = (read(&files[0])?, read(&files[1])?);
        let all_pairs = job.calls == Calls::AllPairs;
        let (m, n) = (queries.len(), targets.len());
        ensure!(all_pairs || m == n, "{} pairs up records, but got {m} and {n}", job.name);
        Ok(Self { queries, targets, all_pairs })
    }

    pub fn from_folder(job: &Job, folder: &Path) -> Result<Self> {
        let find = |stem: &str| {
            let paths = ["fa", "fa.gz"].map(|ending| folder.join(format!("{stem}.{ending}")));
            let found = paths.into_iter().find(|path| path.exists());
            found.with_context(|| format!("{} has no {stem}.fa or {stem}.fa.gz", folder.display()))
        };
        let files = match job.workload {
            "megabase" => {
                let mut genome = read(&find("hpylori-G27")?)?.concat();
                genome.truncate(MEGABASE);
                let queries = vec![edited(&genome)];
                return Ok(Self { queries, targets: vec![genome], all_pairs: false });
            }
            "protein-db" => [find("protein-queries")?, find("protein-db")?],
            name => [find(&format!("{name}.query"))?, find(&format!("{name}.target"))?],
        };
        Self::from_files(job, &files)
    }

    /// The (query, target) indices of each pair, in the order of the results.
    pub fn pairs(&self) -> impl Iterator<Item = (usize, usize)> {
        let against = |i| if self.all_pairs { 0..self.targets.len() } else { i..i + 1 };
        (0..self.queries.len()).flat_map(move |i| against(i).map(move |j| (i, j)))
    }

    pub fn cells(&self) -> usize {
        self.pairs().map(|(i, j)| self.queries[i].len() * self.targets[j].len()).sum()
    }

    /// Every `step`-th pair; of all against all, every `step`-th target.
    pub fn thinned(&self, step: usize) -> Self {
        let every = |records: &[Vec<u8>], step| records.iter().step_by(step).cloned().collect();
        let queries = every(&self.queries, if self.all_pairs { 1 } else { step });
        Self { queries, targets: every(&self.targets, step), ..*self }
    }

    /// Writes plain FASTA with a line for each sequence, which every contender then reads.
    pub fn write(&self, folder: &Path, stem: &str) -> Result<Files> {
        let files = ["query", "target"].map(|side| folder.join(format!("{stem}.{side}.fa")));
        for (path, records) in files.iter().zip([&self.queries, &self.targets]) {
            let mut text = Vec::new();
            for (index, letters) in records.iter().enumerate() {
                writeln!(text, ">{stem}_{index}")?;
                text.extend(letters.iter().chain(b"\n"));
            }
            fs::write(path, text).with_context(|| path.display().to_string())?;
        }
        Ok(files)
    }
}

fn read(path: &Path) -> Result<Vec<Vec<u8>>> {
    let place = || path.display().to_string();
    let mut reader = needletail::parse_fastx_file(path).with_context(place)?;
    let mut records = Vec::new();
    while let Some(record) = reader.next() {
        records.push(record.with_context(place)?.seq().to_ascii_uppercase());
    }
    Ok(records)
}

/// A copy with substitutions, insertions and deletions in equal shares.
fn edited(genome: &[u8]) -> Vec<u8> {
    let mut random = StdRng::seed_from_u64(SEED);
    let mut copy = Vec::with_capacity(genome.len());
    for &base in genome {
        if !random.random_bool(EDIT_RATE) {
            copy.push(base);
            continue;
        }
        let others: Vec<u8> = b"ACGT".iter().copied().filter(|&other| other != base).collect();
        match random.random_range(0..3) {
            0 => copy.push(others[random.random_range(0..others.len())]),
            1 => copy.extend([base, b"ACGT"[random.random_range(0..4)]]),
            _ => {}
        }
    }
    copy
}
