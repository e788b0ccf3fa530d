//! Errors, warnings and exit statuses.

use std::collections::BTreeSet;
use std::fmt::Display;
use std::io::Write;
use std::process::ExitCode;
use std::sync::Mutex;

use anstyle::AnsiColor;
use lanealign::Error;
use lanealign::io::InputError;

use super::progress;

pub type Result<T> = std::result::Result<T, Failure>;

#[derive(Debug)]
pub enum Failure {
    /// The input cannot be aligned, or the output cannot be written.
    Data(String),
    /// The flags make no sense, whatever the input.
    Usage(String),
    /// Whoever reads the output has seen enough.
    ClosedPipe,
}

impl Failure {
    pub fn data(message: impl Display) -> Self {
        Self::Data(message.to_string())
    }

    pub fn usage(message: impl Display) -> Self {
        Self::Usage(message.to_string())
    }

    pub fn report(self) -> ExitCode {
        let (message, status) = match self {
            Self::Data(message) => (message, 1),
            Self::Usage(message) => (message, 2),
            Self::ClosedPipe => return ExitCode::SUCCESS,
        };
        tell("error", AnsiColor::Red, &message);
        ExitCode::from(status)
    }
}

impl From<InputError> for Failure {
    fn from(error: InputError) -> Self {
        Self::data(error)
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        match error {
            Error::InvalidOptions { .. }
            | Error::InvalidScoring { .. }
            | Error::UnknownName { .. }
            | Error::BackendUnavailable { .. } => Self::usage(error),
            _ => Self::data(error),
        }
    }
}

/// Gives a warning, unless the same one has been given before.
pub fn warn(message: impl Display) {
    static GIVEN: Mutex<BTreeSet<String>> = Mutex::new(BTreeSet::new());
    let message = message.to_string();
    if GIVEN.lock().is_ok_and(|mut given| given.insert(message.clone())) {
        tell("warning", AnsiColor::Yellow, &message);
    }
}

fn tell(kind: &str, colour: AnsiColor, message: &str) {
    let style = colour.on_default().bold();
    // File names and arguments may hold anything, which must not act on the terminal.
    let line =
        format!("{style}{kind}:{style:#} {}\n", message.replace(char::is_control, "\u{fffd}"));
    // There is nowhere left to report that standard error is broken.
    _ = progress::suspend(|| anstream::stderr().write_all(line.as_bytes()));
}
