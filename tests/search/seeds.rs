//! The index, sensitivity and lossless sets, against plain enumeration.

use crate::{Simulator, assert_close, assert_refused};
use lanealign::seeds::{
    KmerIndex, Seed, design_lossless, find_miss, lossless_word_size, sensitivity,
};

/// By weight, the fewest masks for two mismatches at each length up to 36 (ZOOM: Lin et al. 2008).
const FEWEST_MASKS: [(usize, &[usize]); 8] = [
    (9, &[4, 4, 3, 3, 3, 3, 3, 3, 3, 3, 3, 3]),
    (10, &[4, 4, 4, 4, 4, 3, 3, 3, 3, 3, 3, 3]),
    (11, &[5, 5, 5, 4, 4, 4, 4, 4, 3, 3, 3, 3]),
    (12, &[6, 6, 5, 5, 5, 4, 4, 4, 4, 4, 4, 3]),
    (13, &[7, 6, 6, 6, 6, 5, 5, 5, 4, 4, 4, 4]),
    (14, &[7, 6, 6, 6, 6, 5, 5, 5, 4, 4]),
    (15, &[7, 6, 6, 6, 6, 5, 5, 5]),
    (16, &[7, 6, 6, 6, 6, 5]),
];

fn seeds(masks: &[&str]) -> Vec<Seed> {
    masks.iter().map(|mask| mask.parse().unwrap()).collect()
}

fn ones(seed: &Seed) -> Vec<usize> {
    seed.to_string().match_indices('1').map(|(position, _)| position).collect()
}

/// Whether some seed fits somewhere in a read without a one on a mismatch.
fn is_hit(seeds: &[Vec<usize>], slacks: &[usize], mismatches: u64) -> bool {
    let fits = |ones: &[usize], offset: usize| {
        ones.iter().all(|one| mismatches >> (offset + one) & 1 == 0)
    };
    seeds.iter().zip(slacks).any(|(ones, &slack)| (0..=slack).any(|offset| fits(ones, offset)))
}

fn hit_test(seeds: &[Seed], length: usize) -> impl Fn(u64) -> bool + use<> {
    let (ones, slacks): (Vec<_>, Vec<_>) =
        seeds.iter().map(|seed| (ones(seed), length - seed.span())).unzip();
    move |mismatches| is_hit(&ones, &slacks, mismatches)
}

/// Tries every way to add `count` mismatches below position `length`.
fn always_hit(is_hit: &impl Fn(u64) -> bool, length: usize, count: usize, so_far: u64) -> bool {
    if count == 0 {
        return is_hit(so_far);
    }
    (0..length).all(|position| always_hit(is_hit, position, count - 1, so_far | 1 << position))
}

#[test]
fn the_index_finds_exactly_the_matching_words() {
    let mut simulator = Simulator::new(1);
    let wide = format!("11{}101", "0".repeat(57));
    let seeds = seeds(&["1", "1111", "1101011", "0110", &"1".repeat(11), &"1".repeat(32), &wide]);
    let mut targets =
        [0, 3, 64, 130, 700].map(|length| simulator.text(b"AAACGTacguN", length)).to_vec();
    let query = [simulator.text(b"AACGTN", 90), simulator.dna(70)].concat();
    targets.push(query[60..].to_ascii_lowercase());
    let base = |letter: u8| {
        b"ACGTU".iter().position(|&b| b == letter.to_ascii_uppercase()).map(|code| code.min(3))
    };
    let mut expected = Vec::new();
    for (number, seed) in seeds.iter().enumerate() {
        let ones = ones(seed);
        for (i, word) in query.windows(seed.span()).enumerate() {
            for (target, letters) in targets.iter().enumerate() {
                for (j, other) in letters.windows(seed.span()).enumerate() {
                    if ones
                        .iter()
                        .all(|&k| base(word[k]).is_some() && base(word[k]) == base(other[k]))
                    {
                        expected.push((number, i, target, j));
                    }
                }
            }
        }
        assert_eq!(expected.last().map(|hit| hit.0), Some(number));
    }
    let hits = KmerIndex::new(&seeds, &targets).unwrap().hits(&query);
    assert!(
        hits.iter()
            .map(|hit| (hit.seed, hit.query_start, hit.target, hit.target_start))
            .eq(expected)
    );
}

#[test]
fn sensitivity_is_exact() {
    for (mask, expected) in [("111010010100110111", "0.4671"), ("11111111111", "0.3002")] {
        assert_eq!(format!("{:.4}", sensitivity(&seeds(&[mask]), 64, 0.7).unwrap()), expected);
    }
    let pair = seeds(&["11011", "0101001"]);
    let is_hit = hit_test(&pair, 12);
    let chance = |pattern: u64| {
        0.4f64.powi(pattern.count_ones() as i32) * 0.6f64.powi(12 - pattern.count_ones() as i32)
    };
    let enumerated = (0..1 << 12).filter(|&pattern| is_hit(pattern)).map(chance).sum();
    assert_close(sensitivity(&pair, 12, 0.6).unwrap(), enumerated, 1e-12);
    assert_eq!(
        [(4, 1.0), (5, 1.0), (99, 0.0)].map(|(n, p)| sensitivity(&pair, n, p).unwrap()),
        [0.0, 1.0, 0.0]
    );
}

#[test]
fn the_check_agrees_with_enumeration() {
    let mut simulator = Simulator::new(2);
    let mut verdicts = [0, 0];
    for _ in 0..500 {
        let (length, mismatches, count) =
            (8 + simulator.below(8), simulator.below(4), 1 + simulator.below(5));
        let mask = |_| {
            let span = length - simulator.below(4);
            format!("{}1", String::from_utf8(simulator.text(b"001", span - 1)).unwrap())
                .parse()
                .unwrap()
        };
        let masks: Vec<Seed> = (0..count).map(mask).collect();
        let (is_hit, miss) =
            (hit_test(&masks, length), find_miss(&masks, length, mismatches).unwrap());
        assert_eq!(miss.is_none(), always_hit(&is_hit, length, mismatches, 0), "{masks:?}");
        verdicts[usize::from(miss.is_some())] += 1;
        if let Some(miss) = miss {
            assert!(
                miss.len() <= mismatches
                    && !is_hit(miss.iter().map(|position| 1 << position).sum())
            );
        }
    }
    assert!(verdicts.iter().all(|&count| count > 50), "{verdicts:?}");
}

#[test]
fn the_lossless_word_is_the_longest_that_misses_nothing() {
    for (length, errors) in [(25, 2), (36, 2), (50, 4), (100, 9), (7, 0)] {
        let k = lossless_word_size(length, errors).unwrap();
        let misses = |k| {
            find_miss(&[Seed::contiguous(k).unwrap()], length, errors)
                .map_or(true, |miss| miss.is_some())
        };
        assert!(!misses(k) && misses(k + 1));
    }
}

fn assert_designed(length: usize, weight: usize, mismatches: usize, count: usize) {
    let set = design_lossless(length, weight, mismatches).unwrap();
    assert_eq!(set.masks.len(), count, "length {length}, weight {weight}");
    assert!(set.lower_bound <= count);
    assert!(set.masks.iter().all(|mask| (mask.span(), mask.weight()) == (length, weight)));
    assert!(always_hit(&hit_test(&set.masks, length), length, mismatches, 0));
}

#[test]
fn designs_reach_the_published_minima() {
    for (weight, counts) in FEWEST_MASKS {
        for (length, &count) in (37 - counts.len()..).zip(counts) {
            assert_designed(length, weight, 2, count);
        }
    }
    assert_designed(50, 14, 4, 9);
    assert_designed(20, 20, 0, 1);
    assert_designed(20, 17, 1, 7);
    assert_designed(6, 3, 3, 20);
    // The projective plane of order 3, and the Steiner quadruple system on 8 points.
    assert_designed(13, 9, 2, 13);
    assert_designed(8, 4, 3, 14);
}

#[test]
fn nonsense_is_refused_with_its_reason() {
    assert_refused("1x1".parse::<Seed>(), "'x'");
    assert_refused("000".parse::<Seed>(), "no 1");
    assert_refused(Seed::contiguous(0), "1 to 128");
    assert_refused(KmerIndex::new(&[Seed::contiguous(33).unwrap()], &["ACGT"]), "weight 33");
    assert_refused(sensitivity(&seeds(&["11"]), 64, 70.0), "fraction");
    assert_refused(find_miss(&seeds(&["111"]), 2, 1), "longer");
    assert_refused(design_lossless(20, 19, 2), "no room");
    assert_refused(design_lossless(100, 80, 10), "no lossless set");
    assert_refused(lossless_word_size(3, 3), "no word");
}
