//! Holds the kernels and the library to their oracles. A few hundred random bytes make a case, and
//! they come from a fuzzer or from a seed.

mod alignments;
mod brackets;
mod case;
mod choices;
mod extensions;
mod library;
mod seeded;
mod sequences;
mod series;

pub use seeded::{BLOCK, Tally, run_block};

use case::Case;
use choices::Choices;
use lanealign::{Backend, Kernel};
use lanealign_kernels::Engine;

/// What a case is put to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Entry {
    Alignment,
    Extension,
    Sites,
    FurtherLocal,
    Brackets,
    Library,
}

/// Each with the kernel that is forced, or else with the planner's own choice. The kernels that
/// skip cells come more often.
const SUBJECTS: [(Entry, Option<Kernel>); 22] = [
    (Entry::Alignment, None),
    (Entry::Alignment, None),
    (Entry::Alignment, Some(Kernel::Striped)),
    (Entry::Alignment, Some(Kernel::AntiDiagonal)),
    (Entry::Alignment, Some(Kernel::Batch)),
    (Entry::Alignment, Some(Kernel::Shortcut)),
    (Entry::Alignment, Some(Kernel::Shortcut)),
    (Entry::Alignment, Some(Kernel::Shortcut)),
    (Entry::Alignment, Some(Kernel::Greedy)),
    (Entry::Alignment, Some(Kernel::Greedy)),
    (Entry::Alignment, Some(Kernel::Greedy)),
    (Entry::Alignment, Some(Kernel::Differences)),
    (Entry::Alignment, Some(Kernel::Differences)),
    (Entry::Alignment, Some(Kernel::BitParallel)),
    (Entry::Alignment, Some(Kernel::BitParallel)),
    (Entry::Extension, Some(Kernel::AntiDiagonal)),
    (Entry::Extension, Some(Kernel::Shortcut)),
    (Entry::Extension, Some(Kernel::Ungapped)),
    (Entry::Sites, None),
    (Entry::FurtherLocal, None),
    (Entry::Brackets, None),
    (Entry::Library, None),
];

/// Bounds are applied every hundred letters or so, and some cases must give them room.
const LONG_PIECES: usize = 1000;

/// An engine for each vector backend of this CPU.
pub fn engines() -> Vec<Engine> {
    let backends = Backend::available().filter(|&backend| backend != Backend::Scalar);
    backends.filter_map(Engine::new).collect()
}

/// Panics if an engine disagrees with the oracle on the case that `bytes` stand for. Returns what
/// gave the last engine's result, unless the case is one that is refused.
///
/// Sequences may be long if `longest` is.
pub fn check(
    bytes: &[u8],
    longest: usize,
    engines: &mut [Engine],
) -> Option<(Entry, Option<Kernel>)> {
    let mut choices = Choices::new(bytes);
    let (entry, kernel) = choices.pick(&SUBJECTS);
    let skips_cells = entry == Entry::Alignment
        && !matches!(kernel, Some(Kernel::Striped | Kernel::AntiDiagonal | Kernel::Batch));
    let longest = if skips_cells && choices.one_in(16) { LONG_PIECES } else { longest };
    let case = Case::new(&mut choices, kernel, longest);
    for engine in &mut *engines {
        engine.prefer(kernel.map(|kernel| (kernel, case.lane_bits)));
    }
    match entry {
        Entry::Alignment => alignments::check(&case, engines),
        Entry::Extension => extensions::check(&case, engines),
        Entry::Sites => series::sites(&case, engines),
        Entry::FurtherLocal => series::further_local(&case, engines),
        Entry::Brackets => brackets::check(&case, engines),
        Entry::Library => library::check(&case, engines),
    }?;
    let has_one_plan = matches!(entry, Entry::Alignment | Entry::Extension);
    let plan = engines.last()?.last_plan().filter(|_| has_one_plan);
    Some((entry, plan.map(|plan| plan.kernel)))
}
