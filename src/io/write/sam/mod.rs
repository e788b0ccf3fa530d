//! SAM: a header that lists every target, then records with one primary for each query.

mod chimera;
mod names;

use std::fs::File;
use std::io::{self, Seek, Write};

pub(super) use chimera::Chimera;
use names::{QueryNames, TargetNames};

use super::Pair;
use super::line::{Line, canonical};
use super::roles::Role;
use super::significance::scientific;
use super::tables::{NO_MAPPING_QUALITY, score_tags};
use crate::io::{Record, Records};
use crate::{Alphabet, Op};

const UNMAPPED: usize = 0x4;
const REVERSE: usize = 0x10;
const SECONDARY: usize = 0x100;
const SUPPLEMENTARY: usize = 0x800;
/// BAM keeps a run's length in 28 bits.
const LONGEST_RUN: usize = (1 << 28) - 1;
/// Only the primary record of a longer query holds all of it, or each hit would repeat a genome.
const LONGEST_REPEATED_QUERY: usize = 50_000;

#[derive(Debug)]
pub(super) struct Sam {
    alphabet: Alphabet,
    /// The header lines not yet written; `None` once the header is complete.
    header: Option<Vec<u8>>,
    /// The records that wait for the header.
    held_back: Option<File>,
    targets: TargetNames,
    queries: QueryNames,
}

impl Sam {
    pub fn new(alphabet: Alphabet) -> Self {
        let (held_back, targets, queries) = Default::default();
        let header = Some(b"@HD\tVN:1.6\tGO:query\n".into());
        Self { alphabet, header, held_back, targets, queries }
    }

    pub fn header_is_open(&self) -> bool {
        self.header.is_some()
    }

    pub fn declare(
        &mut self,
        targets: &Records,
        more: bool,
        out: &mut impl Write,
    ) -> io::Result<()> {
        let Some(mut header) = self.header.take() else {
            return match targets.is_empty() {
                true => Ok(()),
                false => {
                    Err(io::Error::other("targets were declared after the SAM header was complete"))
                }
            };
        };
        self.targets.list(targets, self.alphabet, &mut header)?;
        if more {
            self.header = Some(Vec::new());
            return out.write_all(&header);
        }
        header.text(concat!(
            "@PG\tID:lanealign\tPN:lanealign\tVN:",
            env!("CARGO_PKG_VERSION"),
            "\n"
        ));
        out.write_all(&header)?;
        if let Some(mut file) = self.held_back.take() {
            file.rewind()?;
            io::copy(&mut file, out)?;
        }
        Ok(())
    }

    pub fn warning(&self) -> Option<String> {
        let remarks = self.targets.warning().into_iter().chain(self.queries.warnings());
        remarks.reduce(|earlier, next| format!("{earlier}; {next}"))
    }

    pub fn hold_back(&mut self, records: &[u8]) -> io::Result<()> {
        let file = match self.held_back.take() {
            Some(file) => Ok(file),
            None => tempfile::tempfile(),
        };
        file.and_then(|file| self.held_back.insert(file).write_all(records)).map_err(|error| {
            let folder = tempfile::env::temp_dir();
            io::Error::other(format!(
                "holding SAM records in {} until the header is complete: {error}",
                folder.display()
            ))
        })
    }

    /// Comes before the records of `query`.
    pub fn start_query(&mut self, query: Record<'_>) {
        self.queries.start(query.name());
    }

    pub fn unmapped(&self, line: &mut Vec<u8>, query: Record<'_>) {
        line.field(self.queries.current()).count(UNMAPPED).text("*\t0\t0\t*\t*\t0\t0\t");
        self.sequence(line, [query.letters()]);
        qualities(line, query.qualities(), false).end();
    }

    pub fn mapped<'a>(
        &self,
        line: &mut Vec<u8>,
        pair @ Pair { query, row, alignment }: Pair<'_>,
        role: Role,
        other_parts: impl Iterator<Item = &'a [u8]>,
    ) {
        let length = query.letters().len();
        let (clip, shown) = match role == Role::Primary || length <= LONGEST_REPEATED_QUERY {
            true => (b'S', 0..length),
            false => (b'H', alignment.query.clone()),
        };
        let flag = match role {
            Role::Primary => 0,
            Role::Supplementary => SUPPLEMENTARY,
            Role::Secondary => SECONDARY,
        } | if row.is_minus() { REVERSE } else { 0 };
        line.field(self.queries.current()).count(flag).field(&self.targets.get(row.target));
        line.count(alignment.target.start + 1).field(NO_MAPPING_QUALITY);
        clipped_cigar(line, pair, clip);
        line.text("\t*\t0\t0\t");
        self.sequence(line, row.as_aligned(query, &shown));
        qualities(
            line,
            query.qualities().map(|all| &all[row.as_given(query, &shown)]),
            row.is_minus(),
        );

        score_tags(line, row, self.edits(pair), alignment.score);
        // BAM keeps `ev:f` in single precision, which ends at 1e-45.
        if let Some((_, evalue)) = row.significance {
            line.text("es:Z:").field(&scientific(evalue, 2));
        }
        let mut other_parts = other_parts.peekable();
        if role != Role::Secondary && other_parts.peek().is_some() {
            line.text("SA:Z:");
            other_parts.for_each(|entry| line.extend_from_slice(entry));
            line.text("\t");
        }
        line.end();
    }

    fn sequence(&self, line: &mut Vec<u8>, pieces: impl IntoIterator<Item: AsRef<[u8]>>) {
        let alphabet = self.alphabet;
        let (foreign, unknown) =
            if alphabet == Alphabet::Dna { (b'X', b'N') } else { (b'*', b'X') };
        let start = line.len();
        for piece in pieces {
            let letters = piece.as_ref().iter().map(|&letter| canonical(letter, alphabet));
            line.extend(letters.map(|letter| if letter == foreign { unknown } else { letter }));
        }
        line.text(if line.len() == start { "*\t" } else { "\t" });
    }

    /// NM as SAM defines it, for which an ambiguous base differs even from itself.
    fn edits(&self, Pair { query, row, alignment }: Pair<'_>) -> u64 {
        let is_ambiguous = |&letter: &u8| !is_plain_base(letter);
        let given = &query.letters()[row.as_given(query, &alignment.query)];
        let mut edits = alignment.cigar.edits();
        // Unlike `any`, a fold compiles to vector code.
        if self.alphabet == Alphabet::Dna
            && given.iter().fold(false, |found, letter| found | is_ambiguous(letter))
        {
            let mut done = 0;
            for run in alignment.cigar.runs().iter().filter(|run| run.op.consumes_query()) {
                let on_strand = done..done + run.len as usize;
                done = on_strand.end;
                // A code is as ambiguous as its complement.
                let covered = &given[row.strand.to_given(on_strand, given.len())];
                if run.op == Op::Match {
                    edits += covered.iter().copied().filter(is_ambiguous).count();
                }
            }
        }
        edits as u64
    }
}

/// A, C, G, T or U. Minima have a vector form, which the bit test of `matches!` lacks.
fn is_plain_base(letter: u8) -> bool {
    let upper = letter & !0x20;
    (upper & !2 ^ b'A').min(upper ^ b'G').min(upper & !1 ^ b'T') == 0
}

fn clipped_cigar(line: &mut Vec<u8>, Pair { query, alignment, .. }: Pair<'_>, clip: u8) {
    operation(line, alignment.query.start, clip);
    for run in alignment.cigar.runs() {
        operation(line, run.len as usize, run.op.symbol() as u8);
    }
    operation(line, query.letters().len() - alignment.query.end, clip);
}

fn operation(line: &mut Vec<u8>, mut length: usize, symbol: u8) {
    while length > 0 {
        let part = length.min(LONGEST_RUN);
        line.number(part as u64, symbol);
        length -= part;
    }
}

fn qualities<'a>(
    line: &'a mut Vec<u8>,
    qualities: Option<&[u8]>,
    reversed: bool,
) -> &'a mut Vec<u8> {
    match qualities {
        Some(qualities) if reversed => line.extend(qualities.iter().rev()),
        Some(qualities) => line.extend_from_slice(qualities),
        None => line.push(b'*'),
    }
    line.text("\t")
}
