//! `seeded CASES [FIRST_SEED]` checks that many seeded cases, and counts what they reached.

use lanealign_differential::{BLOCK, Tally, run_block};
use rayon::prelude::*;
use std::process::ExitCode;

fn main() -> ExitCode {
    let numbers: Result<Vec<u64>, _> = std::env::args().skip(1).map(|word| word.parse()).collect();
    let (cases, first) = match numbers.as_deref() {
        Ok(&[cases]) => (cases, 0),
        Ok(&[cases, first]) => (cases, first),
        _ => {
            eprintln!("usage: seeded CASES [FIRST_SEED], with a seed for each {BLOCK} cases");
            return ExitCode::from(2);
        }
    };
    let seeds = first..first.saturating_add(cases.div_ceil(BLOCK));
    let blocks = seeds
        .into_par_iter()
        .map(|seed| std::panic::catch_unwind(|| run_block(seed)).map_err(|_| seed));
    match blocks.try_reduce(Tally::default, |a, b| Ok(a.plus(b))) {
        Ok(Tally { reached, refused }) => {
            for ((entry, kernel), count) in &reached {
                println!("{count:>10}  {entry:?} {kernel}");
            }
            println!("{:>10}  agree with the oracles", reached.values().sum::<u64>());
            println!("{refused:>10}  more have scores that are out of range");
            ExitCode::SUCCESS
        }
        Err(seed) => {
            eprintln!("to see this failure again: seeded {BLOCK} {seed}");
            ExitCode::FAILURE
        }
    }
}
