//! Decisions, read from the fuzzer's bytes. Once those run out, each is its first option.

use arbitrary::Unstructured;

pub struct Choices<'a>(Unstructured<'a>);

impl<'a> Choices<'a> {
    pub fn new(bytes: &'a [u8]) -> Self {
        Self(Unstructured::new(bytes))
    }

    pub fn up_to(&mut self, most: usize) -> usize {
        self.0.int_in_range(0..=most).unwrap_or(0)
    }

    pub fn pick<T: Copy>(&mut self, options: &[T]) -> T {
        options[self.up_to(options.len() - 1)]
    }

    pub fn one_in(&mut self, count: usize) -> bool {
        self.up_to(count - 1) == count - 1
    }

    pub fn sometimes<T>(&mut self, one_in: usize, make: impl FnOnce(&mut Self) -> T) -> Option<T> {
        self.one_in(one_in).then(|| make(self))
    }

    /// A number from 0 on that is as often below a few as below `most`.
    pub fn skewed(&mut self, most: usize) -> usize {
        let most = most >> self.pick(&[0, 0, 1, 2, 3, 5]);
        self.up_to(most)
    }

    /// A number near the limit of a lane, or of a scoring.
    pub fn extreme(&mut self) -> i32 {
        let centre = self.pick(&[0, 0, 0, 30, 60, 127, 255, 32_767, 65_535, 999_984]);
        (centre + self.up_to(32) as i32 - 16).abs()
    }
}
