//! The scores that a search gives to rare letters, which follow BLAST and not the aligner.

use super::options::{PRESET_AMBIGUOUS, SearchOptions, megablast};
use crate::stats::with_affine_gaps;
use crate::{Alphabet, Matrix, Result, Scoring};
use lanealign_kernels::letters::{Encoder, allows};

/// The scoring that the search aligns with. Its `gap_open` and `gap_extend` price every gap.
pub(super) fn for_search(options: &SearchOptions) -> Result<Scoring> {
    let scoring = with_rare_letters(&with_affine_gaps(&options.scoring)?, options.codes_as_blastn)?;
    if !(options.mask_lowercase && options.is_exhaustive()) {
        return Ok(scoring);
    }
    // X stands for masked letters too, which must earn nothing.
    tabulate(&scoring, |q, t| match scoring.score(q, t) {
        score if q == b'X' || t == b'X' => score.min(-1),
        score => score,
    })
}

fn with_rare_letters(given: &Scoring, codes_as_blastn: bool) -> Result<Scoring> {
    if given.alphabet() != Alphabet::Dna {
        let knows_u = given.matrix().is_some_and(|matrix| matrix.letters().contains(&b'U'));
        let read = |letter| if letter == b'U' && !knows_u { b'C' } else { letter };
        return tabulate(given, |q, t| given.score(read(q), read(t)));
    }
    match given.reward_and_penalty() {
        Some((reward, penalty))
            if codes_as_blastn && given.ambiguous_score() == PRESET_AMBIGUOUS =>
        {
            // BLAST rounds for megablast at half of these scores.
            let unit =
                if Some((reward, penalty)) == megablast().reward_and_penalty() { 2 } else { 1 };
            tabulate(given, |q, t| unit * blastn_score(q, t, reward / unit, penalty / unit))
        }
        _ => Ok(given.clone()),
    }
}

fn tabulate(given: &Scoring, score: impl Fn(u8, u8) -> i32) -> Result<Scoring> {
    let (letters, score) = (given.alphabet().letters(), &score);
    let scores: Vec<_> =
        letters.iter().flat_map(|&q| letters.iter().map(move |&t| score(q, t))).collect();
    Ok(Scoring::from_matrix(Matrix::new(letters, &scores)?)
        .gaps(given.gap_open(), given.gap_extend()))
}

/// Two codes that share a base score the mean over the bases of the wider one, of which one matches.
fn blastn_score(query: u8, target: u8, reward: i32, penalty: i32) -> i32 {
    let (query, target) = (bases_of(query), bases_of(target));
    if query & target == 0 {
        return -penalty;
    }
    let choices = f64::from(query.count_ones().max(target.count_ones()));
    libm::round((f64::from(reward) - (choices - 1.0) * f64::from(penalty)) / choices) as i32
}

/// A bit for each of A, C, G and T that the letter may be.
fn bases_of(letter: u8) -> u8 {
    let code = Encoder::text(Alphabet::Dna).code(letter);
    (0..4).map(|base| u8::from(allows(code, base)) << base).sum()
}
