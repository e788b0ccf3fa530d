//! CIGARs: their text, their counts, and checking one against its letters.

use crate::{Error, Op, Result, Run, Scoring, Side};
use lanealign_kernels::Path;
use lanealign_kernels::memory::{Grow, guard};
use std::fmt;
use std::str::FromStr;

/// The columns of an alignment as runs of `=`, `X`, `I` and `D`. An empty one prints as `*`.
///
/// ```
/// use lanealign::{Cigar, Scoring};
///
/// let cigar: Cigar = "3=1X2D2=".parse()?;
/// assert_eq!(cigar.check(b"ACGTAA", b"acgcGGAA", &Scoring::dna())?, 10 - 4 - 8);
/// assert!(cigar.check(b"ACGTAA", b"ACGTGGAA", &Scoring::dna()).is_err());
/// # Ok::<(), lanealign::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Cigar {
    runs: Box<[Run]>,
}

impl Cigar {
    #[inline]
    pub(crate) fn from_path(path: &Path) -> Self {
        let mut runs = Vec::new();
        runs.copy(&path.runs);
        Self { runs: runs.into() }
    }

    /// The runs, left to right. Neighbours never have the same operation.
    pub fn runs(&self) -> &[Run] {
        &self.runs
    }

    /// Whether there are no columns.
    pub fn is_empty(&self) -> bool {
        self.runs.is_empty()
    }

    fn count_where(&self, wanted: impl Fn(Op) -> bool) -> usize {
        self.runs.iter().filter(|run| wanted(run.op)).map(|run| run.len as usize).sum()
    }

    /// The number of columns with `op`.
    pub fn count(&self, op: Op) -> usize {
        self.count_where(|other| other == op)
    }

    /// The number of columns.
    pub fn columns(&self) -> usize {
        self.count_where(|_| true)
    }

    /// The number of query letters covered.
    pub fn query_len(&self) -> usize {
        self.count_where(Op::consumes_query)
    }

    /// The number of target letters covered.
    pub fn target_len(&self) -> usize {
        self.count_where(Op::consumes_target)
    }

    /// The number of `X`, `I` and `D` columns.
    pub fn edits(&self) -> usize {
        self.count_where(|op| op != Op::Match)
    }

    /// The share of `=` among all columns, from 0 to 1; 0 if there are none.
    pub fn identity(&self) -> f64 {
        self.count(Op::Match) as f64 / self.columns().max(1) as f64
    }

    /// BAM's encoding, `length << 4 | operation`. A run too long for 28 bits is split.
    pub fn to_bam(&self) -> Vec<u32> {
        let mut words = Vec::with_capacity(self.runs.len());
        self.bam_words().for_each(|word| words.push(word));
        words
    }

    /// The words of [`to_bam`](Self::to_bam), for a buffer of the caller's.
    pub fn bam_words(&self) -> impl Iterator<Item = u32> {
        const LONGEST: u32 = (1 << 28) - 1;
        self.runs.iter().flat_map(|&Run { op, len }| {
            let code = match op {
                Op::Insertion => 1,
                Op::Deletion => 2,
                Op::Match => 7,
                Op::Mismatch => 8,
            };
            (0..len.div_ceil(LONGEST))
                .map(move |part| (len - part * LONGEST).min(LONGEST) << 4 | code)
        })
    }

    /// Checks that the CIGAR covers exactly `query` and `target`, and that each `=` and `X` agrees
    /// with the letters. Returns the score that it earns.
    pub fn check(&self, query: &[u8], target: &[u8], scoring: &Scoring) -> Result<i64> {
        scoring.validate()?;
        self.check_lengths(query, target)?;
        let encoder = lanealign_kernels::letters::Encoder::text(scoring.alphabet());
        let (mut q, mut t) = (Vec::new(), Vec::new());
        guard(|| {
            crate::letters::encode(encoder, Side::Query, query, &mut q)?;
            crate::letters::encode(encoder, Side::Target, target, &mut t)
        })??;

        let (mut i, mut j, mut score) = (0, 0, 0);
        for &Run { op, len } in self.runs() {
            score -= scoring.gap_cost(op, len);
            let len = len as usize;
            if !op.is_gap() {
                for (i, j) in (i..i + len).zip(j..) {
                    if scoring.codes_match(q[i], t[j]) != (op == Op::Match) {
                        let (symbol, q, t) =
                            (op.symbol(), char::from(query[i]), char::from(target[j]));
                        return Err(invalid(format!(
                            "{symbol} pairs {q} at query position {i} with {t} at target position {j}"
                        )));
                    }
                    score += i64::from(scoring.score(query[i], target[j]));
                }
            }
            i += len * usize::from(op.consumes_query());
            j += len * usize::from(op.consumes_target());
        }
        Ok(score)
    }

    pub(crate) fn check_lengths(&self, query: &[u8], target: &[u8]) -> Result<()> {
        let (covered, given) = ((self.query_len(), self.target_len()), (query.len(), target.len()));
        if covered == given {
            return Ok(());
        }
        Err(invalid(format!(
            "it covers {} query and {} target letters, not {} and {}",
            covered.0, covered.1, given.0, given.1
        )))
    }
}

pub(crate) fn invalid(cause: String) -> Error {
    Error::InvalidCigar { cause }
}

impl fmt::Display for Cigar {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.is_empty() {
            return f.write_str("*");
        }
        self.runs.iter().try_for_each(|run| write!(f, "{}{}", run.len, run.op.symbol()))
    }
}

/// Reads `=XID` runs, or `*`. Neighbouring runs of one operation are joined.
impl FromStr for Cigar {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        guard(|| Self::parse(text))?
    }
}

impl Cigar {
    fn parse(text: &str) -> Result<Self> {
        let mut path = Path::default();
        let mut rest = if text == "*" { "" } else { text };
        while !rest.is_empty() {
            let place = text.len() - rest.len();
            let fault = |cause: &str| invalid(format!("the run at position {place} {cause}"));
            let (digits, tail) = rest.split_at(rest.bytes().take_while(u8::is_ascii_digit).count());
            let op = [Op::Match, Op::Mismatch, Op::Insertion, Op::Deletion]
                .into_iter()
                .find(|op| tail.starts_with(op.symbol()))
                .ok_or_else(|| fault("does not end in =, X, I or D"))?;
            let joined = path.runs.last().filter(|last| last.op == op).map_or(0, |last| last.len);
            let len = digits.parse::<u32>().ok().filter(|&len| len > 0 && len <= u32::MAX - joined);
            path.push(
                op,
                len.ok_or_else(|| fault("needs a length from 1 to 4294967295"))? as usize,
            );
            rest = &tail[1..];
        }
        Ok(Self::from_path(&path))
    }
}
