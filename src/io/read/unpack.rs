//! Unpacks gzip, bzip2, xz and zstd to their very end, and says how a broken file is broken.

use std::io::{self, BufRead, BufReader, ErrorKind, Read};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use bzip2::bufread::BzDecoder;
use flate2::bufread::GzDecoder;
use lzma_rust2::XzReader;
use ruzstd::decoding::errors::{FrameDecoderError, ReadFrameHeaderError};
use ruzstd::decoding::{BlockDecodingStrategy, FrameDecoder};

use super::Source;

type Packed = BufReader<Source>;
type Unpacker = fn(Packed, Ending) -> Source;

/// How the packed data ended, seen from above the decoders that own it.
#[derive(Clone, Default)]
pub(super) struct Ending(Arc<AtomicBool>);

impl Ending {
    /// Whether bgzip data has ended without its empty block, as both Illumina's files and cut ones do.
    pub fn is_unmarked(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

/// What unpacks a file with these first four bytes.
pub(super) fn unpacker(magic: &[u8]) -> Option<Unpacker> {
    Some(match magic {
        [0x1f, 0x8b, ..] => Members::<GzDecoder<Packed>>::boxed,
        [b'B', b'Z', b'h', b'1'..=b'9'] => Members::<BzDecoder<Packed>>::boxed,
        b"\xfd7zX" => Members::<XzReader<Packed>>::boxed,
        [0x28, 0xb5, 0x2f, 0xfd] | [0x50..=0x5f, 0x2a, 0x4d, 0x18] => {
            |source, _| Box::new(Zstd::new(source))
        }
        _ => return None,
    })
}

pub(super) fn truncated(format: &str) -> io::Error {
    io::Error::other(format!("the {format} data is truncated: it ends before its end marker"))
}

fn damaged(format: &str, detail: impl std::fmt::Display) -> io::Error {
    io::Error::other(format!("the {format} data is damaged or truncated ({detail})"))
}

/// Whether another member follows. Tape and block devices pad files with zeros, and editors and
/// `echo` add line ends.
fn has_more(source: &mut Packed) -> io::Result<bool> {
    while let Some(&byte) = source.fill_buf()?.first() {
        if !matches!(byte, 0 | b'\n' | b'\r') {
            return Ok(true);
        }
        source.consume(1);
    }
    Ok(false)
}

/// A decoder that stops at the end of one member of a file.
trait Member: Read + Send + 'static {
    const FORMAT: &str;

    fn open(source: Packed) -> Self;
    fn close(self) -> Packed;

    fn is_bgzip(&self) -> bool {
        false
    }
}

impl Member for GzDecoder<Packed> {
    const FORMAT: &str = "gzip";

    fn open(source: Packed) -> Self {
        Self::new(source)
    }

    fn close(self) -> Packed {
        self.into_inner()
    }

    fn is_bgzip(&self) -> bool {
        let extra = self.header().and_then(|header| header.extra());
        extra.is_some_and(|extra| extra.starts_with(b"BC"))
    }
}

impl Member for BzDecoder<Packed> {
    const FORMAT: &str = "bzip2";

    fn open(source: Packed) -> Self {
        Self::new(source)
    }

    fn close(self) -> Packed {
        self.into_inner()
    }
}

impl Member for XzReader<Packed> {
    const FORMAT: &str = "xz";

    fn open(source: Packed) -> Self {
        Self::new(source, false)
    }

    fn close(self) -> Packed {
        self.into_inner()
    }
}

/// All the members of a file, as `cat` and parallel compressors join them.
///
/// Unlike the decoders' own multi-member readers, it takes padding and sees how bgzip data ends.
struct Members<M> {
    member: Option<M>,
    member_has_data: bool,
    ending: Ending,
}

impl<M: Member> Members<M> {
    fn boxed(source: Packed, ending: Ending) -> Source {
        Box::new(Self { member: Some(M::open(source)), member_has_data: false, ending })
    }

    fn next_member(&mut self) -> io::Result<()> {
        let Some(member) = self.member.take() else { return Ok(()) };
        let needs_end_block = std::mem::take(&mut self.member_has_data) && member.is_bgzip();
        let mut source = member.close();
        if has_more(&mut source)? {
            self.member = Some(M::open(source));
        } else if needs_end_block {
            self.ending.0.store(true, Ordering::Relaxed);
        }
        Ok(())
    }
}

impl<M: Member> Read for Members<M> {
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
                        ErrorKind::UnexpectedEof => truncated(M::FORMAT),
                        ErrorKind::InvalidInput | ErrorKind::InvalidData => {
                            damaged(M::FORMAT, error)
                        }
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
    source: Packed,
    frame: FrameDecoder,
    inside_frame: bool,
}

impl Zstd {
    fn new(source: Packed) -> Self {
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
                    "unpack this file with `zstd -dc --long=31 FILE` first ({error})"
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
                if !has_more(&mut self.source)? {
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
