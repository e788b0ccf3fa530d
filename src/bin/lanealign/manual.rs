//! `lanealign completions` and `lanealign man`, both made from the argument definitions.

use std::path::PathBuf;

use clap::CommandFactory;

use crate::Cli;
use crate::files::print;
use crate::messages::{Failure, Result};

#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  lanealign completions bash > ~/.local/share/bash-completion/completions/lanealign"
)]
pub struct CompletionsArgs {
    /// The shell to complete in
    shell: clap_complete::Shell,
}

#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  lanealign man | man -l -\n  lanealign man ~/.local/share/man/man1"
)]
pub struct ManArgs {
    /// Write lanealign.1 and a page for each subcommand here
    folder: Option<PathBuf>,
}

pub fn completions(args: CompletionsArgs) -> Result<()> {
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut Cli::command(), "lanealign", &mut script);
    print(script)
}

pub fn man(args: ManArgs) -> Result<()> {
    if let Some(folder) = args.folder {
        let written = std::fs::create_dir_all(&folder)
            .and_then(|()| clap_mangen::generate_to(Cli::command(), &folder));
        return written.map_err(|error| {
            Failure::data(format_args!("cannot write to {}: {error}", folder.display()))
        });
    }
    let mut page = Vec::new();
    clap_mangen::Man::new(Cli::command()).render(&mut page).map_err(Failure::data)?;
    print(page)
}
