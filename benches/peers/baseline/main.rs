//! Times the library with only what every release offers. `run` builds it for the baseline's commit
//! and for this one.
//!
//! baseline BACKEND MODE edit|affine QUERIES TARGETS prints the seconds, then each pair's score.
//! For each line of input it then makes another pass with the same aligner, and prints the seconds.

use lanealign::{Aligner, Alphabet, Backend, Options, Scoring};
use std::error::Error;
use std::hint::black_box;
use std::time::Instant;

/// The benchmark writes a line for each sequence.
fn read(path: &str) -> std::io::Result<Vec<String>> {
    Ok(std::fs::read_to_string(path)?.lines().skip(1).step_by(2).map(String::from).collect())
}

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [backend, mode, costs, queries, targets] = &arguments[..] else {
        return Err("usage: BACKEND MODE edit|affine QUERIES TARGETS".into());
    };
    let scoring = if costs == "edit" { Scoring::edit(Alphabet::Dna) } else { Scoring::dna() };
    let backend = Backend::from_name(backend).ok_or("unknown backend")?;
    let (queries, targets, mut scores) = (read(queries)?, read(targets)?, String::new());

    let start = Instant::now();
    let mut aligner = Aligner::new(Options::new(mode.parse()?, scoring).backend(backend))?;
    let mut pass = || -> Result<Vec<i32>, lanealign::Error> {
        let score = |(query, target): (&String, &String)| {
            let found = aligner.align(query.as_bytes(), target.as_bytes())?;
            Ok(found.map_or(i32::MIN, |found| found.score))
        };
        queries.iter().zip(&targets).map(score).collect()
    };
    let found = pass()?;
    let seconds = start.elapsed().as_secs_f64();

    found.iter().for_each(|score| scores += &format!("{score}\n"));
    print!("{seconds}\n{scores}");
    for line in std::io::stdin().lines() {
        line?;
        let start = Instant::now();
        black_box(pass()?);
        println!("{}", start.elapsed().as_secs_f64());
    }
    Ok(())
}
