//! Bounds on local scores.

use crate::cases::cases;
use crate::engines;
use lanealign_kernels::letters::Encoder;
use lanealign_kernels::{Bracketer, Gaps, Job, Mode, Scheme, scalar};
use rand::prelude::*;

#[test]
fn brackets_hold_the_score_and_are_narrow() {
    let (engines, mut bounded, mut unbounded) = (engines(), 0, 0);
    for mut case in cases(40) {
        let (same, different) = (case.pick(&[0, 2, 5, 5, 60]), case.pick(&[0, -1, -4, -4, -60]));
        let (extend, opening) = (case.pick(&[0, 1, 1, 2, 4]), case.pick(&[0, 4, 11, 11, 64]));
        let noise: Vec<i32> = (0..1024).map(|_| case.rng.random_range(-3..=2)).collect();
        let score = |q: u8, t: u8| {
            noise[usize::from(q % 32) * 32 + usize::from(t % 32)]
                + if q == t { same } else { different }
        };
        let scheme = Scheme::new(case.alphabet, score, Gaps::affine(opening + extend, extend));
        let (bracketer, job) = (Bracketer::new(&scheme).unwrap(), Job::new(&scheme, Mode::Local));
        let length = case.length(90);
        let query = case.text(length);
        let texts: Vec<_> = (0..case.pick(&[0, 3, 200, 200, 200]))
            .map(|_| {
                let part = case.length(length);
                case.partner(&query[..part], 40)
            })
            .collect();
        let targets: Vec<_> = texts.iter().map(Vec::as_slice).enumerate().collect();
        let query = case.encode(&query);
        let exact = |text| scalar::align(&job, &query, &case.encode(text), None).unwrap().end.score;
        let scores: Vec<_> = texts.iter().map(|text| exact(text)).collect();

        let width = 15 * extend;
        for engine in &engines {
            let lineup = engine.line_up(&Encoder::text(case.alphabet), &targets).unwrap();
            let mut seen = vec![false; targets.len()];
            engine.bracket(&bracketer, &query, &lineup, &mut |target, bracket| {
                let (score, (least, most)) = (scores[target], bracket.clone().into_inner());
                let place = (case.seed, engine.backend(), target, score, &bracket);
                assert!(bracket.contains(&score), "{place:?}");
                assert!(!std::mem::replace(&mut seen[target], true), "{place:?}");
                if most == i32::MAX {
                    unbounded += 1;
                    assert!(least >= 255 - width, "{place:?}");
                } else {
                    bounded += 1;
                    assert!(
                        most - least <= width + if least == 0 { opening } else { 0 },
                        "{place:?}"
                    );
                }
            });
        }
    }
    assert!(bounded > 1000 && unbounded > 100, "{bounded} and {unbounded}");
}
