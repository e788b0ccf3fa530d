//! A job and its letters.

use crate::{Choices, sequences};
use lanealign::{
    Alphabet, FreeEnds, GapPlacement, Hit, Kernel, Matrix, Mode, Options, Rules, Scoring,
};
use lanealign_kernels::letters::Encoder;
use lanealign_kernels::{self as kernels, Band, Gaps, Job, Piece, Scheme};

#[derive(Debug)]
pub struct Case {
    /// They never contradict each other, but the scoring may be out of range.
    pub options: Options,
    /// In the mode extend, or global without free ends.
    pub extension: Options,
    pub hit: Hit,
    pub query: String,
    pub target: String,
    pub forced: Option<Kernel>,
    /// The narrowest lanes that a forced kernel may use.
    pub lane_bits: u32,
}

impl Case {
    /// Mostly a case that the `forced` kernel takes, with pieces of up to `longest` letters.
    pub fn new(choices: &mut Choices, forced: Option<Kernel>, longest: usize) -> Self {
        let is_greedy = forced == Some(Kernel::Greedy);
        let is_strips = matches!(forced, Some(Kernel::Differences | Kernel::BitParallel));
        let is_plain = match is_strips || matches!(forced, Some(Kernel::Greedy | Kernel::Batch)) {
            true => !choices.one_in(10),
            false => choices.one_in(2),
        };
        let scoring = match forced == Some(Kernel::BitParallel) || choices.one_in(8) {
            true => Scoring::edit(Alphabet::Dna),
            false => scoring(choices, is_plain),
        };
        let iupac = choices.one_in(5) && scoring.matrix().is_none();
        let mut options = Options::new(Mode::Global, scoring.iupac(iupac));
        options.gaps = choices.pick(&[GapPlacement::Left, GapPlacement::Right]);
        options.rules =
            choices.pick(&[Rules::Standard, Rules::Standard, Rules::Ksw2, Rules::Ksw2Approximate]);
        options.band = choices
            .sometimes(if forced == Some(Kernel::AntiDiagonal) { 2 } else { 7 }, |choices| {
                choices.skewed(400) as u32
            });
        if options.band.is_some() {
            options.diagonal = choices.sometimes(2, |choices| signed(choices, 200).into());
        }
        let budget =
            choices.sometimes(if is_greedy { 8 } else { 2 }, |choices| choices.skewed(1000).pow(2));
        options.memory_budget = budget.unwrap_or(options.memory_budget);
        options.min_score = choices.sometimes(2, |choices| signed(choices, 1000));
        let mut extension = with_drops(choices, options.clone());
        if forced == Some(Kernel::Shortcut) {
            (extension.xdrop, extension.stop_at_nonpositive_row) = (None, false);
        }
        options.mode = match is_plain
            && (is_strips
                || choices.one_in(3)
                || (options.scoring.score(b'A', b'A') == 0 && is_greedy))
        {
            true => choices.pick(&[Mode::Global, Mode::Global, Mode::Infix, Mode::Prefix]),
            false => mode(choices),
        };
        let only_bases = is_greedy && !iupac && choices.one_in(2);
        let lane_bits = choices.pick(&[8, 8, 8, 16, 16, 32]);
        let score = choices.sometimes(2, threshold).unwrap_or(0) as i32;
        let [query, target] = sequences::pair(choices, longest, only_bases)
            .map(|side| String::from_utf8(side).unwrap());
        // Mostly on the main diagonal, near which the similar letters lie.
        let row = choices.skewed(query.len());
        let column = choices.sometimes(3, |choices| choices.up_to(target.len())).unwrap_or(row);
        let hit = Hit::new(row, column.min(target.len()), score);
        Self { options, extension, hit, query, target, forced, lane_bits }
    }

    /// `None` if the scoring is refused.
    pub fn scheme(&self) -> Option<Scheme> {
        let scoring = &self.options.scoring;
        scoring.validate().ok()?;
        let piece = |(open, extend)| Piece { open, extend };
        let [insertion, deletion] =
            [scoring.insertion_costs(), scoring.deletion_costs()].map(piece);
        let gaps = Gaps::new(insertion, deletion, scoring.second_costs().map(piece));
        Some(match scoring.reward_and_penalty().filter(|_| scoring.is_iupac()) {
            Some((reward, penalty)) => Scheme::iupac(reward, -penalty, gaps),
            None => Scheme::new(scoring.alphabet(), |q, t| scoring.score(q, t), gaps),
        })
    }

    pub fn codes(&self) -> [Vec<u8>; 2] {
        let encoder = Encoder::text(self.options.scoring.alphabet());
        [&self.query, &self.target]
            .map(|text| text.bytes().map(|letter| encoder.code(letter)).collect())
    }

    pub fn mode(&self) -> kernels::Mode {
        let infix = FreeEnds { target_start: true, target_end: true, ..FreeEnds::default() };
        match self.options.mode {
            Mode::Local => kernels::Mode::Local,
            Mode::Extend => kernels::Mode::Extend,
            Mode::Infix => kernels::Mode::Global(infix),
            Mode::Prefix => kernels::Mode::Global(FreeEnds { target_start: false, ..infix }),
            Mode::FreeEnds(ends) => kernels::Mode::Global(ends),
            _ => kernels::Mode::GLOBAL,
        }
    }

    /// The job without a least score; `None` if its scores could overflow.
    pub fn job<'a>(&self, scheme: &'a Scheme, mode: kernels::Mode) -> Option<Job<'a>> {
        let Options { band, diagonal, gaps: placement, rules, memory_budget: budget, .. } =
            self.options;
        let centre = diagonal.unwrap_or(0);
        let band =
            band.map(i64::from).map(|reach| Band { low: centre - reach, high: centre + reach });
        let job = Job { band, placement, rules, budget, ..Job::new(scheme, mode) };
        let (low, high) = job.score_range(self.query.len(), self.target.len());
        Job::fits(low, high).then_some(job)
    }

    /// Bounds are put to the test where the least score is just met or just missed.
    pub fn threshold_near(&self, score: Option<i32>) -> Option<i32> {
        let least = self.options.min_score?;
        let offset = [0, 0, 0, 1, -1, -2].get(least.unsigned_abs() as usize % 7);
        Some(score.zip(offset).map_or(least, |(score, offset)| score + offset))
    }
}

fn signed(choices: &mut Choices, most: usize) -> i32 {
    choices.skewed(most) as i32 * choices.pick(&[1, -1])
}

fn threshold(choices: &mut Choices) -> u32 {
    match choices.up_to(9) {
        9 => u32::MAX >> choices.up_to(3),
        7 | 8 => choices.extreme() as u32,
        _ => choices.skewed(500) as u32,
    }
}

fn mode(choices: &mut Choices) -> Mode {
    let [query_start, query_end, target_start, target_end] = [(); 4].map(|()| choices.one_in(2));
    let free = Mode::FreeEnds(FreeEnds { query_start, query_end, target_start, target_end });
    choices.pick(&[Mode::Global, Mode::Local, Mode::Extend, Mode::Infix, free, free])
}

fn with_drops(choices: &mut Choices, mut options: Options) -> Options {
    if choices.one_in(3) {
        return options.zdrop(threshold(choices));
    }
    options.mode = Mode::Extend;
    options.end_bonus = choices.sometimes(2, threshold).unwrap_or(0);
    if options.rules == Rules::Standard {
        options.xdrop = choices.sometimes(2, threshold);
        if options.band.is_none() && choices.one_in(8) {
            return options.ungapped(true);
        }
        options.stop_at_nonpositive_row = choices.one_in(4);
    }
    options.zdrop = choices.sometimes(2, threshold);
    options
}

fn scoring(choices: &mut Choices, is_plain: bool) -> Scoring {
    // Most kernels take only small scores, so most scorings have no other. Zero is common.
    let is_extreme = !is_plain && choices.one_in(3);
    let size = |choices: &mut Choices, most: usize| match is_extreme {
        true => choices.extreme(),
        false => choices.skewed(most) as i32,
    };
    let pairs = if !is_plain && choices.one_in(8) {
        Scoring::protein()
    } else if choices.one_in(10) {
        let [same, transition, transversion] = [(); 3].map(|()| size(choices, 9));
        let by_kind = [same, -transversion, -transition, -transversion];
        let scores: [i32; 16] = std::array::from_fn(|cell| by_kind[(cell / 4) ^ (cell % 4)]);
        Scoring::from_matrix(Matrix::new(b"ACGT", &scores).unwrap())
    } else if !is_plain && choices.one_in(4) {
        let cell = |cell: usize| match cell.is_multiple_of(5) != choices.one_in(8) {
            true => size(choices, 12),
            false => -size(choices, 12),
        };
        Scoring::from_matrix(Matrix::new(b"ACGT", &std::array::from_fn::<_, 16, _>(cell)).unwrap())
    } else {
        let reward = if is_extreme { choices.extreme() } else { choices.pick(&[2, 0, 2, 1, 1, 5]) };
        Scoring::match_mismatch(Alphabet::Dna, reward, size(choices, 18) + choices.pick(&[1, 1, 0]))
    };
    let ambiguous = size(choices, 8) * choices.pick(&[-1, -1, 1]);
    let piece = |choices: &mut Choices, dearest: usize| {
        let extend =
            if is_extreme { choices.extreme() } else { choices.pick(&[2, 0, 1, 1, 1, 2, 3, 1]) };
        (size(choices, dearest).max(extend), extend)
    };
    let (open, extend) = piece(choices, 24);
    let mut scoring = pairs.ambiguous(ambiguous).gaps(open, extend);
    if let Some((open, extend)) = choices.sometimes(2, |choices| piece(choices, 90)) {
        scoring = scoring.second_gaps(open, extend);
    }
    if let Some((open, extend)) = choices.sometimes(4, |choices| piece(choices, 24)) {
        scoring = scoring.deletion_gaps(open, extend);
    }
    scoring
}
