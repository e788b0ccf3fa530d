//! Which letters of a sequence may seed.

use super::dust;
use crate::Strand;
use crate::search::SearchOptions;
use crate::seeds::Seed;
use crate::seeds::packed::base_code;
use crate::seeds::shape::Shape;
use std::ops::Range;

/// What is kept from seeding.
#[derive(Clone, Copy)]
pub(in crate::search) struct Masks {
    pub dust: bool,
    pub lowercase: bool,
}

impl Masks {
    pub fn of(options: &SearchOptions) -> Self {
        Self { dust: options.dust, lowercase: options.mask_lowercase }
    }

    /// The stretches of the query that are left, in order.
    pub fn unmasked(self, query: &[u8]) -> Vec<Range<usize>> {
        let whole = 0..query.len();
        let parts = if self.dust { dust::unmasked(query) } else { vec![whole] };
        if !self.lowercase {
            return parts;
        }
        parts.iter().flat_map(|part| stretches_of_upper_case(query, part)).collect()
    }

    /// Whether any of the seeds has a word on any of the strands.
    pub fn leave_a_word(self, query: &[u8], seeds: &[Seed], strands: &[Strand]) -> bool {
        let shapes: Vec<_> = seeds.iter().flat_map(Shape::new).collect();
        let unmasked = self.unmasked(query);
        strands.iter().any(|&strand| {
            let letters = match strand {
                Strand::Plus => query.to_vec(),
                Strand::Minus => crate::reverse_complement(query),
            };
            has_word(&shapes, &letters, &on_strand(&unmasked, strand, query.len()))
        })
    }
}

pub(super) fn stretches_of_upper_case(letters: &[u8], part: &Range<usize>) -> Vec<Range<usize>> {
    let mut start = part.start;
    let place = |run: &[u8]| {
        let stretch = start..start + run.len();
        start = stretch.end + 1;
        (!run.is_empty()).then_some(stretch)
    };
    letters[part.clone()].split(u8::is_ascii_lowercase).filter_map(place).collect()
}

/// The same stretches on a strand of a sequence of `length` letters, in order.
pub(super) fn on_strand(
    parts: &[Range<usize>],
    strand: Strand,
    length: usize,
) -> Vec<Range<usize>> {
    let mut parts: Vec<_> =
        parts.iter().map(|part| strand.to_given(part.clone(), length)).collect();
    parts.sort_by_key(|part| part.start);
    parts
}

/// A word needs a plain base wherever its seed needs a match.
pub(super) fn has_word(shapes: &[Shape], letters: &[u8], unmasked: &[Range<usize>]) -> bool {
    let is_word = |shape: &Shape, window: &[u8]| {
        let mut places = window.iter().enumerate();
        places.all(|(place, &letter)| shape.ones >> place & 1 == 0 || base_code(letter).is_some())
    };
    unmasked.iter().any(|part| {
        let letters = &letters[part.clone()];
        shapes.iter().any(|shape| letters.windows(shape.span).any(|window| is_word(shape, window)))
    })
}
