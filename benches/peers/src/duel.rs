//! Times this library against the baseline, closely enough to see a tenth.
//!
//! Both stay running on one core and take turns at short passes, so that a drift in the machine's
//! speed hits both alike.

use crate::jobs::Job;
use crate::workload::Files;
use anyhow::{Context, Result, ensure};
use lanealign::Backend;
use std::io::{BufRead, BufReader, Lines, Write};
use std::process::{Child, ChildStdout, Command, Stdio};

/// About one process in a hundred, of either side, is several times slower for as long as it lives.
const STARTS: usize = 3;

/// A running `baseline/main.rs`.
struct Side {
    process: Child,
    output: Lines<BufReader<ChildStdout>>,
}

impl Side {
    fn start(program: &str, job: &Job, backend: Backend, files: &Files) -> Result<Self> {
        let mut process = Command::new("taskset")
            .args(["--cpu-list", &first_core()?])
            .arg(std::env::current_exe()?.with_file_name(program))
            .args(job.baseline_arguments(backend.name()))
            .args(files)
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .context("taskset")?;
        let output = BufReader::new(process.stdout.take().context("no output")?).lines();
        Ok(Self { process, output })
    }

    fn line(&mut self) -> Result<String> {
        Ok(self.output.next().context("a contender ended early")??)
    }

    /// Those of its first pass, whose time includes the first touch of memory and does not count.
    fn scores(&mut self, pairs: usize) -> Result<Vec<String>> {
        self.line()?;
        (0..pairs).map(|_| self.line()).collect()
    }

    fn pass(&mut self) -> Result<f64> {
        writeln!(self.process.stdin.as_ref().context("no input")?)?;
        Ok(self.line()?.parse()?)
    }
}

impl Drop for Side {
    fn drop(&mut self) {
        // This closes its input, which ends it.
        let _ = self.process.wait();
    }
}

fn first_core() -> Result<String> {
    let status = std::fs::read_to_string("/proc/self/status")?;
    let (_, list) = status.split_once("Cpus_allowed_list:").context("no list of cores")?;
    Ok(list.trim_start().chars().take_while(char::is_ascii_digit).collect())
}

/// Our time as a multiple of the baseline's, as the median of several starts.
pub fn run(job: &Job, backend: Backend, input: (&Files, usize), rounds: u32) -> Result<f64> {
    let ratios = (0..STARTS).map(|_| run_once(job, backend, input, rounds));
    Ok(median(ratios.collect::<Result<_>>()?))
}

fn run_once(
    job: &Job,
    backend: Backend,
    (files, pairs): (&Files, usize),
    rounds: u32,
) -> Result<f64> {
    let mut old = Side::start("lanealign-baseline", job, backend, files)?;
    let expected = old.scores(pairs)?;
    let mut new = Side::start("lanealign-current", job, backend, files)?;
    ensure!(new.scores(pairs)? == expected, "the baseline has other scores");
    let ratios = (0..rounds).map(|_| Ok(new.pass()? / old.pass()?));
    Ok(median(ratios.collect::<Result<_>>()?))
}

pub fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}
