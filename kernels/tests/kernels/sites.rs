//! Every site: the sieve, the tiles and the paths against the oracle, and that against its definition.

use crate::cases::{Case, cases, dna, fits};
use crate::engines;
use lanealign_kernels::sites::{Cursor, Losses, Pattern, Text, next_share};
use lanealign_kernels::{Engine, Found, FreeEnds, Gaps, Job, Kernel, Mode, Path, Scheme, scalar};
use rand::prelude::*;
use std::ops::Range;

type Traced = (usize, Found, Path);

fn mode(target_end: bool) -> Mode {
    Mode::Global(FreeEnds { target_start: true, target_end, ..FreeEnds::default() })
}

fn by_oracle(job: &Job, query: &[u8], targets: &[Vec<u8>]) -> Vec<Traced> {
    let (mut all, mut path) = (Vec::new(), Path::default());
    for (index, target) in targets.iter().enumerate() {
        let mut sites = scalar::Sites::new(job, query, target, true);
        while let Some(found) = sites.next(job, query, target, Some(&mut path)) {
            all.push((index, found, path.clone()));
        }
    }
    all
}

/// `columns` in a few parts of any size.
fn cut(rng: &mut StdRng, columns: Range<usize>) -> Vec<Range<usize>> {
    let mut borders = vec![columns.start, columns.end];
    borders.extend((0..rng.random_range(0..4)).map(|_| rng.random_range(columns.clone())));
    borders.sort_unstable();
    borders.windows(2).map(|pair| pair[0]..pair[1]).collect()
}

/// Checks every engine, with blocks and shares cut anywhere. Returns the number of sites, and
/// whether the sieve ran.
fn check(
    engines: &mut [Engine],
    case: &mut Case,
    job: &Job,
    query: &[u8],
    targets: &[Vec<u8>],
) -> (usize, bool) {
    let expected = by_oracle(job, query, targets);
    let mut text = Text::new(targets.iter().map(Vec::len));
    targets.iter().enumerate().for_each(|(at, codes)| text.target_mut(at).copy_from_slice(codes));
    let (losses, columns) = (Losses::new(job.scheme), text.columns(0..targets.len()));
    let mut was_sifted = false;
    for engine in engines {
        let kernel = case.pick(&[Kernel::BitParallel, Kernel::BitParallel, Kernel::Batch]);
        let plan = (kernel, case.pick(&[8, 8, 8, 16, 32]));
        engine.prefer(case.sometimes(0.8, &[plan]));
        let mut patterns = [Pattern::new(&losses, query.to_vec(), job.min_score, columns.clone())];
        for block in engine.plan_sieve(&losses, &mut patterns) {
            for part in cut(&mut case.rng, block) {
                engine.sift((&losses, &patterns), &text, part);
            }
        }
        was_sifted |= patterns[0].is_sifted();
        let (pattern, mut sites, mut done) = ((&losses, &patterns[0]), Vec::new(), 0);
        while done < columns.end {
            let share = next_share(&patterns, done..columns.end);
            done = share.end;
            for mut cursor in cut(&mut case.rng, share).into_iter().map(Cursor::new) {
                while let Some(site) = cursor.peek(engine, pattern, &text) {
                    sites.push(site);
                    cursor.pop();
                }
            }
        }
        let place = (case.seed, engine.backend(), plan, job.scheme.gaps, query.len());
        let ends = expected.iter().map(|(at, found, _)| (*at, found.end.target, found.end.score));
        let found = sites.iter().map(|site| (site.target, site.end, site.score));
        assert_eq!(found.collect::<Vec<_>>(), ends.collect::<Vec<_>>(), "{place:?}");

        engine.prefer(None);
        let step = sites.len() / 40 + 1;
        let (sample, mut traced): (Vec<_>, _) = (sites.into_iter().step_by(step).collect(), 0);
        let report = &mut |index: usize, found, path: &Path| {
            let (_, expected, expected_path) = &expected[index * step];
            assert_eq!((&found, path), (expected, expected_path), "{place:?}");
            traced += 1;
        };
        engine.trace_sites(job, pattern, (&text, &sample), &mut Path::default(), report);
        assert_eq!(traced, sample.len());
    }
    (expected.len(), was_sifted)
}

/// A query, and targets that hold copies of it among other letters.
fn planted(case: &mut Case, longest: usize, filler: usize) -> (Vec<u8>, Vec<Vec<u8>>) {
    let length = case.length(longest);
    let query = case.text(length);
    let target = |case: &mut Case| {
        let mut target = Vec::new();
        for _ in 0..case.pick(&[0, 1, 2, 5]) {
            let length = case.length(filler) * case.pick(&[0, 1, 1]);
            target.extend(case.text(length));
            target.extend(case.partner(&query, longest));
        }
        case.encode(&target)
    };
    let targets = (0..case.pick(&[1, 1, 2, 5])).map(|_| target(case)).collect();
    (case.encode(&query), targets)
}

#[test]
fn the_oracle_gives_the_peaks_of_the_alignments_that_end_in_each_column() {
    let mut total = 0;
    for mut case in cases(200) {
        let scheme = case.scheme();
        let (query, targets) = planted(&mut case, 8, 6);
        let (job, target) = (case.job(&scheme, mode(false)), &targets[0]);
        let ending = |end: usize| {
            let mut path = Path::default();
            (0, scalar::align(&job, &query, &target[..end], Some(&mut path)).unwrap(), path)
        };
        let row: Vec<Traced> = (0..=target.len()).map(ending).collect();
        let mut runs = row.clone();
        runs.dedup_by_key(|cell| cell.1.end.score);
        let score = |run: usize| runs.get(run).map(|cell| cell.1.end.score);
        let min_score = row.choose(&mut case.rng).unwrap().1.end.score;
        let is_site = |&run: &usize| {
            score(run) >= Some(min_score)
                && score(run) > score(run.wrapping_sub(1)).max(score(run + 1))
        };
        let sites: Vec<_> = (0..runs.len()).filter(is_site).map(|run| runs[run].clone()).collect();
        assert_eq!(by_oracle(&Job { min_score, ..job }, &query, &targets[..1]), sites);
        total += sites.len();
    }
    assert!(total > 200);
}

#[test]
fn sites_under_any_scoring_match_the_oracle() {
    let (mut engines, mut total, mut sifted) = (engines(), 0, 0);
    for mut case in cases(500) {
        let scheme = case.scheme();
        let longest = case.pick(&[3, 30, 30, 70, 150]);
        let (query, targets) = planted(&mut case, longest, 300);
        let job = case.job(&scheme, mode(true));
        let best = scalar::align(&job, &query, &targets[0], None).unwrap().end.score;
        let unit = scheme.gaps.deletion.of(1).max(1) as i32;
        let near = best - unit * case.pick(&[-1, 0, 0, 1, 2, 3, 10]);
        let min_score = case.sometimes(0.1, &[i32::MIN, 0, i32::MAX]).unwrap_or(near);
        if fits(&job, query.len(), query.len()) {
            let job = Job { min_score, ..job };
            let (sites, was_sifted) = check(&mut engines, &mut case, &job, &query, &targets);
            (total, sifted) = (total + sites, sifted + usize::from(was_sifted));
        }
    }
    assert!(total > 2000 && sifted > 20, "{total} sites, {sifted} sifted");
}

#[test]
fn sites_within_some_edits_match_the_oracle() {
    let (mut engines, mut total, mut sifted) = (engines(), 0, 0);
    for mut case in cases(400) {
        let scheme = match case.seed % 4 {
            1 => Scheme::iupac(0, -1, Gaps::UNIT),
            2 if case.rng.random() => dna(2, -4, 6, 2),
            _ => case.unit_scheme(),
        };
        let (longest, filler) = case.pick(&[(2, 50), (25, 99), (25, 3000), (70, 600), (300, 300)]);
        let (query, targets) = planted(&mut case, longest, filler);
        let m = query.len() as i32;
        let edits = case.pick(&[0, 1, 2, 3, 6, m / 10, m / 5, m / 3, m - 1, m, m + 1]);
        let min_score = m * scheme.score(0, 0) + edits * scheme.score(0, 1);
        let job = Job { min_score, ..case.job(&scheme, mode(true)) };
        let (sites, was_sifted) = check(&mut engines, &mut case, &job, &query, &targets);
        (total, sifted) = (total + sites, sifted + usize::from(was_sifted));
    }
    assert!(total > 2000 && sifted > 100, "{total} sites, {sifted} sifted");
}

#[test]
fn a_plateau_across_tiles_lanes_and_shares_is_one_site() {
    let mut engines = engines();
    for mut case in cases(6) {
        let scheme = case.unit_scheme();
        let run = |code: u8, length: usize| vec![code; length + case.seed as usize];
        // The second plateau leads up to the third, so it is no site.
        let target = [
            run(1, 250),
            run(0, 20_000),
            run(1, 30),
            [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 2].repeat(300),
            run(0, 600),
        ];
        let job = Job { min_score: -1, ..case.job(&scheme, mode(true)) };
        assert_eq!(check(&mut engines, &mut case, &job, &[0; 12], &[target.concat()]).0, 2);
    }
}
