//! Matrices, presets, the cost form and encoded input.

use crate::summary;
use lanealign::{Aligner, Alphabet, Matrix, Mode, Options, Scoring};

#[test]
fn named_matrices_equal_their_files() {
    assert_eq!(Matrix::names().count(), 11);
    for name in Matrix::names() {
        let text =
            std::fs::read_to_string(format!("{}/matrices/{name}", env!("CARGO_MANIFEST_DIR")))
                .unwrap();
        assert_eq!(Matrix::parse(&text).unwrap().name(), Some(name));
    }
    let (blosum, dna) = (Matrix::named("BLOSUM62").unwrap(), Matrix::named("EDNAFULL").unwrap());
    assert_eq!(
        [blosum.score(b'W', b'Y'), blosum.score(b'U', b'A'), blosum.score(b'*', b'*')],
        [2, -1, 1]
    );
    assert_eq!(
        (dna.alphabet(), dna.score(b'u', b'T'), dna.score(b'A', b'R')),
        (Alphabet::Dna, 5, 1)
    );
}

#[test]
fn presets_score_as_their_tools() {
    let global = |name, query, target| {
        summary(&Options::new(Mode::Global, Scoring::preset(name).unwrap()), query, target)
    };
    assert_eq!(global("blastn", "GATCNGGAC", "GATCAGAC"), "5 4=1X1I3=");
    assert_eq!(global("blastp", "WAAW", "WW"), "9 1=2I1=");
    // EMBOSS reports 6 * 5 - 10.5 = 19.5 and 22 - 10.5 = 11.5.
    assert_eq!(global("emboss-dna", "GACTTGCA", "GACGCA"), "39 3=2I3=");
    assert_eq!(global("emboss-protein", "WAAW", "WW"), "23 1=2I1=");
    // needle gives 44, 42, 47, 44 and 38.
    assert_eq!(global("emboss-protein", "WWXWW", "WWAWW"), "88 2=1X2=");
    assert_eq!(global("emboss-protein", "WWXWW", "WWCWW"), "84 2=1X2=");
    assert_eq!(global("emboss-protein", "WWBWW", "WWNWW"), "94 2=1X2=");
    assert_eq!(global("emboss-protein", "WWUWW", "WWCWW"), "88 2=1X2=");
    assert_eq!(global("emboss-dna", "ACGTXACGT", "ACGTAACGT"), "76 4=1X4=");
}

#[test]
fn minimap2s_presets_have_its_numbers() {
    // As minimap2 takes them: -A, -B, and -O and -E for each piece.
    for (name, scores, [(o, e), (o2, e2)]) in [
        ("map-ont", (2, 4), [(4, 2), (24, 1)]),
        ("map-hifi", (1, 4), [(6, 2), (26, 1)]),
        ("asm5", (1, 19), [(39, 3), (81, 1)]),
        ("asm20", (1, 4), [(6, 2), (26, 1)]),
        ("sr", (2, 8), [(12, 2), (24, 1)]),
    ] {
        let wanted = Scoring::match_mismatch(Alphabet::Dna, scores.0, scores.1);
        assert_eq!(Scoring::preset(name), Ok(wanted.gaps(o + e, e).second_gaps(o2 + e2, e2)));
    }
}

#[test]
fn a_matrix_of_whole_numbers_says_how_to_scale_decimals() {
    assert_eq!(Matrix::parse("A\nA 2.0"), Matrix::new(b"A", &[2]));
    let refusal = Matrix::parse("A\nA 0.5").unwrap_err().to_string();
    assert!(refusal.starts_with("line 2: \"0.5\" is not a whole number: multiply"), "{refusal}");
}

#[test]
fn costs_are_minimised() {
    let mut aligner =
        Aligner::new(Options::new(Mode::Global, Scoring::costs(Alphabet::Dna, 4, 8, 2))).unwrap();
    assert_eq!(aligner.distance(b"GATTACAGG", b"GCTTAGG").unwrap(), Some(4 + 10));
    let costs = Matrix::parse("  A C\nA 0 3\nC 2 0").unwrap();
    assert_eq!(
        summary(&Options::new(Mode::Infix, Scoring::from_matrix(costs.negated())), "ACA", "AAAA"),
        "-2 1=1X1="
    );
    assert_eq!(
        summary(&Options::new(Mode::Local, Scoring::costs(Alphabet::Dna, 1, 1, 1)), "ACGT", "ACGT"),
        "0 *"
    );
}

#[test]
fn encoded_input_equals_text() {
    for scoring in [Scoring::dna(), Scoring::protein()] {
        let letters = scoring.alphabet().letters();
        let query: Vec<u8> = (0..90).map(|k| (k * k % letters.len()) as u8).collect();
        let target = [&query[20..], &query[..30]].concat();
        let text = |codes: &[u8]| -> Vec<u8> {
            codes.iter().map(|&code| letters[code as usize]).collect()
        };
        let options = Options::new(Mode::Global, scoring);
        let expected = Aligner::new(options.clone()).unwrap().align(&text(&query), &text(&target));
        assert_eq!(
            Aligner::new(options.encoded(true)).unwrap().align(&query, &target).unwrap(),
            expected.unwrap()
        );
    }
}

#[test]
fn an_iupac_letter_matches_the_letters_whose_bases_it_allows() {
    let meanings =
        "A:A C:C G:G T:T U:T R:AG Y:CT S:CG W:AT K:GT M:AC B:CGT D:AGT H:ACT V:ACG N:ACGT X:ACGT";
    let meanings = || meanings.split(' ').map(|entry| entry.split_once(':').unwrap());
    let scoring = Scoring::dna().iupac(true);
    let mut aligner = Aligner::new(Options::new(Mode::Global, scoring.clone())).unwrap();
    for (query, allowed) in meanings() {
        for (target, possible) in meanings() {
            let matches = possible.chars().all(|base| allowed.contains(base));
            let (query, target) = (query.as_bytes(), target.as_bytes());
            let found = aligner.align(query, target).unwrap().unwrap();
            let expected = if matches { (2, "1=") } else { (-4, "1X") };
            assert_eq!((found.score, found.cigar.to_string().as_str()), expected);
            assert_eq!(found.rescore(query, target, &scoring).unwrap(), i64::from(expected.0));
        }
    }
}

#[test]
fn iupac_matching_refuses_proteins_and_matrices() {
    let matrix = Scoring::preset("emboss-dna").unwrap();
    for scoring in [Scoring::protein(), Scoring::edit(Alphabet::Protein), matrix] {
        let error = scoring.iupac(true).validate().unwrap_err();
        assert!(error.to_string().contains("IUPAC matching needs DNA"), "{error}");
    }
}
