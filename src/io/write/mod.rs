//! Writes alignments in the formats that other tools read.

mod line;
mod roles;
mod row;
mod sam;
mod significance;
mod tables;
mod text;

use std::io::{self, Write};

use roles::Roles;
pub use row::Row;
use row::{Outcome, Pair, Score};
use sam::{Chimera, Sam};

use super::{Record, Records};
use crate::Scoring;
use crate::frontend::Scale;

/// Rows are gathered up to this size, which a pipe takes in one go.
const FLUSH_BYTES: usize = 1 << 16;

/// An output format.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Format {
    /// Wrapped three-line alignments, for people
    Text,
    /// Tab-separated columns under a header
    Tsv,
    /// PAF, with the CIGAR in a cg tag
    Paf,
    /// SAM, with one primary record a query
    Sam,
    /// One JSON object a line
    Jsonl,
    /// BLAST's twelve columns, for searches
    Blast6,
}

/// What a [`Writer`] reports, and how.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Report {
    /// The format.
    pub format: Format,
    /// The scoring of the alignments, which gives their alphabet and tells similar letters from others.
    pub scoring: Scoring,
    /// Report each score negated, as a distance.
    pub distance: bool,
    /// Report names and scores alone. PAF, SAM and blast6 have no row without an alignment.
    pub score_only: bool,
    /// Report bits and E-values.
    pub significance: bool,
    /// Colour the text format for a terminal.
    pub colour: bool,
    /// What scores are divided by, in the formats that can hold decimals.
    #[doc(hidden)]
    pub scale: Scale,
}

impl Report {
    /// Whole alignments with their scores, in `format`.
    pub fn new(format: Format, scoring: Scoring) -> Self {
        Self {
            format,
            scoring,
            distance: false,
            score_only: false,
            significance: false,
            colour: false,
            scale: Scale::WHOLE,
        }
    }

    fn score_name(&self) -> &'static str {
        if self.distance { "distance" } else { "score" }
    }

    fn shown_score(&self, score: i32) -> Score {
        let units = if self.distance { -i64::from(score) } else { score.into() };
        match self.scale {
            Scale::WHOLE => Score::Whole(units),
            scale => Score::Decimal(scale.points(units).into()),
        }
    }

    /// No fewer bytes than `row` takes, apart from its names and fixed fields.
    fn most_bytes(&self, query: Record<'_>, row: Option<&Row<'_>>) -> usize {
        let cigar = row.and_then(|row| row.alignment()).map(|found| &found.cigar);
        let runs = cigar.map_or(0, |cigar| cigar.runs().len());
        match self.format {
            // Three lines with their rulers, and the codes that colour each run.
            Format::Text => 5 * cigar.map_or(0, |cigar| cigar.columns()) + 20 * runs,
            Format::Sam => {
                11 * runs + query.letters().len() + query.qualities().map_or(0, <[u8]>::len)
            }
            _ => 11 * runs,
        }
    }
}

/// Writes rows in a [`Format`], a query at a time. It buffers, so call [`finish`](Self::finish).
///
/// ```
/// use lanealign::io::{Format, Reader, Records, Report, Row, Writer};
/// use lanealign::{Aligner, Options, Scoring};
///
/// let mut records = Records::new();
/// Reader::new("example", &b">q\nGATTACA\n>t\nCCGATTACA\n"[..])?.read_to_end(&mut records)?;
/// let (query, target) = (records.get(0), records.get(1));
/// let found = Aligner::new(Options::default())?.align(query.letters(), target.letters())?;
///
/// let mut writer = Writer::new(Vec::new(), Report::new(Format::Paf, Scoring::dna()));
/// writer.declare_targets(&records, false)?;
/// writer.write_query(query, &[Row::aligned(target, found.as_ref())])?;
/// assert!(writer.finish()?.starts_with(b"q\t7\t0\t7\t+\tt\t9\t2\t9\t7\t7\t255\t"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
pub struct Writer<W: Write> {
    out: W,
    report: Report,
    buffer: Vec<u8>,
    sam: Option<Sam>,
    /// The score of the primary row of a query in parts, until that row has been written.
    awaited_score: Option<i32>,
}

impl<W: Write> Writer<W> {
    /// A writer that has written nothing to `out` yet.
    pub fn new(out: W, report: Report) -> Self {
        let mut buffer = Vec::with_capacity(2 * FLUSH_BYTES);
        if report.format == Format::Tsv {
            tables::tsv_header(&mut buffer, &report);
        }
        let sam = (report.format == Format::Sam).then(|| Sam::new(report.scoring.alphabet()));
        Self { out, report, buffer, sam, awaited_score: None }
    }

    /// Announces the targets of the rows to come, which SAM lists in its header.
    ///
    /// Pass `more` if another call will follow: SAM rows then wait in a temporary file.
    pub fn declare_targets(&mut self, targets: &Records, more: bool) -> io::Result<()> {
        match &mut self.sam {
            Some(sam) => sam.declare(targets, more, &mut self.out),
            None => Ok(()),
        }
    }

    /// Writes all the rows of `query`. In SAM, the first with the best score is its primary record.
    /// Those that place other parts of the query are supplementary, and the rest secondary.
    ///
    /// # Panics
    /// May panic if a row's alignment was not made from `query` and the row's target.
    pub fn write_query(&mut self, query: Record<'_>, rows: &[Row<'_>]) -> io::Result<()> {
        let format = self.report.format;
        let roles = match format {
            Format::Sam | Format::Paf => Roles::of(query, rows)?,
            _ => Roles::default(),
        };
        self.introduce(query, roles.primary.is_some())?;
        let chimera = self.sam.as_ref().map(|sam| sam.chimera(query, rows, &roles));
        if format == Format::Text && self.report.significance && rows.is_empty() {
            text::no_hits(&mut self.buffer, query);
        }
        self.write_rows(query, rows, &roles, &chimera.unwrap_or_default())
    }

    /// Begins a query with too many rows to hold, none of them supplementary. In SAM and PAF, the
    /// first with the score `best` is its primary record, and without that it is unmapped.
    #[doc(hidden)]
    pub fn start_query(&mut self, query: Record<'_>, best: Option<i32>) -> io::Result<()> {
        self.awaited_score = best;
        self.introduce(query, best.is_some())
    }

    /// Writes the next rows of that query.
    #[doc(hidden)]
    pub fn continue_query(&mut self, query: Record<'_>, rows: &[Row<'_>]) -> io::Result<()> {
        let is_best = |pair: Pair<'_>| Some(pair.alignment.score) == self.awaited_score;
        let primary = rows.iter().position(|row| Pair::of(query, row).is_some_and(is_best));
        self.awaited_score = self.awaited_score.filter(|_| primary.is_none());
        self.write_rows(query, rows, &Roles { primary, ..Roles::default() }, &Chimera::default())
    }

    fn introduce(&mut self, query: Record<'_>, is_mapped: bool) -> io::Result<()> {
        if let Some(sam) = &mut self.sam {
            sam.start_query(query);
            if !is_mapped {
                make_room(&mut self.buffer, self.report.most_bytes(query, None))?;
                sam.unmapped(&mut self.buffer, query);
            }
        }
        Ok(())
    }

    fn write_rows(
        &mut self,
        query: Record<'_>,
        rows: &[Row<'_>],
        roles: &Roles,
        chimera: &Chimera,
    ) -> io::Result<()> {
        let format = self.report.format;
        for (index, row) in rows.iter().enumerate() {
            let (buffer, report) = (&mut self.buffer, &self.report);
            make_room(buffer, report.most_bytes(query, Some(row)))?;
            match (format, Pair::of(query, row), &self.sam) {
                (Format::Text, ..) => text::block(buffer, report, query, row),
                (Format::Tsv, ..) => tables::tsv(buffer, report, query, row),
                (Format::Jsonl, ..) => tables::jsonl(buffer, report, query, row)?,
                (Format::Paf, Some(pair), _) => tables::paf(buffer, pair, roles.get(index)),
                (Format::Blast6, Some(pair), _) => tables::blast6(buffer, pair),
                (Format::Sam, Some(pair), Some(sam)) => {
                    sam.mapped(buffer, pair, roles.get(index), chimera.others(index))
                }
                _ => {}
            }
            self.drain_from(FLUSH_BYTES)?;
        }
        self.drain_from(FLUSH_BYTES)
    }

    /// Passes on the rows written so far.
    pub fn flush(&mut self) -> io::Result<()> {
        self.drain_from(1)?;
        self.out.flush()
    }

    /// A message if names had to be changed to suit the format, or do not suit it.
    pub fn warning(&self) -> Option<String> {
        self.sam.as_ref()?.warning()
    }

    /// Completes the output and hands its destination back.
    pub fn finish(mut self) -> io::Result<W> {
        self.declare_targets(&Records::new(), false)?;
        self.flush()?;
        Ok(self.out)
    }

    #[inline]
    fn drain_from(&mut self, bytes: usize) -> io::Result<()> {
        if self.buffer.len() >= bytes {
            match &mut self.sam {
                Some(sam) if sam.header_is_open() => sam.hold_back(&self.buffer)?,
                _ => self.out.write_all(&self.buffer)?,
            }
            self.buffer.clear();
        }
        Ok(())
    }
}

/// A row may be as long as a chromosome, and a buffer that cannot grow by itself aborts.
#[inline]
fn make_room(buffer: &mut Vec<u8>, bytes: usize) -> io::Result<()> {
    if bytes >= FLUSH_BYTES {
        buffer.try_reserve_exact(bytes + 2 * FLUSH_BYTES)?;
    }
    Ok(())
}
