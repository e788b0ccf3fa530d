//! The constants and E-values, against BLAST's and against closed forms.

use crate::{assert_close, assert_refused};
use lanealign::stats::{
    Background, DatabaseSize, Karlin, Source, Statistics, p_value, walk_reaches_top,
};
use lanealign::{Alphabet, Matrix, Scoring};

/// Match, mismatch, open and extend; then lambda, K and H without gaps and with, as BLAST+ 2.12 prints them.
const BLASTN: [([i32; 4], &str); 10] = [
    ([1, 3, 7, 2], "1.37 0.711 1.31 1.37 0.711 1.31"),
    ([2, 3, 7, 2], "0.634 0.408 0.912 0.625 0.410 0.780"),
    ([1, 2, 4, 2], "1.33 0.621 1.12 1.33 0.620 1.10"),
    ([1, 2, 2, 2], "1.33 0.621 1.12 1.19 0.340 0.660"),
    ([1, 1, 5, 2], "1.10 0.333 0.549 1.09 0.310 0.550"),
    ([4, 5, 20, 8], "0.301 0.306 0.753 0.301 0.306 0.753"),
    ([5, 4, 16, 6], "0.192 0.176 0.357 0.163 0.0680 0.160"),
    ([1, 4, 7, 2], "1.38 0.738 1.36 1.38 0.738 1.36"),
    ([2, 5, 6, 4], "0.681 0.515 1.24 0.670 0.590 1.10"),
    ([3, 4, 9, 3], "0.410 0.340 0.811 0.389 0.250 0.560"),
];

fn dna([reward, penalty, open, extend]: [i32; 4]) -> Scoring {
    Scoring::match_mismatch(Alphabet::Dna, reward, penalty).gaps(open, extend)
}

#[test]
fn dna_constants_are_blasts() {
    for (scoring, printed) in BLASTN {
        let Statistics { ungapped, gapped, source, .. } = Statistics::new(&dna(scoring)).unwrap();
        let ours =
            [ungapped, gapped].into_iter().flat_map(|karlin| [karlin.lambda, karlin.k, karlin.h]);
        for (ours, printed) in ours.zip(printed.split(' ')) {
            assert_eq!(format!("{ours:.*}", printed.len() - 2), printed, "{scoring:?}");
        }
        assert_ne!(source, Source::Simulated);
    }
}

#[test]
fn multiples_and_matrices_share_published_constants() {
    let [plain, doubled] =
        [[1, 2, 3, 1], [2, 4, 6, 2]].map(|scoring| Statistics::new(&dna(scoring)).unwrap());
    assert_eq!((doubled.source, doubled.bits(100)), (Source::Published, plain.bits(50)));
    let ednafull = Scoring::from_matrix(Matrix::named("EDNAFULL").unwrap()).gaps(16, 6);
    assert_eq!(Statistics::new(&ednafull).unwrap().gapped.lambda, 0.163);
}

#[test]
fn blosum62_has_its_known_constants() {
    let Statistics { ungapped, gapped, alpha, beta, .. } =
        Statistics::new(&Scoring::protein()).unwrap();
    assert_eq!(
        format!("{:.4} {:.3} {:.4}", ungapped.lambda, ungapped.k, ungapped.h),
        "0.3176 0.134 0.4012"
    );
    assert_eq!([gapped.lambda, gapped.k, gapped.h, alpha, beta], [0.267, 0.041, 0.14, 1.9, -30.0]);
}

#[test]
fn bits_and_evalues_are_blastns() {
    assert_eq!(format!("{:.1}", Statistics::new(&dna([1, 3, 7, 2])).unwrap().bits(40)), "79.8");
    let statistics = Statistics::new(&dna([2, 3, 7, 2])).unwrap();
    let space = statistics.search_space(203, DatabaseSize::new(9203, 10));
    assert_eq!((space.length_adjustment(), space.effective_size()), (15, 188.0 * 9053.0));
    assert_eq!(
        format!("{:.3} {:.5e}", statistics.bits(401), space.evalue(401, 1)),
        "362.862 1.86257e-103"
    );
    assert_eq!(space.evalue(401, 1), space.evalue(400, 1));
    assert_eq!(space.min_score(1.9e-103, 1), 400);
    assert_close(p_value(1e-30), 1e-30, 1e-12);
    assert_close(p_value(2f64.ln()), 0.5, 1e-12);
}

#[test]
fn tiny_and_empty_searches_have_finite_evalues() {
    for scoring in [Scoring::dna(), Scoring::protein()] {
        let statistics = Statistics::new(&scoring).unwrap();
        for (query, letters, sequences) in [(0, 0, 0), (1, 1, 1), (500, 40, 40), (5, u64::MAX, 1)] {
            let space = statistics.search_space(query, DatabaseSize::new(letters, sequences));
            for score in [1, 30, i32::MAX] {
                assert!((0.0..f64::INFINITY).contains(&space.evalue(score, 1)));
            }
        }
    }
}

#[test]
fn the_solver_agrees_with_the_random_walk() {
    let unit = Scoring::match_mismatch(Alphabet::Dna, 1, 1);
    let only_a = Background::new(&[(b'A', 1.0)]).unwrap();
    for up in [0.01, 0.25, 0.45, 0.499] {
        let target = Background::new(&[(b'A', up), (b'c', 1.0 - up)]).unwrap();
        let karlin = Karlin::ungapped(&unit, &only_a, &target).unwrap();
        let a = (1.0 - up) / up;
        assert_close(karlin.lambda, a.ln(), 1e-9);
        assert_close(karlin.k, (1.0 - 2.0 * up).powi(2) / (1.0 - up), 1e-6);
        let closed_form = (a.powi(2) - a.powi(-3)) / (a.powi(7) - a.powi(-3));
        assert_close(walk_reaches_top(up, 2, -3, 7).unwrap(), closed_form, 1e-9);
    }
    assert_eq!([0.0, 0.5, 1.0].map(|up| walk_reaches_top(up, 1, 0, 4).unwrap()), [0.0, 0.25, 1.0]);
    assert_close(walk_reaches_top(0.25, 9999, 0, 10_000).unwrap(), 1.0 / 3.0, 1e-9);
    assert_refused(walk_reaches_top(0.25, 5, 0, 4), "between");
}

#[test]
fn a_scoring_without_lambda_says_why() {
    assert_refused(Statistics::new(&dna([3, 1, 7, 2])), "expected score");
    assert_refused(Statistics::new(&dna([0, 1, 7, 2])), "positive score");
    let stray = Background::new(&[(b'A', 1.0), (b'L', 1.0)]).unwrap();
    assert_refused(Statistics::with_background(&Scoring::dna(), &stray), "'L'");
    assert_refused(Background::new(&[(b'A', f64::NAN)]), "frequency");
}
