//! Sweeps the pairs that defeat the shortcuts, to find where trying them costs too much.

use crate::contender::is_below_best;
use crate::duel;
use crate::jobs::Job;
use crate::race::Track;
use crate::report::{row, table_head};
use crate::simulate::{HARD_SHAPES, Simulator};
use crate::workload::Workload;
use anyhow::Result;
use lanealign::Backend;

/// The planner changes its way most often between 300 and 2,000 letters.
const LENGTHS: [usize; 9] = [60, 150, 300, 450, 700, 1200, 2000, 5000, 12_000];
const JOBS: [&str; 8] =
    ["global", "local", "infix", "prefix", "overlap", "extend", "edit", "edit-infix"];
/// Edit distance gets this many times the pairs, so that its passes last as long.
const EDIT_PAIRS: usize = 4;
/// No ratio should be higher.
const LIMIT: f64 = 1.2;

/// Our time as a multiple of the baseline's: the highest of all lengths, and of both backends.
pub fn sweep(simulator: &mut Simulator, track: &Track) -> Result<String> {
    let mut backends = vec![Backend::best()];
    backends.extend(is_below_best(Backend::Avx2).then_some(Backend::Avx2));
    let (mut text, mut all) = (table_head("pairs", JOBS.into_iter().map(String::from)), Vec::new());
    for shape in HARD_SHAPES {
        let mut highest = [0.0; JOBS.len()];
        for length in LENGTHS {
            let count = EDIT_PAIRS * (50_000_000 / length / (length + 1000)).max(2);
            let many =
                Workload::of((0..count).map(|_| simulator.hard_pair(shape, length)).collect());
            let few = many.thinned(EDIT_PAIRS);
            for (job, highest) in JOBS.map(Job::named).into_iter().zip(&mut highest) {
                let workload = if job.is_edit() { &many } else { &few };
                let input = (&workload.write(&track.scratch, "hard")?, workload.queries.len());
                for &backend in &backends {
                    let ratio = duel::run(job, backend, input, track.rounds)?;
                    eprintln!("{shape}, {length}, {}, {backend}: {ratio:.2}", job.name);
                    *highest = ratio.max(*highest);
                    all.push(ratio);
                }
            }
        }
        text += &row([shape.into()].into_iter().chain(highest.map(|ratio| format!("{ratio:.2}"))));
    }
    let (count, over) = (all.len(), all.iter().filter(|&&ratio| ratio > LIMIT).count());
    let median = duel::median(all);
    Ok(format!(
        "{text}\nOf {count} ratios the median is {median:.2}, and {over} are over {LIMIT}.\n"
    ))
}
