//! Repeats are found, and dense ones end with a warning.

use crate::{Simulator, assert_share_no_pair, on_threads, preset, search};
use lanealign::Strand;
use lanealign::search::Warning;

#[test]
fn dust_stops_seeding_but_not_extension() {
    let mut simulator = Simulator::new(1);
    let simple = [b"A".repeat(100)];
    let mut options = preset("blastn", 1e-5);
    let masked = search(&options, &simple, &simple);
    assert_eq!((masked.hits, masked.warnings), (vec![], vec![Warning::NoSeeds { query: 0 }]));
    let flanked = [[simulator.dna(50), simple[0].clone(), simulator.dna(50)].concat()];
    assert_eq!(search(&options, &flanked, &flanked).hits[0].alignment.cigar.to_string(), "200=");
    options.dust = false;
    assert_eq!(search(&options, &simple, &simple).hits[0].alignment.cigar.to_string(), "100=");
}

#[test]
fn repeats_beside_a_larger_alignment_are_kept() {
    let mut simulator = Simulator::new(2);
    let element = simulator.dna(300);
    let genome =
        [(0..5).flat_map(|_| [simulator.dna(500), element.clone()].concat()).collect::<Vec<_>>()];
    let found = search(&preset("blastn", 1e-20), &genome, &genome);
    assert_eq!((found.hits.len(), found.warnings), (1 + 5 * 4, vec![]));
}

#[test]
fn a_tandem_repeat_is_whole_although_one_gap_leads_to_a_longer_alignment() {
    let mut simulator = Simulator::new(5);
    for (period, copies) in [(21, 3), (25, 2), (30, 3), (40, 2), (55, 4)] {
        let array = simulator.dna(period).repeat(copies);
        let genome = [[simulator.dna(200), array, simulator.dna(200)].concat()];
        let hits = search(&preset("blastn", 1e-3), &genome, &genome).hits;
        assert_share_no_pair(&hits);
        let shifted = hits.iter().map(|hit| &hit.alignment).filter(|found| {
            found.query.start.abs_diff(found.target.start) == period
                && found.score as usize >= 2 * period * (copies - 1)
        });
        assert_eq!(shifted.count(), 2, "{copies} copies of {period}");
    }
}

#[test]
fn no_two_hits_share_an_aligned_pair() {
    let mut simulator = Simulator::new(3);
    let array = [simulator.dna(500), simulator.dna(23).repeat(30), simulator.dna(500)].concat();
    let [query, target] = [(); 2].map(|()| [simulator.mutate(&array, 0.05, 0.01)]);
    let hits = search(&preset("blastn", 1e-5), &query, &target).hits;
    assert!(hits.len() > 5);
    assert_share_no_pair(&hits);
}

#[test]
fn a_dense_repeat_is_limited_with_a_warning_and_hides_nothing_else() {
    let mut simulator = Simulator::new(4);
    let gene = simulator.dna(100);
    for unit in [&b"A"[..], b"GGAATTC"] {
        let array = unit.repeat(42_000 / unit.len());
        let query = [[&array, &b"N".repeat(200)[..], &gene].concat()];
        let target = [[&gene, &b"N".repeat(200)[..], &array].concat()];
        let mut options = preset("blastn", 1e-5);
        (options.dust, options.strand) = (false, Some(Strand::Plus));
        let found = on_threads(1, || search(&options, &query, &target));
        assert_eq!(
            found.warnings,
            [Warning::FrequentWords { query: 0 }, Warning::TooManyHits { query: 0, target: 0 }]
        );
        assert_eq!(found.hits[0].alignment.cigar.to_string(), "42000=");
        assert!(
            found.hits.len() < 1000
                && found.hits.iter().any(|hit| hit.alignment.target == (0..100))
        );
    }
}
