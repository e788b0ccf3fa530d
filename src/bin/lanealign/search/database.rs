//! The database, read a part at a time: once for its size, which E-values and thresholds need, and
//! once for each batch of queries.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use lanealign::io::{Reader, Records};
use lanealign::stats::DatabaseSize;

use super::spool::Spool;
use crate::files::InputArgs;
use crate::messages::{Failure, Result};

/// A database of fewer letters stays in memory.
pub const SMALL: usize = 1 << 20;
/// What a record takes beyond its letters.
const OVERHEAD: usize = 64;

pub struct Database<'a> {
    source: Source<'a>,
    name: String,
    tally: Tally,
}

enum Source<'a> {
    Memory(Records),
    File(&'a InputArgs, &'a Path),
    /// The bytes of a pipe, which cannot be read twice.
    Copy(Spool),
}

#[derive(Clone, Copy, Default, PartialEq)]
struct Tally {
    size: DatabaseSize,
    records: usize,
}

impl Tally {
    fn add(&mut self, part: &Records) {
        self.size.letters += part.total_letters() as u64;
        self.size.sequences += part.iter().filter(|record| record.length() > 0).count() as u64;
        self.records += part.len();
    }
}

impl<'a> Database<'a> {
    /// Reads it all. `check` sees the reader after the first part. Also returns the spent reader.
    pub fn survey(
        inputs: &'a InputArgs,
        argument: &'a Path,
        check: impl FnOnce(&Reader) -> Result<()>,
    ) -> Result<(Self, Reader)> {
        let (mut reader, mut source) = match inputs.files().last().and_then(open_stream) {
            Some((name, stream)) => {
                let copy = Spool::new("a copy of the database");
                (Reader::new(name, copy.record(stream))?, Source::Copy(copy))
            }
            None => (inputs.reader("target", argument)?, Source::File(inputs, argument)),
        };
        let (mut part, mut tally) = (Records::new(), Tally::default());
        let mut goes_on = fill(&mut reader, &mut part, SMALL)?;
        check(&reader)?;
        tally.add(&part);
        if !goes_on {
            source = Source::Memory(std::mem::take(&mut part));
        }
        while goes_on {
            goes_on = fill(&mut reader, &mut part, SMALL)?;
            tally.add(&part);
        }
        Ok((Self { source, name: reader.name().into(), tally }, reader))
    }

    pub fn size(&self) -> DatabaseSize {
        self.tally.size
    }

    pub fn is_empty(&self) -> bool {
        self.tally.records == 0
    }

    /// Calls `visit` with each part of about so many letters, and the place of its first record.
    pub fn for_each_part(
        &self,
        letters: usize,
        mut visit: impl FnMut(usize, &Records) -> Result<()>,
    ) -> Result<()> {
        let mut reader = match &self.source {
            Source::Memory(whole) => return visit(0, whole),
            Source::File(inputs, argument) => inputs.reader("target", argument)?,
            Source::Copy(copy) => Reader::new(&self.name, copy.read_from(0))?,
        };
        let (mut part, mut tally, mut goes_on) = (Records::new(), Tally::default(), true);
        while goes_on {
            goes_on = fill(&mut reader, &mut part, letters)?;
            if !part.is_empty() {
                visit(tally.records, &part)?;
            }
            tally.add(&part);
        }
        if tally != self.tally {
            return Err(Failure::data(format_args!("{} changed during the search", self.name)));
        }
        Ok(())
    }
}

/// The name and the bytes of standard input, a pipe or a device.
fn open_stream(path: &Path) -> Option<(String, Box<dyn Read + Send>)> {
    if path == Path::new("-") {
        return Some(("standard input".into(), Box::new(io::stdin())));
    }
    // Some systems open /dev/stdin or /dev/fd/3 at the place where the last reader stopped.
    let can_reopen = path.is_file() && !path.starts_with("/dev/fd") && path != "/dev/stdin";
    if can_reopen || path.is_dir() {
        return None;
    }
    Some((path.display().to_string(), Box::new(File::open(path).ok()?)))
}

/// Replaces `part` with the next records, and says whether more may follow.
fn fill(reader: &mut Reader, part: &mut Records, letters: usize) -> Result<bool> {
    part.clear();
    while part.total_letters() + OVERHEAD * part.len() < letters {
        if !reader.read(part)? {
            return Ok(false);
        }
    }
    Ok(true)
}
