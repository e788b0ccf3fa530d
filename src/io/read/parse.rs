//! The grammar of FASTA and FASTQ records.

use std::fmt::Write;

use super::decode::to_text;
use super::error::{Cause, Fault};
use super::letters::{Letters, Syntax, all, is_base, is_blank, reserve};
use super::lines::Lines;
use super::unpack::{Ending, truncated};
use super::{MAX_LETTERS, MAX_NAME_BYTES};
use crate::io::Records;

pub(super) struct Parser {
    pub lines: Lines,
    pub letters: Letters,
    pub ending: Ending,
    /// The line of the first empty record whose letters seem to stand in its header.
    pub first_sequence_in_header: Option<u64>,
    syntax: Syntax,
    records_read: u64,
}

impl Parser {
    pub fn new(lines: Lines, ending: Ending) -> Self {
        Self {
            lines,
            letters: Letters::default(),
            ending,
            first_sequence_in_header: None,
            syntax: Syntax::Fasta,
            records_read: 0,
        }
    }

    /// Appends the next record; false at the end of the input.
    pub fn record(&mut self, records: &mut Records) -> Result<bool, Fault> {
        let Some(marker) = self.next_line()? else { return Ok(false) };
        let start = self.lines.number();
        let name_start = records.names.len();
        let ends_like_sequence = match marker {
            b'>' | b'@' => self.header(&mut records.names)?,
            _ if self.records_read == 0 => false,
            _ => {
                let first = to_text(self.lines.piece()?.bytes).chars().next();
                return Err(Cause::StrayLine(first.unwrap_or(marker.into())).at(start));
            }
        };
        self.records_read += 1;
        if records.names.len() == name_start {
            _ = write!(records.names, "seq{}", self.records_read);
        }
        self.syntax = if marker == b'@' { Syntax::Fastq } else { Syntax::Fasta };
        let length = self.sequence(&mut records.letters)?;
        if self.syntax == Syntax::Fastq {
            self.qualities(start, length, &mut records.qualities)?;
        } else if self.lines.ended_inside_line() && self.ending.is_unmarked() {
            // FASTA has no other way to show that a record was cut.
            return Err(Cause::Io(truncated("bgzip")).at(self.lines.number()));
        } else if length == 0 && ends_like_sequence {
            self.first_sequence_in_header.get_or_insert(start);
        }
        self.letters.finish_record(length, start)?;
        records.finish_record(start).map_err(|error| Cause::from(error).at(start))?;
        Ok(true)
    }

    /// The first byte of the next line that is neither blank nor a comment.
    #[inline(always)]
    fn next_line(&mut self) -> Result<Option<u8>, Fault> {
        loop {
            match self.lines.next_visible()? {
                Some(b';') => self.lines.skip_line()?,
                // In FASTQ these are common qualities, and so the sign of a broken record.
                Some(b'#' | b'!') if self.syntax == Syntax::Fasta => self.lines.skip_line()?,
                first => return Ok(first),
            }
        }
    }

    /// Appends the name, and says whether the header ends like a sequence.
    fn header(&mut self, names: &mut String) -> Result<bool, Fault> {
        let line = self.lines.number();
        let piece = self.lines.piece()?;
        append_name(&piece.bytes[1..], names).map_err(|cause| cause.at(line))?;
        let ends_like_sequence = ends_like_sequence(piece.bytes.trim_ascii_end());
        if !piece.ends_line {
            self.lines.skip_line()?;
        }
        Ok(ends_like_sequence)
    }

    /// Appends letters up to the next header or separator, and returns their number.
    fn sequence(&mut self, letters: &mut Vec<u8>) -> Result<usize, Fault> {
        let (start, syntax) = (letters.len(), self.syntax);
        while let Some(first) = self.next_line()? {
            if matches!((first, syntax), (b'>' | b'@', _) | (b'+', Syntax::Fastq)) {
                break;
            }
            let line = self.lines.number();
            loop {
                let piece = self.lines.piece()?;
                self.letters
                    .append(piece.bytes, line, syntax, letters, start)
                    .map_err(|cause| cause.at(line))?;
                if letters.len() - start > MAX_LETTERS {
                    return Err(Cause::SequenceTooLong.at(line));
                }
                if piece.ends_line {
                    break;
                }
            }
        }
        Ok(letters.len() - start)
    }

    /// Qualities may start with `@` or `;`, so only their count tells where they end.
    fn qualities(&mut self, start: u64, letters: usize, buffer: &mut Vec<u8>) -> Result<(), Fault> {
        if self.lines.next_visible()? != Some(b'+') {
            return Err(Cause::NoSeparator { start }.at(self.lines.number()));
        }
        let mut line = self.lines.number();
        self.lines.skip_line()?;
        let offset = buffer.len();
        let mut ends_line = true;
        // The count before the last line, if that line may be the next record's header.
        let mut before_header = None;
        while !ends_line || buffer.len() - offset < letters {
            let qualities = buffer.len() - offset;
            let too_few = move |qualities, line| {
                Cause::TooFewQualities { start, letters, qualities }.at(line)
            };
            if ends_line {
                let first = self.lines.next_visible()?.ok_or_else(|| too_few(qualities, line))?;
                if first == b'@' && qualities > 0 {
                    before_header.get_or_insert((qualities, line));
                }
                line = self.lines.number();
            }
            let piece = self.lines.piece()?;
            ends_line = piece.ends_line;
            let result = append_qualities(piece.bytes.trim_ascii_end(), buffer).and_then(|()| {
                match buffer.len() - offset {
                    qualities if qualities > letters => {
                        Err(Cause::TooManyQualities { start, letters, qualities })
                    }
                    _ => Ok(()),
                }
            });
            if let Err(cause) = result {
                return Err(before_header
                    .map_or_else(|| cause.at(line), |(qualities, line)| too_few(qualities, line)));
            }
        }
        Ok(())
    }
}

/// Few words have this many bases or capitals in a row.
#[inline]
fn ends_like_sequence(header: &[u8]) -> bool {
    header.last_chunk::<10>().is_some_and(|end| end.iter().all(|&byte| is_base(byte)))
        || header.last_chunk::<20>().is_some_and(|end| end.iter().all(u8::is_ascii_uppercase))
}

fn append_qualities(piece: &[u8], buffer: &mut Vec<u8>) -> Result<(), Cause> {
    let mut qualities = piece;
    if !all(piece, |byte| byte.is_ascii_graphic()) {
        let (good, rest) =
            piece.split_at(piece.iter().take_while(|byte| byte.is_ascii_graphic()).count());
        let rest = to_text(rest);
        if let Some(character) = rest.trim_end_matches(is_blank).chars().next() {
            return Err(Cause::NotAQuality(character));
        }
        qualities = good;
    }
    reserve(buffer, qualities.len())?;
    buffer.extend_from_slice(qualities);
    Ok(())
}

/// Appends the first word of `header`, with anything that could act on a terminal or an XML parser replaced.
#[inline]
fn append_name(header: &[u8], names: &mut String) -> Result<(), Cause> {
    let is_name = |word: &&[u8]| match word.first() {
        Some(first) => first.is_ascii_graphic() || !to_text(word).chars().all(is_blank),
        None => false,
    };
    let word = header.split(u8::is_ascii_whitespace).find(is_name).unwrap_or_default();
    if word.len() > MAX_NAME_BYTES {
        return Err(Cause::NameTooLong);
    }
    names.try_reserve(word.len())?;
    if word.iter().all(u8::is_ascii_graphic) {
        names.extend(word.iter().map(|&byte| char::from(byte & 0x7f)));
    } else {
        let text = to_text(word);
        let name =
            text.trim_start_matches(is_blank).chars().take_while(|&character| !is_blank(character));
        names.extend(name.map(|character| if is_printable(character) { character } else { '_' }));
    }
    Ok(())
}

fn is_printable(character: char) -> bool {
    let reorders_text = matches!(character, '\u{200e}' | '\u{200f}' | '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    !(character.is_control() || reorders_text || matches!(character, '\u{fffe}' | '\u{ffff}'))
}
