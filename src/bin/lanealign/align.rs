//! `lanealign align`: alignment with affine gaps, in every mode.

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use lanealign::frontend::{Decimal, Thresholds, TypedMatrix};
use lanealign::{Alphabet, FreeEnds, Mode, Options, Scoring};

use crate::frame::{Failure, GapArgs, Hint, Result, ScoringArgs, default_scoring, flag, score};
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

/// The preset that takes its matrix from the alphabet.
const EMBOSS: &str = "emboss";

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
    #[arg(value_parser = PossibleValuesParser::new(Scoring::preset_names().chain([EMBOSS])))]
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

impl ExtensionArgs {
    /// The first flag that asks for an extension, beside `--mode`.
    fn first_given(&self, mode: Option<Mode>) -> Option<&'static str> {
        (self.xdrop.map(|_| "--xdrop"))
            .or(self.zdrop.filter(|_| mode.is_none()).map(|_| "--zdrop"))
            .or(self.end_bonus.map(|_| "--end-bonus"))
            .or(self.ungapped.then_some("--ungapped"))
    }
}

pub fn run(args: Args) -> Result<()> {
    args.pairs.check_format()?;
    args.pairs.write(args.start()?)
}

impl Args {
    pub fn start(&self) -> Result<Started> {
        let mode = self.resolve_mode()?;
        if self.pairs.iupac && self.scoring.sets_ambiguous() {
            return Err(Failure::usage(
                "--ambiguous has no use with --iupac, under which every pair matches or mismatches",
            ));
        }
        let matrix = self.scoring.read_matrix_by(TypedMatrix::parse)?;
        let preset = self.preset.as_deref();
        let fixed_preset = preset
            .filter(|name| !name.eq_ignore_ascii_case(EMBOSS))
            .map(Scoring::preset)
            .transpose()?;
        let hint = Hint::default()
            .require("--matrix", matrix.as_ref().map(TypedMatrix::alphabet))
            .require("--preset", fixed_preset.as_ref().map(Scoring::alphabet))
            .prefer_dna(self.scoring.suggests_dna());
        self.pairs.start(self.scoring.matrix_file(), hint, |alphabet| {
            let base = match (fixed_preset, preset, alphabet) {
                (Some(fixed), ..) => fixed,
                (None, Some(_), Alphabet::Dna) => Scoring::preset("emboss-dna")?,
                (None, Some(_), _) => Scoring::preset("emboss-protein")?,
                (None, None, _) => default_scoring(alphabet),
            };
            let typed = self.gap_costs.added_to(self.scoring.typed(matrix));
            let (scoring, scale) = typed.over(&base, flag)?;
            let ExtensionArgs { xdrop, zdrop, end_bonus, ungapped } = self.extension;
            let mut options = self.band.apply(Options::new(mode, scoring).ungapped(ungapped));
            Thresholds { xdrop, zdrop, end_bonus, min_score: self.min_score, floor: None }.apply(
                &mut options,
                scale,
                flag,
            )?;
            Ok((options, scale))
        })
    }

    fn resolve_mode(&self) -> Result<Mode> {
        let can_drop = matches!(self.mode, None | Some(Mode::Extend | Mode::Global));
        if self.extension.zdrop.is_some() && !(can_drop && self.free_ends.is_empty()) {
            return Err(Failure::usage(
                "--zdrop needs --mode extend, or --mode global without --free-ends",
            ));
        }
        let free_ends = (!self.free_ends.is_empty()).then_some(("--free-ends", Mode::Global));
        let extension = self.extension.first_given(self.mode).map(|flag| (flag, Mode::Extend));
        let mut mode = self.mode.map(|mode| ("--mode", mode));
        for (flag, needed) in free_ends.into_iter().chain(extension) {
            let (other_flag, other) = *mode.get_or_insert((flag, needed));
            if other != needed {
                let (needed, other) = (needed.name(), other.name());
                return Err(Failure::usage(format_args!(
                    "{flag} needs --mode {needed}, but {other_flag} asks for {other}"
                )));
            }
        }
        let is_free = |end| self.free_ends.contains(&end);
        Ok(match free_ends {
            None => mode.map_or(Mode::Local, |(_, mode)| mode),
            Some(_) => Mode::FreeEnds(FreeEnds {
                query_start: is_free(Terminus::QueryStart),
                query_end: is_free(Terminus::QueryEnd),
                target_start: is_free(Terminus::TargetStart),
                target_end: is_free(Terminus::TargetEnd),
            }),
        })
    }
}
