//! `lanealign align`: alignment with affine gaps, in every mode.

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use lanealign::frontend::{Decimal, Settings, TypedMatrix, follows_alphabet};
use lanealign::{FreeEnds, Mode, Scoring};

use crate::files::Hint;
use crate::flags::{GapArgs, ScoringArgs, score};
use crate::messages::Result;
use crate::pairwise::{BandArgs, PairArgs, Started};

const EXAMPLES: &str = "\
Examples:
  lanealign align human.fa.gz orangutan.fa.gz
  lanealign align --literal --mode global GATTACA GATCACA
  lanealign align --mode infix --strand both --format sam reads.fq.gz amplicon.fa
  lanealign align --paired --mode global --preset map-ont reads.fq references.fa
  lanealign align --all --min-score 50 domain.fa protein.fa
  lanealign align --top 5 proteins.fa database.fa.gz
  lanealign align --paired --mode global --band 500 reads.fq references.fa
  lanealign align --paired --xdrop 100 flanks.fa windows.fa";

const MODES: [(Mode, &str); 6] = [
    (Mode::Local, "Any part of the query against any part of the target"),
    (Mode::Global, "Both sequences whole"),
    (Mode::Infix, "The whole query against any part of the target"),
    (Mode::Prefix, "The whole query against the start of the target"),
    (
        Mode::Overlap,
        "The end of either sequence against the start of the other, or one inside the other",
    ),
    (Mode::Extend, "From the start of both sequences to wherever the score is best"),
];

pub fn mode_parser(allowed: fn(Mode) -> bool) -> impl TypedValueParser<Value = Mode> {
    let modes = MODES.into_iter().filter(|&(mode, _)| allowed(mode));
    PossibleValuesParser::new(modes.map(|(mode, help)| PossibleValue::new(mode.name()).help(help)))
        .try_map(|name| name.parse::<Mode>())
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Terminus {
    QueryStart,
    QueryEnd,
    TargetStart,
    TargetEnd,
}

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Where the alignment may start and end [default: local]
    #[arg(short, long, ignore_case = true, value_parser = mode_parser(|_| true))]
    pub mode: Option<Mode>,
    /// The ends of a global alignment that may stay unaligned at no cost, separated by commas
    #[arg(long, value_name = "ENDS", value_delimiter = ',', ignore_case = true)]
    free_ends: Vec<Terminus>,
    #[command(flatten)]
    scoring: ScoringArgs,
    /// Another tool's scoring, which the flags above change; EMBOSS's scores are doubled
    #[arg(long, value_name = "NAME", ignore_case = true)]
    #[arg(value_parser = PossibleValuesParser::new(Scoring::preset_names().chain(["emboss"])))]
    preset: Option<String>,
    #[command(flatten)]
    gap_costs: GapArgs,
    #[command(flatten)]
    pub band: BandArgs,
    #[command(flatten)]
    extension: ExtensionArgs,
    #[command(flatten)]
    pub pairs: PairArgs,
    /// Report only the pairs, or with --all the alignments, that score at least N
    #[arg(long, value_name = "N", allow_hyphen_values = true, value_parser = score)]
    #[arg(help_heading = "Output")]
    min_score: Option<Decimal>,
}

#[derive(clap::Args)]
#[command(
    next_help_heading = "Extension (each implies --mode extend; --zdrop also takes --mode global)"
)]
struct ExtensionArgs {
    /// Give up on cells more than X below the best score so far
    #[arg(long, value_name = "X", value_parser = score)]
    xdrop: Option<Decimal>,
    /// Stop when the score falls more than Z below the best, not counting the length of one gap;
    /// a global alignment then ends at its best cell
    #[arg(long, value_name = "Z", value_parser = score)]
    zdrop: Option<Decimal>,
    /// Run to the query's end if the score there plus N beats the best
    #[arg(long, value_name = "N", value_parser = score)]
    end_bonus: Option<Decimal>,
    /// Allow no gaps; stop when the score falls below 0, or by --xdrop
    #[arg(long, conflicts_with_all = ["band", "zdrop"])]
    ungapped: bool,
}

pub fn run(args: Args) -> Result<()> {
    args.pairs.check_format()?;
    args.pairs.write(args.start()?)
}

impl Args {
    pub fn start(&self) -> Result<Started> {
        let matrix = self.scoring.read_matrix_by(TypedMatrix::parse)?;
        let preset = self.preset.as_deref().filter(|name| !follows_alphabet(name));
        let hint = Hint::default()
            .require("--matrix", matrix.as_ref().map(TypedMatrix::alphabet))
            .require("--preset", preset.map(Scoring::preset).transpose()?.map(|it| it.alphabet()))
            .prefer_dna(self.scoring.suggests_dna());
        let is_free = |end| self.free_ends.contains(&end);
        let ExtensionArgs { xdrop, zdrop, end_bonus, ungapped } = self.extension;
        let settings = Settings {
            mode: self.mode,
            free_ends: (!self.free_ends.is_empty()).then(|| FreeEnds {
                query_start: is_free(Terminus::QueryStart),
                query_end: is_free(Terminus::QueryEnd),
                target_start: is_free(Terminus::TargetStart),
                target_end: is_free(Terminus::TargetEnd),
            }),
            preset: self.preset.clone(),
            scoring: self.gap_costs.added_to(self.scoring.typed(matrix)),
            xdrop,
            zdrop,
            end_bonus,
            ungapped,
            min_score: self.min_score,
            ..self.band.settings()
        };
        self.pairs.start(settings, self.scoring.matrix_file(), hint)
    }
}
