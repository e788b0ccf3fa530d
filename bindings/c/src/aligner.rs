//! The aligner handle, and alignment of one pair.

use crate::input::{pair, required};
use crate::options::Options;
use crate::pool::Pool;
use crate::results::{Alignment, Kept, Score};
use crate::status::{Outcome, Status, guard};
use lanealign::Backend;
use std::ffi::{CString, c_char, c_void};
use std::mem::MaybeUninit;
use std::ptr;

/// An aligner with its scratch memory. Reuse it: a score then allocates nothing.
pub struct Aligner {
    pub(crate) single: lanealign::Aligner,
    /// It takes over the options of `single` when it is next used.
    pub(crate) batch: lanealign::Batch,
    pub(crate) pool: Pool,
    pub(crate) kept: Kept,
    /// Of every backend, so that a name outlasts a change of backend.
    backend_names: Vec<CString>,
}

/// Runs the body of an exported function that takes an aligner.
pub fn with(
    mut aligner: Option<&mut Aligner>,
    body: impl FnOnce(&mut Aligner) -> Outcome,
) -> Status {
    let status = guard(|| body(required(aligner.as_deref_mut(), "aligner")?));
    if let (Status::Internal, Some(aligner)) = (status, aligner) {
        // A panic may have left the scratch memory half written.
        aligner.single = aligner.single.clone();
    }
    status
}

/// Checks the options and makes an aligner. On failure `*aligner` is null.
#[unsafe(no_mangle)]
pub extern "C" fn lanealign_aligner_new(
    options: Option<&Options>,
    aligner: Option<&mut MaybeUninit<Option<Box<Aligner>>>>,
) -> Status {
    guard(|| {
        let handle = required(aligner, "aligner")?.write(None);
        let options = required(options, "options")?;
        let single = lanealign::Aligner::new(options.resolved()?.clone())?;
        let name = |backend: &Backend| CString::new(backend.name()).unwrap_or_default();
        *handle = Some(Box::new(Aligner {
            backend_names: Backend::ALL.iter().map(name).collect(),
            batch: lanealign::Batch::new(single.options().clone())?,
            single,
            pool: Pool::new(options.threads()),
            kept: Kept::default(),
        }));
        Ok(())
    })
}

/// Gives an aligner other options for the calls that follow, batches included. If they are refused,
/// it stays as it was. The results of its latest call stay valid.
///
/// Unless the scoring, the backend or the threads differ, this allocates nothing and costs next to
/// nothing, so the mode, band, drops, end bonus, gaps and rules can change from call to call.
#[unsafe(no_mangle)]
pub extern "C" fn lanealign_aligner_set_options(
    aligner: Option<&mut Aligner>,
    options: Option<&Options>,
) -> Status {
    with(aligner, |aligner| {
        let options = required(options, "options")?;
        aligner.single.set_options(options.resolved()?)?;
        aligner.pool.resize(options.threads());
        Ok(())
    })
}

/// Frees an aligner, its results and its threads.
#[unsafe(no_mangle)]
pub extern "C" fn lanealign_aligner_free(aligner: Option<Box<Aligner>>) {
    guard(|| {
        drop(aligner);
        Ok(())
    });
}

/// Gives the name of the backend that the aligner runs on. The text lasts as long as the aligner.
#[unsafe(no_mangle)]
pub extern "C" fn lanealign_aligner_backend(
    aligner: Option<&Aligner>,
    name: Option<&mut MaybeUninit<*const c_char>>,
) -> Status {
    guard(|| {
        let (name, aligner) = (required(name, "name")?, required(aligner, "aligner")?);
        let wanted = aligner.single.backend().name().as_bytes();
        let found = aligner.backend_names.iter().find(|name| name.as_bytes() == wanted);
        name.write(found.map_or(c"", CString::as_c_str).as_ptr());
        Ok(())
    })
}

/// Gives the optimal score, which is the fastest thing to ask for.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lanealign_score(
    aligner: Option<&mut Aligner>,
    query: *const c_void,
    query_length: usize,
    target: *const c_void,
    target_length: usize,
    score: Option<&mut MaybeUninit<Score>>,
) -> Status {
    with(aligner, |aligner| {
        // SAFETY: the caller passes sequences of these lengths, or null.
        let (query, target) = unsafe { pair(query, query_length, target, target_length) }?;
        required(score, "score")?.write(aligner.single.score(query, target)?.into());
        Ok(())
    })
}

/// Gives the optimal alignment, or null if there is none. Of equal ones it is the one that ends
/// first, in the target and then in the query, with its gaps where LANEALIGN_OPTION_GAPS puts them.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lanealign_align(
    aligner: Option<&mut Aligner>,
    query: *const c_void,
    query_length: usize,
    target: *const c_void,
    target_length: usize,
    alignment: Option<&mut MaybeUninit<*const Alignment>>,
) -> Status {
    with(aligner, |aligner| {
        let alignment = required(alignment, "alignment")?.write(ptr::null());
        // SAFETY: the caller passes sequences of these lengths, or null.
        let (query, target) = unsafe { pair(query, query_length, target, target_length) }?;
        aligner.kept.replace(vec![aligner.single.align(query, target)?])?;
        *alignment = aligner.kept.pointer(0);
        Ok(())
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::options::*;

    #[test]
    fn every_option_has_a_meaning() {
        let mut options = MaybeUninit::new(None);
        lanealign_options_new(Mode::Global as i32, Some(&mut options));
        // SAFETY: it was made with a value, and only values are written to it.
        let mut options = unsafe { options.assume_init() }.unwrap();
        for setting in (0..).map_while(Setting::from_repr) {
            let status = lanealign_options_set(Some(&mut options), setting as i32, 1);
            assert_eq!(status, Status::Ok, "{setting:?}");
        }
    }

    #[test]
    fn options_change_without_allocating() {
        let (mut options, mut aligner) = (MaybeUninit::new(None), MaybeUninit::new(None));
        lanealign_options_new(Mode::Local as i32, Some(&mut options));
        // SAFETY: it was made with a value, and only values are written to it.
        let mut options = unsafe { options.assume_init() }.unwrap();
        // SAFETY: the name is a C string.
        unsafe { lanealign_options_set_named_matrix(Some(&mut options), c"PAM30".as_ptr()) };
        lanealign_options_set(Some(&mut options), Setting::GapOpen as i32, 9);
        lanealign_aligner_new(Some(&options), Some(&mut aligner));
        // SAFETY: as for the options.
        let mut aligner = unsafe { aligner.assume_init() }.unwrap();

        let allocations = allocation_counter::measure(|| {
            use Setting::*;
            lanealign_options_set_mode(Some(&mut options), Mode::Extend as i32);
            for setting in [Band, Diagonal, Zdrop, EndBonus, Gaps, Rules, Xdrop] {
                lanealign_options_set(Some(&mut options), setting as i32, 1);
            }
            lanealign_options_unset(Some(&mut options), Xdrop as i32);
            let status = lanealign_aligner_set_options(Some(&mut aligner), Some(&options));
            assert_eq!(status, Status::Ok);
        });
        assert_eq!((allocations.count_total, aligner.single.options().zdrop), (0, Some(1)));
    }
}
