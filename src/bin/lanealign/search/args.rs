//! The flags of `lanealign search`, some of which `lanealign stats` shares.

use std::path::{Path, PathBuf};
use std::str::FromStr;

use clap::builder::{PossibleValue, PossibleValuesParser, RangedU64ValueParser};
use lanealign::io::Reader;
use lanealign::search::{Obstacle, SearchOptions};
use lanealign::stats::DatabaseSize;
use lanealign::{Alphabet, Matrix, Scoring, Strand};

use crate::files::{Hint, InputArgs, OutputArgs};
use crate::flags::SeedArgs;
use crate::flags::{MachineArgs, ScoringArgs};
use crate::messages::{Failure, Result};

const EXAMPLES: &str = "\
Examples:
  lanealign search genes.fa genome.fa.gz
  lanealign search --evalue 1e-10 --format blast6 --plot hits.svg strain1.fa strain2.fa
  lanealign search --preset sensitive genes.fa distant.fa
  lanealign search --preset blastn-short primers.fa genome.fa.gz
  lanealign search --top 5 proteins.fa database.fa
  lanealign search --db-size 3100000000,24 genes.fa chr1.fa";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
#[command(mut_arg("target", |arg| arg.value_name("DATABASE").help("The sequences to search, in the same formats")))]
pub struct Args {
    #[command(flatten)]
    pub inputs: InputArgs,
    /// Report hits with an E-value of at most E
    #[arg(short, long, value_name = "E", default_value_t = 10.0, value_parser = parse_evalue)]
    evalue: f64,
    /// Report only the N best hits of each query
    #[arg(long, value_name = "N", value_parser = RangedU64ValueParser::<usize>::new().range(1..))]
    top: Option<usize>,
    /// Compute E-values for a database of this size, of which DATABASE is a part
    #[arg(long, value_name = "LETTERS[,SEQUENCES]")]
    db_size: Option<DatabaseSizeArg>,
    /// The strands of a DNA query to search [default: both]
    #[arg(long, value_parser = ["plus", "minus", "both"], ignore_case = true)]
    strand: Option<String>,
    /// Use no seeds: find the best alignment of a DNA query on each target exactly
    #[arg(long, conflicts_with_all = ["word_size", "seed", "no_dust"])]
    exhaustive: bool,
    #[command(flatten)]
    seeds: SeedArgs,
    /// Let low-complexity stretches of a DNA query seed too
    #[arg(long)]
    no_dust: bool,
    /// Keep lower-case letters of both files from seeding; without seeds, score them as X
    #[arg(long)]
    mask_lowercase: bool,
    /// Do not correct protein hits for composition and low complexity
    #[arg(long)]
    no_composition: bool,
    #[command(flatten)]
    pub scoring: SearchScoringArgs,
    #[command(flatten)]
    pub output: OutputArgs,
    /// Also draw the hits as a dot plot
    #[arg(long, value_name = "FILE.svg", help_heading = "Output")]
    pub plot: Option<PathBuf>,
    #[command(flatten)]
    pub machine: MachineArgs,
}

fn parse_evalue(text: &str) -> std::result::Result<f64, &'static str> {
    text.parse()
        .ok()
        .filter(|&evalue| evalue >= 0.0)
        .ok_or("expected a number of 0 or more, such as 1e-10")
}

impl Args {
    /// Adds the flags that make sense for DNA alone.
    pub fn hint(&self, hint: Hint) -> Hint {
        self.flags_for_dna().fold(hint, |hint, flag| hint.require(flag, Some(Alphabet::Dna)))
    }

    fn flags_for_dna(&self) -> impl Iterator<Item = &'static str> {
        let flags = [
            ("--word-size", self.seeds.word_size.is_some()),
            ("--seed", !self.seeds.seed.is_empty()),
            ("--strand", self.strand.is_some() && self.one_strand() != Some(Strand::Plus)),
        ];
        flags.into_iter().filter_map(|(flag, is_given)| is_given.then_some(flag))
    }

    /// Refuses seeds and strands for a database that is plainly protein, which has neither.
    pub fn check_against(&self, database: &Reader) -> Result<()> {
        let (seen, flags) = (database.composition(), Vec::from_iter(self.flags_for_dna()));
        match seen.first_amino_acid {
            Some((letter, line)) if 2 * seen.bases < seen.sampled && !flags.is_empty() => {
                Err(Failure::data(format_args!(
                    "{}, line {line}: {letter:?} is not a DNA letter, and only DNA has seeds and \
                     strands; to search protein, leave out {}",
                    database.name(),
                    flags.join(" and "),
                )))
            }
            _ => Ok(()),
        }
    }

    /// The change to these flags that removes `obstacle`, if any does.
    pub fn remedy(&self, obstacle: Obstacle) -> Option<String> {
        let seed_flags = self.flags_for_dna().filter(|&flag| flag != "--strand");
        let instead_of = |flags: Vec<&str>| match flags.is_empty() {
            true => String::new(),
            false => format!(" in place of {}", flags.join(" and ")),
        };
        Some(match obstacle {
            Obstacle::NoWord { word_size: Some(7), .. } if self.has_default_seeds() => {
                "use --preset blastn-short".into()
            }
            Obstacle::NoWord { word_size: Some(size), .. } => {
                let others = seed_flags.filter(|&flag| flag != "--word-size");
                format!("use --word-size {size}{}", instead_of(others.collect()))
            }
            Obstacle::NoWord { .. } => {
                let flags = seed_flags.chain(self.no_dust.then_some("--no-dust"));
                format!("use --exhaustive{}", instead_of(flags.collect()))
            }
            Obstacle::LowComplexity => "use --no-dust".into(),
            Obstacle::Lowercase => "leave out --mask-lowercase".into(),
            _ => return None,
        })
    }

    fn has_default_seeds(&self) -> bool {
        self.seeds.given().is_empty() && self.scoring.preset.is_none()
    }

    fn one_strand(&self) -> Option<Strand> {
        match self.strand.as_ref()?.to_ascii_lowercase().as_str() {
            "plus" => Some(Strand::Plus),
            "minus" => Some(Strand::Minus),
            _ => None,
        }
    }

    pub fn apply(&self, mut options: SearchOptions, own_size: DatabaseSize) -> SearchOptions {
        let seeds = self.seeds.given();
        if !seeds.is_empty() {
            options.seeds = seeds;
        }
        options.database_size =
            Some(self.db_size.map_or(own_size, |size| size.or_sequences(own_size.sequences)));
        options.strand = self.one_strand();
        (options.evalue, options.top) = (self.evalue, self.top);
        (options.exhaustive, options.dust) = (self.exhaustive, !self.no_dust);
        (options.mask_lowercase, options.composition) = (self.mask_lowercase, !self.no_composition);
        options
    }
}

/// A number of letters, and perhaps of sequences.
#[derive(Clone, Copy)]
pub struct DatabaseSizeArg(u64, Option<u64>);

impl DatabaseSizeArg {
    pub fn or_sequences(self, sequences: u64) -> DatabaseSize {
        DatabaseSize::new(self.0, self.1.unwrap_or(sequences.min(self.0)))
    }
}

impl FromStr for DatabaseSizeArg {
    type Err = &'static str;

    fn from_str(text: &str) -> std::result::Result<Self, Self::Err> {
        let count = |text: &str| {
            let whole = |number: &f64| (1.0..1e19).contains(number) && number.fract() == 0.0;
            let number = text.trim().parse().ok().filter(whole);
            number
                .map(|number| number as u64)
                .ok_or("expected LETTERS or LETTERS,SEQUENCES, such as 3100000000,24")
        };
        let Some((letters, sequences)) = text.split_once(',') else {
            return Ok(Self(count(text)?, None));
        };
        match (count(letters)?, count(sequences)?) {
            (letters, sequences) if sequences <= letters => Ok(Self(letters, Some(sequences))),
            _ => Err("the letters come first, and cannot be fewer than the sequences"),
        }
    }
}

/// The usual scoring flags, laid over a search preset.
#[derive(clap::Args)]
#[command(mut_arg("mismatch", |arg| arg.help("The penalty for two different letters [default for DNA: 3]")))]
#[command(mut_arg("ambiguous", |arg| arg.help("The score, with its sign, of a pair with N or another IUPAC code [default: as blastn, by the bases that the code allows]")))]
#[command(mut_arg("gap_open", |arg| {
    arg.help("The cost of a gap's first letter; BLAST's 5/2 is 7/2 here [default: 7 for DNA, 12 for protein]")
}))]
pub struct SearchScoringArgs {
    #[command(flatten)]
    flags: ScoringArgs,
    /// Seeds and scores, which the other flags change: blastn-short suits primers, megablast
    /// near-identical DNA, and sensitive distant DNA [default: blastn for DNA, blastp for protein]
    #[arg(long, value_name = "NAME", ignore_case = true)]
    #[arg(value_parser = preset_parser())]
    preset: Option<String>,
}

/// Lets through the presets that have no statistics, so that the library can say so.
fn preset_parser() -> PossibleValuesParser {
    let has_none = |name: &&str| Scoring::preset(name).is_ok_and(|it| it.affine_costs().is_none());
    let refused = Scoring::preset_names().filter(has_none);
    let offered = SearchOptions::preset_names().map(PossibleValue::new);
    PossibleValuesParser::new(
        offered.chain(refused.map(|name| PossibleValue::new(name).hide(true))),
    )
}

/// The scoring flags with their preset and matrix at hand, waiting for the alphabet.
pub struct SearchScoring<'a> {
    flags: &'a ScoringArgs,
    preset: Option<SearchOptions>,
    matrix: Option<Matrix>,
}

impl SearchScoringArgs {
    pub fn matrix_file(&self) -> Option<&Path> {
        self.flags.matrix_file()
    }

    pub fn read(&self) -> Result<SearchScoring<'_>> {
        let preset = self.preset.as_deref().map(SearchOptions::preset).transpose();
        let preset = preset.map_err(Failure::usage)?;
        Ok(SearchScoring { flags: &self.flags, preset, matrix: self.flags.read_matrix()? })
    }
}

impl SearchScoring<'_> {
    pub fn hint(&self) -> Hint {
        let hint = Hint::default().prefer_dna(self.flags.suggests_dna());
        self.requirements()
            .into_iter()
            .fold(hint, |hint, (flag, alphabet)| hint.require(flag, alphabet))
    }

    /// The alphabet that the matrix or the preset is for, unless they disagree with each other or with `asked`.
    pub fn alphabet(&self, asked: Option<Alphabet>) -> Result<Option<Alphabet>> {
        let mut named = self
            .requirements()
            .into_iter()
            .chain([("--alphabet", asked)])
            .filter_map(|(flag, alphabet)| Some((flag, alphabet?)));
        let Some((flag, alphabet)) = named.next() else { return Ok(None) };
        match named.find(|&(_, other)| other != alphabet) {
            Some((other, _)) => {
                Err(Failure::usage(format_args!("{flag} is for {alphabet}, but {other} is not")))
            }
            None => Ok(Some(alphabet)),
        }
    }

    fn requirements(&self) -> [(&'static str, Option<Alphabet>); 2] {
        [
            ("--matrix", self.matrix.as_ref().map(Matrix::alphabet)),
            ("--preset", self.preset.as_ref().map(|preset| preset.scoring.alphabet())),
        ]
    }

    pub fn resolve(self, alphabet: Alphabet) -> Result<SearchOptions> {
        let mut options = self.preset.unwrap_or_else(|| SearchOptions::new(alphabet));
        options.scoring = self.flags.resolve(alphabet, Some(options.scoring), self.matrix)?;
        options.codes_as_blastn = !self.flags.sets_ambiguous();
        Ok(options)
    }
}
