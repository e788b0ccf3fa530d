//! `lanealign edit`: edit distance.

use lanealign::frontend::Scale;
use lanealign::{Mode, Options};

use crate::align::mode_parser;
use crate::frame::{Hint, Result};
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
    #[arg(short, long, default_value = "global", ignore_case = true, value_parser = mode_parser(has_mode))]
    mode: Mode,
    /// Report no alignment, as *, for a pair that needs more than K edits; with --all, the most edits of a site
    #[arg(short = 'k', long, value_name = "K")]
    max_edits: Option<u32>,
    #[command(flatten)]
    band: BandArgs,
    #[command(flatten)]
    pairs: PairArgs,
}

/// In the other modes the empty alignment would always win.
pub fn has_mode(mode: Mode) -> bool {
    matches!(mode, Mode::Global | Mode::Prefix | Mode::Infix)
}

pub fn run(args: Args) -> Result<()> {
    args.pairs.check_format()?;
    args.pairs.write(start(&args.pairs, &args.band, args.mode, args.max_edits)?)
}

pub fn start(
    pairs: &PairArgs,
    band: &BandArgs,
    mode: Mode,
    max_edits: Option<u32>,
) -> Result<Started> {
    // A wrong guess of DNA changes nothing here, except that U equals T.
    pairs.start(None, Hint::default().prefer_dna(true), |alphabet| {
        let options = band.apply(Options::edit(mode, alphabet));
        let options = match max_edits {
            Some(edits) => options.max_edits(edits),
            None => options,
        };
        Ok((options, Scale::WHOLE))
    })
}
