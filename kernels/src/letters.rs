//! Turns text into the codes that the kernels compare, all at once or as far as a kernel asks.
//!
//! Two letters have the same code exactly when they are the same letter. A, C, G and T are 0 to 3
//! in DNA.

use crate::lanes::Lanes;
use crate::memory::Grow;
use multiversion::multiversion;
use std::fmt;

/// Every code is below this.
pub const CODES: usize = 32;
/// Fills lanes that lie outside a sequence. It scores lower than any letter.
pub const PAD: u8 = 31;
/// Stands for a byte that is no letter of the alphabet.
pub const INVALID: u8 = 30;
/// The bytes that the fast path of encoding takes at a time.
const CHUNK: usize = 32;

/// For each DNA code, a bit for each of A, C, G and T that it may be. X may be any.
const BASE_SETS: [u8; 16] = [1, 2, 4, 8, 15, 5, 10, 6, 9, 12, 3, 14, 13, 11, 7, 15];

/// The kind of letters in a sequence. Case never matters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Alphabet {
    /// A, C, G, T, U (the same letter as T), the IUPAC codes, and X for a masked base.
    Dna,
    /// A to Z, and `*` for a stop codon.
    Protein,
}

impl Alphabet {
    /// The letters, in the order that numbers them in encoded input.
    pub const fn letters(self) -> &'static [u8] {
        match self {
            Self::Dna => b"ACGTNRYSWKMBDHVX",
            Self::Protein => b"ARNDCQEGHILKMFPSTWYVBZX*JOU",
        }
    }

    /// Whether `letter` belongs to the alphabet.
    pub fn contains(self, letter: u8) -> bool {
        Encoder::text(self).code(letter) != INVALID
    }
}

impl fmt::Display for Alphabet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Dna => "DNA",
            Self::Protein => "protein",
        })
    }
}

const fn code_table(alphabet: Alphabet, numbered: bool) -> [u8; 256] {
    let mut table = [INVALID; 256];
    let letters = alphabet.letters();
    let mut number = 0;
    while number < letters.len() {
        let letter = letters[number];
        let code = match alphabet {
            Alphabet::Dna => number as u8,
            Alphabet::Protein if letter == b'*' => 26,
            Alphabet::Protein => letter - b'A',
        };
        if numbered {
            table[number] = code;
        } else {
            table[letter as usize] = code;
            table[letter.to_ascii_lowercase() as usize] = code;
        }
        number += 1;
    }
    if !numbered && matches!(alphabet, Alphabet::Dna) {
        table[b'U' as usize] = 3;
        table[b'u' as usize] = 3;
    }
    table
}

/// Maps the caller's bytes to codes.
#[derive(Clone, Copy, Debug)]
pub struct Encoder {
    alphabet: Alphabet,
    numbered: bool,
    table: &'static [u8; 256],
}

impl Encoder {
    /// For text or, if `numbered`, for indices into [`Alphabet::letters`].
    pub fn new(alphabet: Alphabet, numbered: bool) -> Self {
        let table = match (alphabet, numbered) {
            (Alphabet::Dna, false) => &const { code_table(Alphabet::Dna, false) },
            (Alphabet::Dna, true) => &const { code_table(Alphabet::Dna, true) },
            (Alphabet::Protein, false) => &const { code_table(Alphabet::Protein, false) },
            (Alphabet::Protein, true) => &const { code_table(Alphabet::Protein, true) },
        };
        Self { alphabet, numbered, table }
    }

    pub fn text(alphabet: Alphabet) -> Self {
        Self::new(alphabet, false)
    }

    pub fn alphabet(&self) -> Alphabet {
        self.alphabet
    }

    #[inline]
    pub fn code(&self, byte: u8) -> u8 {
        self.table[usize::from(byte)]
    }

    /// Appends the codes of `bytes`, and returns whether all of them were letters.
    pub fn append(&self, bytes: &[u8], codes: &mut Vec<u8>) -> bool {
        let start = codes.len();
        codes.set_length(start + bytes.len(), 0);
        encode(self, bytes, &mut codes[start..])
    }

    /// Writes the codes of `bytes`, and returns whether all of them were letters.
    #[inline]
    pub(crate) fn write(&self, bytes: &[u8], codes: &mut [u8]) -> bool {
        encode(self, bytes, codes)
    }

    /// The same, but quicker for DNA text that is all A, C, G and T.
    #[inline]
    pub(crate) fn write_in<L: Lanes<Score = i8>>(
        &self,
        lanes: L,
        bytes: &[u8],
        codes: &mut [u8],
    ) -> bool {
        let plain_dna = self.alphabet == Alphabet::Dna && !self.numbered;
        let done = match plain_dna && L::SHUFFLES_BYTES && bytes.len() >= L::COUNT {
            true => lanes.enable(
                #[inline(always)]
                || encode_bases(lanes, bytes, codes),
            ),
            false => 0,
        };
        done == bytes.len() || self.write(&bytes[done..], &mut codes[done..])
    }

    /// Encodes the common letters without a table, so that the loop vectorises.
    #[inline(always)]
    fn common_chunk(&self, bytes: &[u8; CHUNK], codes: &mut [u8; CHUNK]) -> bool {
        #[inline(always)]
        fn map(bytes: &[u8; CHUNK], codes: &mut [u8; CHUNK], f: impl Fn(u8) -> (u8, bool)) -> bool {
            let mut rare = 0;
            for (code, &byte) in codes.iter_mut().zip(bytes) {
                let (value, common) = f(byte);
                *code = value;
                rare |= u8::from(!common);
            }
            rare == 0
        }
        match (self.alphabet, self.numbered) {
            (Alphabet::Dna, false) => map(bytes, codes, |byte| {
                let lower = byte | 0x20;
                // Bits 1 to 3 of these four letters happen to tell them apart in this order.
                let code = ((byte >> 1) ^ (byte >> 2)) & 3;
                (code, (lower & !2 == b'a') | (lower == b'g') | (lower == b't'))
            }),
            (Alphabet::Dna, true) => map(bytes, codes, |byte| (byte, byte < 16)),
            (Alphabet::Protein, false) => map(bytes, codes, |byte| {
                let code = (byte | 0x20).wrapping_sub(b'a');
                (code, code < 26)
            }),
            (Alphabet::Protein, true) => false,
        }
    }

    #[inline(always)]
    fn by_table(&self, bytes: &[u8], codes: &mut [u8]) -> bool {
        let mut valid = true;
        for (code, &byte) in codes.iter_mut().zip(bytes) {
            *code = self.code(byte);
            valid &= *code != INVALID;
        }
        valid
    }
}

/// Encodes a vector of letters or more, until it meets one that is no base. Returns how many are done.
#[inline(always)]
fn encode_bases<L: Lanes<Score = i8>>(lanes: L, bytes: &[u8], codes: &mut [u8]) -> usize {
    // The low four bits of these letters differ, and a byte with other low bits equals no entry.
    const LETTERS: [u8; 16] = *b"\x01A\0CT\0\0G\0\0\0\0\0\0\0\0";
    const CODES: [u8; 16] = [0, 0, 0, 1, 3, 0, 0, 2, 0, 0, 0, 0, 0, 0, 0, 0];
    const STRETCH: usize = 2048;
    let (bytes, codes): (&[i8], &mut [i8]) =
        (bytemuck::cast_slice(bytes), bytemuck::cast_slice_mut(codes));
    let mut done = 0;
    while done < bytes.len() {
        let end = (done + STRETCH).min(bytes.len());
        let mut others = lanes.splat(0);
        macro_rules! encode {
            ($bytes:expr, $codes:expr) => {
                let letters = lanes.load($bytes);
                others =
                    lanes.or(others, lanes.xor(letters, lanes.shuffle_bytes(LETTERS, letters)));
                lanes.store($codes, lanes.shuffle_bytes(CODES, letters));
            };
        }
        for (bytes, codes) in
            bytes[done..end].chunks_exact(L::COUNT).zip(codes[done..end].chunks_exact_mut(L::COUNT))
        {
            encode!(bytes, codes);
        }
        // The last vector overlaps the one before it, which spares a scalar tail.
        encode!(&bytes[end - L::COUNT..], &mut codes[end - L::COUNT..]);
        let but_case = lanes.and_not(others, lanes.splat(0x20));
        if lanes.equal_bits(but_case, lanes.splat(0)).count_ones() as usize != L::COUNT {
            return done.saturating_sub(L::COUNT);
        }
        done = end;
    }
    done
}

/// Replaces each code by its entry in `table`.
#[inline(always)]
pub(crate) fn translate<L: Lanes>(lanes: L, table: &[u8; CODES], codes: &mut [u8]) {
    let (lanes, signed) = (lanes.with::<i8>(), bytemuck::cast_ref(table));
    let mut vectors = codes.chunks_exact_mut(size_of::<L::Vector>());
    for codes in &mut vectors {
        let entries = lanes.lookup(signed, codes);
        lanes.store(bytemuck::cast_slice_mut(codes), entries);
    }
    let (sixteens, rest) = vectors.into_remainder().as_chunks_mut();
    for codes in sixteens {
        *codes = lanes.lookup_16(signed, codes).to_array();
    }
    rest.iter_mut().for_each(|code| *code = table[usize::from(*code) % CODES]);
}

/// Writes the entries of `codes` to the start of `out`.
pub(crate) fn write_translated<L: Lanes>(
    lanes: L,
    table: &[u8; CODES],
    codes: &[u8],
    out: &mut [u8],
) {
    let out = &mut out[..codes.len()];
    out.copy_from_slice(codes);
    lanes.enable(
        #[inline(always)]
        || translate(lanes, table, out),
    );
}

/// How many of `bytes` pass `test`. Summing in bytes lets the compiler use vectors.
#[inline]
pub(crate) fn count_bytes(bytes: &[u8], test: impl Fn(u8) -> bool) -> usize {
    let count =
        |part: &[u8]| part.iter().fold(0u8, |sum, &byte| sum.wrapping_add(test(byte).into()));
    bytes.chunks(224).map(|part| usize::from(count(part))).sum()
}

/// Under IUPAC matching, the bases that each code forbids as a query letter, and those that it may
/// be as a target letter. Two letters match when these share no bit.
pub(crate) const CLASHES: [[u8; CODES]; 2] = {
    let mut tables = [[15; CODES]; 2];
    let mut code = 0;
    while code < BASE_SETS.len() {
        (tables[0][code], tables[1][code]) = (BASE_SETS[code] ^ 15, BASE_SETS[code]);
        code += 1;
    }
    tables
};

/// Whether a DNA query code allows every base that a target code may be.
#[inline(always)]
pub fn allows(query: u8, target: u8) -> bool {
    CLASHES[0][usize::from(query) % CODES] & CLASHES[1][usize::from(target) % CODES] == 0
}

#[multiversion(targets("x86_64+avx2"))]
fn encode(encoder: &Encoder, bytes: &[u8], codes: &mut [u8]) -> bool {
    let Some(last) = bytes.len().checked_sub(CHUNK) else {
        return encoder.by_table(bytes, codes);
    };
    let mut valid = true;
    for chunk in 0..bytes.len().div_ceil(CHUNK) {
        // The last chunk overlaps the one before it, which spares a scalar tail.
        let start = (chunk * CHUNK).min(last);
        if let (Some(bytes), Some(codes)) =
            (bytes[start..].first_chunk(), codes[start..].first_chunk_mut())
        {
            valid &= encoder.common_chunk(bytes, codes) || encoder.by_table(bytes, codes);
        }
    }
    valid
}

/// A sequence read away from a hit, encoded only as far as an extension looks.
pub struct Flank<'a> {
    bytes: &'a [u8],
    leftwards: bool,
    encoder: Encoder,
    codes: &'a mut Vec<u8>,
    valid: bool,
}

impl<'a> Flank<'a> {
    /// Reads `bytes` from its end if `leftwards`, else from its start, using `codes` as scratch.
    pub fn new(bytes: &'a [u8], leftwards: bool, encoder: Encoder, codes: &'a mut Vec<u8>) -> Self {
        codes.clear();
        Self { bytes, leftwards, encoder, codes, valid: true }
    }

    pub fn len(&self) -> usize {
        self.bytes.len()
    }

    pub fn is_empty(&self) -> bool {
        self.bytes.is_empty()
    }

    /// The codes of at least the first `count` letters, or of all if there are fewer.
    #[inline]
    pub fn reach(&mut self, count: usize) -> &[u8] {
        if self.codes.len() < count.min(self.len()) {
            self.grow(count);
        }
        self.codes
    }

    /// The codes made so far.
    pub fn reached(&self) -> &[u8] {
        self.codes
    }

    fn grow(&mut self, count: usize) {
        let (done, all) = (self.codes.len(), self.len());
        let end = count.max(done + (done / 2).max(2 * CHUNK)).min(all);
        if self.leftwards {
            self.valid &= self.encoder.append(&self.bytes[all - end..all - done], self.codes);
            self.codes[done..].reverse();
        } else {
            self.valid &= self.encoder.append(&self.bytes[done..end], self.codes);
        }
    }

    /// How far from the hit the first bad byte among the first `count` lies.
    pub fn first_invalid(&mut self, count: usize) -> Option<usize> {
        self.reach(count);
        if self.valid {
            return None;
        }
        self.codes.iter().take(count).position(|&code| code == INVALID)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Backend, Engine};

    #[test]
    fn the_fast_path_agrees_with_the_table_on_every_byte() {
        for alphabet in [Alphabet::Dna, Alphabet::Protein] {
            for numbered in [false, true] {
                let encoder = Encoder::new(alphabet, numbered);
                for byte in 0..=255 {
                    let mut bytes = vec![if numbered { 1 } else { b'c' }; 70];
                    bytes[usize::from(byte) % 70] = byte;
                    let expected: Vec<u8> = bytes.iter().map(|&b| encoder.code(b)).collect();
                    let mut codes = Vec::new();
                    let valid = encoder.append(&bytes, &mut codes);
                    assert_eq!((valid, &codes), (!expected.contains(&INVALID), &expected));
                    for engine in Backend::available().filter_map(Engine::new) {
                        for before in [0, 2000] {
                            let bytes =
                                [&vec![bytes[(usize::from(byte) + 1) % 70]; before], &bytes[..]]
                                    .concat();
                            let mut codes = vec![0; bytes.len()];
                            assert_eq!(engine.encode(&encoder, &bytes, &mut codes), valid);
                            assert_eq!(codes[before..], expected);
                        }
                    }
                }
            }
        }
    }
}
