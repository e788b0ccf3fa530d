//! `lanealign compare`: every backend against the scalar oracle, in batches and a pair at a time.

use std::time::{Duration, Instant};

use lanealign::Backend;
use lanealign::io::Format;

use crate::messages::{Failure, Progress, Result};
use crate::pairwise::{Calls, Engine, Job, Kept, Results, Slice, Started};
use crate::{align, edit};

const EXAMPLES: &str = "\
Scores, spans and CIGARs must all be the same; the exit status is 1 on any difference.
--backend restricts the check to one backend. The formats are text and tsv.

Examples:
  lanealign compare human.fa.gz orangutan.fa.gz
  lanealign compare --paired --mode global --band 500 reads.fq references.fa
  lanealign compare --paired --xdrop 100 flanks.fa windows.fa
  lanealign compare --paired --edit reads.fq references.fa";

const HEADER: [&str; 7] =
    ["backend", "calls", "rows", "seconds", "rows_per_second", "speedup", "differences"];
const SCORING_FLAGS: [&str; 6] =
    ["ScoringArgs", "GapArgs", "ExtensionArgs", "preset", "free_ends", "min_score"];

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
#[group(skip)]
pub struct Args {
    /// Compare edit distances, as `lanealign edit` computes them
    #[arg(long, conflicts_with_all = SCORING_FLAGS)]
    edit: bool,
    /// With --edit: no alignment for a pair that needs more than K edits
    #[arg(long, value_name = "K", requires = "edit")]
    max_edits: Option<u32>,
    #[command(flatten)]
    align: align::Args,
}

struct Contender {
    backend: Backend,
    engine: Engine,
    time: Duration,
    rows: usize,
    differences: usize,
}

impl Contender {
    fn new(job: &Job, file_names: [String; 2], backend: Backend, calls: Calls) -> Result<Self> {
        let job = Job { options: job.options.clone().backend(backend), ..job.clone() };
        let engine = Engine::new(job, calls, file_names)?;
        Ok(Self { backend, engine, time: Duration::ZERO, rows: 0, differences: 0 })
    }

    fn align(&mut self, slice: &Slice) -> Result<Results> {
        let start = Instant::now();
        let results = self.engine.align(slice)?;
        self.time += start.elapsed();
        let job = &self.engine.job;
        self.rows += match job.lists_every_pair() {
            true => slice.queries.len() * job.targets_per_query(&slice.load),
            false => results.iter().count(),
        };
        Ok(results)
    }

    fn calls(&self) -> &'static str {
        if self.engine.calls == Calls::Batch { "batch" } else { "single" }
    }

    fn cells(&self, oracle: &Self) -> [String; 7] {
        let seconds = self.time.as_secs_f64().max(1e-9);
        [
            self.backend.to_string(),
            self.calls().into(),
            self.rows.to_string(),
            format!("{seconds:.6}"),
            format!("{:.1}", self.rows as f64 / seconds),
            format!("{:.1}", oracle.time.as_secs_f64() / seconds),
            self.differences.to_string(),
        ]
    }
}

pub fn run(args: Args) -> Result<()> {
    let pairs = &args.align.pairs;
    if pairs.output.format.is_some_and(|format| !matches!(format, Format::Text | Format::Tsv)) {
        return Err(Failure::usage("compare prints its table with --format text or tsv"));
    }
    let Started { job, slices, destination } = start(&args)?;
    let named = pairs.machine.backend.named();
    let backends = Backend::available()
        .filter(|&backend| named.map_or(backend != Backend::Scalar, |named| named == backend));
    let enter = |backend, calls| Contender::new(&job, slices.file_names(), backend, calls);
    let mut oracle = enter(Backend::Scalar, Calls::Single)?;
    // There is only one way to find all alignments.
    let ways: &[_] = if job.all { &[Calls::Batch] } else { &[Calls::Single, Calls::Batch] };
    let mut contenders = backends
        .flat_map(|backend| ways.iter().map(move |&calls| enter(backend, calls)))
        .collect::<Result<Vec<_>>>()?;

    let progress = Progress::start();
    let mut first_difference = None;
    for slice in slices {
        let slice = slice?;
        let expected = oracle.align(&slice)?;
        for contender in &mut contenders {
            let found = contender.align(&slice)?;
            for rows in differing_rows(&expected, &found) {
                contender.differences += 1;
                first_difference.get_or_insert_with(|| explain(contender, &slice, rows));
            }
        }
        progress.set(slice.progress());
    }
    drop(progress);

    let rows = [&oracle].into_iter().chain(&contenders).map(|contender| contender.cells(&oracle));
    let table: Vec<_> = [HEADER.map(String::from)].into_iter().chain(rows).collect();
    let text = render(&table, pairs.output.format_for(&destination));
    let printed = destination.commit(text.as_bytes());
    first_difference.map_or(printed, |difference| Err(Failure::data(difference)))
}

fn start(args: &Args) -> Result<Started> {
    let align = &args.align;
    match args.edit {
        true => edit::start(&align.pairs, &align.band, align.mode, args.max_edits),
        false => align.start(),
    }
}

/// The oracle's row and the other's, wherever they differ.
fn differing_rows<'a>(
    expected: &'a Results,
    found: &'a Results,
) -> impl Iterator<Item = [Option<Kept<'a>>; 2]> {
    let (mut expected, mut found) = (expected.iter(), found.iter());
    let rows = std::iter::repeat_with(move || [expected.next(), found.next()]);
    rows.take_while(|rows| *rows != [None; 2]).filter(|[expected, found]| expected != found)
}

fn explain(contender: &Contender, slice: &Slice, rows: [Option<Kept>; 2]) -> String {
    let engine = &contender.engine;
    let [expected, found] = rows.map(|row| {
        let Some(Kept { pair, strand, score, alignment }) = row else { return "no row".into() };
        let path =
            alignment.map(|it| format!(" on {:?} and {:?} by {}", it.query, it.target, it.cigar));
        format!(
            "score {}{} for {} on the {strand} strand",
            engine.job.scale.points(score),
            path.unwrap_or_default(),
            engine.describe(slice, pair)
        )
    });
    let (backend, calls) = (contender.backend, contender.calls());
    format!("the backends differ: {backend} ({calls}) gave {found}, but the oracle gave {expected}")
}

fn render(table: &[[String; 7]], format: Format) -> String {
    let width = |column: usize| table.iter().map(|row| row[column].len()).max().unwrap_or(0);
    let padded = |(column, cell): (usize, &String)| match column {
        0 | 1 => format!("{cell:<0$}", width(column)),
        _ => format!("{cell:>0$}", width(column)),
    };
    let line = |row: &[String; 7]| match format {
        Format::Tsv => row.join("\t"),
        _ => row.iter().enumerate().map(padded).collect::<Vec<_>>().join("  "),
    };
    table.iter().map(|row| line(row) + "\n").collect()
}

#[cfg(test)]
mod tests {
    use lanealign::{Batch, Occurrence, Options, Selection, Strand};

    use super::*;

    #[test]
    fn any_difference_is_found() {
        let (batch, selection) = (Batch::new(Options::default()), Selection::on(&[Strand::Plus]));
        let right = batch.unwrap().align_best(&["ACGT"], &["ACGT"; 4], selection).unwrap();
        let differing_after = |change: fn(&mut Vec<Occurrence>)| -> Vec<_> {
            let mut changed = right.clone();
            change(&mut changed);
            let [expected, found] = [right.clone(), changed].map(Results::Alignments);
            differing_rows(&expected, &found).map(|[row, _]| row.unwrap().pair.1).collect()
        };
        assert_eq!(differing_after(|_| ()), [0; 0]);
        assert_eq!(differing_after(|rows| rows[0].alignment.cigar = "3=1X".parse().unwrap()), [0]);
        assert_eq!(differing_after(|rows| rows[1].strand = Strand::Minus), [1]);
        assert_eq!(differing_after(|rows| rows.truncate(2)), [2, 3]);
    }
}
