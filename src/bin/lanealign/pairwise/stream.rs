//! Reads, aligns and writes at the same time, a slice apart, so that rows stay in input order.

use std::sync::mpsc::sync_channel;
use std::thread;

use lanealign::frontend::with_room;

use super::{Engine, Results, Slice, Slices};
use crate::frame::{Failure, Output, Progress, Result};

pub fn run(engine: &Engine, slices: Slices, output: Output) -> Result<()> {
    let mut printer = Printer { output, paired: engine.job.paired, has_declared: false };
    let progress = Progress::start();
    let align = |slice: Result<Slice>| {
        let slice = slice?;
        let results = engine.align(&slice)?;
        progress.set(slice.progress());
        Ok((slice, results))
    };

    if rayon::current_num_threads() == 1 {
        slices.map(align).try_for_each(|aligned| printer.print(aligned?))?;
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
            move || from_aligner.into_iter().try_for_each(|aligned| printer.print(aligned?));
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

struct Printer {
    output: Output,
    paired: bool,
    has_declared: bool,
}

impl Printer {
    fn print(&mut self, (slice, results): Aligned) -> Result<()> {
        let load = &*slice.load;
        if slice.queries.start == 0 && (self.paired || !self.has_declared) {
            self.output.declare_targets(&load.targets, self.paired)?;
            self.has_declared = true;
        }
        if load.targets.is_empty() {
            return Ok(());
        }
        let mut picks = results.picks.iter().enumerate().peekable();
        let mut rows = with_room(results.picks.len().min(load.targets.len()))?;
        for query in slice.queries.clone() {
            rows.clear();
            while let Some((index, _)) = picks.next_if(|(_, pick)| pick.query == query) {
                rows.push(results.row(index, &slice));
            }
            self.output.write_query(load.queries.get(query), &rows)?;
        }
        self.output.flush()
    }
}
