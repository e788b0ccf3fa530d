//! Reads the cells of each leg for the best ends, and applies the rules that stop a sweep.

use super::log::Leg;
use super::sweep::Sweep;
use crate::lanes::Lanes;
use crate::{Cell, Drops, Stop};

/// The best cells so far.
#[derive(Default)]
pub struct Watch {
    pub best: Option<Cell>,
    pub last_row: Option<Cell>,
    pub last_column: Option<Cell>,
    /// The last row found complete and positive.
    pub positive_through: usize,
    after_dead_line: bool,
}

/// Whether the next leg over `held` diagonals can reach the last row or column.
#[inline(always)]
pub fn nears_far_borders<L: Lanes>(sweep: &Sweep<L>, held: crate::Band, last_sum: i64) -> bool {
    last_sum + held.high >= 2 * sweep.rows as i64 || last_sum - held.low >= 2 * sweep.columns as i64
}

impl Watch {
    /// Looks at the last row and column on the leg's anti-diagonals up to `last_sum`.
    #[inline(always)]
    pub fn borders<L: Lanes>(&mut self, sweep: &Sweep<L>, leg: &Leg, last_sum: i64) {
        let last_sum = last_sum.min(2 * (leg.first_step + leg.steps as i64) - 1);
        if !nears_far_borders(sweep, leg.window.band::<L>(), last_sum) {
            return;
        }
        let records = sweep.memory.logs[0].records.view();
        let (m, n) = (sweep.rows as i64, sweep.columns as i64);
        for sum in 2 * leg.first_step..=last_sum {
            for (i, j, best) in
                [(m, sum - m, &mut self.last_row), (sum - n, n, &mut self.last_column)]
            {
                if let Some(score) = leg.cell::<L>(records, i, j) {
                    // Cells outside an exact window can lie far below every true score.
                    Cell::new(score.max(i32::MIN.into()) as i32, i as usize, j as usize)
                        .offer(best);
                }
            }
        }
    }

    /// Looks at every anti-diagonal of a watched leg. If one ends the sweep, returns it and why.
    #[inline(always)]
    pub fn lines<L: Lanes>(
        &mut self,
        sweep: &mut Sweep<L>,
        leg: &Leg,
        drops: &Drops,
    ) -> Option<(i64, Stop)> {
        let (first_sum, last_sum) = (2 * leg.first_step, sweep.last_sum());
        let tops = sweep.memory.tops[..leg.steps].as_flattened();
        let records = sweep.memory.logs[0].records.view();
        // Only a rule that stops in mid-leg needs the best cell as it was at each line.
        let stops_early = drops.zdrop.is_some() || drops.nonpositive_row;
        let (lowest, highest) =
            tops.iter().fold((L::MAX, L::MIN), |(low, high), &top| (low.min(top), high.max(top)));
        let uneventful =
            !stops_early && lowest > L::MIN && first_sum + tops.len() as i64 <= last_sum;
        let notable = if stops_early { L::MIN } else { highest };

        let mut stop = None;
        for (sum, &top) in (first_sum..).zip(tops) {
            if uneventful && top < notable {
                continue;
            }
            if top > L::MIN {
                let score = leg.score(top, sum);
                let lead = self.best.map_or(0, |best| i64::from(best.score) - score);
                let zdrop = drops.zdrop.map(i64::from).filter(|&z| lead > z);
                if top >= notable && (lead <= 0 || zdrop.is_some()) {
                    let here = best_on_line(sweep.lanes, leg, records, sum, top);
                    here.offer(&mut self.best);
                    if let (Some(z), Some(best)) = (zdrop, self.best)
                        && let (Some(down), Some(across)) = (
                            here.query.checked_sub(best.query),
                            here.target.checked_sub(best.target),
                        )
                        && lead
                            > z + down.abs_diff(across) as i64 * i64::from(sweep.job.scheme.extend)
                    {
                        stop = Some((sum, Stop::ZDrop));
                        break;
                    }
                }
            } else if self.after_dead_line {
                stop = Some((sum, Stop::XDrop));
                break;
            }
            self.after_dead_line = top == L::MIN;

            if drops.nonpositive_row {
                let positive = &mut sweep.memory.positive_rows;
                note_positive_rows::<L>(leg, records, sum, positive);
                let row = self.positive_through as i64 + 1;
                if row + (sweep.columns as i64).min(row - sweep.band.low) == sum {
                    if positive.get(row as usize) != Some(&true) {
                        stop = Some((sum, Stop::NonPositiveRow));
                        break;
                    }
                    self.positive_through += 1;
                }
            }
            if sum == last_sum {
                stop = Some((sum, Stop::End));
                break;
            }
        }
        self.borders(sweep, leg, stop.map_or(last_sum, |(sum, _)| sum));
        stop
    }
}

/// The row of the first lane on anti-diagonal `sum`.
#[inline(always)]
fn first_row(leg: &Leg, sum: i64) -> i64 {
    (sum + 1) / 2 + leg.window.first_lane
}

/// The cell that holds `top` in the earliest column, which is the last lane.
#[inline(always)]
fn best_on_line<L: Lanes>(lanes: L, leg: &Leg, records: &[L::Vector], sum: i64, top: i32) -> Cell {
    let mut lane = 0;
    for (index, &cells) in leg.line(records, sum).iter().enumerate() {
        if let Some(highest) = lanes.equal_bits(cells, lanes.splat(top)).checked_ilog2() {
            lane = index * L::COUNT + highest as usize;
        }
    }
    let row = first_row(leg, sum) + lane as i64;
    Cell::new(leg.score(top, sum) as i32, row as usize, (sum - row) as usize)
}

#[inline(always)]
fn note_positive_rows<L: Lanes>(
    leg: &Leg,
    records: &[L::Vector],
    sum: i64,
    positive: &mut Vec<bool>,
) {
    let (cells, row) = (L::scores(leg.line(records, sum)), first_row(leg, sum));
    let cells = cells.get((-row).max(0) as usize..).unwrap_or_default();
    let first = row.max(0) as usize;
    if positive.len() < first + cells.len() {
        positive.resize(first + cells.len(), false);
    }
    let zero = <L::Score as crate::lanes::Score>::clamped(-leg.base);
    for (positive, &level) in positive[first..].iter_mut().zip(cells) {
        *positive |= level.into() > zero;
    }
}
