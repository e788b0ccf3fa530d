//! The better strand and the best targets are those that a loop over single pairs finds.

use crate::related_pairs;
use lanealign::{
    Aligner, Alignment, Alphabet, Batch, Error, Mode, Options, Scoring, Selection, Strand,
    reverse_complement,
};
use std::cmp::Reverse;

const BOTH: &[Strand] = &[Strand::Plus, Strand::Minus];

type Row = (usize, usize, Strand, Alignment);

fn by_loop(
    options: &Options,
    (queries, targets): (&[Vec<u8>], &[Vec<u8>]),
    (strands, paired, top): (&[Strand], bool, Option<usize>),
) -> Vec<Row> {
    let mut aligner = Aligner::new(options.clone()).unwrap();
    let mut all = Vec::new();
    for (i, query) in queries.iter().enumerate() {
        let mut rows = Vec::new();
        for (j, target) in targets.iter().enumerate().filter(|&(j, _)| !paired || i == j) {
            let found = strands.iter().filter_map(|&strand| {
                let query = if strand == Strand::Plus { query } else { &reverse_complement(query) };
                Some((i, j, strand, aligner.align(query, target).unwrap()?))
            });
            rows.extend(found.min_by_key(|row| Reverse(row.3.score)));
        }
        if let Some(top) = top {
            rows.sort_by_key(|row| Reverse(row.3.score));
            rows.truncate(top);
        }
        all.extend(rows);
    }
    all
}

#[test]
fn every_selection_equals_a_loop() {
    let (mut queries, targets): (Vec<_>, Vec<_>) =
        related_pairs(14, 60).map(|(_, query, target)| (query, target)).unzip();
    queries.iter_mut().step_by(2).for_each(|query| *query = reverse_complement(query));
    let jobs = [
        Options::default(),
        Options::default().min_score(16),
        Options::new(Mode::Global, Scoring::dna()).band(4).diagonal(0),
        Options::edit(Mode::Infix, Alphabet::Dna).max_edits(9),
    ];
    for options in jobs {
        let batch = Batch::new(options.clone()).unwrap();
        for strands in [&BOTH[..0], &BOTH[..1], &BOTH[1..], BOTH] {
            for paired in [false, true] {
                for top in [None, Some(0), Some(1), Some(3), Some(usize::MAX)] {
                    let expected = by_loop(&options, (&queries, &targets), (strands, paired, top));
                    assert_eq!(expected.is_empty(), strands.is_empty() || top == Some(0));
                    let selection = Selection::on(strands).paired(paired).top(top);
                    let found = batch.align_best(&queries, &targets, selection).unwrap();
                    let rows =
                        found.into_iter().map(|it| (it.query, it.target, it.strand, it.alignment));
                    assert!(rows.eq(expected.clone()), "{options:?} {selection:?}");
                    let scores = batch.score_best(&queries, &targets, selection).unwrap();
                    let rows = scores.iter().map(|it| (it.query, it.target, it.strand, it.score));
                    assert!(rows.eq(expected.iter().map(|row| (row.0, row.1, row.2, row.3.score))));
                }
            }
        }
    }
}

#[test]
fn places_hold_from_one_group_of_queries_to_the_next() {
    let mut targets = vec!["A"; 1 << 19];
    (targets[7], targets[300_000]) = ("GGG", "CTT");
    let (batch, selection) = (Batch::new(Options::default()).unwrap(), Selection::on(BOTH).top(1));
    let best = batch.align_best(&["GGG", "CTT", "AAG"], &targets, selection).unwrap();
    let rows: Vec<_> = best.iter().map(|it| (it.query, it.target, it.strand)).collect();
    assert_eq!(rows, [(0, 7, BOTH[0]), (1, 300_000, BOTH[0]), (2, 300_000, BOTH[1])]);
    let refused = batch.score_best(&["G", "C", "?"], &targets, Selection::on(&BOTH[..1]).top(1));
    assert!(matches!(refused, Err(Error::InPair { index, .. }) if index == 2 << 19));
}

#[test]
fn codes_have_a_minus_strand_too() {
    let batch = Batch::new(Options::default().encoded(true)).unwrap();
    let best = batch.score_best(&[[0, 0, 1]], &[[2, 3, 3]], Selection::on(BOTH)).unwrap();
    assert_eq!((best[0].strand, best[0].score), (Strand::Minus, 6));
    assert!(batch.score_best(&[[200]], &[[2]], Selection::on(&BOTH[1..])).is_err());
}

#[test]
fn refusals_count_as_the_caller_does() {
    let (batch, minus) = (Batch::new(Options::default()).unwrap(), Selection::on(&BOTH[1..]));
    let refusal = |selection| {
        batch.align_best(&["AC", "A?GT"], &["A", "C"], selection).unwrap_err().to_string()
    };
    assert!(refusal(minus).starts_with("pair 2 (counting from 0): '?' at position 1 of the query"));
    assert!(refusal(minus.paired(true)).starts_with("pair 1 "));
    assert!(batch.score_best(&["A"], &["A", "C"], minus.paired(true)).is_err());
    let protein = Batch::new(Options::new(Mode::Local, Scoring::protein())).unwrap();
    let refused = protein.score_best(&["A"], &["A"], minus).unwrap_err();
    assert_eq!(refused.to_string(), "only DNA has a minus strand");
}
