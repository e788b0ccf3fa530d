//! `lanealign stats`: the constants of a scoring, and the significance of a score.

use std::fmt::Display;

use lanealign::stats::{self, Background, Karlin, Statistics};
use lanealign::{Alphabet, Scoring};

use crate::files::print;
use crate::flags::SeedArgs;
use crate::messages::{Failure, Result, warn};
use crate::number::number;
use crate::search::{DatabaseSizeArg, SearchScoringArgs};

const EXAMPLES: &str = "\
Examples:
  lanealign stats --match 1 --mismatch 3 --score 40
  lanealign stats --score 401 --query-length 203 --db-size 9203,10
  lanealign stats --matrix PAM30 --gap-open 10 --gap-extend 1
  lanealign stats --background A=3,C=2,G=2,T=3
  lanealign stats hits --word-size 11 --query-length 1000 --target-length 5000000
  lanealign stats word GAATTC --length 5000
  lanealign stats walk --up 0.25 --top 10";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES, args_conflicts_with_subcommands = true)]
pub struct Args {
    #[command(subcommand)]
    question: Option<Question>,
    /// A raw score, to print in bits; with --db-size, as an E-value and a P-value too
    #[arg(long, value_name = "S", allow_negative_numbers = true)]
    score: Option<i32>,
    /// The query's length
    #[arg(long, value_name = "M", requires = "db_size", value_parser = clap::value_parser!(u64).range(1..))]
    query_length: Option<u64>,
    /// The database's size; one sequence unless a count is given
    #[arg(long, value_name = "LETTERS[,SEQUENCES]", requires = "query_length")]
    db_size: Option<DatabaseSizeArg>,
    /// The length of the target hit, for Spouge's correction for protein [default: the database's mean]
    #[arg(long, value_name = "N", requires_all = ["db_size", "score"], value_parser = clap::value_parser!(u64).range(1..))]
    target_length: Option<u64>,
    #[command(flatten)]
    background: BackgroundArgs,
    /// Fit the gapped constants by simulation even if published ones exist
    #[arg(long)]
    simulate: bool,
    /// The kind of letters [default: the matrix's or the preset's, or else dna]
    #[arg(long, value_parser = ["dna", "protein"], ignore_case = true)]
    alphabet: Option<String>,
    #[command(flatten)]
    scoring: SearchScoringArgs,
}

#[derive(clap::Args)]
struct BackgroundArgs {
    /// Letter frequencies, such as A=3,C=2,G=2,T=3 [default: uniform DNA; Robinson's for protein]
    #[arg(long, value_name = "LETTER=WEIGHT,...", value_parser = parse_background)]
    background: Option<Background>,
}

impl BackgroundArgs {
    fn or_standard(&self, alphabet: Alphabet) -> Background {
        self.background.clone().unwrap_or_else(|| Background::standard(alphabet))
    }
}

/// Whether `--background` has a way to give `letter` a weight.
fn is_background_letter(letter: char) -> bool {
    letter.is_ascii_graphic() && !matches!(letter, ',' | '=')
}

fn parse_background(text: &str) -> std::result::Result<Background, String> {
    let entry = |entry: &str| match entry
        .split_once('=')
        .map(|(letter, weight)| (letter.trim().as_bytes(), weight.trim().parse()))
    {
        Some((&[letter], Ok(weight))) => Ok((letter, weight)),
        _ => Err(format!("expected a letter and its weight, such as A=0.3, but found {entry:?}")),
    };
    let weights = text.split(',').map(entry).collect::<std::result::Result<Vec<_>, _>>()?;
    Background::new(&weights).map_err(|error| error.to_string())
}

#[derive(clap::Subcommand)]
enum Question {
    /// Print the expected number of seed hits between one strand each of two random sequences
    Hits {
        #[command(flatten)]
        seeds: SeedArgs,
        /// The query's length
        #[arg(long, value_name = "M")]
        query_length: u64,
        /// The target's length
        #[arg(long, value_name = "N")]
        target_length: u64,
        #[command(flatten)]
        background: BackgroundArgs,
        /// The target's letter frequencies, if they differ from the query's
        #[arg(long, value_name = "LETTER=WEIGHT,...", value_parser = parse_background)]
        target_background: Option<Background>,
    },
    /// Print the exact chance that a word occurs in a random text
    Word {
        /// The word, in the background's letters
        word: String,
        /// The text's length
        #[arg(long, value_name = "N")]
        length: u64,
        #[command(flatten)]
        background: BackgroundArgs,
    },
    /// Print the chance that a walk in steps of +1 and -1 reaches the top before the bottom
    #[command(allow_negative_numbers = true)]
    Walk {
        /// The chance of a step of +1
        #[arg(long, value_name = "P")]
        up: f64,
        /// Where the walk starts
        #[arg(long, value_name = "X", default_value_t = 0)]
        start: i64,
        /// Where it fails
        #[arg(long, value_name = "X", default_value_t = -1)]
        bottom: i64,
        /// Where it succeeds
        #[arg(long, value_name = "X")]
        top: i64,
    },
}

pub fn run(args: Args) -> Result<()> {
    match &args.question {
        Some(question) => print(format!("{}\n", number(answer(question)?))),
        None => print(args.describe()?.0),
    }
}

fn answer(question: &Question) -> Result<f64> {
    match question {
        Question::Hits { seeds, query_length, target_length, background, target_background } => {
            let background = background.or_standard(Alphabet::Dna);
            let target = (*target_length, target_background.as_ref().unwrap_or(&background));
            let expected =
                |seed| stats::expected_seed_hits(&seed, (*query_length, &background), target);
            Ok(seeds.given_or_piped()?.into_iter().map(expected).sum())
        }
        Question::Word { word, length, background } => {
            let background = background.or_standard(Alphabet::Dna);
            if let Some(stray) = word.chars().find(|&letter| !is_background_letter(letter)) {
                return Err(Failure::usage(format_args!("{stray:?} is not a letter")));
            }
            let is_absent = |letter: &char| background.frequency(*letter as u8) == 0.0;
            if let Some(absent) = word.chars().find(is_absent) {
                return Err(Failure::usage(format_args!(
                    "{absent:?} is not in the background; set it with --background"
                )));
            }
            stats::word_probability(word.as_bytes(), *length, &background).map_err(Failure::usage)
        }
        &Question::Walk { up, start, bottom, top } => {
            stats::walk_reaches_top(up, start, bottom, top).map_err(Failure::usage)
        }
    }
}

impl Args {
    fn resolve_scoring(&self) -> Result<Scoring> {
        let scoring = self.scoring.read()?;
        let named = |name: &str| {
            if name.eq_ignore_ascii_case("dna") { Alphabet::Dna } else { Alphabet::Protein }
        };
        let alphabet =
            scoring.alphabet(self.alphabet.as_deref().map(named))?.unwrap_or(Alphabet::Dna);
        Ok(scoring.resolve(alphabet)?.scoring)
    }

    fn describe(&self) -> Result<Table> {
        let scoring = self.resolve_scoring()?;
        let background = self.background.or_standard(scoring.alphabet());
        let mut table = Table::default();
        table.karlin(
            "ungapped_",
            Karlin::ungapped(&scoring, &background, &background).map_err(Failure::usage)?,
        );
        let find = if self.simulate { Statistics::simulated } else { Statistics::with_background };
        let statistics = match find(&scoring, &background) {
            // The ungapped constants are worth having by themselves.
            Err(error) if self.score.is_none() && self.db_size.is_none() && !self.simulate => {
                warn(error);
                return Ok(table);
            }
            found => found.map_err(Failure::usage)?,
        };
        table.karlin("", statistics.gapped);
        table.row("alpha", number(statistics.alpha)).row("beta", number(statistics.beta));
        table.row("source", statistics.source);
        if let Some(score) = self.score {
            table.row("bits", number(statistics.bits(score)));
        }
        if let Some((query_length, size)) = self.query_length.zip(self.db_size) {
            let size = size.or_sequences(1);
            let space = statistics.search_space(query_length, size);
            table
                .row("length_adjustment", space.length_adjustment())
                .row("search_space", space.effective_size());
            table.row(
                "correction",
                if space.uses_spouge() { "spouge" } else { "length_adjustment" },
            );
            if let Some(score) = self.score {
                let evalue = space
                    .evalue(score, self.target_length.unwrap_or(size.letters / size.sequences));
                table.row("evalue", number(evalue)).row("pvalue", number(stats::p_value(evalue)));
            }
        }
        Ok(table)
    }
}

/// Lines of a name, a tab and a value.
#[derive(Default)]
struct Table(String);

impl Table {
    fn row(&mut self, name: impl Display, value: impl Display) -> &mut Self {
        self.0 += &format!("{name}\t{value}\n");
        self
    }

    fn karlin(&mut self, prefix: &str, karlin: Karlin) {
        for (name, value) in [("lambda", karlin.lambda), ("K", karlin.k), ("H", karlin.h)] {
            self.row(format_args!("{prefix}{name}"), number(value));
        }
    }
}
