//! IUPAC codes, selenocysteine and lower case.

use crate::{Simulator, assert_refused, preset, search};
use lanealign::search::{Searcher, Warning};
use lanealign::{Scoring, Strand, reverse_complement};

#[test]
fn codes_score_by_the_bases_that_they_allow() {
    let pairs =
        [b"AA", b"AC", b"RA", b"AR", b"RC", b"RR", b"RY", b"VA", b"VT", b"VR", b"NA", b"uY"];
    for (name, expected) in [
        ("blastn", [2, -3, -1, -1, -3, -1, -3, -1, -3, -1, -2, -1]),
        ("blastn-short", [1, -3, -1, -1, -3, -1, -3, -2, -3, -2, -2, -1]),
        ("megablast", [2, -4, -2, -2, -4, -2, -4, -2, -4, -2, -2, -2]),
    ] {
        let searcher = Searcher::new(preset(name, 10.0)).unwrap();
        assert_eq!(pairs.map(|&[q, t]| searcher.scoring().score(q, t)), expected, "{name}");
    }
    let mut options = preset("megablast", 10.0);
    options.scoring = options.scoring.gaps(6, 4);
    assert_eq!(Searcher::new(options).unwrap().scoring().score(b'R', b'A'), -2);
    let mut options = preset("blastn", 10.0);
    options.scoring = options.scoring.ambiguous(0);
    assert_eq!(Searcher::new(options.clone()).unwrap().scoring(), &options.scoring);
}

#[test]
fn iupac_matching_is_refused_rather_than_overridden() {
    for scoring in [Scoring::preset("blastn").unwrap(), Scoring::dna()] {
        let mut options = preset("blastn", 10.0);
        options.scoring = scoring.iupac(true);
        assert_refused(Searcher::new(options), "cannot use IUPAC matching");
    }
}

#[test]
fn a_degenerate_primer_is_found_at_every_site_that_just_passes() {
    let mut simulator = Simulator::new(1);
    let (primer, site) = ([b"GTGYCAGCMGCCGCGGTRA".to_vec()], b"GTGCCAGCAGCCGCGGTAA");
    let copies = [site.to_vec(), reverse_complement(site), site.to_vec()];
    let genome = [copies.map(|copy| [simulator.dna(3000), copy].concat()).concat()];
    let mut options = preset("blastn-short", 1e-2);
    options.evalue = search(&options, &primer, &genome).hits[0].evalue;
    let hits = search(&options, &primer, &genome).hits;
    let sites: Vec<_> =
        hits.iter().map(|hit| (hit.strand, hit.alignment.target.start / 3000)).collect();
    assert_eq!(sites, [(Strand::Plus, 1), (Strand::Plus, 3), (Strand::Minus, 2)]);
}

#[test]
fn selenocysteine_scores_as_cysteine() {
    let [with_u, with_c] = ["MKWVTFUSLLHYuDAHKSEV", "MKWVTFCSLLHYCDAHKSEV"].map(|it| [it.into()]);
    for composition in [true, false] {
        let mut options = preset("blastp", 1e-3);
        options.composition = composition;
        let best = |query, target| {
            let hit = search(&options, query, target).hits.remove(0);
            (hit.alignment.score, hit.bits)
        };
        let expected = best(&with_c, &with_c);
        assert_eq!(
            [best(&with_u, &with_c), best(&with_c, &with_u), best(&with_u, &with_u)],
            [expected; 3]
        );
    }
}

#[test]
fn lower_case_aligns_but_does_not_seed() {
    let mut simulator = Simulator::new(2);
    let (gene, repeat) = (simulator.dna(40), simulator.dna(100));
    let [plain, soft] = [repeat.clone(), repeat.to_ascii_lowercase()].map(|repeat| {
        // The gene crosses from one tile of the target into the next.
        let far = [&b"N".repeat(65_520)[..], &gene, &repeat].concat();
        ([[&gene[..], &repeat].concat()], [reverse_complement(&far), far, repeat])
    });
    for name in ["blastn", "megablast", "sensitive"] {
        let mut options = preset(name, 1e-10);
        assert_eq!(search(&options, &soft.0, &soft.1).hits.len(), 3);
        options.mask_lowercase = true;
        for (queries, targets) in [(&soft.0, &plain.1), (&plain.0, &soft.1)] {
            let hits = search(&options, queries, targets).hits;
            let cigars: Vec<_> = hits.iter().map(|hit| hit.alignment.cigar.to_string()).collect();
            assert_eq!(cigars, ["140=", "140="], "{name}");
        }
    }
}

#[test]
fn without_seeds_lower_case_earns_nothing() {
    let mut simulator = Simulator::new(3);
    for (name, letters) in [("blastn", simulator.dna(120)), ("blastp", simulator.protein(120))] {
        let mut options = preset(name, 1e-5);
        (options.exhaustive, options.mask_lowercase) = (true, true);
        let lower = letters.to_ascii_lowercase();
        let found = search(&options, &[[&letters[..50], &lower[50..]].concat(), lower], &[letters]);
        let cigars: Vec<_> = found.hits.iter().map(|hit| hit.alignment.cigar.to_string()).collect();
        assert_eq!(
            (cigars, found.warnings),
            (vec!["50=".into()], vec![Warning::NoSeeds { query: 1 }])
        );
    }
}

#[test]
fn lower_case_earns_nothing_even_where_ambiguous_letters_do() {
    let gene = Simulator::new(5).dna(40);
    let mut options = preset("blastn", 1e-5);
    (options.exhaustive, options.mask_lowercase) = (true, true);
    options.scoring = options.scoring.ambiguous(2);
    let [query, target] = [b"a", b"C"].map(|tail| [[gene.clone(), tail.repeat(40)].concat()]);
    let hits = search(&options, &query, &target).hits;
    assert_eq!(Vec::from_iter(hits.iter().map(|hit| hit.alignment.cigar.to_string())), ["40="]);
}

#[test]
fn a_query_is_warned_of_exactly_if_it_cannot_seed() {
    let mut simulator = Simulator::new(4);
    let mut query = |number: usize| {
        let letters: [&[u8]; 4] = [b"ACGTACGTN", b"ACGTACGTACGTa", b"AAAAAAAAAC", b"ACGTAAAARc"];
        simulator.text(letters[number % 4], number / 10)
    };
    let queries: Vec<_> = (0..400).map(&mut query).collect();
    for name in ["blastn", "blastn-short", "sensitive"] {
        let mut options = preset(name, f64::INFINITY);
        (options.mask_lowercase, options.strand) = (true, Some(Strand::Plus));
        let searcher = Searcher::new(options).unwrap();
        let mut warned = 0;
        for query in &queries {
            let found = searcher.search(&[query], &[query]).unwrap();
            let obstacles = searcher.obstacles(query);
            let outcomes = [found.hits.is_empty(), !obstacles.is_empty()];
            assert_eq!(outcomes, [!found.warnings.is_empty(); 2], "{}", query.escape_ascii());
            warned += found.warnings.len();
        }
        assert!((50..380).contains(&warned), "{warned}");
    }
}

#[test]
fn what_a_mask_hides_changes_the_score_but_never_the_significance() {
    let mut simulator = Simulator::new(9);
    let ends = [simulator.dna(40), simulator.dna(40)];
    let mut options = preset("blastn", 1e-5);
    (options.exhaustive, options.mask_lowercase) = (true, true);
    options.scoring = options.scoring.ambiguous(-1);
    let around = |middle: &[u8]| [[&ends[0][..], &middle.repeat(60), &ends[1]].concat()];
    let [same, other] =
        [b"a", b"c"].map(|middle| search(&options, &around(b"a"), &around(middle)).hits.remove(0));
    assert_eq!((same.alignment.score, other.alignment.score), (280, -20));
    assert_eq!(same.bits, other.bits);
}
