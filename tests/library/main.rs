//! The library through its public API, on every backend that this CPU has.

mod batch;
mod best;
#[cfg(target_os = "linux")]
mod capped;
mod changing;
mod errors;
#[cfg(feature = "io")]
mod expected;
mod extension;
mod faults;
mod find_all;
mod gaps;
mod memory;
mod rules;
mod scoring;

use lanealign::{Aligner, Alignment, Backend, Options};
use rand::prelude::*;

fn aligners(options: &Options) -> impl Iterator<Item = Aligner> {
    Backend::available().map(|backend| Aligner::new(options.clone().backend(backend)).unwrap())
}

/// The alignment that every backend gives, checked against its letters and the other two calls.
fn agreed(options: &Options, query: &[u8], target: &[u8]) -> Option<Alignment> {
    let results: Vec<_> = aligners(options)
        .map(|mut aligner| {
            let found = aligner.align(query, target).unwrap();
            let span = aligner.span(query, target).unwrap();
            assert_eq!(
                aligner.score(query, target).unwrap(),
                found.as_ref().map(|found| found.score)
            );
            assert_eq!(
                span.map(|s| (s.score, s.query, s.target)),
                found.clone().map(|a| (a.score, a.query, a.target))
            );
            found
        })
        .collect();
    assert!(results.iter().all(|found| *found == results[0]), "{options:?}: {results:?}");
    let found = results[0].clone()?;
    let earned = found.rescore(query, target, &options.scoring).unwrap();
    assert_eq!(
        earned + i64::from(options.start_score),
        i64::from(found.score),
        "{options:?}: {found:?}"
    );
    Some(found)
}

/// The agreed score and CIGAR, as `score cigar`.
fn summary(options: &Options, query: &str, target: &str) -> String {
    let found = agreed(options, query.as_bytes(), target.as_bytes());
    found.map_or("none".into(), |found| format!("{} {}", found.score, found.cigar))
}

fn random_dna(rng: &mut StdRng, length: usize) -> Vec<u8> {
    (0..length).map(|_| b"ACGT"[rng.random_range(0..4)]).collect()
}

/// A copy in which each letter is changed, dropped or doubled up with chance `rate`.
fn mutated(rng: &mut StdRng, letters: &[u8], rate: f64) -> Vec<u8> {
    let mut copy = Vec::new();
    for &letter in letters {
        match rng.random_bool(rate).then(|| rng.random_range(0..3)) {
            None => copy.push(letter),
            Some(count) => copy.extend(random_dna(rng, count)),
        }
    }
    copy
}

/// Seeded pairs of related DNA.
fn related_pairs(count: u64, longest: usize) -> impl Iterator<Item = (StdRng, Vec<u8>, Vec<u8>)> {
    (0..count).map(move |seed| {
        let mut rng = StdRng::seed_from_u64(seed);
        let (length, rate) = (rng.random_range(0..=longest), [0.02, 0.1, 0.4][seed as usize % 3]);
        let query = random_dna(&mut rng, length);
        let target = mutated(&mut rng, &query, rate);
        (rng, query, target)
    })
}
