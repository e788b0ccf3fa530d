//! The results as Markdown tables.

use crate::contender::OURS;
use crate::race::Race;
use lanealign::Backend;

pub fn cpu_name() -> String {
    let info = std::fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
    let field = |name| {
        let mut fields = info.lines().filter_map(|line| line.split_once(':'));
        fields.find(|(key, _)| key.trim() == name).map(|(_, value)| value.trim())
    };
    match (field("model name"), field("cpu family"), field("model")) {
        (Some(name), Some(family), Some(model)) => {
            format!("{name} (family {family}, model {model})")
        }
        (name, ..) => name.unwrap_or(std::env::consts::ARCH).into(),
    }
}

/// What one of [`OURS`] is called in a heading or a legend.
pub fn heading(name: &str) -> String {
    match name {
        "best" => format!("library, best ({})", Backend::best()),
        "command" => "whole command".into(),
        backend => format!("library, {backend}"),
    }
}

pub fn times(speedup: f64) -> String {
    format!("{speedup:.*}x", if speedup < 3.0 { 2 } else { 1 })
}

pub fn row(cells: impl IntoIterator<Item = String>) -> String {
    format!("| {} |\n", cells.into_iter().collect::<Vec<_>>().join(" | "))
}

/// The first two lines of a table of figures.
pub fn table_head(first: &str, others: impl Iterator<Item = String>) -> String {
    let cells: Vec<String> = [first.into()].into_iter().chain(others).collect();
    format!("{}|---|{}\n", row(cells.iter().cloned()), "--:|".repeat(cells.len() - 1))
}

/// Those of [`OURS`] that have a figure in any of the races.
pub fn ours_in(races: &[&Race]) -> Vec<&'static str> {
    OURS.into_iter().filter(|name| races.iter().any(|race| race.speedup(name).is_some())).collect()
}

/// A row for each job, with our speed as a multiple of the fastest exact peer's.
pub fn summary(races: &[Race]) -> String {
    let ours = ours_in(&Vec::from_iter(races));
    let headings = ["its seconds".into()].into_iter().chain(ours.iter().copied().map(heading));
    let mut text = format!("| job | fastest exact peer {}", row(headings));
    text += &format!("|---|---|--:|{}\n", "--:|".repeat(ours.len()));
    for race in races {
        let peer = race.yardstick();
        let lead = [
            race.job.title.into(),
            peer.map(|peer| peer.contender.name.into()).unwrap_or_default(),
            peer.map(|peer| {
                format!("{:.*}", if peer.seconds < 0.01 { 4 } else { 3 }, peer.seconds)
            })
            .unwrap_or_default(),
        ];
        let speedups = ours.iter().map(|name| race.speedup(name).map(times).unwrap_or_default());
        text += &row(lead.into_iter().chain(speedups));
    }
    text
}

/// A row for each contender of one job.
pub fn details(race: &Race) -> String {
    let mut text = format!("### {} ({} pairs)\n\n", race.job.title, race.pairs);
    text +=
        "| contender | seconds | speed | peak MB | scores unlike ours |\n|---|--:|--:|--:|--:|\n";
    for entry in &race.entries {
        text += &row([
            entry.contender.label(),
            format!("{}{:.4}", if entry.timed_out { "over " } else { "" }, entry.seconds),
            race.speedup(entry.contender.name).map(times).unwrap_or_default(),
            entry.megabytes.map(|size| format!("{size:.0}")).unwrap_or_default(),
            entry.differing.to_string(),
        ]);
    }
    race.failures.iter().fold(text, |text, failure| format!("{text}\n{failure}\n"))
}
