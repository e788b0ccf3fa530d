//! Undoes compression and UTF-16, both recognised by content and never by a file's name.

use std::borrow::Cow;
use std::io::{self, BufRead, BufReader, Cursor, ErrorKind, Read};

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};
use encoding_rs_io::DecodeReaderBytesBuilder;
use flate2::bufread::GzDecoder;
use ruzstd::decoding::errors::{FrameDecoderError, ReadFrameHeaderError};
use ruzstd::decoding::{BlockDecodingStrategy, FrameDecoder};

pub(super) type Source = Box<dyn Read + Send>;

/// Files do get compressed twice by accident. The cap ends a file that unpacks to itself.
const MAX_LAYERS: usize = 3;
const COMPRESSED_BUFFER: usize = 1 << 16;

/// The bytes of `source` with ASCII as ASCII.
pub(super) fn decode(mut source: Source) -> io::Result<Source> {
    for _ in 0..=MAX_LAYERS {
        let mut magic = Vec::with_capacity(4);
        source.by_ref().take(4).read_to_end(&mut magic)?;
        let whole = Cursor::new(magic.clone()).chain(source);
        let buffered =
            |whole| BufReader::with_capacity(COMPRESSED_BUFFER, Box::new(whole) as Source);
        source = match magic[..] {
            [0x1f, 0x8b, ..] => Box::new(Gzip::new(buffered(whole))),
            [0x28, 0xb5, 0x2f, 0xfd] | [0x50..=0x5f, 0x2a, 0x4d, 0x18] => {
                Box::new(Zstd::new(buffered(whole)))
            }
            [0xff, 0xfe, ..] | [1..=0x7f, 0, _, 0] => return Ok(transcode(whole, UTF_16LE)),
            [0xfe, 0xff, ..] | [0, 1..=0x7f, 0, _] => return Ok(transcode(whole, UTF_16BE)),
            _ => return Ok(Box::new(whole)),
        };
    }
    Err(io::Error::other(format!("the file is compressed more than {MAX_LAYERS} times over")))
}

fn transcode(source: impl Read + Send + 'static, encoding: &'static Encoding) -> Source {
    Box::new(DecodeReaderBytesBuilder::new().encoding(Some(encoding)).build(source))
}

/// Reads bytes as UTF-8 or, failing that, as Latin-1 with Windows' additions.
pub(super) fn to_text(bytes: &[u8]) -> Cow<'_, str> {
    match str::from_utf8(bytes) {
        Ok(text) => text.into(),
        Err(_) => WINDOWS_1252.decode_without_bom_handling(bytes).0,
    }
}

fn truncated(format: &str) -> io::Error {
    io::Error::other(format!("the {format} data is truncated: it ends before its end marker"))
}

fn damaged(format: &str, detail: impl std::fmt::Display) -> io::Error {
    io::Error::other(format!("the {format} data is damaged or truncated ({detail})"))
}

/// All the members of a gzip file.
///
/// Unlike flate2's own multi-member reader, it notices a bgzip file that was cut between two blocks.
struct Gzip {
    member: Option<GzDecoder<BufReader<Source>>>,
    member_has_data: bool,
}

impl Gzip {
    fn new(source: BufReader<Source>) -> Self {
        Self { member: Some(GzDecoder::new(source)), member_has_data: false }
    }

    fn next_member(&mut self) -> io::Result<()> {
        let Some(member) = self.member.take() else { return Ok(()) };
        let extra = member.header().and_then(|header| header.extra());
        let is_bgzip = extra.is_some_and(|extra| extra.starts_with(b"BC"));
        let mut source = member.into_inner();
        // Tape and block devices pad files with zeros.
        while source.fill_buf()?.first() == Some(&0) {
            source.consume(1);
        }
        if !source.fill_buf()?.is_empty() {
            *self = Self::new(source);
        } else if is_bgzip && self.member_has_data {
            // Every bgzip file ends with an empty block.
            return Err(truncated("bgzip"));
        }
        Ok(())
    }
}

impl Read for Gzip {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(member) = self.member.as_mut().filter(|_| !buffer.is_empty()) {
            match member.read(buffer) {
                Ok(0) => self.next_member()?,
                Ok(count) => {
                    self.member_has_data = true;
                    return Ok(count);
                }
                Err(error) => {
                    return Err(match error.kind() {
                        ErrorKind::UnexpectedEof => truncated("gzip"),
                        ErrorKind::InvalidInput | ErrorKind::InvalidData => damaged("gzip", error),
                        _ => error,
                    });
                }
            }
        }
        Ok(0)
    }
}

/// All the frames of a zstd file, with their checksums verified.
struct Zstd {
    source: BufReader<Source>,
    frame: FrameDecoder,
    inside_frame: bool,
}

impl Zstd {
    fn new(source: BufReader<Source>) -> Self {
        Self { source, frame: FrameDecoder::new(), inside_frame: false }
    }

    fn start_frame(&mut self) -> io::Result<()> {
        match self.frame.reset(&mut self.source) {
            Ok(()) => self.inside_frame = true,
            Err(FrameDecoderError::ReadFrameHeaderError(ReadFrameHeaderError::SkipFrame {
                length,
                ..
            })) => {
                let length = u64::from(length);
                if io::copy(&mut self.source.by_ref().take(length), &mut io::sink())? < length {
                    return Err(truncated("zstd"));
                }
            }
            Err(error @ FrameDecoderError::WindowSizeTooBig { .. }) => {
                return Err(io::Error::other(format!(
                    "unpack this file with `zstd -dc --long=31` first ({error})"
                )));
            }
            Err(error) => return Err(damaged("zstd", error)),
        }
        Ok(())
    }

    fn end_frame(&mut self) -> io::Result<()> {
        self.inside_frame = false;
        match self.frame.get_checksum_from_data() {
            Some(stored) if Some(stored) != self.frame.get_calculated_checksum() => {
                Err(damaged("zstd", "wrong checksum"))
            }
            _ => Ok(()),
        }
    }
}

impl Read for Zstd {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            if !self.inside_frame {
                if self.source.fill_buf()?.is_empty() {
                    return Ok(0);
                }
                self.start_frame()?;
            } else if self.frame.can_collect() > 0 {
                return self.frame.read(buffer);
            } else if self.frame.is_finished() {
                self.end_frame()?;
            } else {
                self.frame
                    .decode_blocks(&mut self.source, BlockDecodingStrategy::UptoBlocks(1))
                    .map_err(|error| damaged("zstd", error))?;
            }
        }
    }
}
