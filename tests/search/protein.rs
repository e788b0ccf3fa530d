//! Protein search: further alignments, composition and low complexity.

use crate::{Simulator, assert_share_no_pair, on_threads, preset, search};
use lanealign::search::{SearchHit, SearchResults, Warning};
use lanealign::stats::DatabaseSize;
use lanealign::{Alphabet, Backend, Matrix, Scoring};

/// A copy with about one letter in `rarity` replaced.
fn diverged(simulator: &mut Simulator, protein: &[u8], rarity: usize) -> Vec<u8> {
    let others = simulator.protein(protein.len());
    let choose = |(&own, other)| if simulator.below(rarity) == 0 { other } else { own };
    protein.iter().zip(others).map(choose).collect()
}

fn diagonals(hits: &[SearchHit]) -> Vec<isize> {
    let of = |hit: &SearchHit| hit.alignment.target.end as isize - hit.alignment.query.end as isize;
    let mut diagonals: Vec<_> = hits.iter().map(of).collect();
    diagonals.sort_unstable();
    diagonals
}

#[test]
fn every_shift_of_a_repeat_is_found_once() {
    let mut simulator = Simulator::new(1);
    let unit = simulator.protein(50);
    let [query, target] = [3, 5].map(|copies| [diverged(&mut simulator, &unit.repeat(copies), 8)]);
    for composition in [true, false] {
        let mut options = preset("blastp", 1e-6);
        options.composition = composition;
        let hits = search(&options, &query, &target).hits;
        assert_eq!(diagonals(&hits), [-100, -50, 0, 50, 100, 150, 200]);
        assert!(hits.is_sorted_by_key(|hit| hit.evalue));
        assert_share_no_pair(&hits);
    }
}

#[test]
fn domains_are_found_in_any_order_and_on_one_diagonal() {
    let mut simulator = Simulator::new(2);
    let [a, b, c] = [60, 50, 40].map(|length| simulator.protein(length));
    let (linker, other_linker) = (b"X".repeat(400), b"*".repeat(400));
    let query = [[&a[..], &linker, &b, &linker, &c].concat()];
    let target = [[&c[..], &other_linker, &a, &other_linker, &b].concat()];
    let hits = search(&preset("blastp", 1e-6), &query, &target).hits;
    assert_eq!(diagonals(&hits), [-910, 440, 440]);
}

#[test]
fn an_alignment_is_found_in_the_gap_of_a_better_one() {
    let query = Simulator::new(9).protein(140);
    let target = [&query[..70], &query[55..85], &query[70..]].concat();
    let hits = search(&preset("blastp", 1e-6), &[query], &[target]).hits;
    assert_eq!(diagonals(&hits), [15, 30]);
    assert_share_no_pair(&hits);
}

#[test]
fn unrelated_proteins_of_one_bias_have_no_hits() {
    let mut simulator = Simulator::new(3);
    for bias in [&b"KKKEEEDNILS"[..], b"LLLIIVFFAGSTM", b"QQQQQPSH"] {
        let [queries, targets] =
            [10, 20].map(|count| Vec::from_iter((0..count).map(|_| simulator.text(bias, 200))));
        let mut options = preset("blastp", 1e-3);
        assert_eq!(search(&options, &queries, &targets).hits, []);
        options.composition = false;
        assert!(search(&options, &queries, &targets).hits.len() > 100);
    }
}

#[test]
fn relatives_are_found_in_spite_of_their_bias() {
    let mut simulator = Simulator::new(7);
    let queries =
        [&b"KKKEEEDNILSAGTR"[..], b"LLLIIVFFAGSTMPY"].map(|bias| simulator.text(bias, 200));
    let targets = queries.each_ref().map(|query| diverged(&mut simulator, query, 2));
    let hits = search(&preset("blastp", 1e-10), &queries, &targets).hits;
    assert_eq!(Vec::from_iter(hits.iter().map(|hit| (hit.query, hit.target))), [(0, 0), (1, 1)]);
}

#[test]
fn low_complexity_earns_no_bits_but_shows_as_it_is() {
    let mut simulator = Simulator::new(4);
    let protein = [[simulator.protein(80), b"Q".repeat(20), simulator.protein(80)].concat()];
    let mut options = preset("blastp", 1e-10);
    let corrected = search(&options, &protein, &protein).hits.remove(0);
    options.composition = false;
    let plain = search(&options, &protein, &protein).hits.remove(0);
    assert_eq!(corrected.alignment, plain.alignment);
    assert!(corrected.bits < plain.bits - 30.0, "{} and {}", corrected.bits, plain.bits);
}

#[test]
fn limits_parts_threads_and_backends_change_no_hit() {
    let mut simulator = Simulator::new(5);
    let queries = [simulator.protein(40).repeat(3), simulator.text(b"KEKELADRSGT", 90)];
    let targets: Vec<_> = (0..24)
        .map(|number| diverged(&mut simulator, &queries[number % 2][number..], 2 + number % 3))
        .collect();
    let mut options = preset("blastp", 10.0);
    let mut expected = on_threads(1, || search(&options, &queries, &targets));
    options.database_size = Some(DatabaseSize::of(&targets));
    for (threads, backend) in (2..).zip(Backend::available()) {
        options.backend = Some(backend);
        let part = |first: usize| (first, search(&options, &queries, &targets[first..first + 12]));
        let parts = on_threads(threads, || [0, 12].map(part));
        assert_eq!(SearchResults::merge(parts, None), expected, "{backend}");
    }
    options.evalue = 1e-9;
    let all = expected.hits.len();
    expected.hits.retain(|hit| hit.evalue <= options.evalue);
    assert!((24..all).contains(&expected.hits.len()));
    assert_eq!(search(&options, &queries, &targets), expected);
    options.top = Some(3);
    assert_eq!(
        search(&options, &queries, &targets),
        SearchResults::merge([(0, expected)], Some(3))
    );
}

#[test]
fn extreme_sequences_and_scorings_are_searched() {
    let protein = Simulator::new(6).protein(60);
    let sequences =
        [protein, b"W".repeat(300), b"XXXX*".to_vec(), b"c".to_vec(), b"BZJOU".repeat(9), vec![]];
    let pam30 = Scoring::from_matrix(Matrix::named("PAM30").unwrap()).gaps(10, 1);
    let dear_gaps = Scoring::match_mismatch(Alphabet::Protein, 5, 2).gaps(1_000_000, 1);
    for scoring in [Scoring::protein(), pam30, dear_gaps] {
        let mut options = preset("blastp", f64::INFINITY);
        options.scoring = scoring;
        let hits = search(&options, &sequences, &sequences).hits;
        assert_eq!(hits[0].alignment.cigar.to_string(), "60=");
        assert!(hits.iter().all(|hit| hit.bits.is_finite() && hit.evalue.is_finite()));
    }
}

#[test]
fn a_dense_repeat_is_limited_with_a_warning() {
    let run = [b"Q".repeat(2000)];
    let mut options = preset("blastp", 1e-5);
    options.composition = false;
    let found = search(&options, &run, &run);
    assert_eq!(found.warnings, [Warning::TooManyHits { query: 0, target: 0 }]);
    assert_eq!(found.hits[0].alignment.cigar.to_string(), "2000=");
}

/// The scalar backend scores every pair exactly, and the others only those in doubt.
#[test]
fn bounds_lose_no_hit_near_the_limit() {
    let mut simulator = Simulator::new(8);
    let queries = [[simulator.protein(50), b"S".repeat(12), simulator.protein(40)].concat()];
    let targets: Vec<_> = (0..600)
        .map(|number| match number % 3 {
            0 => diverged(&mut simulator, &queries[0][number % 95..], 2 + number % 4),
            _ => simulator.protein(number % 150),
        })
        .collect();
    for (evalue, composition, top) in
        [(1.0, true, None), (1e-6, false, None), (1.0, false, Some(90))]
    {
        let mut options = preset("blastp", evalue);
        (options.composition, options.top, options.backend) =
            (composition, top, Some(Backend::Scalar));
        let expected = search(&options, &queries, &targets);
        assert!((90..300).contains(&expected.hits.len()), "{}", expected.hits.len());
        for backend in Backend::available().filter(|&backend| backend != Backend::Scalar) {
            options.backend = Some(backend);
            assert_eq!(search(&options, &queries, &targets), expected, "{backend}");
        }
    }
}
