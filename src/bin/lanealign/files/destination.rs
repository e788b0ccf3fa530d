//! Where results go: standard output, or a file that is replaced only by a run that succeeds.

use std::fs::{self, File, OpenOptions};
use std::io::{self, IsTerminal, Seek, Write};
use std::path::{Path, PathBuf};

use same_file::Handle;

use crate::messages::{Failure, Result, progress};

const MAX_LINKS: usize = 40;

pub struct Destination {
    name: String,
    sink: Sink,
}

enum Sink {
    Stdout {
        is_terminal: bool,
    },
    /// A device or a pipe, which cannot be replaced.
    Stream(File),
    /// A file with no name yet, so that not even a killed run leaves anything behind.
    Draft {
        file: File,
        path: PathBuf,
    },
}

impl Destination {
    /// Opens `path`, or standard output for none or `-`. It refuses to replace one of `inputs`.
    pub fn open<'a>(
        path: Option<&Path>,
        inputs: impl IntoIterator<Item = &'a Path>,
    ) -> Result<Self> {
        let Some(path) = path.filter(|path| *path != Path::new("-")) else {
            let sink = Sink::Stdout { is_terminal: io::stdout().is_terminal() };
            return Ok(Self { name: "standard output".into(), sink });
        };
        let name = path.display().to_string();
        if inputs.into_iter().any(|input| is_same_file(input, path)) {
            return Err(Failure::usage(format_args!(
                "refusing to overwrite {name}, which is an input"
            )));
        }
        match open_file(path) {
            Ok(sink) => Ok(Self { name, sink }),
            Err(error) => Err(cannot_write(&name, error)),
        }
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    /// The same for two that would overwrite each other, however their paths are spelled.
    pub fn place(&self) -> PathBuf {
        let path = match &self.sink {
            Sink::Draft { path, .. } => path,
            _ => Path::new(&self.name),
        };
        let folder = fs::canonicalize(folder_of(path)).ok();
        folder
            .zip(path.file_name())
            .map_or_else(|| path.to_owned(), |(folder, name)| folder.join(name))
    }

    pub fn is_terminal(&self) -> bool {
        matches!(self.sink, Sink::Stdout { is_terminal: true })
    }

    /// Follows `NO_COLOR`, `CLICOLOR_FORCE` and the terminal's kind.
    pub fn takes_colour(&self) -> bool {
        matches!(self.sink, Sink::Stdout { .. })
            && anstream::AutoStream::choice(&io::stdout()) != anstream::ColorChoice::Never
    }

    /// Writes `last` and puts the file in its place. Dropping a destination leaves an earlier file as it was.
    pub fn commit(mut self, last: &[u8]) -> Result<()> {
        let written = self.write_all(last).and_then(|()| self.flush());
        let placed = written.and_then(|()| match self.sink {
            Sink::Draft { file, path } => replace(file, &path),
            _ => Ok(()),
        });
        placed.map_err(|error| cannot_write(&self.name, error))
    }
}

/// Writes all of a short result to standard output.
pub fn print(text: impl AsRef<[u8]>) -> Result<()> {
    Destination::open(None, [])?.commit(text.as_ref())
}

pub(super) fn cannot_write(name: &str, error: io::Error) -> Failure {
    match error.kind() {
        io::ErrorKind::BrokenPipe => Failure::ClosedPipe,
        _ => Failure::data(format_args!("cannot write to {name}: {error}")),
    }
}

impl Write for Destination {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match &mut self.sink {
            Sink::Stdout { is_terminal: true } => {
                progress::suspend(|| io::stdout().write_all(bytes)).map(|()| bytes.len())
            }
            Sink::Stdout { .. } => io::stdout().write(bytes),
            Sink::Stream(file) | Sink::Draft { file, .. } => file.write(bytes),
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        if matches!(self.sink, Sink::Stdout { .. }) { io::stdout().flush() } else { Ok(()) }
    }
}

/// Sees through links and redirection. Only regular files are opened, because opening a pipe blocks.
fn is_same_file(input: &Path, output: &Path) -> bool {
    let handle = |path: &Path| path.is_file().then(|| Handle::from_path(path).ok()).flatten();
    let input = if input == Path::new("-") { Handle::stdin().ok() } else { handle(input) };
    input.is_some() && input == handle(output)
}

fn open_file(path: &Path) -> io::Result<Sink> {
    // Opening first also honours a file's write protection, which renaming over it would not.
    match OpenOptions::new().append(true).open(path) {
        // `/dev/stdout` may lead to a regular file, which belongs to the shell that opened it.
        Ok(file) if !file.metadata()?.is_file() || is_descriptor(path) => {
            return Ok(Sink::Stream(file));
        }
        Err(error) if error.kind() != io::ErrorKind::NotFound => return Err(error),
        Err(error) if path.to_string_lossy().ends_with(std::path::is_separator) => {
            return Err(error);
        }
        _ => {}
    }
    let mut path = path.to_owned();
    for _ in 0..MAX_LINKS {
        let Ok(target) = path.read_link() else { break };
        path = folder_of(&path).join(target);
    }
    Ok(Sink::Draft { file: tempfile::tempfile_in(folder_of(&path))?, path })
}

fn is_descriptor(path: &Path) -> bool {
    ["/dev/stdout", "/dev/stderr", "/dev/fd", "/proc/self/fd"]
        .iter()
        .any(|known| path.starts_with(known))
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

fn replace(mut draft: File, path: &Path) -> io::Result<()> {
    let mut builder = tempfile::Builder::new();
    let builder = builder.prefix(".lanealign-");
    let named = match builder.make_in(folder_of(path), |name| link(&draft, name)) {
        Ok(linked) => linked.into_temp_path(),
        Err(_) => {
            let mut copy = builder.make_in(folder_of(path), |name| File::create_new(name))?;
            draft.rewind()?;
            io::copy(&mut draft, copy.as_file_mut())?;
            // Network file systems, which come this way, may report a full disk only now.
            copy.as_file().sync_all()?;
            copy.into_temp_path()
        }
    };
    if let Ok(earlier) = path.metadata() {
        fs::set_permissions(&named, earlier.permissions())?;
    }
    Ok(named.persist(path)?)
}

/// Gives a nameless file a name, which spares copying it.
#[cfg(target_os = "linux")]
fn link(file: &File, name: &Path) -> io::Result<()> {
    use rustix::fs::{AtFlags, CWD, linkat};
    let source = format!("/proc/self/fd/{}", std::os::fd::AsRawFd::as_raw_fd(file));
    Ok(linkat(CWD, source, CWD, name, AtFlags::SYMLINK_FOLLOW)?)
}

#[cfg(not(target_os = "linux"))]
fn link(_: &File, _: &Path) -> io::Result<()> {
    Err(io::ErrorKind::Unsupported.into())
}
