//! Error codes, their messages, and the guard that keeps panics out of C.

use lanealign::Error;
use std::cell::RefCell;
use std::ffi::{CString, c_char};
use std::panic::{AssertUnwindSafe, catch_unwind};

/// The outcome of a call. Later versions may add codes, so take any but 0 as a failure.
#[derive(Clone, Copy, Debug, PartialEq)]
#[repr(C)]
pub enum Status {
    /// Success.
    Ok = 0,
    /// A pointer was null.
    NullPointer = 1,
    /// An option, a name, a scoring or a hit is unknown, out of range or contradicts another.
    InvalidArgument = 2,
    /// A sequence holds a byte that is not in the alphabet.
    InvalidLetter = 3,
    /// The sequences are too long, or their scores might not fit in 32 bits.
    TooLarge = 4,
    /// This CPU lacks the chosen backend.
    BackendUnavailable = 5,
    /// The system refused to start threads.
    System = 6,
    /// A fault in the library. The handle stays usable.
    Internal = 7,
    /// Memory that the job needs cannot be had. The handle stays usable.
    OutOfMemory = 8,
}

pub struct Failure(pub Status, pub String);

pub type Outcome<T = ()> = Result<T, Failure>;

impl Failure {
    pub fn invalid(message: String) -> Self {
        Self(Status::InvalidArgument, message)
    }
}

fn status_of(error: &Error) -> Status {
    match error {
        Error::InPair { cause, .. } | Error::InSequence { cause, .. } => status_of(cause),
        Error::InvalidLetter { .. } => Status::InvalidLetter,
        Error::TooLong { .. } | Error::ScoreOverflow { .. } | Error::TooLargeForScalar { .. } => {
            Status::TooLarge
        }
        Error::OutOfMemory { .. } => Status::OutOfMemory,
        Error::BackendUnavailable { .. } => Status::BackendUnavailable,
        _ => Status::InvalidArgument,
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self(status_of(&error), error.to_string())
    }
}

thread_local! {
    static LAST_ERROR: RefCell<CString> = RefCell::default();
}

/// Runs the body of an exported function.
pub fn guard(body: impl FnOnce() -> Outcome) -> Status {
    let outcome = catch_unwind(AssertUnwindSafe(body)).unwrap_or_else(|panic| {
        let text = panic.downcast_ref::<String>().map(String::as_str);
        let text = text.or(panic.downcast_ref::<&str>().copied()).unwrap_or("no message");
        Err(Failure(Status::Internal, format!("internal error: {text}")))
    });
    let Err(Failure(status, message)) = outcome else { return Status::Ok };
    let message = CString::new(message.replace('\0', "\\0")).unwrap_or_default();
    // A call from a thread's destructors finds the slot gone, and has the code alone.
    let _ = LAST_ERROR.try_with(|last| last.replace(message));
    status
}

/// Why this thread's latest failed call failed, or "". The text lasts until its next failure.
#[unsafe(no_mangle)]
pub extern "C" fn lanealign_last_error() -> *const c_char {
    LAST_ERROR.try_with(|last| last.borrow().as_ptr()).unwrap_or(c"".as_ptr())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_becomes_a_code_and_a_message() {
        assert_eq!(guard(|| panic!("lane {}", std::hint::black_box(3))), Status::Internal);
        assert_eq!(LAST_ERROR.take().to_str(), Ok("internal error: lane 3"));
    }
}
