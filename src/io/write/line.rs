//! Appends fields to a line. Rows are written by the million, so the common ones avoid `fmt`.

use std::fmt;
use std::io::Write;

use crate::{Alphabet, Cigar};

/// The digits of each number below 1000, with their count in the last byte.
const SHORT_NUMBERS: [[u8; 4]; 1000] = {
    let mut table = [[0; 4]; 1000];
    let mut number = 0;
    while number < table.len() {
        let [a, b, c] = [
            b'0' + (number / 100) as u8,
            b'0' + (number / 10 % 10) as u8,
            b'0' + (number % 10) as u8,
        ];
        table[number] = match number {
            0..10 => [c, 0, 0, 1],
            10..100 => [b, c, 0, 2],
            _ => [a, b, c, 3],
        };
        number += 1;
    }
    table
};

pub(super) trait Line {
    fn text(&mut self, text: &str) -> &mut Self;
    fn print(&mut self, arguments: fmt::Arguments<'_>) -> &mut Self;
    /// Appends `number` and then the byte `after`.
    fn number(&mut self, number: u64, after: u8) -> &mut Self;
    /// Makes the tab that ends the line so far into the line's end.
    fn end(&mut self);

    #[inline]
    fn field(&mut self, text: &str) -> &mut Self {
        self.text(text).text("\t")
    }

    #[inline]
    fn count(&mut self, count: usize) -> &mut Self {
        self.number(count as u64, b'\t')
    }

    #[inline]
    fn signed(&mut self, number: i64) -> &mut Self {
        if number < 0 {
            self.text("-");
        }
        self.number(number.unsigned_abs(), b'\t')
    }

    /// Appends a number of ten-thousandths, from 0 to 10000, with four decimals.
    fn fraction(&mut self, parts: u64) -> &mut Self;

    #[inline]
    fn cigar(&mut self, cigar: &Cigar) -> &mut Self {
        for run in cigar.runs() {
            self.number(run.len.into(), run.op.symbol() as u8);
        }
        self.text(if cigar.is_empty() { "*\t" } else { "\t" })
    }
}

impl Line for Vec<u8> {
    #[inline]
    fn text(&mut self, text: &str) -> &mut Self {
        self.extend_from_slice(text.as_bytes());
        self
    }

    fn print(&mut self, arguments: fmt::Arguments<'_>) -> &mut Self {
        self.write_fmt(arguments).expect("a vector takes any bytes");
        self
    }

    #[inline(always)]
    fn number(&mut self, number: u64, after: u8) -> &mut Self {
        if number < SHORT_NUMBERS.len() as u64 {
            // Four bytes whatever the length: a CIGAR's run lengths defeat branch prediction.
            let digits = SHORT_NUMBERS[number as usize];
            let end = self.len() + usize::from(digits[3]);
            self.extend_from_slice(&digits);
            self[end] = after;
            self.truncate(end + 1);
        } else {
            long_number(self, number, after);
        }
        self
    }

    #[inline]
    fn end(&mut self) {
        if let Some(last) = self.last_mut() {
            *last = b'\n';
        }
    }

    #[inline]
    fn fraction(&mut self, parts: u64) -> &mut Self {
        let digit = |unit: u32| b'0' + (parts as u32 / unit % 10) as u8;
        self.extend_from_slice(&[
            digit(10_000),
            b'.',
            digit(1000),
            digit(100),
            digit(10),
            digit(1),
            b'\t',
        ]);
        self
    }
}

#[inline(never)]
fn long_number(line: &mut Vec<u8>, number: u64, after: u8) {
    line.text(itoa::Buffer::new().format(number)).push(after);
}

/// A letter as the aligner sees it: upper case, and T for RNA's U.
#[inline]
pub(super) fn canonical(letter: u8, alphabet: Alphabet) -> u8 {
    match letter.to_ascii_uppercase() {
        b'U' if alphabet == Alphabet::Dna => b'T',
        upper => upper,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_match_the_standard_library() {
        let (mut line, mut expected) = (Vec::new(), String::new());
        for number in (-1100..=10_000).chain([i32::MIN.into(), u32::MAX.into()]) {
            line.signed(number);
            expected += &format!("{number}\t");
            if (0..=10_000).contains(&number) {
                line.fraction(number as u64);
                expected += &format!("{:.4}\t", number as f64 / 1e4);
            }
        }
        assert_eq!(String::from_utf8(line).unwrap(), expected);
    }
}
