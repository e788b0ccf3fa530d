//! `lanealign edit`: edit distance.

use lanealign::Mode;
use lanealign::frontend::{Settings, has_edit_distance};

use crate::align::mode_parser;
use crate::files::Hint;
use crate::messages::Result;
use crate::pairwise::{BandArgs, PairArgs, Started};

const EXAMPLES: &str = "\
Examples:
  lanealign edit --literal kitten sitting
  lanealign edit --paired --score-only reads.fq.gz references.fa
  lanealign edit --mode infix --max-edits 3 --strand both --all --iupac primers.fa genome.fa";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Where the alignment may start and end
    #[arg(short, long, default_value = "global", ignore_case = true, value_parser = mode_parser(has_edit_distance))]
    mode: Mode,
    /// Report no alignment, as *, for a pair that needs more than K edits; with --all, the most edits of a site
    #[arg(short = 'k', long, value_name = "K")]
    max_edits: Option<u32>,
    #[command(flatten)]
    band: BandArgs,
    #[command(flatten)]
    pairs: PairArgs,
}

pub fn run(args: Args) -> Result<()> {
    args.pairs.check_format()?;
    args.pairs.write(start(&args.pairs, &args.band, Some(args.mode), args.max_edits)?)
}

pub fn start(
    pairs: &PairArgs,
    band: &BandArgs,
    mode: Option<Mode>,
    max_edits: Option<u32>,
) -> Result<Started> {
    let settings = Settings { edit: true, mode, max_edits, ..band.settings() };
    // A wrong guess of DNA changes nothing here, except that U equals T.
    pairs.start(settings, None, Hint::default().prefer_dna(true))
}
