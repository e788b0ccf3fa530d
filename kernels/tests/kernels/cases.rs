//! Seeded random scorings, modes and sequences.

use lanealign_kernels::letters::{Alphabet, Encoder};
use lanealign_kernels::{
    Band, Engine, Found, FreeEnds, GapPlacement, Gaps, Job, Mode, Path, Piece, Rules, Scheme,
    scalar,
};
use rand::prelude::*;

pub struct Case {
    pub seed: u64,
    pub rng: StdRng,
    pub alphabet: Alphabet,
}

pub fn cases(count: u64) -> impl Iterator<Item = Case> {
    let rounds = std::env::var("LANEALIGN_TEST_ROUNDS").map_or(1, |rounds| rounds.parse().unwrap());
    (0..count * rounds).map(|seed| {
        let alphabet = if seed % 4 == 0 { Alphabet::Protein } else { Alphabet::Dna };
        Case { seed, rng: StdRng::seed_from_u64(seed), alphabet }
    })
}

pub fn dna(same: i32, different: i32, open: i32, extend: i32) -> Scheme {
    let score = |q, t| match b"ACGT".contains(&q) && b"ACGT".contains(&t) {
        true if q == t => same,
        true => different,
        false => -1,
    };
    Scheme::new(Alphabet::Dna, score, Gaps::affine(open, extend))
}

impl Case {
    pub fn pick<T: Copy>(&mut self, options: &[T]) -> T {
        *options.choose(&mut self.rng).unwrap()
    }

    pub fn sometimes<T: Copy>(&mut self, chance: f64, options: &[T]) -> Option<T> {
        self.rng.random_bool(chance).then(|| self.pick(options))
    }

    /// Anything from everyday scorings to ones that need each lane width.
    pub fn scheme(&mut self) -> Scheme {
        let scale = self.pick(&[1, 1, 1, 1, 1, 1, 4, 11, 40, 700, 20_000]);
        let same = scale * self.pick(&[0, 1, 1, 2, 2, 2, 5]);
        let different = -scale * self.pick(&[0, 1, 3, 4, 4, 9]);
        let gaps = self.gaps(scale);
        let ambiguous = self.pick(&[-1, -1, 0, 3, different]);
        let noise: Vec<i32> = (0..1024).map(|_| self.rng.random_range(-3..=2)).collect();
        // Match/mismatch; a matrix that is uniform on the bases; an asymmetric matrix;
        // cheaper transitions; IUPAC matching.
        let kind = self.pick(&[0, 0, 0, 0, 1, 2, 3, 4]);
        let dna = self.alphabet == Alphabet::Dna;
        if dna && kind == 4 {
            return Scheme::iupac(same, different, gaps);
        }
        let score = |q: u8, t: u8| {
            let plain = if q == t { same } else { different };
            let rare = dna && !(b"ACGT".contains(&q) && b"ACGT".contains(&t));
            match (kind, rare) {
                (0 | 3, true) => ambiguous,
                (3, false) if matches!(&[q, t], b"AG" | b"GA" | b"CT" | b"TC") => different / 2,
                (0 | 1 | 3, false) => plain,
                _ => plain + scale * noise[usize::from(q % 32) * 32 + usize::from(t % 32)],
            }
        };
        Scheme::new(self.alphabet, score, gaps)
    }

    /// Every gap model, with pieces that cross early, late or never.
    pub fn gaps(&mut self, scale: i32) -> Gaps {
        let mut piece = |extends: &[i32], opens: &[i32]| {
            let extend = scale * self.pick(extends);
            Piece { open: extend + scale * self.pick(opens), extend }
        };
        let [first, other] = [(); 2].map(|()| piece(&[0, 1, 1, 2, 2, 3], &[0, 0, 1, 4, 4, 11]));
        let second = piece(&[0, 1, 1, 1, 2], &[1, 2, 6, 13, 24]);
        Gaps::new(first, self.pick(&[first, first, other]), self.sometimes(0.6, &[second]))
    }

    pub fn placement(&mut self) -> GapPlacement {
        self.pick(&[GapPlacement::Left, GapPlacement::Right])
    }

    pub fn unit_scheme(&mut self) -> Scheme {
        if self.alphabet == Alphabet::Dna && self.rng.random_bool(0.25) {
            return Scheme::iupac(0, -1, Gaps::affine(1, 1));
        }
        Scheme::new(self.alphabet, |q, t| -i32::from(q != t), Gaps::affine(1, 1))
    }

    pub fn mode(&mut self) -> Mode {
        let [query_start, query_end, target_start, target_end] = self.rng.random();
        let free = Mode::Global(FreeEnds { query_start, query_end, target_start, target_end });
        self.pick(&[Mode::Local, Mode::Local, Mode::Extend, Mode::GLOBAL, free, free, free])
    }

    /// Global, prefix, infix or suffix.
    pub fn mode_spanning_query(&mut self) -> Mode {
        let (target_start, target_end) = self.pick(&[
            (false, false),
            (false, false),
            (false, true),
            (true, true),
            (true, false),
        ]);
        Mode::Global(FreeEnds { target_start, target_end, ..FreeEnds::default() })
    }

    /// Often next to a multiple of a lane count.
    pub fn length(&mut self, longest: usize) -> usize {
        let boundary = self.pick(&[1, 4, 8, 16, 32, 64, 128, 192, 256]) + self.pick(&[0, 1, 2]) - 1;
        let any = self.rng.random_range(0..=longest);
        self.pick(&[boundary.min(longest), any, any])
    }

    /// Some are of low complexity, which makes ties.
    pub fn text(&mut self, length: usize) -> Vec<u8> {
        let letters = self.alphabet.letters();
        let kinds = self.pick(&[1, 2, 4, 4, 4, 4, 5, letters.len()]);
        let period = self.pick(&[3, 7, usize::MAX, usize::MAX, usize::MAX, usize::MAX]);
        let unit: Vec<u8> = (0..length.min(period)).map(|_| self.pick(&letters[..kinds])).collect();
        unit.iter().copied().cycle().take(length).collect()
    }

    /// An unrelated sequence, or a copy with edits and maybe long gaps and flanks.
    pub fn partner(&mut self, text: &[u8], longest: usize) -> Vec<u8> {
        let Some(rate) = self.sometimes(0.85, &[0.0, 0.01, 0.05, 0.15, 0.3]) else {
            let length = self.length(longest);
            return self.text(length);
        };
        let flank = |case: &mut Self| {
            let length = case.pick(&[0, 0, 0, 3, longest / 4]);
            case.text(length)
        };
        let mut copy = flank(self);
        let mut rest = text;
        while let Some(&letter) = rest.first() {
            let gap =
                self.sometimes(0.03, &[longest / 5, 20]).unwrap_or(self.pick(&[1, 1, 1, 2, 5]));
            let (skipped, added) =
                self.sometimes(rate, &[(1, 1), (1, 1), (gap, 0), (0, gap)]).unwrap_or_else(|| {
                    copy.push(letter);
                    (1, 0)
                });
            copy.extend(if added > 0 { self.text(added) } else { Vec::new() });
            rest = &rest[skipped.min(rest.len())..];
        }
        copy.extend(flank(self));
        copy.truncate(2 * longest);
        copy
    }

    pub fn text_pair(&mut self, longest: usize) -> (Vec<u8>, Vec<u8>) {
        let length = self.length(longest);
        let first = self.text(length);
        let second = self.partner(&first, longest);
        if self.rng.random() { (first, second) } else { (second, first) }
    }

    pub fn encode(&self, text: &[u8]) -> Vec<u8> {
        let mut codes = Vec::new();
        assert!(Encoder::text(self.alphabet).append(text, &mut codes));
        codes
    }

    pub fn pair(&mut self, longest: usize) -> (Vec<u8>, Vec<u8>) {
        let (query, target) = self.text_pair(longest);
        (self.encode(&query), self.encode(&target))
    }

    /// Widths around each lane count, between the corners or around any diagonal.
    pub fn band(&mut self, m: usize, n: usize) -> Band {
        let reach =
            self.pick(&[0, 0, 1, 2, 3, 4, 7, 8, 9, 15, 16, 17, 31, 32, 33, 63, 64, 65, 150, 400]);
        let (corner, any) =
            (m as i64 - n as i64, self.rng.random_range(-(n as i64) - 3..=m as i64 + 3));
        let between = (corner.min(0), corner.max(0));
        let (low, high) = self.pick(&[
            between,
            between,
            (0, 0),
            (corner, corner),
            (any, any),
            (any / 9, any / 9),
        ]);
        Band { low: low - reach, high: high + reach }
    }

    pub fn job<'a>(&mut self, scheme: &'a Scheme, mode: Mode) -> Job<'a> {
        Job {
            budget: self.pick(&[0, 3000, 40_000, 500_000, Job::DEFAULT_BUDGET]),
            placement: self.placement(),
            rules: self.pick(&[Rules::Standard, Rules::Standard, Rules::Ksw2]),
            ..Job::new(scheme, mode)
        }
    }
}

pub fn fits(job: &Job, m: usize, n: usize) -> bool {
    let (low, high) = job.score_range(m, n);
    Job::fits(low, high)
}

pub fn traced(run: impl FnOnce(Option<&mut Path>) -> Option<Found>) -> Option<(Found, Path)> {
    let mut path = Path::default();
    run(Some(&mut path)).map(|found| (found, path))
}

/// Checks the path and the score alone on every engine, and returns the oracle's score.
pub fn check(
    engines: &mut [Engine],
    seed: u64,
    job: &Job,
    query: &[u8],
    target: &[u8],
) -> Option<i32> {
    let expected = traced(|path| scalar::align(job, query, target, path));
    let score = expected.as_ref().map(|(found, _)| found.end.score);
    for engine in engines {
        let found = traced(|path| engine.align(job, query, target, path));
        let place = (
            seed,
            engine.backend(),
            engine.last_plan(),
            job.mode,
            job.band,
            (job.placement, job.rules),
            job.scheme.gaps,
            query.len(),
            target.len(),
        );
        assert_eq!(found, expected, "{place:?}");
        assert_eq!(
            engine.align(job, query, target, None).map(|found| found.end.score),
            score,
            "{place:?}"
        );
    }
    score
}
