//! Skips through a text when few words are indexed.
//!
//! Several consecutive words of a text share a shorter one, the probe. If no indexed word holds the
//! probe, none of them can hit, so one test in a small bit set stands for several lookups.

use super::packed::{Packed, Window};
use super::shape::Shape;
use std::ops::{Range, RangeInclusive};

/// From a set of 8 KB to one of 2 MB.
const LENGTHS: RangeInclusive<usize> = 8..=12;
/// At most one probe in this many is present by chance.
const SPARSITY: usize = 8;

#[derive(Clone, Debug)]
pub(super) struct Probes {
    length: usize,
    /// The words that share a probe.
    stride: usize,
    present: Vec<u64>,
}

impl Probes {
    /// The probes within the words at `starts`, if the seed is contiguous and they would pay.
    pub fn new(shape: Shape, packed: &Packed, starts: &[Range<usize>]) -> Option<Self> {
        let words: usize = starts.iter().map(Range::len).sum();
        let length = LENGTHS.into_iter().find(|length| 1 << (2 * length) >= SPARSITY * words)?;
        if !shape.is_contiguous() || length >= shape.span {
            return None;
        }
        let stride = shape.span - length + 1;
        let mut probes = Self { length, stride, present: vec![0; (1 << (2 * length)) / 64] };
        for run in starts {
            packed.for_each_window(run.start..run.end + stride - 1, |_, window| {
                let key = probes.key(window);
                probes.present[key / 64] |= 1 << (key % 64);
            });
        }
        Some(probes)
    }

    /// Ambiguous letters count as A, which can only let more through.
    #[inline]
    fn key(&self, window: Window) -> usize {
        let letters = (1 << self.length) - 1;
        ((window.high & letters) << self.length | window.low & letters) as usize
    }

    /// Those of `starts` at which a word of `text` may hit, ascending.
    #[inline]
    pub fn survivors(&self, text: &Packed, starts: Range<usize>) -> impl Iterator<Item = usize> {
        let end = starts.end;
        let may_hit = move |first: &usize| {
            let key = self.key(text.window(first + self.stride - 1));
            self.present[key / 64] >> (key % 64) & 1 == 1
        };
        starts
            .step_by(self.stride)
            .filter(may_hit)
            .flat_map(move |first| first..end.min(first + self.stride))
    }
}
