//! `lanealign seeds`: how good a seed is, and seeds that miss nothing.

use lanealign::seeds::{Seed, design_lossless, find_miss, lossless_word_size, sensitivity};

use crate::files::print;
use crate::flags::SeedArgs;
use crate::messages::{Failure, Result};
use crate::number::number;

const EXAMPLES: &str = "\
Examples:
  lanealign seeds sensitivity --seed 111010010100110111 --length 64 --identity 0.7
  lanealign seeds word-size --length 100 --errors 4
  lanealign seeds check --seed 111000 --seed 000111 --mismatches 1
  lanealign seeds design --length 33 --weight 13 --mismatches 2
  lanealign seeds design --length 50 --weight 14 --mismatches 4 | lanealign seeds check --mismatches 4";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(subcommand)]
    question: Question,
}

#[derive(clap::Subcommand)]
enum Question {
    /// Print the exact chance that at least one of the seeds hits a similar region without gaps
    Sensitivity {
        #[command(flatten)]
        seeds: SeedArgs,
        /// The region's length
        #[arg(long, value_name = "L", default_value_t = 64)]
        length: usize,
        /// The chance that a letter matches, from 0 to 1
        #[arg(long, value_name = "P", default_value_t = 0.7)]
        identity: f64,
    },
    /// Print the longest word that misses nothing within a number of edits
    WordSize {
        /// The read's length
        #[arg(long, value_name = "L")]
        length: usize,
        /// The most substitutions, insertions and deletions
        #[arg(long, value_name = "E", alias = "mismatches")]
        errors: usize,
    },
    /// Check that masks are lossless; if not, print a read that they miss and exit 1
    ///
    /// Without --seed or --word-size, the masks are read from standard input.
    Check {
        #[command(flatten)]
        seeds: SeedArgs,
        /// The read's length; a shorter mask is tried at every offset [default: the longest mask's]
        #[arg(long, value_name = "L")]
        length: Option<usize>,
        /// The most mismatches
        #[arg(long, value_name = "E", alias = "errors", default_value_t = 2)]
        mismatches: usize,
    },
    /// Print a lossless set of as few masks as can be found, one a line
    Design {
        /// The read's length, and so each mask's
        #[arg(long, value_name = "L")]
        length: usize,
        /// The ones in each mask
        #[arg(long, value_name = "W")]
        weight: usize,
        /// The most mismatches
        #[arg(long, value_name = "E", alias = "errors", default_value_t = 2)]
        mismatches: usize,
    },
}

pub fn run(args: Args) -> Result<()> {
    match args.question {
        Question::Sensitivity { seeds, length, identity } => {
            let chance =
                sensitivity(&seeds.given_or_piped()?, length, identity).map_err(Failure::usage)?;
            print(format!("{}\n", number(chance)))
        }
        Question::WordSize { length, errors } => {
            print(format!("{}\n", lossless_word_size(length, errors).map_err(Failure::usage)?))
        }
        Question::Check { seeds, length, mismatches } => {
            check(&seeds.given_or_piped()?, length, mismatches)
        }
        Question::Design { length, weight, mismatches } => {
            let masks = design_lossless(length, weight, mismatches).map_err(Failure::usage)?.masks;
            print(masks.iter().map(|mask| format!("{mask}\n")).collect::<String>())
        }
    }
}

fn check(seeds: &[Seed], length: Option<usize>, mismatches: usize) -> Result<()> {
    let length = length.unwrap_or_else(|| seeds.iter().map(Seed::span).fold(0, usize::max));
    let Some(miss) = find_miss(seeds, length, mismatches).map_err(Failure::usage)? else {
        return print("lossless\n");
    };
    let read: String =
        (0..length).map(|position| if miss.contains(&position) { 'X' } else { '=' }).collect();
    print(format!("not lossless\n{read}\n"))?;
    Err(Failure::data(format_args!(
        "mismatches at the positions {miss:?}, counting from 0, spoil every mask"
    )))
}
