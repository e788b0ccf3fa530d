//! Bytes that wait in memory while they are few, and otherwise in a temporary file.

use std::io::{self, Read, Seek, SeekFrom, Write};
use std::sync::{Arc, Mutex, PoisonError};

use tempfile::SpooledTempFile;

use crate::messages::warn;

const MOST_IN_MEMORY: u64 = 1 << 19;

/// Clones share the bytes.
#[derive(Clone)]
pub struct Spool {
    file: Arc<Mutex<SpooledTempFile>>,
    /// What messages call the bytes.
    content: &'static str,
}

impl Spool {
    pub fn new(content: &'static str) -> Self {
        Self { file: Arc::new(Mutex::new(SpooledTempFile::new(usize::MAX))), content }
    }

    pub fn append(&self, bytes: &[u8]) -> io::Result<()> {
        self.at(SeekFrom::End(0), |file, start| {
            let outgrows = (start..start + bytes.len() as u64).contains(&MOST_IN_MEMORY);
            if outgrows && let Err(error) = file.roll() {
                warn(format_args!("{}; using memory instead", self.trouble(&error)));
            }
            file.write_all(bytes)
        })
    }

    pub fn read_from(&self, position: u64) -> impl Read + Send + 'static {
        Playback { spool: self.clone(), position }
    }

    /// Appends all that is read from `source`.
    pub fn record(&self, source: impl Read + Send + 'static) -> impl Read + Send + 'static {
        Recording { spool: self.clone(), source }
    }

    fn at<R>(
        &self,
        place: SeekFrom,
        work: impl FnOnce(&mut SpooledTempFile, u64) -> io::Result<R>,
    ) -> io::Result<R> {
        let mut file = self.file.lock().unwrap_or_else(PoisonError::into_inner);
        file.seek(place).and_then(|position| work(&mut file, position)).map_err(|error| {
            io::Error::other(format!("{}; set TMPDIR to a folder with room", self.trouble(&error)))
        })
    }

    fn trouble(&self, error: &io::Error) -> String {
        let folder = tempfile::env::temp_dir();
        format!("cannot keep {} in {}: {}", self.content, folder.display(), error.kind())
    }
}

struct Playback {
    spool: Spool,
    position: u64,
}

impl Read for Playback {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.spool.at(SeekFrom::Start(self.position), |file, _| file.read(buffer))?;
        self.position += count as u64;
        Ok(count)
    }
}

struct Recording<R> {
    spool: Spool,
    source: R,
}

impl<R: Read> Read for Recording<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.source.read(buffer)?;
        self.spool.append(&buffer[..count]).map(|()| count)
    }
}
