//! Sweeps length and divergence, to find where a peer wins.

use crate::chart::{MapCell, Panel};
use crate::jobs::Job;
use crate::race::{Race, Track};
use crate::report::{row, table_head, times};
use crate::simulate::Simulator;
use crate::workload::Workload;
use anyhow::{Context, Result, ensure};

const LENGTHS: [(usize, &str); 5] =
    [(150, "150 b"), (1000, "1 kb"), (15_000, "15 kb"), (100_000, "100 kb"), (500_000, "500 kb")];
const RATES: [f64; 5] = [0.001, 0.01, 0.05, 0.1, 0.25];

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
pub fn sweep(simulator: &mut Simulator, track: &Track) -> Result<Vec<Panel>> {
    let mut panels = Vec::new();
    for (job, title) in [("global", "affine"), ("edit", "edit")] {
        let columns = RATES.iter().map(|rate| format!("{}%", rate * 100.0)).collect();
        let mut panel = Panel { title, columns, rows: Vec::new() };
        for (length, name) in LENGTHS {
            let cells = RATES.iter().map(|&rate| {
                let cell = cell_at(simulator, track, job, (length, rate))?;
                eprintln!("{job}, {name}, {rate}: {}", describe(&cell));
                Ok(cell)
            });
            panel.rows.push((name, cells.collect::<Result<_>>()?));
        }
        panels.push(panel);
    }
    Ok(panels)
}

fn cell_at(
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

pub fn table(panel: &Panel) -> String {
    let rows = panel
        .rows
        .iter()
        .map(|(name, cells)| row([name.to_string()].into_iter().chain(cells.iter().map(describe))));
    rows.fold(table_head(panel.title, panel.columns.iter().cloned()), |text, row| text + &row)
}
