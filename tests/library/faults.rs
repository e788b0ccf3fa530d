//! The kinds of fault that users of other aligners report, and the documented tie rule.

use crate::{agreed, random_dna, related_pairs, summary};
use lanealign::{Alphabet, FreeEnds, Matrix, Mode, Options, Scoring};
use rand::prelude::*;

const MODES: [Mode; 6] =
    [Mode::Local, Mode::Global, Mode::Infix, Mode::Prefix, Mode::Overlap, Mode::Extend];

fn dna(mode: Mode, mismatch: i32, open: i32, extend: i32) -> Options {
    Options::new(mode, Scoring::match_mismatch(Alphabet::Dna, 2, mismatch).gaps(open, extend))
}

#[test]
fn paths_earn_their_scores_when_gaps_are_cheap() {
    for (_, query, target) in related_pairs(30, 150) {
        for (open, extend) in [(0, 0), (1, 0), (1, 1), (2, 1)] {
            assert!(
                MODES
                    .iter()
                    .all(|&mode| agreed(&dna(mode, 9, open, extend), &query, &target).is_some())
            );
        }
    }
}

#[test]
fn open_equal_to_extend_is_a_linear_gap() {
    assert_eq!(summary(&dna(Mode::Global, 4, 3, 3), "ACGTTTTGCA", "ACGGCA"), "0 3=4I3=");
}

#[test]
fn extend_zero_makes_any_gap_cost_its_opening() {
    let target = format!("ACGA{}GCAG", "T".repeat(300));
    assert_eq!(summary(&dna(Mode::Global, 4, 5, 0), "ACGAGCAG", &target), "11 4=300D4=");
    assert_eq!(summary(&dna(Mode::Local, 4, 5, 0), &target, "ACGAGCAG"), "11 4=300I4=");
}

#[test]
fn an_insertion_may_stand_beside_a_deletion() {
    assert_eq!(summary(&dna(Mode::Global, 20, 3, 1), "ACGCCCTGA", "ACGAAATGA"), "2 3=3D3I3=");
}

#[test]
fn empty_sequences_align() {
    for mode in MODES {
        let options = dna(mode, 4, 6, 2);
        assert_eq!(summary(&options, "", ""), "0 *");
        assert_eq!(
            summary(&options, "", "ACG"),
            if mode == Mode::Global { "-10 3D" } else { "0 *" }
        );
        let whole_query = matches!(mode, Mode::Global | Mode::Infix | Mode::Prefix);
        assert_eq!(summary(&options, "ACG", ""), if whole_query { "-10 3I" } else { "0 *" });
    }
    assert_eq!(summary(&dna(Mode::Overlap, 4, 6, 2), "AAAA", "CCCC"), "0 *");
}

#[test]
fn forty_thousand_letters_against_a_hundred() {
    let mut rng = StdRng::seed_from_u64(7);
    let long = random_dna(&mut rng, 40_000);
    let short = long[31_000..31_100].to_vec();
    let infix = agreed(&dna(Mode::Infix, 4, 6, 2), &short, &long).unwrap();
    assert_eq!((infix.score, infix.target), (200, 31_000..31_100));
    let local = agreed(&dna(Mode::Local, 4, 6, 2), &long, &short).unwrap();
    assert_eq!((local.score, local.query), (200, 31_000..31_100));
    // The hundred matches, and two gaps of 39,900 letters together.
    for (query, target) in [(&long, &short), (&short, &long)] {
        assert_eq!(
            agreed(&dna(Mode::Global, 4, 6, 2), query, target).unwrap().score,
            200 - 8 - 2 * 39_900
        );
    }
}

#[test]
fn ambiguous_bases_score_the_same_everywhere() {
    let (query, target) = ("ACGTNACGTRACGTN".repeat(9), "ACGTNACGTAACGTC".repeat(9));
    for (ambiguous, expected) in [(-1, 21), (0, 24), (-3, 15), (1, 27)] {
        let options = Options::new(Mode::Global, Scoring::dna().ambiguous(ambiguous));
        for options in [options.clone(), options.band(3)] {
            assert_eq!(
                agreed(&options, query.as_bytes(), target.as_bytes()).unwrap().score,
                9 * expected
            );
        }
    }
}

#[test]
fn equals_and_x_follow_the_letters_not_the_scores() {
    assert_eq!(summary(&dna(Mode::Global, 4, 6, 2), "acgUN", "ACGtn"), "7 5=");
    // I and V score +3, X against itself -1, and U and O both score as X.
    let protein = Options::new(Mode::Global, Scoring::protein());
    assert_eq!(summary(&protein, "wIXUw", "WvxOW"), "23 1=1X1=1X1=");
}

#[test]
fn matrix_rows_are_query_letters() {
    let scoring = Scoring::from_matrix(Matrix::parse("  A C\nA 1 5\nC -7 1").unwrap());
    let options = Options::new(Mode::Global, scoring);
    assert_eq!(
        (summary(&options, "A", "C"), summary(&options, "C", "A")),
        ("5 1X".into(), "-7 1X".into())
    );
}

#[test]
fn ties_end_early_and_keep_gaps_left() {
    let local = agreed(&Options::default(), b"ACGTTTTTACG", b"ACGCCCCCACG").unwrap();
    assert_eq!((local.query, local.target), (0..3, 0..3));
    assert_eq!(summary(&dna(Mode::Global, 4, 6, 2), "GCACACACT", "GCACACT"), "6 1=2I6=");
    assert_eq!(summary(&Options::edit(Mode::Global, Alphabet::Dna), "GAAT", "GAAAT"), "-1 1=1D3=");
}

#[test]
fn each_end_is_freed_on_its_own() {
    let none = FreeEnds::default();
    let cases = [
        (FreeEnds { query_start: true, ..none }, "TTTACGA", "ACGA"),
        (FreeEnds { query_end: true, ..none }, "ACGATTT", "ACGA"),
        (FreeEnds { target_start: true, ..none }, "ACGA", "TTTACGA"),
        (FreeEnds { target_end: true, ..none }, "ACGA", "ACGATTT"),
    ];
    for (freed, (ends, ..)) in cases.iter().enumerate() {
        for (overhanging, (_, query, target)) in cases.iter().enumerate() {
            let found = summary(&dna(Mode::FreeEnds(*ends), 4, 6, 2), query, target);
            assert_eq!(found == "8 4=", freed == overhanging, "{ends:?} {query} {target}: {found}");
        }
    }
}

#[test]
fn aligned_strings_and_identity() {
    let (query, target) = (b"ttGATTACAGATTACA", b"GATTCAGATCACAgg");
    let found = agreed(&Options::default(), query, target).unwrap();
    assert_eq!(
        found.aligned_strings(query, target).unwrap(),
        ("GATTACAGATTACA".into(), "GATT-CAGATCACA".into())
    );
    assert_eq!(found.identity(), 12.0 / 14.0);
    assert_eq!(found.cigar.to_bam(), [4 << 4 | 7, 1 << 4 | 1, 5 << 4 | 7, 1 << 4 | 8, 3 << 4 | 7]);
}

#[test]
fn a_free_end_leaves_out_a_last_letter_that_differs() {
    let mut rng = StdRng::seed_from_u64(11);
    // Words of any length but 8 and 9 end with the query.
    let mut target = random_dna(&mut rng, 4200);
    let mut query = target.clone();
    (50..3800).step_by(75).for_each(|at| query[at] = if query[at] == b'A' { b'C' } else { b'A' });
    // An N that costs more than a mismatch keeps the greedy kernel out.
    (query[10], query[4199], target[4199]) = (b'N', b'G', b'C');
    for mode in [Mode::Extend, Mode::Local] {
        for ambiguous in [-1, -5] {
            let options = Options::new(mode, Scoring::dna().ambiguous(ambiguous));
            let found = agreed(&options, &query, &target).unwrap();
            assert_eq!((found.score, found.query), (2 * 4198 - 50 * 6 + ambiguous, 0..4199));
        }
    }
}

#[test]
fn a_free_start_may_leave_out_all_that_a_threshold_allows() {
    let target = "GGAATCAGGGCCGTGCCAAG";
    for (target_start, target_end) in [(false, false), (false, true), (true, false)] {
        let ends = FreeEnds { query_start: true, target_start, target_end, query_end: false };
        let options = dna(Mode::FreeEnds(ends), 4, 6, 2).band(5).min_score(40);
        assert_eq!(summary(&options, &format!("TGCAGTTG{target}"), target), "40 20=");
    }
}

#[test]
fn a_band_around_the_whole_table_keeps_huge_costs_in_range() {
    let mut rng = StdRng::seed_from_u64(3);
    let [query, target] = [(); 2].map(|()| random_dna(&mut rng, 1600));
    let scoring = Scoring::match_mismatch(Alphabet::Dna, 100_000, 4).gaps(1_000_000, 1_000_000);
    for mode in [Mode::Global, Mode::Prefix] {
        let options = Options::new(mode, scoring.clone()).band(5000);
        assert!(agreed(&options, &query, &target).unwrap().score > 30_000_000);
    }
}
