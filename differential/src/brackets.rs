//! The bounds on local scores that protein search starts from.

use crate::Case;
use lanealign_kernels::letters::Encoder;
use lanealign_kernels::{Bracketer, Engine, Gaps, Job, MOST_LANES, Mode, Scheme, scalar};

pub fn check(case: &Case, engines: &mut [Engine]) -> Option<()> {
    let (scoring, [query, target]) = (&case.options.scoring, case.codes());
    scoring.validate().ok()?;
    let gaps = Gaps::affine(scoring.gap_open(), scoring.gap_extend());
    let scheme = Scheme::new(scoring.alphabet(), |q, t| scoring.score(q, t), gaps);
    let (bracketer, job) = (Bracketer::new(&scheme)?, Job::new(&scheme, Mode::Local));
    let parts = [0..target.len(), target.len() / 2..target.len(), 0..target.len() / 3];
    let scores = parts.clone().map(|part| scalar::align(&job, &query, &target[part], None));
    // So many copies that targets follow each other in every lane.
    let copies = (0..2 * MOST_LANES).map(|index| &case.target.as_bytes()[parts[index % 3].clone()]);
    let targets: Vec<_> = copies.enumerate().collect();
    for engine in engines {
        let (lineup, mut count) =
            (engine.line_up(&Encoder::text(scoring.alphabet()), &targets)?, 0);
        engine.bracket(&bracketer, &query, &lineup, &mut |index, bracket| {
            let holds = scores[index % 3].is_some_and(|found| bracket.contains(&found.end.score));
            assert!(holds, "{} {index} {bracket:?} {case:?}", engine.backend());
            count += 1;
        });
        assert!(count >= MOST_LANES, "{} {case:?}", engine.backend());
    }
    Some(())
}
