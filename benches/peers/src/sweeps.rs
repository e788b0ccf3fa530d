//! Two sweeps over simulated pairs, which look for where lanealign loses.

use crate::chart::{MapCell, Panel};
use crate::jobs::Job;
use crate::race::{Race, Track};
use crate::report::{row, times};
use crate::simulate::{HARD_SHAPES, Simulator};
use crate::workload::Workload;
use anyhow::{Context, Result, ensure};

const LENGTHS: [(usize, &str); 5] =
    [(150, "150 b"), (1000, "1 kb"), (15_000, "15 kb"), (100_000, "100 kb"), (500_000, "500 kb")];
const RATES: [f64; 5] = [0.001, 0.01, 0.05, 0.1, 0.25];
const HARD_LENGTHS: [usize; 4] = [60, 300, 2000, 12_000];
/// Edit distance gets this many times the pairs, or the first touch of memory would be most of its time.
const EDIT_PAIRS: usize = 16;
const HARD_JOBS: [&str; 8] =
    ["global", "local", "infix", "prefix", "overlap", "extend", "edit", "edit-infix"];

fn heading(first: &str, others: impl Iterator<Item = String>) -> String {
    let cells: Vec<String> = [first.into()].into_iter().chain(others).collect();
    format!("{}|---|{}\n", row(cells.iter().cloned()), "--:|".repeat(cells.len() - 1))
}

/// The peers that have a chance, and fit in memory.
fn peers(job: &str, length: usize, rate: f64) -> Vec<&'static str> {
    let edits = length as f64 * rate;
    let (noisy, wavefronts_fit) =
        (rate > 0.01, edits <= if job == "edit" { 25_000.0 } else { 2000.0 });
    let candidates = [
        ("wfa2", wavefronts_fit),
        ("biwfa", edits >= 100.0),
        ("edlib", true),
        ("ksw2", length <= 1000 || (noisy && length <= 15_000)),
        ("parasail", noisy && length <= 1000),
    ];
    candidates.into_iter().filter(|candidate| candidate.1).map(|candidate| candidate.0).collect()
}

/// Our speed over the fastest exact peer's, by length and divergence, on the best backend and AVX2.
pub fn map(simulator: &mut Simulator, track: &Track) -> Result<Vec<Panel>> {
    let mut panels = Vec::new();
    for (job, title) in [("global", "affine"), ("edit", "edit")] {
        let columns = RATES.iter().map(|rate| format!("{}%", rate * 100.0)).collect();
        let mut panel = Panel { title, columns, rows: Vec::new() };
        for (length, name) in LENGTHS {
            let cells = RATES.iter().map(|&rate| {
                let cell = map_cell(simulator, track, job, (length, rate))?;
                eprintln!("{job}, {name}, {rate}: {}", describe(&cell));
                Ok(cell)
            });
            panel.rows.push((name, cells.collect::<Result<_>>()?));
        }
        panels.push(panel);
    }
    Ok(panels)
}

fn map_cell(
    simulator: &mut Simulator,
    track: &Track,
    job: &str,
    (length, rate): (usize, f64),
) -> Result<MapCell> {
    // Enough pairs for some milliseconds, but for no more than seconds of a peer's.
    let edits = length as f64 * rate;
    let count = (6_000_000 / length).min((3e7 / edits / (edits + 100.0)) as usize).max(1);
    let workload = Workload::of(simulator.pairs(count, length, rate));
    let names = [&["avx2"][..], &peers(job, length, rate)].concat();
    let race = Race::run(Job::named(job), &workload, &names, track)?;
    race.check()?;
    let peer = race.yardstick().context("no peer ran")?;
    ensure!(peer.differing == 0, "{} has other scores", peer.contender.name);
    let speeds = ["best", "avx2"].into_iter().filter_map(|name| race.speedup(name)).collect();
    Ok(MapCell { speeds, peer: peer.contender.name, timed_out: peer.timed_out })
}

fn describe(cell: &MapCell) -> String {
    let speeds: Vec<String> = cell.speeds.iter().copied().map(times).collect();
    format!("{}{} {}", if cell.timed_out { "over " } else { "" }, speeds.join(" / "), cell.peer)
}

pub fn map_table(panel: &Panel) -> String {
    let rows = panel
        .rows
        .iter()
        .map(|(name, cells)| row([name.to_string()].into_iter().chain(cells.iter().map(describe))));
    rows.fold(heading(panel.title, panel.columns.iter().cloned()), |text, row| text + &row)
}

/// Our time as a multiple of the baseline's: the highest of several lengths, and of both backends.
pub fn hard_pairs(simulator: &mut Simulator, track: &Track) -> Result<String> {
    let mut text = heading("pairs", HARD_JOBS.into_iter().map(String::from));
    for shape in HARD_SHAPES {
        let workloads = HARD_LENGTHS.map(|length| {
            let count = EDIT_PAIRS * (100_000_000 / length / (length + 1000)).max(1);
            let many =
                Workload::of((0..count).map(|_| simulator.hard_pair(shape, length)).collect());
            (many.thinned(EDIT_PAIRS), many)
        });
        let mut cells = vec![shape.to_string()];
        for job in HARD_JOBS {
            let mut highest = 0.0;
            for (length, (few, many)) in HARD_LENGTHS.iter().zip(&workloads) {
                let race = Race::run(
                    Job::named(job),
                    if Job::named(job).is_edit() { many } else { few },
                    &["avx2", "baseline", "baseline-avx2"],
                    track,
                )?;
                race.check()?;
                ensure!(
                    race.entries.iter().all(|entry| entry.differing == 0),
                    "the baseline has other scores"
                );
                let costs = ["best", "avx2"].map(|name| race.speedup(name).map_or(0.0, f64::recip));
                eprintln!(
                    "{shape}, {job}, {length}: {costs:.2?} in {:.4} s",
                    race.entries[0].seconds
                );
                highest = costs.into_iter().fold(highest, f64::max);
            }
            cells.push(format!("{highest:.2}"));
        }
        text += &row(cells);
    }
    Ok(text)
}
