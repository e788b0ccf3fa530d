//! A query with what its threshold says about its sites.

use super::Losses;
use super::marks::Marks;
use std::ops::Range;

/// A share of the work holds about this many columns to compute.
const SHARE: usize = 1 << 14;
/// It grows by this many columns of the text at a time.
const STEP: usize = 1 << 13;

/// One strand of one query, to be found in some columns of a [`Text`](super::Text).
pub struct Pattern {
    pub(crate) codes: Vec<u8>,
    /// The codes that it has, as bits.
    pub(super) letters: u32,
    pub(super) columns: Range<usize>,
    /// The score of a path that loses nothing.
    pub(super) perfect: i64,
    /// The most that a site loses. It is negative if there can be none.
    pub(super) allowance: i64,
    /// The most target letters that a site deletes.
    pub(super) deleted: usize,
    pub(super) sifted: Option<Sifted>,
}

/// The rows that the sieve computes, and what it found.
pub(super) struct Sifted {
    /// No site has more edits, and the piece has more rows.
    pub edits: usize,
    pub piece: Range<usize>,
    /// The piece may grow to this many rows.
    pub most_rows: usize,
    pub marks: Marks,
}

impl Pattern {
    /// The scores of `codes` against a target at least as long must pass
    /// [`Job::fits`](crate::Job::fits).
    pub fn new(losses: &Losses, codes: Vec<u8>, min_score: i32, columns: Range<usize>) -> Self {
        let perfect: i64 =
            codes.iter().map(|&code| i64::from(losses.best[usize::from(code)])).sum();
        // No cell of the last row is worse than inserting the whole query.
        let allowance = perfect - i64::from(min_score).max(-losses.gaps.insertion.of(codes.len()));
        let letters = codes.iter().fold(0, |letters, code| letters | 1 << code);
        let deleted = losses.most_deleted(allowance);
        Self { codes, letters, columns, perfect, allowance, deleted, sifted: None }
    }

    /// Whether its cursors look only where the sieve has left marks.
    pub fn is_sifted(&self) -> bool {
        self.sifted.is_some()
    }

    /// The most target letters that a site covers.
    pub(super) fn span(&self) -> usize {
        self.codes.len() + self.deleted
    }

    /// The same for a site that has `score`.
    pub(crate) fn span_of(&self, losses: &Losses, score: i32) -> usize {
        self.codes.len() + losses.most_deleted(self.perfect - i64::from(score))
    }

    /// Makes it a sifted pattern, if a piece of it is selective and `pays`, given the piece's rows
    /// and edits.
    pub(super) fn choose_piece(&mut self, losses: &Losses, pays: impl Fn(usize, usize) -> bool) {
        if self.allowance < 0 || self.columns.is_empty() {
            return;
        }
        let edits = losses.most_edits(&self.codes, self.allowance);
        let rarity = |row: usize| f64::from(losses.rarity[usize::from(self.codes[row])]);
        let (m, allowed) = (self.codes.len(), edits as f64);
        if (0..m).map(rarity).sum::<f64>() <= allowed + 1.0 {
            return;
        }
        // Random text comes this close to a piece only every few hundred thousand columns.
        let wanted = allowed + 0.75 * allowed.sqrt() + 4.6;
        let (mut piece, mut start, mut sum) = (0..m, 0, 0.0);
        for end in 1..=m {
            sum += rarity(end - 1);
            while sum - rarity(start) >= wanted {
                sum -= rarity(start);
                start += 1;
            }
            if sum >= wanted && end - start < piece.len() {
                piece = start..end;
            }
        }
        if pays(piece.len(), edits) {
            let most_rows = (piece.len() * 3 / 2 + 8).min(m - piece.start);
            let marks = Marks::new(self.columns.clone());
            self.sifted = Some(Sifted { edits, piece, most_rows, marks });
        }
    }

    /// The first of `columns` in which a site might end.
    pub(super) fn first_candidate(&self, columns: Range<usize>) -> Option<usize> {
        match &self.sifted {
            _ if self.allowance < 0 || columns.is_empty() => None,
            Some(sifted) => sifted.marks.first(columns, true),
            None => Some(columns.start),
        }
    }

    /// The end of the candidates that `columns` starts with. It bridges gaps that are quicker to
    /// compute than to start again after.
    pub(super) fn end_of_stretch(&self, Range { mut start, end }: Range<usize>) -> usize {
        let Some(Sifted { marks, .. }) = &self.sifted else { return end };
        while let Some(gap) = marks.first(start..end, false) {
            match marks.first(gap..end.min(gap + self.span()), true) {
                Some(next) => start = next,
                None => return gap,
            }
        }
        end
    }
}

/// The first of `columns` that make a fair share of work for one thread, for patterns that have
/// been sifted and have the same columns.
pub fn next_share(patterns: &[Pattern], columns: Range<usize>) -> Range<usize> {
    // Each share computes a span's worth of the one before it again.
    let span = patterns.iter().map(Pattern::span).max().unwrap_or(0);
    let (wanted, mut end, mut candidates) = (SHARE.max(span.saturating_mul(8)), columns.start, 0);
    while end < columns.end && candidates < wanted {
        for pattern in patterns {
            let near = |sifted: &Sifted| sifted.marks.count_near(end, STEP);
            candidates += pattern.sifted.as_ref().map_or(STEP, near);
        }
        end += STEP;
    }
    columns.start..end.min(columns.end)
}
