//! Any text is either refused with one of its lines, or gives a matrix that prints, reads back and aligns.

#![no_main]

use lanealign::{Aligner, Error, Matrix, Mode, Options, Scoring};

libfuzzer_sys::fuzz_target!(|text: &str| {
    let matrix = match Matrix::parse(text) {
        Ok(matrix) => matrix,
        Err(Error::MatrixSyntax { line, .. }) => {
            assert!((1..=text.split(['\n', '\r']).count()).contains(&line));
            return;
        }
        Err(error) => panic!("an error without a line: {error}"),
    };
    assert_eq!(Matrix::parse(&matrix.to_string()).as_ref(), Ok(&matrix));

    let scoring = Scoring::from_matrix(matrix);
    let query = scoring.alphabet().letters();
    let target: Vec<u8> = query.iter().rev().step_by(2).copied().collect();
    let mut aligner = Aligner::new(Options::new(Mode::Global, scoring.clone())).unwrap();
    let found = aligner.align(query, &target).unwrap().unwrap();
    assert_eq!(found.rescore(query, &target, &scoring), Ok(found.score.into()));
});
