//! Groups of flags that several subcommands have.

mod machine;
mod scoring;
mod seeds;

pub use machine::{BackendArgs, MachineArgs};
pub use scoring::{GapArgs, ScoringArgs, flag, score};
pub use seeds::SeedArgs;
