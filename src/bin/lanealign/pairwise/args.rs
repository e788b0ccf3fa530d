//! The flags that `align`, `edit` and `compare` have in common.

use std::num::NonZeroUsize;
use std::path::Path;

use bytesize::ByteSize;
use lanealign::frontend::{Settings, check_find_all, require_whole};
use lanealign::io::Format;
use lanealign::{Alphabet, GapPlacement};

use super::job::Strands;
use super::{Calls, Engine, Job, Slices, every, stream};
use crate::files::{Destination, Hint, InputArgs, Output, OutputArgs};
use crate::flags::{MachineArgs, flag};
use crate::messages::{Failure, Result};

#[derive(Clone, Copy, clap::ValueEnum)]
enum Gaps {
    Left,
    Right,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Band")]
pub struct BandArgs {
    /// Stay within D diagonals of the band's centre
    #[arg(long, value_name = "D")]
    pub band: Option<u32>,
    /// The band's centre, as query position minus target position [default: from corner to corner]
    #[arg(long, value_name = "K", requires = "band", allow_negative_numbers = true)]
    diagonal: Option<i64>,
}

impl BandArgs {
    pub fn settings(&self) -> Settings {
        Settings { band: self.band, diagonal: self.diagonal, ..Settings::default() }
    }
}

#[derive(clap::Args)]
#[command(next_help_heading = "Input")]
pub struct PairArgs {
    #[command(flatten)]
    inputs: InputArgs,
    /// Align record i with record i, not every query with every target
    #[arg(long)]
    paired: bool,
    /// The strand of the query to align; both keeps the better one for each pair, unless --all
    #[arg(long, default_value = "plus", ignore_case = true)]
    strand: Strands,
    /// Let IUPAC codes in the query match the bases that they allow: R matches A, G and R, and N all
    #[arg(long)]
    iupac: bool,
    #[command(flatten)]
    pub output: OutputArgs,
    /// Where gaps go among equally good alignments; right is the 3' rule for naming variants
    #[arg(long, value_name = "SIDE", default_value = "left", ignore_case = true)]
    gaps: Gaps,
    /// Report every alignment within --min-score or --max-edits: each site in infix mode, and the
    /// further alignments in local mode
    #[arg(long)]
    all: bool,
    /// Report names and scores alone, which is faster
    #[arg(long)]
    score_only: bool,
    /// Report only the N best targets of each query, or with --all its N best rows, best first
    #[arg(long, value_name = "N")]
    top: Option<NonZeroUsize>,
    #[command(flatten)]
    pub machine: MachineArgs,
    /// The memory for each thread's traceback, such as 500MB; less costs time only [default: 64MB]
    #[arg(long, value_name = "SIZE", value_parser = parse_memory)]
    memory: Option<usize>,
}

fn parse_memory(text: &str) -> std::result::Result<usize, String> {
    if !text.contains(char::is_alphabetic) {
        return Err("give a unit, as in 500MB or 2GB".into());
    }
    text.parse().map(|ByteSize(bytes)| usize::try_from(bytes).unwrap_or(usize::MAX))
}

/// A job with its input and output open.
pub struct Started {
    pub job: Job,
    pub slices: Slices,
    pub destination: Destination,
}

impl PairArgs {
    /// Opens the files, and completes `settings` with these flags and the files' alphabet.
    pub fn start(
        &self,
        mut settings: Settings,
        matrix_file: Option<&Path>,
        hint: Hint,
    ) -> Result<Started> {
        // Opening may wait for a pipe, so the commonest mistakes are refused first.
        settings.mode(flag)?;
        settings.backend = Some(self.machine.start()?);
        let destination = self.output.open(self.inputs.files().chain(matrix_file))?;
        let hint =
            hint.require("--strand", (self.strand != Strands::Plus).then_some(Alphabet::Dna));
        let hint = hint.require("--iupac", self.iupac.then_some(Alphabet::Dna));
        let inputs = self.inputs.open(self.paired, hint)?;
        settings.alphabet = Some(inputs.alphabet());
        (settings.scoring.iupac, settings.memory_budget) = (self.iupac, self.memory);
        settings.gaps = match self.gaps {
            Gaps::Left => GapPlacement::Left,
            Gaps::Right => GapPlacement::Right,
        };
        let (options, scale) = settings.resolve(flag)?;
        if matches!(self.output.format, Some(Format::Paf | Format::Sam)) {
            require_whole(&options.scoring, scale, flag, "the score tag of PAF and SAM")?;
        }
        let is_edit = settings.edit;
        let &Self { paired, strand, all, score_only, top, .. } = self;
        if all {
            check_find_all(&options, "--all", flag)?;
        }
        let job = Job { options, scale, paired, strand, all, score_only, top, is_edit };
        Ok(Started { slices: Slices::new(inputs, job.clone()), job, destination })
    }

    /// Refuses a format that cannot hold the rows.
    pub fn check_format(&self) -> Result<()> {
        match self.output.format {
            Some(Format::Blast6) => Err(Failure::usage(
                "--format blast6 needs E-values, which `lanealign search` computes",
            )),
            Some(Format::Paf | Format::Sam) if self.score_only => Err(Failure::usage(
                "--score-only leaves no alignment to write as PAF or SAM; use tsv or jsonl",
            )),
            _ => Ok(()),
        }
    }

    /// Aligns the job and writes its rows.
    pub fn write(&self, Started { job, slices, destination }: Started) -> Result<()> {
        let mut report = self.output.report(&destination, job.options.scoring.clone());
        (report.score_only, report.distance) = (job.score_only, job.is_edit);
        report.scale = job.scale;
        let (format, output) = (report.format, Output::new(destination, report));
        let engine = Engine::new(job, Calls::Batch, slices.file_names())?;
        match engine.job.all {
            true => every::run(&engine, slices, output, format),
            false => stream::run(&engine, slices, output),
        }
    }
}
