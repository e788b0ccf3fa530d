//! Extension from a seed hit: rightwards, leftwards or both ways.

use super::{
    Aligner, check_oracle_size, check_range,
    left_align::{left_align, reversed},
};
use crate::{Alignment, Error, GapPlacement, Reach, Result, Rules, Side, Span, Stop, letters};
use lanealign_kernels::letters::Flank;
use lanealign_kernels::{Band, Drops, Extent, Job, Mode, Path, Ungapped};

/// The point that an extension starts from, between letters and counted from 0.
///
/// A seed's own letters are aligned like any others, so the point can lie anywhere in the seed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Hit {
    /// The position in the query.
    pub query: usize,
    /// The position in the target.
    pub target: usize,
    /// The score that the extension starts with.
    pub score: i32,
}

impl Hit {
    /// A hit at these positions, starting with `score`.
    pub fn new(query: usize, target: usize, score: i32) -> Self {
        Self { query, target, score }
    }
}

/// Which letters an extension aligns.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Direction {
    /// Those after the hit.
    Right,
    /// Those before the hit.
    Left,
    /// Each side on its own from the hit's score, joined into one alignment.
    Both,
}

/// The result of extending a hit. All positions refer to the whole sequences.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Extension {
    /// The alignment. Its score counts the hit's once.
    pub alignment: Alignment,
    /// How far it got leftwards, if it went that way. There, a sequence's end is its first letter.
    pub left: Option<Reach>,
    /// How far it got rightwards, if it went that way.
    pub right: Option<Reach>,
}

/// How one side is extended.
#[derive(Clone, Copy)]
struct Pass {
    leftwards: bool,
    band: Option<Band>,
    trace: bool,
    /// Whether the caller gets to see the [`Reach`].
    reports_ends: bool,
}

impl Aligner {
    /// Extends `hit` under the options' band, drop rules and end bonus.
    ///
    /// Time and memory follow the cells explored, and letters far beyond them are not even checked.
    ///
    /// ```
    /// use lanealign::{Aligner, Direction, Hit, Mode, Options, Scoring, Stop};
    ///
    /// let mut aligner = Aligner::new(Options::new(Mode::Extend, Scoring::dna()).xdrop(10))?;
    /// let (query, target) = (b"GATTACAGATTACA", b"CCCGATTACAGATTGGGGGGGG");
    /// let found = aligner.extend(query, target, Hit::new(4, 7, 0), Direction::Both)?;
    /// assert_eq!((found.alignment.query, found.alignment.target), (0..11, 3..14));
    /// assert_eq!(found.right.map(|reach| reach.stop), Some(Stop::XDrop));
    /// # Ok::<(), lanealign::Error>(())
    /// ```
    pub fn extend(
        &mut self,
        query: &[u8],
        target: &[u8],
        hit: Hit,
        direction: Direction,
    ) -> Result<Extension> {
        self.guarded(|this| this.extend_hit(query, target, hit, direction, true))
    }

    /// As [`extend`](Self::extend), but faster and with an empty CIGAR.
    ///
    /// Both ways, the score is that of the two sides added up. The joined path can earn more, when
    /// a gap on each side of the hit becomes one.
    pub fn extend_score(
        &mut self,
        query: &[u8],
        target: &[u8],
        hit: Hit,
        direction: Direction,
    ) -> Result<Extension> {
        self.guarded(|this| this.extend_hit(query, target, hit, direction, false))
    }

    fn extend_hit(
        &mut self,
        query: &[u8],
        target: &[u8],
        hit: Hit,
        direction: Direction,
        trace: bool,
    ) -> Result<Extension> {
        for (side, position, length) in
            [(Side::Query, hit.query, query.len()), (Side::Target, hit.target, target.len())]
        {
            if position > length {
                return Err(Error::HitOutOfRange { side, position, length });
            }
        }
        let reach = self.options.band.map(i64::from);
        let band_around = |centre: i64| reach.map(|d| Band { low: centre - d, high: centre + d });
        let mut span =
            Span { score: 0, query: hit.query..hit.query, target: hit.target..hit.target };
        let mut score = i64::from(hit.score);
        let pass = Pass { leftwards: false, band: band_around(0), trace, reports_ends: true };
        let mut joined = Path::default();
        let (mut left, mut right) = (None, None);

        if direction != Direction::Right
            && let Some(extent) =
                self.one_way(query, target, hit, Pass { leftwards: true, ..pass })?
        {
            let end = extent.end;
            (span.query.start, span.target.start) =
                (hit.query - end.query, hit.target - end.target);
            score = i64::from(end.score);
            left = Some(extent.placed(|i, j| (hit.query - i, hit.target - j)));
            if trace {
                let (query, target) =
                    (&self.query_codes[..end.query], &self.target_codes[..end.target]);
                joined = match (self.options.gaps, self.options.rules) {
                    (GapPlacement::Left, Rules::Standard) => {
                        left_align(&self.scheme, &self.path, query, target)
                    }
                    _ => reversed(&self.path),
                };
            }
        }
        if direction != Direction::Left
            && let Some(extent) = self.one_way(query, target, hit, pass)?
        {
            let end = extent.end;
            (span.query.end, span.target.end) = (hit.query + end.query, hit.target + end.target);
            score += i64::from(end.score) - i64::from(hit.score);
            right = Some(extent.placed(|i, j| (hit.query + i, hit.target + j)));
            if trace {
                if let (Some(before), Some(after)) = (joined.runs.last(), self.path.runs.first())
                    && before.op == after.op
                    && before.op.is_gap()
                {
                    let cost = |length: u32| self.scheme.gaps.cost(before.op).of(length as usize);
                    score += cost(before.len) + cost(after.len) - cost(before.len + after.len);
                }
                if left.is_some() {
                    self.path.runs.iter().for_each(|run| joined.push(run.op, run.len as usize));
                }
            }
        }
        check_range(score, score)?;
        span.score = score as i32;
        let band = band_around(hit.query as i64 - hit.target as i64).filter(|_| trace);
        let path = if trace && left.is_none() { &self.path } else { &joined };
        Ok(Extension { alignment: Alignment::new(span, path, band), left, right })
    }

    pub(super) fn extend_from_origin(
        &mut self,
        query: &[u8],
        target: &[u8],
        trace: bool,
    ) -> Result<Option<Span>> {
        let hit = Hit::new(0, 0, self.options.start_score);
        let band = self.options.band_for(query.len(), target.len());
        let extent = self.one_way(
            query,
            target,
            hit,
            Pass { leftwards: false, band, trace, reports_ends: false },
        )?;
        // As without a Z-drop, a band that misses the last cell holds no global alignment.
        let misses_end = |reach: &Reach| {
            self.options.runs_to_both_ends() && reach.stop == Stop::End && reach.both_ends.is_none()
        };
        let end = extent.filter(|extent| !misses_end(&extent.reach)).map(|extent| extent.end);
        let end = end.filter(|end| self.options.min_score.is_none_or(|least| end.score >= least));
        Ok(end.map(|end| Span { score: end.score, query: 0..end.query, target: 0..end.target }))
    }

    /// Extends one side. The path and the codes stay in the scratch memory, running away from the hit.
    fn one_way(
        &mut self,
        query: &[u8],
        target: &[u8],
        hit: Hit,
        pass: Pass,
    ) -> Result<Option<Extent>> {
        let Pass { leftwards, band, trace, .. } = pass;
        let (q, t) = match leftwards {
            true => (&query[..hit.query], &target[..hit.target]),
            false => (&query[hit.query..], &target[hit.target..]),
        };
        letters::check_length(Side::Query, q)?;
        letters::check_length(Side::Target, t)?;
        let options = &self.options;
        // Leftwards, gaps near the hit are on the right. ksw2 turns its rule around to put them left,
        // and otherwise `left_align` moves them.
        let placement = match (leftwards, options.gaps) {
            (false, placement) => placement,
            (true, GapPlacement::Left) if options.rules != Rules::Standard => GapPlacement::Right,
            (true, _) => GapPlacement::Left,
        };
        let job = Job {
            band,
            placement,
            rules: options.rules,
            budget: options.memory_budget,
            ..Job::new(&self.scheme, Mode::Extend)
        };
        let reachable = if options.ungapped {
            Job { band: Some(Band { low: 0, high: 0 }), ..job }
        } else {
            job
        };
        let (low, high) = reachable.score_range(q.len(), t.len());
        let low = low.max(options.xdrop.map_or(i64::MIN, |x| -i64::from(x)));
        check_range(low + i64::from(hit.score), high + i64::from(hit.score))?;

        let mut q = Flank::new(q, leftwards, self.encoder, &mut self.query_codes);
        let mut t = Flank::new(t, leftwards, self.encoder, &mut self.target_codes);
        let (start_score, xdrop, end_bonus) = (hit.score, options.xdrop, options.end_bonus);
        let extent = if options.ungapped {
            let floor = options.floor.or(xdrop.is_none().then_some(0));
            let rules = Ungapped { start_score, xdrop, floor, end_bonus };
            let extent = self.engine.ungapped(&self.scheme, &rules, &mut q, &mut t);
            if trace {
                self.path.runs.clear();
                let pairs = q.reached().iter().zip(t.reached()).take(extent.end.query);
                pairs.for_each(|(&q, &t)| self.path.push(self.scheme.pair_op(q, t), 1));
            }
            extent
        } else {
            let (zdrop, nonpositive_row) = (options.zdrop, options.stop_at_nonpositive_row);
            if trace && xdrop.is_none() && zdrop.is_none() && !nonpositive_row {
                check_oracle_size(self.engine.backend(), &job, q.len(), t.len())?;
            }
            let drops = Drops {
                start_score,
                xdrop,
                zdrop,
                nonpositive_row,
                end_bonus,
                to_both_ends: options.runs_to_both_ends(),
                reports_ends: pass.reports_ends,
            };
            match self.engine.extend(&job, &drops, &mut q, &mut t, trace.then_some(&mut self.path))
            {
                Some(extent) => extent,
                None => return Ok(None),
            }
        };

        for (side, flank, letters, origin) in
            [(Side::Query, &mut q, query, hit.query), (Side::Target, &mut t, target, hit.target)]
        {
            if let Some(distance) = flank.first_invalid(extent.letters_read) {
                let position = if leftwards { origin - 1 - distance } else { origin + distance };
                return Err(letters::invalid_letter(self.encoder, side, letters, position));
            }
        }
        Ok(Some(extent))
    }
}
