//! `lanealign search`: significant local alignments between two files.

mod args;
mod database;
mod plot;
mod spool;
mod store;
mod warnings;

pub use args::{Args, DatabaseSizeArg, SearchScoringArgs};

use std::io;
use std::sync::Arc;

use lanealign::Error;
use lanealign::frontend::take_searched_pair;
use lanealign::io::{Format, Record, Records, Row};
use lanealign::search::Searcher;

use database::Database;
use plot::Plot;
use store::{Found, Store};
use warnings::{Warnings, warn_if_simulated};

use crate::files::{Destination, Inputs, Load, Output};
use crate::messages::{Failure, Progress, Result, warn};

/// A search reads the whole database for each batch of queries, so batches are made this large.
const BATCH_LETTERS: usize = 1 << 22;
/// An exhaustive search reports after about this many cells,
const BATCH_CELLS: f64 = 1e11;
/// unless each thread would get too few query letters to repay reading the database.
const THREAD_LETTERS: usize = 1 << 14;
/// About twenty minutes of one thread.
const MANY_CELLS: f64 = 1e13;

pub fn run(args: Args) -> Result<()> {
    let backend = args.machine.start()?;
    let files = || args.inputs.files().chain(args.scoring.matrix_file());
    let destination = args.output.open(files())?;
    let plot_file =
        args.plot.as_deref().map(|path| Destination::open(Some(path), files())).transpose()?;
    if plot_file.as_ref().is_some_and(|plot| plot.place() == destination.place()) {
        return Err(Failure::usage("--plot needs a file of its own"));
    }
    let scoring = args.scoring.read()?;
    let mut surveyed = None;
    let mut inputs = args.inputs.open_with(false, args.hint(scoring.hint()), |argument, _| {
        let (database, reader) =
            Database::survey(&args.inputs, argument, |reader| args.check_against(reader))?;
        Ok((reader, !surveyed.insert(database).is_empty()))
    })?;
    let database = surveyed.expect("opening the inputs surveys the database");
    let mut batch = next_batch(&mut inputs)?;

    let mut options = args.apply(scoring.resolve(inputs.alphabet())?, database.size());
    options.backend = Some(backend);
    if let Some(given) =
        options.database_size.filter(|given| given.letters < database.size().letters)
    {
        warn(format_args!(
            "--db-size is {} letters, but the database alone has {}, so E-values will be too good",
            given.letters,
            database.size().letters
        ));
    }
    let searcher = Searcher::new(options).map_err(Failure::usage)?;
    warn_if_simulated(searcher.statistics());
    let mut report = args.output.report(&destination, searcher.scoring().clone());
    report.significance = true;
    let format = report.format;
    let mut output = Output::new(destination, report);
    if format == Format::Sam {
        database.for_each_part(database::SMALL, |_, part| output.declare_targets(part, true))?;
        output.declare_targets(&Records::new(), false)?;
    }

    let mut search = Search {
        searcher: &searcher,
        database,
        output,
        format,
        plot: plot_file.as_ref().map(|_| Plot::new(inputs.names(), inputs.alphabet())),
        warnings: Warnings::new(&args, &searcher),
        queries_done: 0,
    };
    let progress = Progress::start();
    while !batch.is_empty() {
        search.run_batch(&batch, &progress)?;
        // Two batches should never be held at once.
        batch.clear();
        batch = next_batch(&mut inputs)?;
    }
    drop(progress);
    search.warnings.tell();
    if let Some((plot, file)) = search.plot.zip(plot_file) {
        file.commit(plot.to_string().as_bytes())?;
    }
    search.output.finish()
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

fn refused(mut error: Error, queries: &[Record], targets: &Records) -> Failure {
    let Some((query, target)) = take_searched_pair(&mut error) else { return error.into() };
    let (query, target) = (queries[query].name(), targets.get(target).name());
    Failure::data(format_args!("cannot search {query} against {target}: {error}"))
}

struct Search<'a> {
    searcher: &'a Searcher,
    database: Database<'a>,
    output: Output,
    format: Format,
    plot: Option<Plot>,
    warnings: Warnings<'a>,
    queries_done: usize,
}

impl Search<'_> {
    fn run_batch(&mut self, batch: &[Arc<Load>], progress: &Progress) -> Result<()> {
        if self.database.is_empty() {
            return Ok(());
        }
        let queries: Vec<_> = batch.iter().flat_map(|load| load.queries.iter()).collect();
        let letters: usize = queries.iter().map(Record::length).sum();
        let shares = batch[0].progress.zip(batch[batch.len() - 1].progress);
        let shares = shares.map(|(first, last)| (first.0, last.1));
        let mut steps = 1;
        if self.searcher.options().is_exhaustive() {
            let cells = letters as f64 * self.database.size().letters as f64;
            let all_cells = cells / shares.map_or(1.0, |(from, to)| (to - from).max(1e-6));
            if self.queries_done == 0 && all_cells > MANY_CELLS {
                warn(format_args!(
                    "an exhaustive search of {all_cells:.0e} cells may take hours; for DNA, a seeded one is far faster"
                ));
            }
            steps += ((cells / BATCH_CELLS) as usize)
                .min(letters / THREAD_LETTERS / rayon::current_num_threads());
        }
        let chunks = queries.chunks(queries.len().div_ceil(steps).max(1));
        let steps = chunks.len() as f64;
        for (step, queries) in chunks.enumerate() {
            let store = self.pass(queries, |done| {
                let share = (step as f64 + done) / steps;
                progress.set(shares.map(|(from, to)| from + (to - from) * share));
            })?;
            self.write(queries, &store)?;
            self.queries_done += queries.len();
        }
        Ok(())
    }

    /// Runs the database past `queries`, and tells `show` the share of it that is done.
    fn pass(&mut self, queries: &[Record], show: impl Fn(f64)) -> Result<Store> {
        let (size, letters) =
            (self.database.size(), Vec::from_iter(queries.iter().map(Record::letters)));
        let prepared = self.searcher.prepare(&letters, size)?;
        let (mut store, mut done) = (Store::new(queries.len(), self.format == Format::Text), 0.0);
        self.database.for_each_part(prepared.part_letters(), |first, part| {
            let found = prepared
                .search(&Vec::from_iter(part.iter().map(|it| it.letters())))
                .map_err(|error| refused(error, queries, part))?;
            self.warnings.note(&found.warnings, (self.queries_done, queries), (first, part));
            done += part.total_letters() as f64 / size.letters.max(1) as f64;
            show(done);
            store.add(first, part, &found.hits).map_err(Failure::data)
        })?;
        Ok(store)
    }

    fn write(&mut self, queries: &[Record], store: &Store) -> Result<()> {
        for (index, &query) in queries.iter().enumerate() {
            let Found { hits, targets, mut details } =
                store.read(index, self.searcher.options().top).map_err(Failure::data)?;
            if hits.is_empty() {
                self.output.write_query(query, &[])?;
            }
            // Only SAM and PAF weigh the rows of a query against each other.
            let together = matches!(self.format, Format::Sam | Format::Paf);
            for hits in hits.chunks(if together { usize::MAX } else { 1 }) {
                let whole: io::Result<Vec<_>> =
                    hits.iter().map(|hit| details.complete(hit)).collect();
                let whole = whole.map_err(Failure::data)?;
                let mut rows = Vec::new();
                for (hit, letters) in &whole {
                    let target = targets.excerpt(hit, letters);
                    let row = Row::aligned(target, Some(&hit.alignment));
                    rows.push(row.strand(hit.strand).significance(hit.bits, hit.evalue));
                    if let Some(plot) = &mut self.plot {
                        plot.add((self.queries_done + index, query), target, hit);
                    }
                }
                self.output.write_query(query, &rows)?;
            }
        }
        self.output.flush()
    }
}
