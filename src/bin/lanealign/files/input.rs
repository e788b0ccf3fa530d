//! The two input files, read a load at a time.

use std::ffi::OsString;
use std::io;
use std::path::Path;
use std::sync::Arc;

use lanealign::Alphabet;
use lanealign::io::{Reader, Records};

use super::Hint;
use crate::messages::{Failure, Result, warn};

/// For each thread, a load ends with this many records, or with both this many letters and enough
/// records to fill the lanes. Larger loads fall out of the cache and cost page faults.
const LOAD_RECORDS: usize = 1024;
const LOAD_LETTERS: usize = 1 << 18;
const LANE_RECORDS: usize = 256;
/// Long sequences fill the lanes on their own: past this many letters, a few records will do.
const LONG_LETTERS: usize = 1 << 23;
const LONG_RECORDS: usize = 2;
const BOTH_LITERAL: &str = "--literal takes both arguments as sequences";

#[derive(Clone, Copy, clap::ValueEnum)]
enum AlphabetName {
    #[value(alias = "rna")]
    Dna,
    Protein,
}

#[derive(clap::Args)]
pub struct InputArgs {
    /// FASTA or FASTQ, plain, gzip, bzip2, xz or zstd; - for standard input
    #[arg(help_heading = None)]
    query: OsString,
    /// The sequences to align the queries with, in the same formats
    #[arg(help_heading = None)]
    target: OsString,
    /// Take the two arguments as sequences, not as files
    #[arg(long)]
    literal: bool,
    /// The kind of letters [default: detected]
    #[arg(long, ignore_case = true)]
    alphabet: Option<AlphabetName>,
}

/// Queries with their targets: every target or, if paired, one for each query.
#[derive(Default)]
pub struct Load {
    pub queries: Records,
    pub targets: Arc<Records>,
    /// The share of the query file that lies before this load, and before the next one.
    pub progress: Option<(f64, f64)>,
}

pub struct Inputs {
    query: Reader,
    target: Reader,
    paired: bool,
    alphabet: Alphabet,
    hint: Hint,
    /// Every load made so far. Those that nobody holds any more are filled again.
    loads: Vec<Arc<Load>>,
    first_is_waiting: bool,
    ended: bool,
    queries_read: usize,
}

impl InputArgs {
    /// The files that will be read, with `-` for standard input.
    pub fn files(&self) -> impl Iterator<Item = &Path> {
        [&self.query, &self.target].into_iter().map(Path::new).filter(|_| !self.literal)
    }

    /// Reads the first load, and with it every target unless `paired`, and settles the alphabet.
    pub fn open(&self, paired: bool, hint: Hint) -> Result<Inputs> {
        self.open_with(paired, hint, |argument, targets| {
            let mut reader = self.reader("target", argument)?;
            if !paired {
                reader.read_to_end(targets)?;
            }
            Ok((reader, false))
        })
    }

    /// As [`open`](Self::open), for a caller that reads the target argument in its own way, and
    /// says whether it kept any records to itself.
    pub fn open_with<'a>(
        &'a self,
        paired: bool,
        hint: Hint,
        read_targets: impl FnOnce(&'a Path, &mut Records) -> Result<(Reader, bool)>,
    ) -> Result<Inputs> {
        let named = self.alphabet.map(|name| match name {
            AlphabetName::Dna => Alphabet::Dna,
            AlphabetName::Protein => Alphabet::Protein,
        });
        let hint = hint.require("--alphabet", named);
        hint.refuse_contradiction()?;
        if !self.literal && is_one_stream(self.query.as_ref(), self.target.as_ref()) {
            return Err(Failure::usage(
                "standard input or a pipe can be only one of the two inputs",
            ));
        }
        let query = self.reader("query", self.query.as_ref())?;
        let mut targets = Records::new();
        let (target, has_targets) = read_targets(self.target.as_ref(), &mut targets)?;
        let mut inputs = Inputs {
            query,
            target,
            paired,
            alphabet: Alphabet::Protein,
            hint,
            loads: Vec::new(),
            first_is_waiting: true,
            ended: false,
            queries_read: 0,
        };
        let mut first = Load { targets: Arc::new(targets), ..Load::default() };
        inputs.fill(&mut first)?;
        inputs.alphabet = match named {
            Some(alphabet) => alphabet,
            None => inputs.hint.detect(&inputs.query, &inputs.target)?,
        };
        inputs.check()?;
        let has_targets = has_targets || !first.targets.is_empty();
        for (reader, has_records) in
            [(&inputs.query, !first.queries.is_empty()), (&inputs.target, has_targets)]
        {
            if !has_records {
                warn(format_args!("{} is empty: it holds no sequences", reader.name()));
            }
        }
        inputs.loads.push(Arc::new(first));
        Ok(inputs)
    }

    pub fn reader(&self, side: &str, argument: &Path) -> Result<Reader> {
        let text = argument.to_string_lossy();
        if self.literal {
            // Its dot would pass for a gap, and the rest for a protein.
            if text.contains('.') && argument.is_file() {
                return Err(Failure::usage(format_args!("{text} is a file, but {BOTH_LITERAL}")));
            }
            return Ok(Reader::literal(side, &text)?);
        }
        if text == "-" {
            return Ok(Reader::new("standard input", io::stdin())?);
        }
        Reader::open(argument).map_err(|error| {
            let advice = match [&self.query, &self.target].map(|path| looks_literal(path.as_ref()))
            {
                [true, true] => "; if both arguments are sequences, pass --literal".into(),
                _ if looks_literal(argument) => {
                    format!("; if this is a sequence, save it in a file, because {BOTH_LITERAL}")
                }
                _ => String::new(),
            };
            Failure::data(format_args!("{error}{advice}"))
        })
    }
}

fn looks_literal(argument: &Path) -> bool {
    let bytes = argument.as_os_str().as_encoded_bytes();
    bytes.iter().all(u8::is_ascii_alphabetic) && !argument.exists()
}

fn is_one_stream(query: &Path, target: &Path) -> bool {
    let is_stdin = |path: &Path| path == Path::new("-");
    #[cfg(unix)]
    let is_pipe = |path: &Path| {
        path.metadata()
            .is_ok_and(|metadata| std::os::unix::fs::FileTypeExt::is_fifo(&metadata.file_type()))
    };
    #[cfg(not(unix))]
    let is_pipe = |_: &Path| false;
    query == target && (is_stdin(query) || is_pipe(query))
}

impl Inputs {
    pub fn alphabet(&self) -> Alphabet {
        self.alphabet
    }

    /// What messages call the query file and the target file.
    pub fn names(&self) -> [String; 2] {
        [self.query.name().into(), self.target.name().into()]
    }

    /// The next load, with its letters checked. The first call always gives one, if only an empty one.
    pub fn next_load(&mut self) -> Result<Option<Arc<Load>>> {
        if std::mem::take(&mut self.first_is_waiting) {
            return Ok(self.loads.first().cloned());
        }
        if self.ended {
            return Ok(None);
        }
        let shared_targets = (!self.paired).then(|| Arc::clone(&self.loads[0].targets));
        let mut load = match self.loads.iter_mut().position(|load| Arc::get_mut(load).is_some()) {
            Some(free) => Arc::into_inner(self.loads.swap_remove(free)).unwrap_or_default(),
            None => Load::default(),
        };
        load.queries.clear();
        match shared_targets {
            Some(targets) => load.targets = targets,
            None => Arc::make_mut(&mut load.targets).clear(),
        }
        self.fill(&mut load)?;
        self.check()?;
        self.loads.push(Arc::new(load));
        Ok(self.loads.last().cloned())
    }

    fn fill(&mut self, load: &mut Load) -> Result<()> {
        let threads = rayon::current_num_threads();
        let before =
            self.query.progress().map(|share| if self.queries_read == 0 { 0.0 } else { share });
        let queries = &mut load.queries;
        let mut targets = self.paired.then(|| Arc::make_mut(&mut load.targets));
        loop {
            self.ended = !self.query.read(queries)?;
            if let Some(targets) = &mut targets
                && self.target.read(targets)? == self.ended
            {
                return Err(self.unequal_counts(if self.ended { targets } else { queries }));
            }
            self.queries_read += usize::from(!self.ended);
            let letters = queries.total_letters()
                + targets.as_ref().map_or(0, |targets| targets.total_letters());
            let reaches = |records, least_letters| {
                queries.len() >= records * threads && letters >= least_letters * threads
            };
            let is_full = reaches(LOAD_RECORDS, 0)
                || reaches(LANE_RECORDS, LOAD_LETTERS)
                || reaches(LONG_RECORDS, LONG_LETTERS);
            if self.ended || (is_full && self.has_seen_letters()) {
                load.progress = before
                    .zip(self.query.progress())
                    .or(self.ended.then_some((0.0, 1.0)).filter(|_| self.loads.is_empty()));
                return Ok(());
            }
        }
    }

    /// The alphabet cannot be told from a first load of empty records.
    fn has_seen_letters(&self) -> bool {
        self.query.composition().sampled + self.target.composition().sampled > 0
    }

    fn unequal_counts(&self, longer_records: &Records) -> Failure {
        let (shorter, longer) =
            if self.ended { (&self.query, &self.target) } else { (&self.target, &self.query) };
        let (line, count) =
            (longer_records.get(longer_records.len() - 1).line(), self.queries_read);
        Failure::data(format_args!(
            "{}, line {line}: record {} has no partner, because {} has only {count}; --paired needs the same number of records in both files",
            longer.name(),
            count + 1,
            shorter.name(),
        ))
    }

    fn check(&self) -> Result<()> {
        for reader in [&self.query, &self.target] {
            self.hint.check(reader, self.alphabet)?;
            reader.warnings().iter().for_each(warn);
        }
        Ok(())
    }
}
