//! The flags that choose a format and a file, and the writer that they lead to.

use std::io;
use std::path::{Path, PathBuf};

use lanealign::Scoring;
use lanealign::io::{Format, Record, Records, Report, Row, Writer};

use super::Destination;
use super::destination::cannot_write;
use crate::messages::{Result, warn};

#[derive(clap::Args)]
#[command(next_help_heading = "Output")]
pub struct OutputArgs {
    /// The output format [default: text on a terminal, otherwise tsv]
    #[arg(short, long, ignore_case = true)]
    pub format: Option<Format>,
    /// Write to this file, which is replaced only if the run succeeds
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

impl OutputArgs {
    /// Opens the destination, which must not be one of `inputs`. Do so before any long work.
    pub fn open<'a>(&self, inputs: impl IntoIterator<Item = &'a Path>) -> Result<Destination> {
        Destination::open(self.output.as_deref(), inputs)
    }

    /// The format that the flag, or else the destination, asks for.
    pub fn format_for(&self, destination: &Destination) -> Format {
        self.format.unwrap_or(if destination.is_terminal() { Format::Text } else { Format::Tsv })
    }

    /// A report of whole alignments that suits `destination`.
    pub fn report(&self, destination: &Destination, scoring: Scoring) -> Report {
        let mut report = Report::new(self.format_for(destination), scoring);
        report.colour = destination.takes_colour();
        report
    }
}

/// A [`Writer`] whose errors name the destination.
pub struct Output {
    name: String,
    writer: Writer<Destination>,
}

impl Output {
    pub fn new(destination: Destination, report: Report) -> Self {
        Self { name: destination.name().into(), writer: Writer::new(destination, report) }
    }

    pub fn declare_targets(&mut self, targets: &Records, more: bool) -> Result<()> {
        self.attempt(|writer| writer.declare_targets(targets, more))
    }

    pub fn write_query(&mut self, query: Record<'_>, rows: &[Row<'_>]) -> Result<()> {
        self.attempt(|writer| writer.write_query(query, rows))
    }

    pub fn start_query(&mut self, query: Record<'_>, best: Option<i32>) -> Result<()> {
        self.attempt(|writer| writer.start_query(query, best))
    }

    pub fn continue_query(&mut self, query: Record<'_>, rows: &[Row<'_>]) -> Result<()> {
        self.attempt(|writer| writer.continue_query(query, rows))
    }

    pub fn flush(&mut self) -> Result<()> {
        self.attempt(Writer::flush)
    }

    pub fn finish(self) -> Result<()> {
        self.writer.warning().inspect(|warning| warn(warning));
        self.writer.finish().map_err(|error| cannot_write(&self.name, error))?.commit(&[])
    }

    fn attempt(
        &mut self,
        write: impl FnOnce(&mut Writer<Destination>) -> io::Result<()>,
    ) -> Result<()> {
        write(&mut self.writer).map_err(|error| cannot_write(&self.name, error))
    }
}
