//! `lanealign search`: significant local alignments between two files.

mod args;
mod plot;

pub use args::{Args, DatabaseSizeArg, SearchScoringArgs};

use std::collections::BTreeMap;
use std::sync::Arc;

use lanealign::io::{Record, Row};
use lanealign::search::{SearchHit, Searcher, Warning};
use lanealign::stats::{Source, Statistics};

use plot::Plot;

use crate::frame::{Destination, Failure, Inputs, Load, Output, Progress, Result, warn};

/// A seeded search reads the whole database for each batch of queries, so batches are made this large.
const BATCH_LETTERS: usize = 1 << 22;
/// An exhaustive search reports, and shows progress, after about this many cells.
const BATCH_CELLS: f64 = 1e11;
/// About twenty minutes of one thread.
const MANY_CELLS: f64 = 1e13;

pub fn run(args: Args) -> Result<()> {
    let backend = args.machine.start()?;
    let files = || args.inputs.files().chain(args.scoring.matrix_file());
    let destination = args.output.open(files())?;
    let plot_file =
        args.plot.as_deref().map(|path| Destination::open(Some(path), files())).transpose()?;
    let place = |file: &Destination| std::path::absolute(file.name()).ok();
    if plot_file.as_ref().is_some_and(|plot| place(plot) == place(&destination)) {
        return Err(Failure::usage("--plot needs a file of its own"));
    }
    let scoring = args.scoring.read()?;
    let mut inputs = args.inputs.open(false, args.hint(scoring.hint()))?;
    let mut batch = next_batch(&mut inputs)?;
    let records = Arc::clone(&batch[0].targets);
    let targets: Vec<_> = records.iter().collect();
    let target_letters: Vec<_> = targets.iter().map(Record::letters).collect();

    let mut options = args.apply(scoring.resolve(inputs.alphabet())?, &target_letters);
    options.backend = Some(backend);
    let searcher = Searcher::new(options).map_err(Failure::usage)?;
    warn_if_simulated(searcher.statistics());
    let mut report = args.output.report(&destination, searcher.options().scoring.clone());
    report.significance = true;
    let mut output = Output::new(destination, report);
    output.declare_targets(&records, false)?;

    let mut plot = plot_file.map(|file| (Plot::new(inputs.names(), inputs.alphabet()), file));
    let (mut warnings, progress) = (Warnings::default(), Progress::start());
    let mut may_warn = searcher.options().is_exhaustive();
    while let (Some(first), Some(last)) = (batch.first(), batch.last()) {
        let queries: Vec<_> = batch.iter().flat_map(|load| load.queries.iter()).collect();
        let cells = batch.iter().map(|load| load.queries.total_letters() as f64).sum::<f64>()
            * records.total_letters() as f64;
        let shares = first.progress.zip(last.progress).map(|(first, last)| (first.0, last.1));
        let all_cells = cells / shares.map_or(1.0, |(from, to)| (to - from).max(1e-6));
        if std::mem::take(&mut may_warn) && all_cells > MANY_CELLS {
            warn(format_args!(
                "an exhaustive search of {all_cells:.0e} cells may take hours; for DNA, a seeded one is far faster"
            ));
        }
        let steps =
            if searcher.options().is_exhaustive() { (cells / BATCH_CELLS) as usize + 1 } else { 1 };
        let chunks = queries.chunks(queries.len().div_ceil(steps).max(1));
        let steps = chunks.len() as f64;
        for (step, queries) in (1..).zip(chunks).filter(|_| !targets.is_empty()) {
            let letters: Vec<_> = queries.iter().map(Record::letters).collect();
            let found = searcher.search(&letters, &target_letters)?;
            write_hits(&mut output, queries, &targets, &found.hits)?;
            warnings.note(&found.warnings, queries, &targets);
            if let Some((plot, _)) = &mut plot {
                plot.add(queries, &targets, &found.hits);
            }
            progress.set(shares.map(|(from, to)| from + (to - from) * f64::from(step) / steps));
        }
        batch.clear();
        batch = next_batch(&mut inputs)?;
    }
    drop(progress);
    warnings.tell();
    if let Some((plot, file)) = plot {
        file.commit(plot.to_string().as_bytes())?;
    }
    output.finish()
}

fn warn_if_simulated(statistics: &Statistics) {
    if statistics.source == Source::Simulated {
        let (lambda, k) = (statistics.gapped.lambda, statistics.gapped.k);
        warn(format_args!(
            "this scoring has no published constants; bits and E-values rest on a seeded simulation \
             (lambda {lambda:.4}, K {k:.4})"
        ));
    }
}

fn next_batch(inputs: &mut Inputs) -> Result<Vec<Arc<Load>>> {
    let (mut batch, mut size) = (Vec::new(), 0);
    while size < BATCH_LETTERS
        && let Some(load) = inputs.next_load()?
    {
        size += load.queries.total_letters() + 64 * load.queries.len();
        batch.push(load);
    }
    Ok(batch)
}

fn write_hits(
    output: &mut Output,
    queries: &[Record],
    targets: &[Record],
    hits: &[SearchHit],
) -> Result<()> {
    let (mut hits, mut rows) = (hits.iter().peekable(), Vec::new());
    for (index, &query) in queries.iter().enumerate() {
        rows.clear();
        while let Some(hit) = hits.next_if(|hit| hit.query == index) {
            let row = Row::aligned(targets[hit.target], Some(&hit.alignment));
            rows.push(row.strand(hit.strand).significance(hit.bits, hit.evalue));
        }
        output.write_query(query, &rows)?;
    }
    output.flush()
}

/// For each kind of warning, the first sequences that it concerned and how many did in all.
#[derive(Default)]
struct Warnings(BTreeMap<String, (String, usize)>);

impl Warnings {
    fn note(&mut self, warnings: &[Warning], queries: &[Record], targets: &[Record]) {
        for warning in warnings {
            let query = queries[warning.query()].name();
            let names = || match *warning {
                Warning::TooManyHits { target, .. } => {
                    format!("{query} against {}", targets[target].name())
                }
                _ => query.to_owned(),
            };
            self.0.entry(warning.to_string()).or_insert_with(|| (names(), 0)).1 += 1;
        }
    }

    fn tell(self) {
        for (message, (first, count)) in self.0 {
            let others =
                if count > 1 { format!(" (and {} more)", count - 1) } else { String::new() };
            warn(format_args!("query {first}{others}: {message}"));
        }
    }
}
