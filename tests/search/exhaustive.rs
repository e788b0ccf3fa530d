//! Exhaustive search reports what the aligner finds.

use crate::{Simulator, assert_refused, preset, search};
use lanealign::search::Searcher;
use lanealign::{Aligner, Alphabet, Error, Mode, Options, Scoring, Strand};

#[test]
fn every_protein_pair_gets_its_optimal_alignment() {
    let mut simulator = Simulator::new(1);
    let queries = [80, 0, 200].map(|length| simulator.protein(length));
    let mut targets: Vec<_> = (0..70).map(|number| simulator.protein(5 * number)).collect();
    targets[40].extend(&queries[2][20..150]);
    let mut options = preset("blastp", f64::INFINITY);
    options.composition = false;
    let mut hits = search(&options, &queries, &targets).hits;
    hits.dedup_by_key(|hit| (hit.query, hit.target));
    assert_eq!(hits.len(), 2 * 69);
    let mut aligner = Aligner::new(Options::new(Mode::Local, Scoring::protein())).unwrap();
    for hit in &hits {
        let expected = aligner.align(&queries[hit.query], &targets[hit.target]).unwrap();
        assert_eq!(Some(&hit.alignment), expected.as_ref());
    }
    assert!(hits.is_sorted_by_key(|hit| (hit.query, hit.evalue)));
    options.evalue = 1e-5;
    let significant = search(&options, &queries, &targets).hits;
    assert_eq!(significant, [hits[69].clone()]);
    assert_eq!(significant[0].target, 40);
}

#[test]
fn a_palindrome_is_reported_once_on_the_plus_strand() {
    let palindrome = [b"GATTACAGGCCTGTAATC".to_vec()];
    let mut options = preset("blastn", 10.0);
    options.exhaustive = true;
    let strands = |options: &_| {
        search(options, &palindrome, &palindrome)
            .hits
            .iter()
            .map(|hit| hit.strand)
            .collect::<Vec<_>>()
    };
    assert_eq!(strands(&options), [Strand::Plus]);
    options.strand = Some(Strand::Minus);
    assert_eq!(strands(&options), [Strand::Minus]);
    options.scoring = Scoring::protein();
    assert_refused(Searcher::new(options), "no minus strand");
}

#[test]
fn scores_out_of_range_name_the_pair_with_seeds_or_without() {
    let mut simulator = Simulator::new(2);
    let [short, long] = [50, 11_000].map(|length| simulator.dna(length));
    let (queries, targets) = ([&short, &long], [&short, &short, &long, &short]);
    let mut options = preset("blastn", 10.0);
    for (alphabet, exhaustive) in
        [(Alphabet::Dna, false), (Alphabet::Dna, true), (Alphabet::Protein, true)]
    {
        options.scoring =
            Scoring::match_mismatch(alphabet, 200_000, 300_000).gaps(700_000, 200_000);
        options.exhaustive = exhaustive;
        let error = Searcher::new(options.clone()).unwrap().search(&queries, &targets).unwrap_err();
        assert!(matches!(error, Error::ScoreOverflow { pair: Some((1, 2)), .. }), "{error}");
        assert!(error.to_string().starts_with("query 1 against target 2 "), "{error}");
    }
}
