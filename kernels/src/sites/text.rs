//! The codes of many targets, end to end, so that short ones fill the sieve's lanes together.

use crate::memory::Grow;
use std::ops::Range;

/// A spare code follows each target, which gives every column of every table a number of its own.
pub struct Text {
    pub(super) codes: Vec<u8>,
    /// The first column of each target, and then the number of columns.
    starts: Vec<usize>,
}

impl Text {
    /// Room for targets of these lengths.
    pub fn new(lengths: impl ExactSizeIterator<Item = usize>) -> Self {
        let (mut codes, mut starts) = (Vec::new(), vec![0]);
        starts.make_room(lengths.len());
        lengths.for_each(|length| starts.push(starts[starts.len() - 1] + length + 1));
        codes.set_length(starts[starts.len() - 1], 0);
        Self { codes, starts }
    }

    /// The number of targets.
    pub fn count(&self) -> usize {
        self.starts.len() - 1
    }

    /// The columns of these targets.
    pub fn columns(&self, targets: Range<usize>) -> Range<usize> {
        self.starts[targets.start]..self.starts[targets.end]
    }

    pub fn target(&self, index: usize) -> &[u8] {
        &self.codes[self.starts[index]..self.starts[index + 1] - 1]
    }

    pub fn target_mut(&mut self, index: usize) -> &mut [u8] {
        &mut self.codes[self.starts[index]..self.starts[index + 1] - 1]
    }

    /// The target that has `column`.
    pub(super) fn owner(&self, column: usize) -> usize {
        self.starts.partition_point(|&start| start <= column) - 1
    }
}
