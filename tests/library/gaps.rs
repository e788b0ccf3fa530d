//! Gaps placed right and two-piece costs, in extensions that go left or both ways.

use crate::extension::{extended, extending};
use crate::{aligners, mutated, random_dna, related_pairs, summary};
use lanealign::{Alignment, Alphabet, Direction, GapPlacement, Hit, Mode, Op, Options, Scoring};
use rand::prelude::*;

#[test]
fn a_deleted_repeat_goes_to_the_chosen_side() {
    let options = Options::new(Mode::Global, Scoring::dna());
    let (query, target) = ("GATCCAGCAGTTGA", "GATCCAGCAGCAGTTGA");
    assert_eq!(summary(&options, query, target), "18 4=3D10=");
    assert_eq!(summary(&options.gaps(GapPlacement::Right), query, target), "18 10=3D4=");

    let (hit, options) = (Hit::new(14, 17, 0), extending().end_bonus(99).gaps(GapPlacement::Right));
    let found = extended(&options, query.as_bytes(), target.as_bytes(), hit, Direction::Left);
    assert_eq!(found.alignment.cigar.to_string(), "10=3D4=");
}

/// For each gap with a pair after it on its side of the hit, whether the two could swap at no loss.
fn can_slide_right(found: &Alignment, query: &[u8], target: &[u8], hit: Hit) -> Vec<bool> {
    let scoring = Scoring::dna();
    let (mut i, mut j, mut verdicts) = (found.query.start, found.target.start, Vec::new());
    for neighbours in found.cigar.runs().windows(2) {
        let (run, next, before) = (neighbours[0], neighbours[1], (i, j));
        i += run.len as usize * usize::from(run.op.consumes_query());
        j += run.len as usize * usize::from(run.op.consumes_target());
        let crosses = before < (hit.query, hit.target) && (i, j) >= (hit.query, hit.target);
        if run.op.is_gap() && !next.op.is_gap() && !crosses {
            let moved = scoring.score(query[before.0], target[before.1]);
            verdicts.push(moved >= scoring.score(query[i], target[j]));
        }
    }
    verdicts
}

#[test]
fn no_gap_can_slide_further_right_without_crossing_the_hit() {
    let (mut gaps, mut loose_when_left) = (0, 0);
    for (mut rng, before, mutant) in related_pairs(90, 150) {
        let after = random_dna(&mut rng, 100);
        let hit = Hit::new(before.len(), mutant.len(), 0);
        let target = [mutant, mutated(&mut rng, &after, 0.1)].concat();
        let query = [before, after].concat();
        let scorings = [Scoring::dna(), Scoring::dna().second_gaps(8, 1)];
        let options = Options::new(Mode::Extend, scorings.choose(&mut rng).unwrap().clone());
        for direction in [Direction::Left, Direction::Both] {
            let [left, right] = [GapPlacement::Left, GapPlacement::Right].map(|side| {
                let options = options.clone().xdrop(200).gaps(side);
                let found = extended(&options, &query, &target, hit, direction).alignment;
                can_slide_right(&found, &query, &target, hit)
            });
            assert!(!right.contains(&true), "{query:?} {target:?} {hit:?}");
            gaps += right.len();
            loose_when_left += left.iter().filter(|&&is_loose| is_loose).count();
        }
    }
    assert!(gaps > 500 && loose_when_left > 100, "{gaps} gaps, {loose_when_left} loose");
}

#[test]
fn a_gap_joined_across_the_hit_is_priced_whole() {
    let flanks = ["GACCAGGACGCAAGCGACAGGCACGAAC", "CAGGCAAGCCGAGACGGACACCGAGCAG"];
    let scoring = Scoring::preset("map-ont").unwrap();
    // Joined, these stay in the first piece, change to the second, and stay in that.
    for (leftwards, rightwards, cost) in [(2, 3, 14), (12, 15, 51), (22, 25, 71)] {
        let length = leftwards + rightwards;
        let (long, short) = (flanks.join(&"T".repeat(length)), flanks.concat());
        for side in [GapPlacement::Left, GapPlacement::Right] {
            for (op, query, target, hit) in [
                (Op::Insertion, &long, &short, Hit::new(28 + leftwards, 28, 3)),
                (Op::Deletion, &short, &long, Hit::new(28, 28 + leftwards, 3)),
            ] {
                let options = Options::new(Mode::Extend, scoring.clone()).gaps(side);
                let (query, target) = (query.as_bytes(), target.as_bytes());
                let found = extended(&options, query, target, hit, Direction::Both).alignment;
                assert_eq!(found.cigar.to_string(), format!("28={length}{}28=", op.symbol()));
                assert_eq!(found.score, 3 + 112 - cost);
            }
        }
    }
}

#[test]
fn a_long_gap_of_the_dearer_kind_outgrows_no_lane() {
    let short: Vec<u8> = (0..2500u32).map(|at| b"CGT"[(at * at / 7 % 3) as usize]).collect();
    let scoring = Scoring::match_mismatch(Alphabet::Dna, 1, 1).gaps(20, 1);
    for gap in (1500..5000).step_by(500) {
        let long = [vec![b'A'; gap], short.clone()].concat();
        for (scoring, query, target) in [
            (scoring.clone().insertion_gaps(20, 20), &long, &short),
            (scoring.clone().deletion_gaps(20, 20), &short, &long),
        ] {
            let banded = Options::new(Mode::Global, scoring).band(10);
            for options in [banded.clone(), banded.zdrop(200_000)] {
                // The oracle would take too long.
                for mut aligner in aligners(&options).skip(1) {
                    let score = aligner.score(query, target).unwrap();
                    assert_eq!(score, Some(2500 - 20 * gap as i32), "{gap} {aligner:?}");
                }
            }
        }
    }
}
