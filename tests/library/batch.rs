//! A batch gives what one aligner gives, on any number of threads.

use crate::related_pairs;
use lanealign::{Aligner, Alphabet, Backend, Batch, Error, Mode, Options, Scoring};

#[test]
fn batches_equal_single_pairs_on_any_thread_count() {
    let mut pairs: Vec<_> =
        related_pairs(700, 250).chain(related_pairs(40, 2500)).map(|(_, q, t)| (q, t)).collect();
    pairs[5].1.push(b'N');
    let (queries, targets): (Vec<_>, Vec<_>) = pairs[..600].iter().cloned().unzip();
    let jobs = [
        Options::default().min_score(30),
        Options::new(Mode::Local, Scoring::protein()),
        Options::new(Mode::Infix, Scoring::dna()),
        Options::new(Mode::Global, Scoring::preset("emboss").unwrap()),
        Options::new(Mode::Global, Scoring::dna()).band(10),
        Options::new(Mode::Extend, Scoring::dna()).xdrop(40),
        Options::edit(Mode::Prefix, Alphabet::Dna).max_edits(20),
    ];
    for (options, backend) in
        jobs.iter().zip(Backend::available().skip(1).collect::<Vec<_>>().iter().rev().cycle())
    {
        let mut aligner = Aligner::new(options.clone()).unwrap();
        let listed: Vec<_> = pairs.iter().map(|(q, t)| aligner.align(q, t).unwrap()).collect();
        let every = queries[..3].iter().flat_map(|q| targets.iter().map(move |t| (q, t)));
        let all: Vec<_> = every.map(|(q, t)| aligner.align(q, t).unwrap()).collect();
        let scores = |found: &[Option<lanealign::Alignment>]| -> Vec<_> {
            found.iter().map(|a| a.as_ref().map(|a| a.score)).collect()
        };

        let batch = Batch::new(options.clone().backend(*backend)).unwrap();
        for threads in [1, 3] {
            rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(|| {
                assert!(batch.align_pairs(&pairs).unwrap() == listed, "{options:?}");
                assert_eq!(batch.score_pairs(&pairs).unwrap(), scores(&listed));
                assert!(batch.align_all(&queries[..3], &targets).unwrap() == all, "{options:?}");
                assert_eq!(batch.score_all(&queries[..3], &targets).unwrap(), scores(&all));
            });
        }
    }
}

#[test]
fn the_first_refused_pair_is_named() {
    let batch = Batch::new(Options::default()).unwrap();
    let refused = batch.score_all(&["ACGT", "AC"], &["A", "A-", "ACG", "AC?GTT"]).unwrap_err();
    assert!(matches!(refused, Error::InPair { index: 1, .. }));
    assert_eq!(
        refused.to_string(),
        "pair 1 (counting from 0): '-' at position 1 of the target (counting from 0) is not a DNA letter"
    );
    assert_eq!(batch.score_all(&["ACGT"], &[""; 0]).unwrap(), []);
}
