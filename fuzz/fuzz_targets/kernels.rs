//! Every kernel on every backend against its oracle, under any scoring that is accepted.

#![no_main]

use lanealign::{
    Aligner, Alphabet, Backend, Direction, FreeEnds, Hit, Kernel, Matrix, Mode, Options, Scoring,
};
use lanealign_kernels::letters::Encoder;
use lanealign_kernels::{self as kernels, Band, Engine, Job, Path, Scheme};
use libfuzzer_sys::arbitrary::{self, Arbitrary};
use libfuzzer_sys::fuzz_target;

/// A number that is as likely to be near the limit of a lane, or of a scoring, as to be small.
#[derive(Arbitrary, Clone, Copy, Debug)]
struct Size(u8, i8);

impl Size {
    fn get(self) -> i32 {
        const CENTRES: [i32; 12] = [0, 0, 0, 0, 0, 30, 60, 127, 255, 32_767, 65_535, 999_985];
        (CENTRES[usize::from(self.0) % CENTRES.len()] + i32::from(self.1 / 8)).abs()
    }

    fn or_huge(self) -> u32 {
        if self.0 > 240 { u32::MAX >> (self.1 & 3) } else { self.get() as u32 }
    }
}

#[derive(Arbitrary, Debug)]
struct Input {
    scores: [Size; 5],
    matrix: Option<[i8; 16]>,
    unit_costs: bool,
    mode: u8,
    band: Option<(u8, Option<i8>)>,
    drops: [Option<Size>; 4],
    flags: [bool; 3],
    budget: u16,
    kernel: u8,
    hit: (u8, u8),
    /// Pieces of both sequences or of one: where they go, their letters, and how often they repeat.
    pieces: Vec<(u8, u16, u8)>,
}

impl Input {
    fn sequences(&self) -> [Vec<u8>; 2] {
        let mut sequences = [Vec::new(), Vec::new()];
        for &(place, bits, repeats) in &self.pieces {
            let letters = if place & 4 == 0 { b"ACGT" } else { b"ACNR" };
            let unit = (0..=place >> 5).map(|k| letters[usize::from(bits >> (2 * k)) % 4]);
            for (side, sequence) in (1..).zip(&mut sequences) {
                if place % 4 != side {
                    sequence.extend(unit.clone().cycle().take(usize::from(repeats % 80)));
                }
                sequence.truncate(450);
            }
        }
        sequences
    }

    fn scoring(&self) -> Scoring {
        let [reward, penalty, ambiguous, open, extend] = self.scores.map(Size::get);
        let pairs = match self.matrix {
            _ if self.unit_costs => return Scoring::edit(Alphabet::Dna),
            Some(scores) => Scoring::from_matrix(
                Matrix::new(b"ACGT", &scores.map(|s| i32::from(s) * (1 + reward / 200))).unwrap(),
            ),
            None => Scoring::match_mismatch(Alphabet::Dna, reward, penalty),
        };
        pairs
            .ambiguous(if self.flags[0] { ambiguous } else { -ambiguous })
            .gaps(open.max(extend), open.min(extend))
    }

    fn free_ends(&self) -> FreeEnds {
        let [query_start, query_end, target_start, target_end] =
            [1, 2, 4, 8].map(|bit| self.mode & bit != 0);
        FreeEnds { query_start, query_end, target_start, target_end }
    }
}

/// The public API, with the planner's own choices and its refusals.
fn through_the_library(input: &Input, query: &[u8], target: &[u8]) {
    let mode = [Mode::Local, Mode::Extend, Mode::Global, Mode::FreeEnds(input.free_ends())]
        [usize::from(input.mode >> 6)];
    let mut options =
        Options::new(mode, input.scoring()).memory_budget(usize::from(input.budget).pow(2));
    (options.band, options.diagonal) =
        input.band.map_or((None, None), |(d, k)| (Some(d.into()), k.map(i64::from)));
    let [xdrop, zdrop, bonus, start] = input.drops.map(|size| size.map(Size::or_huge));
    if mode == Mode::Extend {
        (options.xdrop, options.zdrop, options.end_bonus) = (xdrop, zdrop, bonus.unwrap_or(0));
        (options.ungapped, options.stop_at_nonpositive_row) = (input.flags[1], input.flags[2]);
    }
    let within = |position: u8, letters: &[u8]| usize::from(position).min(letters.len());
    let hit = Hit::new(
        within(input.hit.0, query),
        within(input.hit.1, target),
        start.unwrap_or(0) as i32,
    );
    let run = |backend| {
        let mut aligner = Aligner::new(options.clone().backend(backend)).ok()?;
        let extension =
            (mode == Mode::Extend).then(|| aligner.extend(query, target, hit, Direction::Both));
        Some((aligner.align(query, target), extension))
    };
    let Some(expected) = run(Backend::Scalar) else { return };
    if let Ok(Some(found)) = &expected.0 {
        assert_eq!(found.rescore(query, target, &options.scoring), Ok(found.score.into()));
    }
    if let Some(Ok(found)) = &expected.1 {
        let earned = i64::from(found.alignment.score) - i64::from(hit.score);
        assert_eq!(found.alignment.rescore(query, target, &options.scoring), Ok(earned));
    }
    for backend in Backend::available().skip(1) {
        assert_eq!(run(backend).as_ref(), Some(&expected), "{backend}");
    }
}

/// One kernel and lane width by force, which reaches those that the planner keeps for larger jobs.
fn through_one_kernel(input: &Input, query: &[u8], target: &[u8]) {
    let scoring = input.scoring();
    if scoring.validate().is_err() {
        return;
    }
    let scheme = Scheme::new(
        Alphabet::Dna,
        |q, t| scoring.score(q, t),
        scoring.gap_open(),
        scoring.gap_extend(),
    );
    let [query, target] = [query, target].map(|text| {
        text.iter().map(|&letter| Encoder::text(Alphabet::Dna).code(letter)).collect::<Vec<u8>>()
    });
    let global = kernels::Mode::Global(input.free_ends());
    let mode = [kernels::Mode::Local, kernels::Mode::Extend, kernels::Mode::GLOBAL, global]
        [usize::from(input.mode >> 6)];
    let band = input.band.map(|(d, k)| (i64::from(d), i64::from(k.unwrap_or(0))));
    let band = band.map(|(reach, centre)| Band { low: centre - reach, high: centre + reach });
    let job = Job { band, budget: usize::from(input.budget).pow(2), ..Job::new(&scheme, mode) };
    let (low, high) = job.score_range(query.len(), target.len());
    if !Job::fits(low, high) {
        return;
    }
    let kinds = [
        Kernel::Striped,
        Kernel::AntiDiagonal,
        Kernel::Shortcut,
        Kernel::Batch,
        Kernel::Greedy,
        Kernel::BitParallel,
    ];
    let preferred = (kinds[usize::from(input.kernel % 6)], 8 << (input.kernel / 86));
    let pairs = [
        (&query[..], &target[..]),
        (&query[..], &target[target.len() / 2..]),
        (&query[..query.len() / 3], &target[..target.len() / 3]),
    ];
    let run = |backend| {
        let (mut engine, mut results) = (Engine::new(backend).unwrap(), vec![None; pairs.len()]);
        engine.prefer(Some(preferred));
        engine.align_many(&job, &pairs, Some(&mut Path::default()), &mut |index, found, path| {
            results[index] = found.zip(path.cloned())
        });
        results
    };
    let expected = run(Backend::Scalar);
    for backend in Backend::available().skip(1) {
        assert_eq!(run(backend), expected, "{backend} {preferred:?}");
    }
}

fuzz_target!(|input: Input| {
    let [query, target] = input.sequences();
    if input.budget.is_multiple_of(2) {
        through_the_library(&input, &query, &target);
    } else {
        through_one_kernel(&input, &query, &target);
    }
});
