//! `lanealign info`: what this build can do on this CPU.

use lanealign::{Backend, Matrix, Scoring};

use crate::files::print;
use crate::flags::BackendArgs;
use crate::messages::Result;

const EXAMPLES: &str = "\
Examples:
  lanealign info
  lanealign info --backends";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Print only the usable backends, one a line, the best last
    #[arg(long)]
    backends: bool,
    #[command(flatten)]
    backend: BackendArgs,
}

pub fn run(args: Args) -> Result<()> {
    let usable: Vec<_> = Backend::available().map(Backend::name).collect();
    if args.backends {
        return print(usable.join("\n") + "\n");
    }
    let facts = [
        ("version", env!("CARGO_PKG_VERSION").into()),
        ("architecture", std::env::consts::ARCH.into()),
        ("backends", usable.join(", ")),
        ("backend in use", args.backend.resolve()?.to_string()),
        ("threads", rayon::current_num_threads().to_string()),
        ("matrices", Matrix::names().collect::<Vec<_>>().join(", ")),
        ("scoring presets", Scoring::preset_names().collect::<Vec<_>>().join(", ")),
    ];
    print(facts.map(|(name, value): (&str, String)| format!("{name}: {value}\n")).concat())
}
