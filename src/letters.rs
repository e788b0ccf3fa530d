//! Sequences as text: checking and encoding them, and their other strand.

use crate::frontend::with_room;
use crate::{Alphabet, Error, Result, Side};
use lanealign_kernels::letters::{Encoder, INVALID};
use lanealign_kernels::memory::Grow;
use lanealign_kernels::{Engine, Job};
use std::ops::Range;

/// Appends the codes of `letters`, or says why the sequence cannot be aligned.
pub(crate) fn encode(
    encoder: Encoder,
    side: Side,
    letters: &[u8],
    codes: &mut Vec<u8>,
) -> Result<()> {
    check_length(side, letters)?;
    if encoder.append(letters, codes) {
        return Ok(());
    }
    Err(first_invalid(encoder, side, letters))
}

/// Writes the codes of `letters`, whose length has been checked, from `start` on. `buffer` only ever
/// grows, since clearing it would cost as much as encoding.
#[inline]
pub(crate) fn encode_at(
    (engine, encoder): (&Engine, Encoder),
    side: Side,
    letters: &[u8],
    buffer: &mut Vec<u8>,
    start: usize,
) -> Result<Range<usize>> {
    let place = start..start + letters.len();
    if buffer.len() < place.end {
        buffer.set_length(place.end, 0);
    }
    match engine.encode(&encoder, letters, &mut buffer[place.clone()]) {
        true => Ok(place),
        false => Err(first_invalid(encoder, side, letters)),
    }
}

#[cold]
pub(crate) fn first_invalid(encoder: Encoder, side: Side, letters: &[u8]) -> Error {
    let position = letters.iter().position(|&byte| encoder.code(byte) == INVALID).unwrap_or(0);
    invalid_letter(encoder, side, letters, position)
}

#[inline]
pub(crate) fn check_length(side: Side, letters: &[u8]) -> Result<()> {
    let (length, limit) = (letters.len(), Job::MAX_LENGTH);
    if length > limit { Err(Error::TooLong { side, length, limit }) } else { Ok(()) }
}

pub(crate) fn invalid_letter(
    encoder: Encoder,
    side: Side,
    letters: &[u8],
    position: usize,
) -> Error {
    Error::InvalidLetter { side, position, byte: letters[position], alphabet: encoder.alphabet() }
}

const COMPLEMENT: [u8; 256] = {
    let mut table = [0; 256];
    let mut byte = 0;
    while byte < 256 {
        table[byte] = byte as u8;
        byte += 1;
    }
    let (from, to) = (b"ACGTURYKMBVDH", b"TGCAAYRMKVBHD");
    let mut index = 0;
    while index < from.len() {
        table[from[index] as usize] = to[index];
        table[from[index].to_ascii_lowercase() as usize] = to[index].to_ascii_lowercase();
        index += 1;
    }
    table
};

/// Turns the codes of DNA into those of its other strand. It leaves other bytes alone.
pub(crate) fn reverse_complement_codes(codes: &mut [u8]) {
    let (encoder, letters) = (Encoder::text(Alphabet::Dna), Alphabet::Dna.letters());
    codes.reverse();
    for code in codes {
        if let Some(&letter) = letters.get(usize::from(*code)) {
            *code = encoder.code(COMPLEMENT[usize::from(letter)]);
        }
    }
}

/// A copy of the other strand of text or of codes.
pub(crate) fn other_strand(letters: &[u8], is_encoded: bool) -> Result<Vec<u8>> {
    let mut other = with_room(letters.len())?;
    if is_encoded {
        other.extend_from_slice(letters);
        reverse_complement_codes(&mut other);
    } else {
        other.extend(letters.iter().rev().map(|&byte| COMPLEMENT[usize::from(byte)]));
    }
    Ok(other)
}

/// The other strand of DNA text. It keeps case, knows the IUPAC codes, and leaves other bytes alone.
///
/// ```
/// assert_eq!(lanealign::reverse_complement(b"AAcgRN"), b"NYcgTT");
/// ```
pub fn reverse_complement(letters: &[u8]) -> Vec<u8> {
    letters.iter().rev().map(|&byte| COMPLEMENT[usize::from(byte)]).collect()
}
