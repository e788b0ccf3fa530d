//! The formats with a line for each row: tsv, jsonl, PAF and blast6.

use serde::Serializer;
use serde::ser::SerializeMap;

use super::line::Line;
use super::roles::Role;
use super::row::Tally;
use super::significance::{blast_bits, blast_evalue, scientific};
use super::{Outcome, Pair, Report, Row, Score};
use crate::io::Record;

/// In PAF and SAM, says that no mapping quality was computed.
pub(super) const NO_MAPPING_QUALITY: &str = "255";

pub(super) fn tsv_header(line: &mut Vec<u8>, report: &Report) {
    if report.score_only {
        line.text("query\ttarget\t").field(report.score_name());
    } else {
        line.text("query\tquery_length\tquery_start\tquery_end\t")
            .text("target\ttarget_length\ttarget_start\ttarget_end\tstrand\t")
            .field(report.score_name())
            .text("identity\tcigar\t");
    }
    if report.significance {
        line.text("bits\tevalue\t");
    }
    line.end();
}

pub(super) fn tsv(line: &mut Vec<u8>, report: &Report, query: Record<'_>, row: &Row<'_>) {
    let target = row.target;
    let score = |line: &mut Vec<u8>| match row.score().map(|score| report.shown_score(score)) {
        Some(Score::Whole(score)) => _ = line.signed(score),
        Some(score) => _ = line.print(format_args!("{score}\t")),
        None => _ = line.field("*"),
    };
    line.field(query.name());
    if report.score_only {
        score(line.field(target.name()));
    } else if let Outcome::Aligned(found) = row.outcome {
        let span = row.as_given(query, &found.query);
        line.count(query.letters().len()).count(span.start).count(span.end);
        line.field(target.name()).count(target.length());
        score(line.count(found.target.start).count(found.target.end).field(row.sign()));
        line.fraction(Tally::of(found).identity()).cigar(&found.cigar);
    } else {
        line.count(query.letters().len()).text("*\t*\t");
        score(line.field(target.name()).count(target.length()).text("*\t*\t*\t"));
        line.text("*\t*\t");
    }
    match row.significance {
        _ if !report.significance => {}
        Some((bits, evalue)) => {
            _ = line.print(format_args!("{bits:.3}\t")).field(&scientific(evalue, 5))
        }
        None => _ = line.text("*\t*\t"),
    }
    line.end();
}

pub(super) fn jsonl(
    line: &mut Vec<u8>,
    report: &Report,
    query: Record<'_>,
    row: &Row<'_>,
) -> serde_json::Result<()> {
    let found = row.alignment();
    let mut serializer = serde_json::Serializer::new(&mut *line);
    let mut object = serializer.serialize_map(None)?;
    let sides = [
        (
            ["query", "query_length", "query_start", "query_end"],
            query,
            found.map(|found| row.as_given(query, &found.query)),
        ),
        (
            ["target", "target_length", "target_start", "target_end"],
            row.target,
            found.map(|found| found.target.clone()),
        ),
    ];
    for ([name, length, start, end], record, span) in sides {
        object.serialize_entry(name, record.name())?;
        if !report.score_only {
            object.serialize_entry(length, &record.length())?;
            object.serialize_entry(start, &span.as_ref().map(|span| span.start))?;
            object.serialize_entry(end, &span.map(|span| span.end))?;
        }
    }
    if !report.score_only {
        object.serialize_entry("strand", &found.map(|_| row.sign()))?;
    }
    object.serialize_entry(
        report.score_name(),
        &row.score().map(|score| report.shown_score(score)),
    )?;
    if !report.score_only {
        object.serialize_entry(
            "identity",
            &found.map(|found| Tally::of(found).identity() as f64 / 1e4),
        )?;
        match found {
            // Straight into the line, which has room for it.
            Some(found) => object.serialize_entry("cigar", &format_args!("{}", found.cigar))?,
            None => object.serialize_entry("cigar", &())?,
        }
        object.serialize_entry("touched_band_edge", &found.map(|found| found.touched_band_edge))?;
    }
    if report.significance {
        object.serialize_entry("bits", &row.significance.map(|(bits, _)| bits))?;
        object.serialize_entry("evalue", &row.significance.map(|(_, evalue)| evalue))?;
    }
    object.end()?;
    line.push(b'\n');
    Ok(())
}

pub(super) fn paf(line: &mut Vec<u8>, Pair { query, row, alignment }: Pair<'_>, role: Role) {
    let (span, tally) = (row.as_given(query, &alignment.query), Tally::of(alignment));
    line.field(query.name()).count(query.letters().len()).count(span.start).count(span.end);
    line.field(row.sign()).field(row.target.name()).count(row.target.length());
    line.count(alignment.target.start).count(alignment.target.end);
    line.number(tally.matches, b'\t').number(tally.columns, b'\t').field(NO_MAPPING_QUALITY);
    score_tags(line, row, tally.edits(), alignment.score);
    line.field(if role == Role::Secondary { "tp:A:S" } else { "tp:A:P" });
    line.text("cg:Z:").cigar(&alignment.cigar).end();
}

/// The optional fields that PAF and SAM share.
pub(super) fn score_tags(line: &mut Vec<u8>, row: &Row<'_>, edits: u64, score: i32) {
    line.text("NM:i:").number(edits, b'\t').text("AS:i:").signed(score.into());
    if let Some((bits, evalue)) = row.significance {
        line.print(format_args!("bs:f:{bits:.1}\tev:f:{}\t", scientific(evalue, 2)));
    }
}

pub(super) fn blast6(line: &mut Vec<u8>, Pair { query, row, alignment }: Pair<'_>) {
    let (span, tally) = (row.as_given(query, &alignment.query), Tally::of(alignment));
    let (first, last) = (alignment.target.start + 1, alignment.target.end);
    let (from, to) = if row.is_minus() { (last, first) } else { (first, last) };
    line.field(query.name())
        .field(row.target.name())
        .print(format_args!("{:.3}\t", tally.percent(tally.matches)));
    line.number(tally.columns, b'\t')
        .number(tally.mismatches, b'\t')
        .number(tally.gap_opens, b'\t');
    line.count(span.start + 1).count(span.end).count(from).count(to);
    match row.significance {
        Some((bits, evalue)) => line.field(&blast_evalue(evalue)).field(&blast_bits(bits)).end(),
        None => line.text("*\t*\t").end(),
    }
}
