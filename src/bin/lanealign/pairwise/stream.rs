//! Reads, aligns and writes at the same time, a slice apart, so that rows stay in input order.

use std::sync::mpsc::sync_channel;
use std::thread;

use lanealign::frontend::push;
use lanealign::io::Row;

use super::{Engine, Job, Kept, Results, Slice, Slices};
use crate::files::Output;
use crate::messages::{Failure, Progress, Result};

pub fn run(engine: &Engine, slices: Slices, output: Output) -> Result<()> {
    let mut printer = Printer { output, job: &engine.job, has_declared: false };
    let progress = Progress::start();
    let align = |slice: Result<Slice>| {
        let slice = slice?;
        let results = engine.align(&slice)?;
        progress.set(slice.progress());
        Ok((slice, results))
    };

    if rayon::current_num_threads() == 1 {
        slices.map(align).try_for_each(|aligned| printer.print(&aligned?))?;
    } else {
        overlap(slices, align, &mut printer)?;
    }
    drop(progress);
    printer.output.finish()
}

type Aligned = (Slice, Results);

fn overlap(
    mut slices: Slices,
    align: impl Fn(Result<Slice>) -> Result<Aligned>,
    printer: &mut Printer,
) -> Result<()> {
    let (to_aligner, from_reader) = sync_channel(0);
    let (to_writer, from_aligner) = sync_channel::<Result<Aligned>>(0);
    // Not scoped: after a failure, nobody should wait for a reader that is blocked on a pipe.
    let reader = thread::Builder::new().spawn(move || {
        _ = slices.try_for_each(|slice| {
            let failed = slice.is_err();
            to_aligner.send(slice).ok().filter(|()| !failed)
        });
    });
    let reader = reader.map_err(Failure::no_thread)?;
    thread::scope(|scope| {
        let write =
            move || from_aligner.into_iter().try_for_each(|aligned| printer.print(&aligned?));
        let writer =
            thread::Builder::new().spawn_scoped(scope, write).map_err(Failure::no_thread)?;
        for aligned in from_reader.into_iter().map(align) {
            let failed = aligned.is_err();
            if to_writer.send(aligned).is_err() || failed {
                break;
            }
        }
        drop(to_writer);
        writer.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    })?;
    // A reader that panicked must not pass for the end of the input.
    reader.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
    Ok(())
}

struct Printer<'a> {
    output: Output,
    job: &'a Job,
    has_declared: bool,
}

impl Printer<'_> {
    fn print<'a>(&mut self, (slice, results): &'a Aligned) -> Result<()> {
        let (load, job) = (&*slice.load, self.job);
        if slice.queries.start == 0 && (job.paired || !self.has_declared) {
            self.output.declare_targets(&load.targets, job.paired)?;
            self.has_declared = true;
        }
        if load.targets.is_empty() {
            return Ok(());
        }
        let first_target = slice.targets(job.paired).start;
        let row = |target, kept: Option<Kept<'a>>| {
            let target = load.targets.get(first_target + target);
            match job.score_only {
                true => Row::scored(target, kept.map(|kept| kept.score)),
                false => Row::aligned(target, kept.and_then(|kept| kept.alignment)),
            }
            .strand(kept.map_or(job.strands()[0], |kept| kept.strand))
        };
        let (mut kept, mut rows) = (results.iter().peekable(), Vec::new());
        for (place, query) in slice.queries.clone().enumerate() {
            rows.clear();
            if job.lists_every_pair() {
                for target in if job.paired { place..place + 1 } else { 0..load.targets.len() } {
                    push(&mut rows, row(target, kept.next_if(|it| it.pair == (place, target))))?;
                }
            }
            while let Some(next) = kept.next_if(|it| it.pair.0 == place) {
                push(&mut rows, row(next.pair.1, Some(next)))?;
            }
            self.output.write_query(load.queries.get(query), &rows)?;
        }
        self.output.flush()
    }
}
