//! Times lanealign beside other aligners. Start it with the script `run`, which builds its parts.

#![forbid(unsafe_code)]

mod chart;
mod contender;
mod duel;
mod hard;
mod jobs;
mod map;
mod race;
mod report;
mod simulate;
mod worker;
mod workload;

use anyhow::{Context, Result};
use clap::{Parser, builder::PossibleValuesParser};
use jobs::{JOBS, Job};
use race::{Race, Track};
use std::fs;
use std::path::PathBuf;
use workload::Workload;

/// Times lanealign beside other aligners on one thread, and checks their scores against ours.
///
/// Every run is a process of its own, and the contenders take turns. Libraries are timed without
/// reading files, and the command from start to exit. Each peer gets the fastest of its functions
/// that gives right scores. The baseline is lanealign at the commit in LANEALIGN_BASELINE, by default the
/// first release. A peer over three times slower than the fastest exact one runs once.
#[derive(Parser)]
#[command(name = "benches/peers/run", bin_name = "benches/peers/run")]
struct Arguments {
    /// Two FASTA files to run the chosen jobs on: protein for the protein jobs, otherwise DNA
    #[arg(num_args = 2, value_names = ["QUERY", "TARGET"], requires = "jobs")]
    files: Vec<PathBuf>,
    /// A folder of workloads instead: NAME.query.fa and NAME.target.fa for protein, short,
    /// kilobase, nanopore, extension, accurate, ultralong and minion; protein-queries.fa, protein-db.fa and hpylori-G27.fa.
    /// Any may end in .gz
    #[arg(
        long,
        value_name = "FOLDER",
        required_unless_present = "files",
        conflicts_with = "files"
    )]
    data: Option<PathBuf>,
    /// Only these jobs
    #[arg(long, value_delimiter = ',')]
    #[arg(value_parser = PossibleValuesParser::new(JOBS.iter().map(|job| job.name)))]
    jobs: Vec<String>,
    /// Only these contenders, and always our library on the best backend
    #[arg(long, value_delimiter = ',', value_parser = PossibleValuesParser::new(contender::names()))]
    contenders: Vec<String>,
    /// The best of this many runs counts, or of more if they are short. With --hard it is the median
    #[arg(long, default_value_t = 5, value_parser = clap::value_parser!(u32).range(1..))]
    rounds: u32,
    /// In place of the jobs, sweep length and divergence
    #[arg(long, requires = "data", conflicts_with = "jobs")]
    map: bool,
    /// In place of the jobs, time pairs that defeat the shortcuts beside the baseline
    #[arg(long, requires = "data", conflicts_with_all = ["jobs", "map"])]
    hard: bool,
    /// Stop a peer after this many seconds
    #[arg(long, default_value_t = 60)]
    patience: u32,
    /// Only every Nth pair
    #[arg(long, value_name = "N", default_value = "1")]
    every: std::num::NonZeroUsize,
    /// Where peers.md, peers.svg and map.svg go [default: target/peers]
    #[arg(long, value_name = "FOLDER")]
    out: Option<PathBuf>,
    #[arg(long, hide = true, num_args = 2)]
    worker: Vec<String>,
}

fn main() -> Result<()> {
    let arguments = Arguments::parse();
    let load = |job| match &arguments.data {
        Some(folder) => Workload::from_folder(job, folder),
        None => Workload::from_files(job, &arguments.files),
    };
    if let ([contender, variant], [job]) = (&arguments.worker[..], &arguments.jobs[..]) {
        let job = Job::named(job);
        return worker::run(job, contender, variant, &load(job)?);
    }

    let this = std::env::current_exe()?;
    let home = this.ancestors().nth(2).context("not in a target folder")?.join("peers");
    let (scratch, out) = (home.join("scratch"), arguments.out.as_ref().unwrap_or(&home));
    for folder in [&scratch, out] {
        fs::create_dir_all(folder).with_context(|| folder.display().to_string())?;
    }
    let track = Track { rounds: arguments.rounds, patience: arguments.patience, scratch };
    let caption =
        format!("{}, one thread, best of {} or more", report::cpu_name(), arguments.rounds);
    if let Some(folder) = arguments.data.as_ref().filter(|_| arguments.hard) {
        let table = hard::sweep(&mut workload::simulator(folder)?, &track)?;
        print!("{}, one thread, median of {}\n\n{table}", report::cpu_name(), arguments.rounds);
        return Ok(());
    }
    if let Some(folder) = arguments.data.as_ref().filter(|_| arguments.map) {
        let panels = map::sweep(&mut workload::simulator(folder)?, &track)?;
        println!("{caption}\n");
        panels.iter().for_each(|panel| println!("{}", map::table(panel)));
        fs::write(out.join("map.svg"), chart::draw_map(&panels, &caption))?;
        return Ok(());
    }
    let chosen = |list: &[String], name| list.is_empty() || list.iter().any(|one| one == name);
    let names: Vec<_> =
        contender::names().filter(|&name| chosen(&arguments.contenders, name)).collect();

    let (mut races, mut details) = (Vec::new(), String::new());
    let has_input = |job: &&Job| arguments.data.is_none() || !job.workload.is_empty();
    for job in JOBS.iter().filter(has_input).filter(|job| chosen(&arguments.jobs, job.name)) {
        let workload = load(job)?.thinned(arguments.every.get());
        let race = Race::run(job, &workload, &names, &track)?;
        let table = report::details(&race);
        println!("{table}");
        details += &format!("\n{table}");
        races.push(race);
    }

    let summary = format!("{caption}\n\n{}", report::summary(&races));
    print!("{summary}");
    fs::write(out.join("peers.md"), summary + &details)?;
    let beside_peers: Vec<&Race> =
        races.iter().filter(|race| race.job.peers != "baseline").collect();
    fs::write(out.join("peers.svg"), chart::draw(&beside_peers, &caption))?;
    eprintln!("wrote peers.md and peers.svg in {}", out.display());

    races.iter().try_for_each(Race::check)
}
