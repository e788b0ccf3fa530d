//! ksw2's scores and gap costs as a [`Scoring`].

use lanealign::{Alphabet, Matrix, Result, Scoring};
use std::borrow::Cow;

#[derive(PartialEq)]
pub struct Scores<'a> {
    /// Rows are target letters.
    matrix: Cow<'a, [i8]>,
    letters: usize,
    whole_matrix: bool,
    /// `q` and `e` of each piece, the cheaper to open first.
    gaps: [[i32; 2]; 2],
    pieces: usize,
}

impl<'a> Scores<'a> {
    pub fn new(
        matrix: &'a [i8],
        letters: usize,
        whole_matrix: bool,
        mut gaps: [[i32; 2]; 2],
        pieces: usize,
    ) -> Self {
        if gaps[1][0] + gaps[1][1] < gaps[0][0] + gaps[0][1] {
            gaps.reverse();
        }
        Self { matrix: matrix.into(), letters, whole_matrix, gaps, pieces }
    }

    pub fn to_owned(&self) -> Scores<'static> {
        Scores { matrix: self.matrix.to_vec().into(), ..*self }
    }

    /// ksw2 aligns nothing if two gaps would always beat some mismatch.
    pub fn are_refused(&self) -> bool {
        let [q, e] = self.gaps[0];
        self.matrix[1..].iter().any(|&score| -i32::from(score) > 2 * (q + e))
    }

    pub fn scoring(&self) -> Result<Scoring> {
        let (size, [[q, e], [q2, e2]]) = (self.letters, self.gaps);
        let entry = |index: usize| i32::from(self.matrix[index]);
        let wildcard = Some(entry(size * size - 1)).filter(|&score| score != 0).unwrap_or(-e2);
        let score = |query: usize, target: usize| match self.whole_matrix {
            true => entry(target * size + query),
            false if query.max(target) == size - 1 => wildcard,
            false => entry(usize::from(query != target)),
        };
        // The letters are only names for the numbers that encoded input holds. Any beyond the
        // alphabet's are refused when a sequence has one.
        let letters = if size <= 5 { Alphabet::Dna } else { Alphabet::Protein }.letters();
        let letters = &letters[..size.min(letters.len())];
        let pairs = (0..letters.len())
            .flat_map(|query| (0..letters.len()).map(move |target| (query, target)));
        // ksw2 lets no pair earn more than the first.
        let scores: Vec<i32> =
            pairs.map(|(query, target)| score(query, target).min(entry(0))).collect();
        let scoring = Scoring::from_matrix(Matrix::new(letters, &scores)?).gaps(q + e, e);
        Ok(if self.pieces == 2 { scoring.second_gaps(q2 + e2, e2) } else { scoring })
    }
}
