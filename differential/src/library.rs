//! The public API, with the planner's own choices and its refusals.

use crate::Case;
use lanealign::{Aligner, Backend, Batch, Direction};
use lanealign_kernels::Engine;

pub fn check(case: &Case, engines: &[Engine]) -> Option<()> {
    let Case { options, extension, hit, .. } = case;
    let (query, target) = (case.query.as_bytes(), case.target.as_bytes());
    options.scoring.validate().ok()?;
    let run = |backend| {
        let mut aligner = Aligner::new(options.clone().backend(backend)).unwrap();
        let plain = aligner.align(query, target);
        aligner.set_options(&extension.clone().backend(backend)).unwrap();
        let extended = aligner.extend(query, target, *hit, Direction::Both);
        ([plain, aligner.align(query, target)], extended)
    };
    let expected @ (alignments, extended) = &run(Backend::Scalar);
    for found in alignments.iter().flatten().flatten() {
        let earned = found.rescore(query, target, &options.scoring);
        assert_eq!(earned, Ok(found.score.into()), "{case:?}");
    }
    if let Ok(found) = extended {
        let earned = i64::from(found.alignment.score) - i64::from(hit.score);
        let rescored = found.alignment.rescore(query, target, &options.scoring);
        assert_eq!(rescored, Ok(earned), "{case:?}");
    }
    for backend in engines.iter().map(Engine::backend) {
        assert_eq!(&run(backend), expected, "{backend} {case:?}");
        for (options, found) in [options, extension].into_iter().zip(alignments) {
            let Ok(found) = found else { continue };
            let score = found.as_ref().map(|found| found.score);
            let batch = Batch::new(options.clone().backend(backend)).unwrap();
            assert_eq!(batch.score_all(&[query], &[target]), Ok(vec![score]), "{backend} {case:?}");
        }
    }
    Some(())
}
