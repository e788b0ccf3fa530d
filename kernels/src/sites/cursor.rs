//! Walks along the last row, from one stretch of candidates to the next, and stops at each peak.

use super::tile::{DEAD, Edge, Tile, WIDTH};
use super::{Losses, Pattern, Text};
use crate::Engine;
use std::collections::VecDeque;
use std::ops::Range;

/// Where a site ends. They sort into the text's order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Site {
    pub target: usize,
    /// The column in that target's table.
    pub end: usize,
    pub score: i32,
}

/// The sites of one pattern that end in some of its columns. Cursors over neighbouring columns
/// together give just what one over all of them would.
pub struct Cursor {
    /// The columns of the text that no stretch has taken yet.
    rest: Range<usize>,
    target: usize,
    /// The columns of the target in which the stretch's sites end.
    ends: Range<usize>,
    /// The column of the edge, unless the stretch is done.
    column: Option<usize>,
    edge: Edge,
    /// The loss in that column, and the start of its run if that may yet be a site.
    loss: u32,
    rise: Option<usize>,
    /// The ends and losses of the latest tile's sites.
    found: VecDeque<(usize, u32)>,
}

impl Cursor {
    pub fn new(columns: Range<usize>) -> Self {
        let (edge, found) = Default::default();
        let (target, ends, column, loss, rise) = (0, 0..0, None, DEAD, None);
        Self { rest: columns, target, ends, column, edge, loss, rise, found }
    }

    /// The next site, which stays the next until [`pop`](Self::pop). The engine must have vectors.
    pub fn peek(
        &mut self,
        engine: &mut Engine,
        (losses, pattern): (&Losses, &Pattern),
        text: &Text,
    ) -> Option<Site> {
        loop {
            if let Some(&(end, loss)) = self.found.front() {
                let score = (pattern.perfect - i64::from(loss)) as i32;
                return Some(Site { target: self.target, end, score });
            }
            match self.column {
                Some(column) => self.advance(engine, (losses, pattern), text, column),
                None => self.start_stretch((losses, pattern), text)?,
            }
        }
    }

    pub fn pop(&mut self) {
        self.found.pop_front();
    }

    fn start_stretch(&mut self, (losses, pattern): (&Losses, &Pattern), text: &Text) -> Option<()> {
        let Some(first) = pattern.first_candidate(self.rest.clone()) else {
            self.rest.start = self.rest.end;
            return None;
        };
        self.target = text.owner(first);
        let table = text.columns(self.target..self.target + 1);
        self.rest.start = pattern.end_of_stretch(first..self.rest.end.min(table.end));
        self.ends = first - table.start..self.rest.start - table.start;
        // From here, the column before the first end is exact too, which tells a rise from a run.
        let column = self.ends.start.saturating_sub(pattern.span() + 1);
        let loss = self.edge.reset(losses, pattern);
        (self.column, self.loss) = (Some(column), DEAD);
        self.step(column, loss);
        Some(())
    }

    fn advance(
        &mut self,
        engine: &mut Engine,
        (losses, pattern): (&Losses, &Pattern),
        text: &Text,
        column: usize,
    ) {
        let rest = &text.target(self.target)[column..];
        // A run that began in the stretch is followed to its end, however far that is.
        let wanted = match self.ends.end.saturating_sub(column + 1) {
            0 if self.rise.is_some() => WIDTH,
            wanted => wanted.min(WIDTH),
        };
        let columns = wanted.min(rest.len());
        if columns == 0 {
            self.step(column + 1, DEAD);
            self.column = None;
            return;
        }
        let mut padded = [0; WIDTH];
        let codes = rest.first_chunk().unwrap_or_else(|| {
            padded[..rest.len()].copy_from_slice(rest);
            &padded
        });
        let (computed, live) =
            engine.compute_tile(Tile { losses, pattern, edge: &mut self.edge, codes, columns });
        let (computed, mut done) = (computed.min(rest.len()), 0);
        for &(place, loss) in live.iter().take_while(|live| live.0 < computed) {
            if place > done {
                self.step(column + done + 1, DEAD);
            }
            self.step(column + place + 1, loss);
            done = place + 1;
        }
        if computed > done {
            self.step(column + done + 1, DEAD);
        }
        self.column = Some(column + computed);
    }

    /// Takes the last row's loss in the next column.
    #[inline]
    fn step(&mut self, column: usize, loss: u32) {
        if loss < self.loss {
            self.rise = self.ends.contains(&column).then_some(column);
        } else if loss > self.loss
            && let Some(end) = self.rise.take()
        {
            self.found.push_back((end, self.loss));
        }
        self.loss = loss;
    }
}
