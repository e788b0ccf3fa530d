//! The work behind `ksw2_lanealign.c`, which gives it ksw2's names and signatures.

mod call;
mod extz;
mod scores;

use call::{Call, Session};
use extz::{Extz, Realloc};
use lanealign::Error;
use scores::Scores;
use std::cell::RefCell;
use std::ffi::{c_int, c_void};
use std::io::Write;
use std::slice;

/// ksw2's arguments. `ksw2_lanealign.c` declares the same.
#[repr(C)]
pub struct Arguments {
    pool: *mut c_void,
    realloc: Realloc,
    query: *const u8,
    target: *const u8,
    matrix: *const i8,
    query_length: c_int,
    target_length: c_int,
    letters: c_int,
    pieces: c_int,
    /// `q` and `e` of each piece.
    gaps: [[c_int; 2]; 2],
    band: c_int,
    zdrop: c_int,
    end_bonus: c_int,
    flags: c_int,
}

thread_local! {
    static SESSION: RefCell<Option<Session>> = const { RefCell::new(None) };
}

/// Aligns as `ksw_extz2_sse` does with one piece, and as `ksw_extd2_sse` does with two.
///
/// # Safety
/// The sequences must have their lengths, and the matrix `letters` rows and columns. The result's
/// CIGAR must be null or have its capacity, and come from `realloc` on the pool.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lanealign_ksw2_align(arguments: &Arguments, result: &mut Extz) {
    result.reset();
    let Arguments { query_length, target_length, letters, pieces, gaps, .. } = *arguments;
    // ksw2 needs one letter for one piece, and two for two.
    if query_length <= 0 || target_length <= 0 || letters < pieces {
        return;
    }
    // SAFETY: the caller passes arrays of these lengths, which are positive.
    let (query, target, matrix) = unsafe {
        (
            slice::from_raw_parts(arguments.query, query_length as usize),
            slice::from_raw_parts(arguments.target, target_length as usize),
            slice::from_raw_parts(arguments.matrix, (letters * letters) as usize),
        )
    };
    let Arguments { band, zdrop, end_bonus, flags, .. } = *arguments;
    let call = Call { query, target, band, zdrop, end_bonus, flags };
    let scores =
        Scores::new(matrix, letters as usize, call.uses_whole_matrix(), gaps, pieces as usize);

    let mut run = |session: &mut Option<Session>| call.run(session, &scores, result);
    // A thread that is ending may have dropped its session already.
    let outcome = SESSION
        .try_with(|session| run(&mut session.borrow_mut()))
        .unwrap_or_else(|_| run(&mut None));
    match outcome {
        // SAFETY: the caller vouches for the CIGAR, the function and the pool.
        Ok(Some(cigar)) => unsafe {
            result.write_cigar(&cigar, call.reverses_cigar(), arguments.realloc, arguments.pool)
        },
        Ok(None) => {}
        Err(error) => refuse(&error, result),
    }
}

/// ksw2 has no way to return an error. A dropped result is what callers take for no alignment, but
/// lack of memory must not pass for that.
#[cold]
fn refuse(error: &Error, result: &mut Extz) {
    let _ = writeln!(std::io::stderr(), "lanealign-ksw2: {error}");
    if matches!(error, Error::OutOfMemory { .. }) {
        std::process::abort();
    }
    result.reset();
    result.set_dropped();
}
