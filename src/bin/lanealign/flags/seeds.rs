//! The flags that give seeds.

use std::io;

use clap::builder::TypedValueParser;
use lanealign::seeds::Seed;

use crate::messages::{Failure, Result};

#[derive(clap::Args)]
pub struct SeedArgs {
    /// Seed with K matching letters in a row
    #[arg(short = 'k', long, value_name = "K", conflicts_with = "seed")]
    #[arg(value_parser = str::parse::<usize>.try_map(Seed::contiguous))]
    pub word_size: Option<Seed>,
    /// Seed with a mask such as 111010010100110111, whose ones must match; repeat it or use commas for several
    #[arg(long, value_name = "MASK", value_delimiter = ',')]
    pub seed: Vec<Seed>,
}

impl SeedArgs {
    pub fn given(&self) -> Vec<Seed> {
        self.word_size.iter().chain(&self.seed).copied().collect()
    }

    /// The seeds of the flags, or else the masks on standard input.
    pub fn given_or_piped(&self) -> Result<Vec<Seed>> {
        let mut seeds = self.given();
        if seeds.is_empty() && !io::IsTerminal::is_terminal(&io::stdin()) {
            let unreadable = |cause: &dyn std::fmt::Display| {
                Failure::data(format_args!("standard input: {cause}"))
            };
            let text = io::read_to_string(io::stdin()).map_err(|error| unreadable(&error))?;
            for mask in text.trim_start_matches('\u{feff}').split_whitespace() {
                seeds.push(mask.parse().map_err(|error| unreadable(&error))?);
            }
        }
        if seeds.is_empty() {
            return Err(Failure::usage("give --word-size, --seed, or masks on standard input"));
        }
        Ok(seeds)
    }
}
