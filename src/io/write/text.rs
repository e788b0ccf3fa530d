//! The format for people: a summary, then the alignment in wrapped rows of three lines.

use anstyle::{AnsiColor, Style};

use super::line::{Line, canonical};
use super::row::Tally;
use super::significance::{blast_bits, blast_evalue};
use super::{Outcome, Report, Row};
use crate::io::Record;
use crate::{Alignment, Op};

const WIDTH: usize = 60;
const LABEL: Style = Style::new().bold();
const MISMATCH: Style = AnsiColor::Red.on_default();
const GAP: Style = AnsiColor::Yellow.on_default();

/// A column of the alignment, with `-` for a gap.
struct Column {
    op: Op,
    query: u8,
    target: u8,
}

pub(super) fn no_hits(out: &mut Vec<u8>, query: Record<'_>) {
    heading(out, Style::new(), "Query: ", query);
    out.text("No hits\n\n");
}

pub(super) fn block(out: &mut Vec<u8>, report: &Report, query: Record<'_>, row: &Row<'_>) {
    let score = row.score().map(|score| report.shown_score(score));
    if report.score_only {
        out.print(format_args!("{} against {}: ", query.name(), row.target.name()));
        match score {
            Some(score) => out.print(format_args!("{} {score}\n", report.score_name())),
            None => out.text("no alignment\n"),
        };
        return;
    }
    let label = if report.colour { LABEL } else { Style::new() };
    heading(out, label, "Query: ", query);
    heading(out, label, "Target:", row.target);
    let Some(score) = score else {
        out.text("No alignment\n\n");
        return;
    };
    let name = if report.distance { "Distance" } else { "Score" };
    out.print(format_args!("{label}{name}: {score}{label:#}"));
    if let Some((bits, evalue)) = row.significance {
        out.print(format_args!("   Bits: {}   Expect: {}", blast_bits(bits), blast_evalue(evalue)));
    }
    out.text("\n");
    if let Outcome::Aligned(alignment) = row.outcome {
        summary(out, row, alignment);
        rows(out, report, query, row, alignment);
    }
    out.text("\n");
}

fn heading(out: &mut Vec<u8>, style: Style, label: &str, record: Record<'_>) {
    let (name, length) = (record.name(), record.length());
    let unit = if length == 1 { "letter" } else { "letters" };
    out.print(format_args!("{label} {style}{name}{style:#} ({length} {unit})\n"));
}

fn summary(out: &mut Vec<u8>, row: &Row<'_>, alignment: &Alignment) {
    if alignment.cigar.is_empty() {
        out.text("The best alignment is empty.\n");
        return;
    }
    let tally = Tally::of(alignment);
    for (name, count) in [("Identities", tally.matches), ("Gaps", tally.gaps())] {
        out.print(format_args!(
            "{name}: {count}/{} ({:.1}%)   ",
            tally.columns,
            tally.percent(count)
        ));
    }
    out.text(if row.is_minus() { "Strand: minus\n" } else { "Strand: plus\n" });
    if alignment.touched_band_edge {
        out.text(
            "The path touches the edge of the band: a wider band may give a better alignment.\n",
        );
    }
}

fn rows(
    out: &mut Vec<u8>,
    report: &Report,
    query: Record<'_>,
    row: &Row<'_>,
    alignment: &Alignment,
) {
    let alphabet = report.scoring.alphabet();
    let mut query_letters = (row.as_aligned(query, &alignment.query))
        .flat_map(|piece| (0..piece.len()).map(move |place| piece[place]));
    let mut target_letters = row.target.letters_in(&alignment.target).iter().copied();
    let shown_as = |letter: Option<u8>| letter.map_or(b'-', |letter| canonical(letter, alphabet));
    let ops = alignment.cigar.runs().iter().flat_map(|run| (0..run.len).map(|_| run.op));
    let mut columns = ops.map(|op| Column {
        op,
        query: shown_as(op.consumes_query().then(|| query_letters.next()).flatten()),
        target: shown_as(op.consumes_target().then(|| target_letters.next()).flatten()),
    });

    let span = row.as_given(query, &alignment.query);
    let digits = span.end.max(alignment.target.end).to_string().len();
    let mut query_ruler = match row.is_minus() {
        true => Ruler { last: span.end as i64 + 1, step: -1 },
        false => Ruler { last: span.start as i64, step: 1 },
    };
    let mut target_ruler = Ruler { last: alignment.target.start as i64, step: 1 };
    let mut shown = Vec::with_capacity(WIDTH);
    loop {
        shown.clear();
        shown.extend(columns.by_ref().take(WIDTH));
        if shown.is_empty() {
            return;
        }
        let sequence =
            |out: &mut Vec<u8>, label: &str, ruler: &mut Ruler, letter: fn(&Column) -> u8| {
                let (first, last) =
                    ruler.advance(shown.iter().filter(|&column| letter(column) != b'-').count());
                out.print(format_args!("\n{label} {first:>digits$} "));
                paint(out, report.colour, &shown, letter);
                out.print(format_args!(" {last}\n"));
            };
        sequence(out, "query ", &mut query_ruler, |column| column.query);
        out.print(format_args!("{:digits$}        ", ""));
        out.extend(shown.iter().map(|column| match column.op {
            Op::Match => b'|',
            Op::Mismatch if report.scoring.score(column.query, column.target) > 0 => b':',
            Op::Mismatch => b'.',
            Op::Insertion | Op::Deletion => b' ',
        }));
        sequence(out, "target", &mut target_ruler, |column| column.target);
    }
}

/// Counts a sequence's letters from 1, downwards on the minus strand.
struct Ruler {
    last: i64,
    step: i64,
}

impl Ruler {
    /// The positions of the first and last of the next `letters`. A row of gaps repeats the last position.
    fn advance(&mut self, letters: usize) -> (i64, i64) {
        let first = self.last + self.step * i64::from(letters > 0);
        self.last += self.step * letters as i64;
        (first, self.last)
    }
}

fn paint(out: &mut Vec<u8>, colour: bool, columns: &[Column], letter: fn(&Column) -> u8) {
    if !colour {
        return out.extend(columns.iter().map(letter));
    }
    for run in columns.chunk_by(|left, right| left.op == right.op) {
        let style = match run[0].op {
            Op::Match => Style::new(),
            Op::Mismatch => MISMATCH,
            Op::Insertion | Op::Deletion => GAP,
        };
        out.print(format_args!("{style}")).extend(run.iter().map(letter));
        out.print(format_args!("{style:#}"));
    }
}
