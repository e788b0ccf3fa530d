//! The summary as a bar chart, and the map as a grid of shades, in SVG.

use crate::contender::{OURS, is_below_best};
use crate::race::Race;
use crate::report::{heading, ours_in, times};
use lanealign::Backend;

const COLOURS: [&str; OURS.len()] = ["#08519c", "#4292c6", "#9ecae1", "#e6850e"];
const WIDTH: f64 = 890.0;
const LEFT: f64 = 290.0;
const PLOT: f64 = 540.0;
const TOP: f64 = 96.0;
const BAR: f64 = 11.0;

fn text(x: f64, y: f64, style: &str, words: &str) -> String {
    let words = words.replace('&', "&amp;").replace('<', "&lt;");
    format!("<text x='{x:.1}' y='{y:.1}' {style}>{words}</text>\n")
}

fn rect(x: f64, y: f64, width: f64, height: f64, fill: &str) -> String {
    format!("<rect x='{x:.1}' y='{y:.1}' width='{width:.1}' height='{height:.1}' fill='{fill}'/>\n")
}

fn begin(height: f64, title: &str, caption: &str) -> String {
    let head = format!(
        "<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 {WIDTH} {height}' width='{WIDTH}' \
         height='{height}' font-family='sans-serif' font-size='12' fill='#222'>\n"
    );
    head + &rect(0.0, 0.0, WIDTH, height, "white")
        + &text(16.0, 24.0, "font-size='15' font-weight='bold'", title)
        + &text(16.0, 42.0, "fill='#666'", caption)
}

/// Bars grow from 1x on a logarithmic axis: rightwards where we win, leftwards where the peer does.
pub fn draw(races: &[&Race], caption: &str) -> String {
    let mut bars = Vec::from_iter(OURS.into_iter().zip(COLOURS));
    let ours = ours_in(races);
    bars.retain(|(name, _)| ours.contains(name));
    let group = BAR * bars.len().max(3) as f64 + 12.0;
    let races: Vec<_> = races.iter().filter_map(|race| Some((race, race.yardstick()?))).collect();
    let speedups = races.iter().flat_map(|(race, _)| OURS.map(|name| race.speedup(name))).flatten();
    let (low, high) = speedups.map(f64::log2).fold((0.0, 1.0), |(a, b), v| (v.min(a), v.max(b)));
    let (low, high) = (low.floor(), high.ceil());
    let x = |speedup: f64| LEFT + PLOT * (speedup.log2() - low) / (high - low);
    let bottom = TOP + group * races.len() as f64;
    let height = bottom + 16.0;

    let title = "Speed of lanealign, as a multiple of the fastest exact peer's";
    let mut svg = begin(height, title, caption);
    for (index, &(name, colour)) in bars.iter().enumerate() {
        let left = 16.0 + 180.0 * index as f64;
        svg += &(rect(left, 54.0, BAR, BAR, colour) + &text(left + 16.0, 64.0, "", &heading(name)));
    }
    for power in low as i32..=high as i32 {
        let tick = 2f64.powi(power);
        let colour = if power == 0 { "#222" } else { "#ddd" };
        let label = if power < 0 { format!("1/{}", 1.0 / tick) } else { format!("{tick}x") };
        svg += &rect(x(tick) - 0.5, TOP - 4.0, 1.0, bottom - TOP, colour);
        svg += &text(x(tick), TOP - 9.0, "text-anchor='middle' fill='#666'", &label);
    }
    for (index, (race, peer)) in races.iter().enumerate() {
        let top = TOP + group * index as f64;
        let against = format!("against {}", peer.contender.name);
        svg += &text(LEFT - 10.0, top + 18.0, "text-anchor='end'", race.job.title);
        svg += &text(LEFT - 10.0, top + 33.0, "text-anchor='end' fill='#666'", &against);
        for (place, &(name, colour)) in bars.iter().enumerate() {
            let Some(speedup) = race.speedup(name) else { continue };
            let (from, to) = (x(speedup.min(1.0)), x(speedup.max(1.0)));
            let y = top + BAR * place as f64;
            svg += &rect(from, y, to - from, BAR - 1.0, colour);
            svg += &text(to + 4.0, y + BAR - 2.0, "font-size='10'", &times(speedup));
        }
    }
    svg + "</svg>\n"
}

/// One kind of scoring, by length and divergence.
pub struct Panel {
    pub title: &'static str,
    pub columns: Vec<String>,
    pub rows: Vec<(&'static str, Vec<MapCell>)>,
}

pub struct MapCell {
    /// On the best backend, and on AVX2 if that is another.
    pub speeds: Vec<f64>,
    pub peer: &'static str,
    pub timed_out: bool,
}

/// Each cell shows its lower speed: the bluer the faster, and orange where the peer wins.
pub fn draw_map(panels: &[Panel], caption: &str) -> String {
    const CELL: (f64, f64) = (74.0, 32.0);
    const SHADES: [(f64, &str); 6] = [
        (16.0, "#6baed6"),
        (8.0, "#8dc1de"),
        (4.0, "#b0d2e9"),
        (2.0, "#d2e4f3"),
        (1.0, "#edf4fb"),
        (0.0, "#fdd0a2"),
    ];
    let rows = panels.iter().map(|panel| panel.rows.len()).max().unwrap_or(0);
    let title = "Speed of lanealign over the fastest exact peer's, by length and divergence";
    let backends = match is_below_best(Backend::Avx2) {
        true => format!("the slower of {} and avx2", Backend::best()),
        false => Backend::best().to_string(),
    };
    let caption = format!("{caption}; global, with CIGAR; {backends}");
    let mut svg = begin(TOP - 8.0 + CELL.1 * rows as f64, title, &caption);
    for (index, panel) in panels.iter().enumerate() {
        let left = 66.0 + index as f64 * (WIDTH - 16.0) / panels.len() as f64;
        let x = |column: usize| left + CELL.0 * column as f64;
        svg += &text(left - 8.0, 70.0, "text-anchor='end' font-weight='bold'", panel.title);
        for (column, name) in panel.columns.iter().enumerate() {
            svg += &text(x(column) + CELL.0 / 2.0, 70.0, "text-anchor='middle'", name);
        }
        for (row, (name, cells)) in panel.rows.iter().enumerate() {
            let y = 78.0 + CELL.1 * row as f64;
            svg += &text(left - 8.0, y + 19.0, "text-anchor='end'", name);
            for (column, cell) in cells.iter().enumerate() {
                let speed = cell.speeds.iter().copied().fold(f64::INFINITY, f64::min);
                let shade =
                    SHADES.iter().find(|shade| speed >= shade.0).map_or("white", |shade| shade.1);
                let (middle, over) =
                    (x(column) + CELL.0 / 2.0, if cell.timed_out { "over " } else { "" });
                svg += &rect(x(column), y, CELL.0 - 2.0, CELL.1 - 2.0, shade);
                svg += &text(
                    middle,
                    y + 14.0,
                    "text-anchor='middle' font-weight='bold'",
                    &format!("{over}{}", times(speed)),
                );
                svg += &text(
                    middle,
                    y + 26.0,
                    "text-anchor='middle' font-size='10' fill='#444'",
                    cell.peer,
                );
            }
        }
    }
    svg + "</svg>\n"
}
