//! Bands, extension from a hit, and edit distance.

use crate::{agreed, aligners, random_dna, related_pairs, summary};
use lanealign::reference::row_order_xdrop;
use lanealign::{Aligner, Alphabet, Direction, Extension, Hit, Mode, Options, Scoring, Stop};
use rand::prelude::*;

pub fn extending() -> Options {
    Options::new(Mode::Extend, Scoring::dna())
}

/// The extension that every backend gives, checked against its letters.
pub fn extended(
    options: &Options,
    query: &[u8],
    target: &[u8],
    hit: Hit,
    direction: Direction,
) -> Extension {
    let run = |mut aligner: Aligner| {
        let found = aligner.extend(query, target, hit, direction).unwrap();
        let quick = aligner.extend_score(query, target, hit, direction).unwrap();
        assert_eq!(
            (quick.left, quick.right, &quick.alignment.query),
            (found.left, found.right, &found.alignment.query)
        );
        found
    };
    let results: Vec<_> = aligners(options).map(run).collect();
    assert!(results.iter().all(|found| *found == results[0]), "{results:?}");
    let alignment = &results[0].alignment;
    assert_eq!(
        alignment.rescore(query, target, &options.scoring).unwrap(),
        i64::from(alignment.score - hit.score)
    );
    results[0].clone()
}

fn rightwards(options: &Options, query: &str, target: &str, score: i32) -> (i32, String, Stop) {
    let found = extended(
        options,
        query.as_bytes(),
        target.as_bytes(),
        Hit::new(0, 0, score),
        Direction::Right,
    );
    (found.alignment.score, found.alignment.cigar.to_string(), found.right.unwrap().stop)
}

#[test]
fn a_band_confines_the_path_and_never_beats_the_optimum() {
    for (mut rng, query, target) in related_pairs(60, 200) {
        let mode = *[Mode::Global, Mode::Local, Mode::Infix, Mode::Overlap, Mode::Extend]
            .choose(&mut rng)
            .unwrap();
        let options = Options::new(mode, Scoring::dna());
        let optimum = agreed(&options, &query, &target).unwrap();
        assert_eq!(agreed(&options.clone().band(500), &query, &target).unwrap(), optimum);
        let centre = rng.random_range(-4..=4);
        for reach in [0, 1, 3, 4, 7, 8, 15, 16, 17, 31, 32, 33, 63, 64, 65] {
            let Some(found) =
                agreed(&options.clone().band(reach).diagonal(centre), &query, &target)
            else {
                continue;
            };
            let mut diagonal = found.query.start as i64 - found.target.start as i64;
            let mut furthest = diagonal.abs_diff(centre);
            for run in found.cigar.runs() {
                diagonal += i64::from(run.len)
                    * (i64::from(run.op.consumes_query()) - i64::from(run.op.consumes_target()));
                furthest = furthest.max(diagonal.abs_diff(centre));
            }
            assert!(found.score <= optimum.score && furthest <= reach.into());
            assert_eq!(found.touched_band_edge, furthest == u64::from(reach));
        }
    }
}

#[test]
fn a_band_without_a_path_gives_no_alignment() {
    let global = Options::new(Mode::Global, Scoring::dna()).band(1);
    assert_eq!(summary(&global, "ACGTACGT", "ACGT"), "-4 4I4=");
    assert_eq!(summary(&global.clone().diagonal(0), "ACGTACGT", "ACGT"), "none");
    assert_eq!(summary(&global.diagonal(4), "ACGTACGT", "ACGT"), "none");
    assert_eq!(summary(&extending().band(1).diagonal(2), "ACGT", "ACGT"), "none");
    assert_eq!(
        summary(&Options::default().band(u32::MAX).diagonal(i64::MIN), "ACGT", "ACGT"),
        "none"
    );
}

#[test]
fn a_large_x_gives_the_unrestricted_result() {
    for (_, query, target) in related_pairs(40, 300) {
        let optimum = agreed(&extending(), &query, &target).unwrap();
        for x in [5000, u32::MAX] {
            assert_eq!(agreed(&extending().xdrop(x).zdrop(x), &query, &target).unwrap(), optimum);
            assert_eq!(row_order_xdrop(&query, &target, &Scoring::dna(), x).unwrap(), optimum);
        }
    }
}

#[test]
fn leftwards_scores_as_rightwards_on_reversed_input() {
    for (mut rng, query, target) in related_pairs(150, 300) {
        let rules = [
            extending().xdrop(30),
            extending().band(5),
            extending().zdrop(20).end_bonus(9),
            extending().ungapped(true),
        ];
        let options = rules.choose(&mut rng).unwrap();
        let (m, n) = (query.len(), target.len());
        let hit = Hit::new(m / 2, (m / 2).min(n), 25);
        let [left, right, both] = [Direction::Left, Direction::Right, Direction::Both]
            .map(|way| extended(options, &query, &target, hit, way));

        let reversed = |letters: &[u8]| letters.iter().rev().copied().collect::<Vec<u8>>();
        let mirrored = Hit::new(m - hit.query, n - hit.target, hit.score);
        let mirror =
            extended(options, &reversed(&query), &reversed(&target), mirrored, Direction::Right);
        assert_eq!(
            (left.alignment.score, left.alignment.query.start),
            (mirror.alignment.score, m - mirror.alignment.query.end)
        );
        assert_eq!(left.left.unwrap().stop, mirror.right.unwrap().stop);

        assert_eq!((both.left, both.right), (left.left, right.right));
        assert_eq!(both.alignment.target, left.alignment.target.start..right.alignment.target.end);
        assert!(both.alignment.score >= left.alignment.score + right.alignment.score - hit.score);
    }
}

#[test]
fn a_leftward_extension_keeps_its_gaps_left() {
    let (query, target) = (b"GATCGATTGCAAAAGCT", b"GATCGATTGCAAAGCT");
    let found =
        extended(&extending().xdrop(50), query, target, Hit::new(17, 16, 0), Direction::Left);
    assert_eq!(found.alignment.cigar.to_string(), "10=1I6=");
}

#[test]
fn leftwards_no_gap_can_slide_further() {
    let linear = Options::new(Mode::Extend, Scoring::dna().linear_gaps(5)).xdrop(60);
    let (query, target) = (b"CATCGATCCGTGATTGCGGACTCAG", b"CATCGATCCGTGCAATTGCGGACTCAG");
    let found = extended(&linear, query, target, Hit::new(25, 27, 0), Direction::Left);
    assert_eq!(found.alignment.cigar.to_string(), "12=2D13=");
}

#[test]
fn gaps_on_both_sides_of_a_hit_become_one() {
    let (query, target) = (b"GATCGATCAGTTCAGGCATGCA", b"GATCGATCAGCAGGCATGCA");
    let found =
        extended(&extending().xdrop(50), query, target, Hit::new(11, 10, 0), Direction::Both);
    assert_eq!((found.alignment.score, found.alignment.cigar.to_string()), (32, "10=2I10=".into()));
}

#[test]
fn each_rule_stops_where_it_should() {
    // Six matches, a valley of 16, and twelve matches.
    let (query, target) = ("GACGACTTTTGCAGGCAAGCCA", "GACGACAAAAGCAGGCAAGCCA");
    let (stopped, crossed) = (|stop| (12, "6=".into(), stop), (20, "6=4X12=".into(), Stop::End));
    for options in [extending().ungapped(true), extending().band(0)] {
        assert_eq!(rightwards(&options.clone().xdrop(15), query, target, 0), stopped(Stop::XDrop));
        assert_eq!(rightwards(&options.xdrop(16), query, target, 0), crossed);
    }
    assert_eq!(rightwards(&extending().band(0).zdrop(15), query, target, 0), stopped(Stop::ZDrop));
    assert_eq!(rightwards(&extending().band(0).zdrop(16), query, target, 0), crossed);
    assert_eq!(rightwards(&extending().ungapped(true), query, target, 0), stopped(Stop::Floor));
    assert_eq!(rightwards(&extending().ungapped(true).floor(-4), query, target, 0), crossed);
    let by_rows = extending().band(0).stop_at_nonpositive_row(true);
    assert_eq!(rightwards(&by_rows, query, target, 4).2, Stop::NonPositiveRow);
    assert_eq!(rightwards(&by_rows, query, target, 5).2, Stop::End);
}

#[test]
fn ungapped_ties_go_to_the_longer_extension() {
    assert_eq!(rightwards(&extending().ungapped(true), "GACGTCA", "GACGACA", 0).1, "4=1X2=");
}

#[test]
fn the_end_bonus_must_beat_the_best() {
    let (query, target) = ("GACGACT", "GACGACAGG");
    assert_eq!(rightwards(&extending().end_bonus(4), query, target, 0).1, "6=");
    assert_eq!(
        rightwards(&extending().end_bonus(5), query, target, 0),
        (8, "6=1X".into(), Stop::End)
    );
    let reach = extended(
        &extending(),
        query.as_bytes(),
        target.as_bytes(),
        Hit::new(0, 0, 0),
        Direction::Right,
    )
    .right
    .unwrap();
    let cells = [Some(reach.best), reach.query_end, reach.target_end]
        .map(|cell| cell.map(|c| (c.score, c.query, c.target)));
    assert_eq!(cells, [Some((12, 6, 6)), Some((8, 7, 7)), Some((2, 6, 9))]);
}

#[test]
fn letters_far_beyond_an_extension_are_never_read() {
    let mut rng = StdRng::seed_from_u64(3);
    let query = [random_dna(&mut rng, 100), vec![b'A'; 100]].concat();
    let target = [&query[..100], &[b'C'; 900], &[b'!'; 1000]].concat();
    for options in [extending().xdrop(20), extending().band(10), extending().ungapped(true)] {
        assert_eq!(
            extended(&options, &query, &target, Hit::new(0, 0, 0), Direction::Right)
                .alignment
                .score,
            200
        );
    }
    let prefix =
        agreed(&Options::edit(Mode::Prefix, Alphabet::Dna), &query[..100], &target).unwrap();
    assert_eq!(prefix.cigar.to_string(), "100=");
}

#[test]
fn edit_distance_counts_the_edits_of_its_cigar() {
    for (mut rng, query, target) in related_pairs(60, 500) {
        let options = Options::edit(
            *[Mode::Global, Mode::Prefix, Mode::Infix].choose(&mut rng).unwrap(),
            Alphabet::Dna,
        );
        let found = agreed(&options, &query, &target).unwrap();
        let edits = found.cigar.edits() as u32;
        assert_eq!(found.score, -(edits as i32));
        assert_eq!(agreed(&options.clone().max_edits(edits), &query, &target), Some(found));
        assert!(edits == 0 || agreed(&options.max_edits(edits - 1), &query, &target).is_none());
    }
    assert_eq!(summary(&Options::edit(Mode::Global, Alphabet::Dna), "ANNA", "ANCA"), "-1 2=1X1=");
}
