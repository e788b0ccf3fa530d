//! Every alignment within a threshold, one at a time.

use crate::aligner::{Aligner, with};
use crate::input::{Sequence, required, sequences};
use crate::options::spell;
use crate::pool::Pool;
use crate::results::{Alignment, Kept};
use crate::status::{Failure, Status, guard};
use lanealign::frontend::{Request, check_find_all};
use std::ffi::c_int;
use std::mem::MaybeUninit;
use std::ptr;

/// A strand of a DNA query. Join them with | for both.
#[repr(C)]
pub enum Strand {
    /// The query as given.
    Plus = 1,
    /// Its reverse complement.
    Minus = 2,
}

/// An alignment that a finder found, owned by it.
#[repr(C)]
pub struct Occurrence {
    /// The query's place in its list.
    pub query: usize,
    /// The target's place in its list.
    pub target: usize,
    /// The strand of the query.
    pub strand: Strand,
    /// The alignment. On the minus strand, its query positions are those of the reverse complement.
    pub alignment: *const Alignment,
}

/// A search for every alignment, with its own copy of the options and the sequences.
pub struct Finder {
    /// It is gone once it has ended or failed.
    search: Option<lanealign::frontend::Finder>,
    pool: Pool,
    ahead: std::vec::IntoIter<lanealign::Occurrence>,
    kept: Kept,
    current: Option<Occurrence>,
}

/// Starts a search for every alignment that reaches LANEALIGN_OPTION_MIN_SCORE, of `strands` of
/// every query with every target. On failure `*finder` is null.
///
/// In infix mode these are the query's sites, in the target's order, and memory does not grow with
/// their number. In local mode they come best first, and no two pair the same letters. Other
/// modes and bands are refused. The finder needs neither the aligner nor the sequences afterwards.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lanealign_find_all(
    aligner: Option<&mut Aligner>,
    queries: *const Sequence,
    query_count: usize,
    targets: *const Sequence,
    target_count: usize,
    strands: c_int,
    finder: Option<&mut MaybeUninit<Option<Box<Finder>>>>,
) -> Status {
    let handle = finder.map(|finder| finder.write(None));
    with(aligner, |aligner| {
        let handle = required(handle, "finder")?;
        // SAFETY: the caller passes lists of these counts, or null.
        let (queries, targets) = unsafe {
            (
                sequences(queries, query_count, "queries")?,
                sequences(targets, target_count, "targets")?,
            )
        };
        let request = Request::on(match strands {
            _ if strands == Strand::Plus as c_int => &[lanealign::Strand::Plus],
            _ if strands == Strand::Minus as c_int => &[lanealign::Strand::Minus],
            3 => &[lanealign::Strand::Plus, lanealign::Strand::Minus],
            _ => {
                return Err(Failure::invalid(format!(
                    "{strands} is no lanealign_strand, nor both"
                )));
            }
        });
        check_find_all(aligner.single.options(), "lanealign_find_all", spell)?;
        let search = lanealign::frontend::Finder::new(&aligner.single, queries, targets, request)?;
        let (pool, (ahead, kept, current)) = (aligner.pool.twin(), Default::default());
        *handle = Some(Box::new(Finder { search: Some(search), pool, ahead, kept, current }));
        Ok(())
    })
}

/// Gives the next result, which lasts until the finder's next call, or null after the last one.
///
/// Results come by query and then by target, with the strands of a pair merged. After a failure
/// there are no more.
#[unsafe(no_mangle)]
pub extern "C" fn lanealign_finder_next(
    finder: Option<&mut Finder>,
    occurrence: Option<&mut MaybeUninit<*const Occurrence>>,
) -> Status {
    guard(|| {
        let occurrence = required(occurrence, "occurrence")?.write(ptr::null());
        let Finder { search, pool, ahead, kept, current } = required(finder, "finder")?;
        if let Some(mut running) = search.take_if(|_| ahead.len() == 0) {
            let results = match running.stays_on_calling_thread() || pool.has_one_thread() {
                true => running.next_results_alone(),
                false => pool.run(|| running.next_results())?,
            }?;
            (*search, *ahead) = ((!results.is_empty()).then_some(running), results.into_iter());
        }
        let Some(found) = ahead.next() else { return Ok(()) };
        kept.replace(vec![Some(found.alignment)])
            .inspect_err(|_| (*search, *ahead) = Default::default())?;
        let is_plus = found.strand == lanealign::Strand::Plus;
        *occurrence = current.insert(Occurrence {
            query: found.query,
            target: found.target,
            strand: if is_plus { Strand::Plus } else { Strand::Minus },
            alignment: kept.pointer(0),
        });
        Ok(())
    })
}

/// Frees a finder, at its end or before.
#[unsafe(no_mangle)]
pub extern "C" fn lanealign_finder_free(finder: Option<Box<Finder>>) {
    guard(|| {
        drop(finder);
        Ok(())
    });
}
