//! Paths through the table, as runs of operations.

use crate::memory::Grow;

/// One column of an alignment.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Op {
    /// `=`: the same letter in both sequences or, under IUPAC matching, one that the query allows.
    Match,
    /// `X`: any other pair, whatever it scores.
    Mismatch,
    /// `I`: a query letter against a gap.
    Insertion,
    /// `D`: a target letter against a gap.
    Deletion,
}

impl Op {
    /// The operation's character in a CIGAR.
    pub fn symbol(self) -> char {
        match self {
            Self::Match => '=',
            Self::Mismatch => 'X',
            Self::Insertion => 'I',
            Self::Deletion => 'D',
        }
    }

    /// Whether the column holds a query letter.
    pub fn consumes_query(self) -> bool {
        self != Self::Deletion
    }

    /// Whether the column holds a target letter.
    pub fn consumes_target(self) -> bool {
        self != Self::Insertion
    }

    /// Whether the column holds a gap.
    pub fn is_gap(self) -> bool {
        matches!(self, Self::Insertion | Self::Deletion)
    }
}

/// Consecutive columns with the same operation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Run {
    /// The operation.
    pub op: Op,
    /// The number of columns, at least 1.
    pub len: u32,
}

/// A path in which no two neighbouring runs have the same operation.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Path {
    pub runs: Vec<Run>,
}

impl Path {
    #[inline(always)]
    pub fn push(&mut self, op: Op, len: usize) {
        match self.runs.last_mut() {
            _ if len == 0 => {}
            Some(last) if last.op == op => last.len += len as u32,
            _ => self.runs.add(Run { op, len: len as u32 }),
        }
    }
}
