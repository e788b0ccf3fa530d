//! The `lanealign` command: it parses arguments, calls the library and prints.

#![forbid(unsafe_code)]

mod align;
mod compare;
mod edit;
mod files;
mod flags;
mod info;
mod manual;
mod messages;
mod number;
mod pairwise;
mod search;
mod seeds;
mod stats;

use std::process::ExitCode;

use clap::{Parser, Subcommand};

use messages::Result;

const EXAMPLES: &str = "\
Examples:
  lanealign align human.fa.gz orangutan.fa.gz
  lanealign align --literal --mode global GATTACA GATCACA
  lanealign edit --paired reads.fq.gz references.fa
  lanealign search genes.fa genome.fa --format blast6

The exit status is 0 on success, 1 for bad data and 2 for bad usage.";

/// Exact sequence alignment and search, on vector kernels chosen at run time
#[derive(Parser)]
#[command(name = "lanealign", version, after_help = EXAMPLES, max_term_width = 100)]
#[command(args_override_self = true)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Align every query with every target, or record with record
    Align(align::Args),
    /// Compute edit distances, with their alignments
    Edit(edit::Args),
    /// Find the significant local alignments between two files, as BLAST does
    Search(search::Args),
    /// Show the statistics of a scoring, and the significance of a score
    Stats(stats::Args),
    /// Measure, check and design seeds
    Seeds(seeds::Args),
    /// Check every backend against the scalar oracle, and time them
    Compare(compare::Args),
    /// Show this CPU's backends and the one in use
    Info(info::Args),
    /// Print a shell's completion script
    Completions(manual::CompletionsArgs),
    /// Print the manual page, or write all the pages to a folder
    Man(manual::ManArgs),
}

fn run(command: Command) -> Result<()> {
    match command {
        Command::Align(args) => align::run(args),
        Command::Edit(args) => edit::run(args),
        Command::Search(args) => search::run(args),
        Command::Stats(args) => stats::run(args),
        Command::Seeds(args) => seeds::run(args),
        Command::Compare(args) => compare::run(args),
        Command::Info(args) => info::run(args),
        Command::Completions(args) => manual::completions(args),
        Command::Man(args) => manual::man(args),
    }
}

fn main() -> ExitCode {
    match run(Cli::parse().command) {
        Ok(()) => ExitCode::SUCCESS,
        Err(failure) => failure.report(),
    }
}

#[test]
fn the_arguments_are_consistent() {
    <Cli as clap::CommandFactory>::command().debug_assert();
}
