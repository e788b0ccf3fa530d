//! `lanealign compare`: every backend against the scalar oracle, in batches and a pair at a time.

use std::time::{Duration, Instant};

use lanealign::io::Format;
use lanealign::{Aligner, Backend, Batch, Mode};

use crate::frame::{Failure, Progress, Result};
use crate::pairwise::{Engine, Job, Method, Outcomes, Results, Slice, Started};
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
    fn new(job: &Job, file_names: [String; 2], backend: Backend, batched: bool) -> Result<Self> {
        let options = job.options.clone().backend(backend);
        let method = match batched {
            true => Method::Batch(Batch::new(options)?),
            false => Method::OneByOne(Aligner::new(options)?),
        };
        let engine = Engine { job: job.clone(), method, file_names };
        Ok(Self { backend, engine, time: Duration::ZERO, rows: 0, differences: 0 })
    }

    fn align(&mut self, slice: &Slice) -> Result<Results> {
        let start = Instant::now();
        let results = self.engine.align(slice)?;
        self.time += start.elapsed();
        self.rows += results.picks.len();
        Ok(results)
    }

    fn calls(&self) -> &'static str {
        if matches!(self.engine.method, Method::Batch(_)) { "batch" } else { "single" }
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
    let enter = |backend, batched| Contender::new(&job, slices.file_names(), backend, batched);
    let mut oracle = enter(Backend::Scalar, false)?;
    // There is only one way to find all alignments.
    let ways: &[bool] = if job.all { &[true] } else { &[false, true] };
    let mut contenders = backends
        .flat_map(|backend| ways.iter().map(move |&batched| enter(backend, batched)))
        .collect::<Result<Vec<_>>>()?;

    let progress = Progress::start();
    let mut first_difference = None;
    for slice in slices {
        let slice = slice?;
        let expected = oracle.align(&slice)?;
        for contender in &mut contenders {
            let found = contender.align(&slice)?;
            for row in differing_rows(&expected, &found) {
                contender.differences += 1;
                first_difference
                    .get_or_insert_with(|| explain(contender, &slice, row, &expected, &found));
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
    match align.mode.unwrap_or(Mode::Global) {
        _ if !args.edit => align.start(),
        mode if edit::has_mode(mode) => {
            edit::start(&align.pairs, &align.band, mode, args.max_edits)
        }
        _ => Err(Failure::usage("--edit needs --mode global, prefix or infix")),
    }
}

fn differing_rows(expected: &Results, found: &Results) -> Vec<usize> {
    let same_outcome = |row: usize| match (&expected.outcomes, &found.outcomes) {
        (Outcomes::Scores(expected), Outcomes::Scores(found)) => {
            expected.get(row) == found.get(row)
        }
        (Outcomes::Alignments(expected), Outcomes::Alignments(found)) => {
            expected.get(row) == found.get(row)
        }
        _ => false,
    };
    let rows = 0..expected.picks.len().max(found.picks.len());
    rows.filter(|&row| expected.picks.get(row) != found.picks.get(row) || !same_outcome(row))
        .collect()
}

fn explain(
    contender: &Contender,
    slice: &Slice,
    row: usize,
    expected: &Results,
    found: &Results,
) -> String {
    let points = |score| contender.engine.job.scale.points(score);
    let show = |results: &Results| {
        let Some(pick) = results.picks.get(row) else { return "no row".into() };
        let outcome = match &results.outcomes {
            Outcomes::Scores(scores) => scores[row].map(|score| format!("score {}", points(score))),
            Outcomes::Alignments(alignments) => alignments[row].as_ref().map(|found| {
                format!(
                    "score {} on {:?} and {:?} by {}",
                    points(found.score),
                    found.query,
                    found.target,
                    found.cigar
                )
            }),
        };
        let strand = if pick.minus { "minus" } else { "plus" };
        format!(
            "{} for {} on the {strand} strand",
            outcome.as_deref().unwrap_or("no alignment"),
            contender.engine.describe(slice, pick)
        )
    };
    let (backend, calls) = (contender.backend, contender.calls());
    format!(
        "the backends differ: {backend} ({calls}) gave {}, but the oracle gave {}",
        show(found),
        show(expected)
    )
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
    use lanealign::{Alignment, Options};

    use super::*;
    use crate::pairwise::Pick;

    fn results(alignments: &[Option<&Alignment>]) -> Results {
        let picks =
            (0..alignments.len()).map(|target| Pick { query: 0, target, minus: false }).collect();
        Results {
            picks,
            outcomes: Outcomes::Alignments(alignments.iter().map(|found| found.cloned()).collect()),
        }
    }

    #[test]
    fn any_difference_is_found() {
        let right =
            Aligner::new(Options::default()).unwrap().align(b"ACGT", b"ACGT").unwrap().unwrap();
        let mut other_path = right.clone();
        other_path.cigar = "3=1X".parse().unwrap();
        let expected = results(&[Some(&right); 4]);
        assert_eq!(differing_rows(&expected, &expected), [0; 0]);
        assert_eq!(
            differing_rows(&expected, &results(&[Some(&other_path), Some(&right), None])),
            [0, 2, 3]
        );
        let mut other_strand = results(&[Some(&right); 4]);
        other_strand.picks[1].minus = true;
        assert_eq!(differing_rows(&expected, &other_strand), [1]);
    }
}
