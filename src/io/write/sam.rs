//! SAM: a header that lists every target, then records with one primary for each query.

use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::fs::File;
use std::hash::{DefaultHasher, Hasher};
use std::io::{self, Seek, Write};

use super::Pair;
use super::line::{Line, canonical};
use super::tables::{NO_MAPPING_QUALITY, score_tags};
use crate::io::{Record, Records};
use crate::{Alignment, Alphabet, Op};

const UNMAPPED: usize = 0x4;
const REVERSE: usize = 0x10;
const SECONDARY: usize = 0x100;
const LONGEST_QUERY_NAME: usize = 254;
/// BAM keeps a run's length in 28 bits.
const LONGEST_RUN: usize = (1 << 28) - 1;
/// Secondary records of longer queries are hard-clipped, or each hit would repeat a whole genome.
const LONGEST_REPEATED_QUERY: usize = 50_000;

#[derive(Debug)]
pub(super) struct Sam {
    alphabet: Alphabet,
    /// The header lines not yet written; `None` once the header is complete.
    header: Option<Vec<u8>>,
    /// The records that wait for the header.
    held_back: Option<File>,
    /// A hash of the letters under each name in the header.
    listed: HashMap<Box<str>, u64>,
    /// How many different sequences have asked for each name that was taken.
    clashes: HashMap<Box<str>, u64>,
    /// The new names of the targets declared last, by their line.
    renamed: HashMap<u64, String>,
    first_renaming: Option<(String, String)>,
}

impl Sam {
    pub fn new(alphabet: Alphabet) -> Self {
        let (held_back, listed, clashes, renamed, first_renaming) = Default::default();
        let header = Some(b"@HD\tVN:1.6\tSO:unsorted\tGO:query\n".into());
        Self { alphabet, header, held_back, listed, clashes, renamed, first_renaming }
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
        self.renamed.clear();
        // SAM has no reference of length 0, and nothing maps to one.
        for target in targets.iter().filter(|target| !target.letters().is_empty()) {
            self.list(target, &mut header);
        }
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

    /// Gives `target` a valid name that no other sequence has.
    fn list(&mut self, target: Record<'_>, header: &mut Vec<u8>) {
        let allowed = |(index, character): (usize, char)| match character {
            '*' | '=' if index == 0 => '_',
            _ if character.is_ascii() => character,
            _ => '_',
        };
        let base: String = target.name().char_indices().map(allowed).collect();
        let fingerprint = self.fingerprint(target.letters());
        let mut name = base.clone();
        loop {
            match self.listed.entry(name.as_str().into()) {
                Entry::Occupied(entry) if *entry.get() == fingerprint => break,
                Entry::Occupied(_) => {
                    let count = self.clashes.entry(base.as_str().into()).or_insert(1);
                    *count += 1;
                    name = format!("{base}#{count}");
                }
                Entry::Vacant(entry) => {
                    entry.insert(fingerprint);
                    header
                        .text("@SQ\tSN:")
                        .field(&name)
                        .text("LN:")
                        .count(target.letters().len())
                        .end();
                    break;
                }
            }
        }
        if name != target.name() {
            self.first_renaming.get_or_insert_with(|| (target.name().into(), name.clone()));
            self.renamed.insert(target.line(), name);
        }
    }

    fn fingerprint(&self, letters: &[u8]) -> u64 {
        let mut hasher = DefaultHasher::new();
        let mut block = [0; 256];
        for letters in letters.chunks(block.len()) {
            block
                .iter_mut()
                .zip(letters)
                .for_each(|(slot, &letter)| *slot = canonical(letter, self.alphabet));
            hasher.write(&block[..letters.len()]);
        }
        hasher.finish()
    }

    pub fn warning(&self) -> Option<String> {
        let (old, new) = self.first_renaming.as_ref()?;
        Some(format!(
            "SAM needs distinct ASCII target names, so some were changed: the first, {old}, to {new}"
        ))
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

    pub fn unmapped(&self, line: &mut Vec<u8>, query: Record<'_>) {
        query_name(line, query).count(UNMAPPED).text("*\t0\t0\t*\t*\t0\t0\t");
        self.sequence(line, query.letters());
        qualities(line, query.qualities(), false).end();
    }

    pub fn mapped(
        &self,
        line: &mut Vec<u8>,
        Pair { query, row, alignment }: Pair<'_>,
        is_primary: bool,
    ) {
        let length = query.letters().len();
        let (clip, shown) = match is_primary || length <= LONGEST_REPEATED_QUERY {
            true => (b'S', 0..length),
            false => (b'H', alignment.query.clone()),
        };
        let flag =
            if row.is_minus() { REVERSE } else { 0 } | if is_primary { 0 } else { SECONDARY };
        let target = self.renamed.get(&row.target.line()).map_or(row.target.name(), String::as_str);
        query_name(line, query).count(flag).field(target);
        line.count(alignment.target.start + 1).field(NO_MAPPING_QUALITY);
        operation(line, alignment.query.start, clip);
        for run in alignment.cigar.runs() {
            operation(line, run.len as usize, run.op.symbol() as u8);
        }
        operation(line, length - alignment.query.end, clip);
        line.text("\t*\t0\t0\t");

        let aligned_start = line.len() + alignment.query.start - shown.start;
        self.sequence(line, &row.as_aligned(query, &shown));
        let edits = self.edits(alignment, &line[aligned_start..][..alignment.query.len()]);
        qualities(
            line,
            query.qualities().map(|all| &all[row.as_given(query, &shown)]),
            row.is_minus(),
        );
        score_tags(line, row, edits as u64, alignment.score);
        line.end();
    }

    fn sequence(&self, line: &mut Vec<u8>, letters: &[u8]) {
        let alphabet = self.alphabet;
        let (foreign, unknown) =
            if alphabet == Alphabet::Dna { (b'X', b'N') } else { (b'*', b'X') };
        let letters_in_sam = letters.iter().map(|&letter| canonical(letter, alphabet));
        line.extend(letters_in_sam.map(|letter| if letter == foreign { unknown } else { letter }));
        line.text(if letters.is_empty() { "*\t" } else { "\t" });
    }

    /// NM as samtools counts it, for which N differs even from N.
    fn edits(&self, alignment: &Alignment, mut letters: &[u8]) -> usize {
        let mut edits = alignment.cigar.edits();
        if self.alphabet == Alphabet::Dna && memchr::memchr(b'N', letters).is_some() {
            for run in alignment.cigar.runs().iter().filter(|run| run.op.consumes_query()) {
                let covered;
                (covered, letters) = letters.split_at(run.len as usize);
                if run.op == Op::Match {
                    edits += covered.iter().filter(|&&letter| letter == b'N').count();
                }
            }
        }
        edits
    }
}

fn query_name<'a>(line: &'a mut Vec<u8>, query: Record<'_>) -> &'a mut Vec<u8> {
    let allowed = |character: char| {
        if character.is_ascii() && character != '@' { character as u8 } else { b'_' }
    };
    // A lone `*` would mean that the name is unknown.
    let name = if query.name() == "*" { "_" } else { query.name() };
    line.extend(name.chars().take(LONGEST_QUERY_NAME).map(allowed));
    line.text("\t")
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
