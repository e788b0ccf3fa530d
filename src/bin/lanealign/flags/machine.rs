//! The flags that choose a backend and the number of threads. Neither changes a result.

use clap::builder::{PossibleValuesParser, RangedU64ValueParser};
use lanealign::{Backend, Options};

use crate::messages::{Failure, Result};

const MAX_THREADS: u64 = 4096;

#[derive(clap::Args)]
pub struct BackendArgs {
    /// The instruction set to run on [default: $LANEALIGN_BACKEND, or else auto]
    #[arg(long, value_name = "NAME", ignore_case = true, value_parser = backend_names())]
    backend: Option<String>,
}

fn backend_names() -> PossibleValuesParser {
    PossibleValuesParser::new(
        ["auto"].into_iter().chain(Backend::ALL.iter().map(|backend| backend.name())),
    )
}

impl BackendArgs {
    /// The backend that the flag names, unless it says `auto`.
    pub fn named(&self) -> Option<Backend> {
        Backend::from_name(self.backend.as_deref()?)
    }

    /// The backend to run on, which this CPU has.
    pub fn resolve(&self) -> Result<Backend> {
        let mut options = Options::default();
        options.backend = self.backend.as_ref().map(|_| self.named().unwrap_or_else(Backend::best));
        Ok(options.resolved_backend()?)
    }
}

#[derive(clap::Args)]
#[command(next_help_heading = "Machine")]
pub struct MachineArgs {
    /// The number of threads that align; 0 for one on each core
    #[arg(short, long, value_name = "N", default_value_t = 0)]
    #[arg(value_parser = RangedU64ValueParser::<usize>::new().range(..=MAX_THREADS))]
    threads: usize,
    #[command(flatten)]
    pub backend: BackendArgs,
}

impl MachineArgs {
    /// Sets up rayon's global pool, and returns the backend to run on.
    pub fn start(&self) -> Result<Backend> {
        let backend = self.backend.resolve()?;
        let pool = rayon::ThreadPoolBuilder::new().num_threads(self.threads);
        let pool = if self.threads == 1 { pool.use_current_thread() } else { pool };
        pool.build_global().map_err(Failure::no_thread)?;
        Ok(backend)
    }
}

impl Failure {
    pub fn no_thread(cause: impl std::fmt::Display) -> Self {
        Self::data(format_args!("cannot start a thread: {cause}; try --threads 1"))
    }
}
