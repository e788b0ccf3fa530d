//! Any text is either refused, or gives a CIGAR that prints, reads back and can be checked against any letters.

#![no_main]

use lanealign::{Cigar, Scoring};

libfuzzer_sys::fuzz_target!(|text: &str| {
    let mut words = text.splitn(3, ' ');
    let [text, query, target] = [(); 3].map(|()| words.next().unwrap_or_default());
    let Ok(cigar) = text.parse::<Cigar>() else { return };
    assert_eq!(cigar.to_string().parse().as_ref(), Ok(&cigar));
    assert!(cigar.runs().iter().all(|run| run.len > 0));
    assert!(cigar.runs().windows(2).all(|pair| pair[0].op != pair[1].op));
    assert!((0.0..=1.0).contains(&cigar.identity()));
    assert_eq!(
        cigar.to_bam().iter().map(|word| *word as usize >> 4).sum::<usize>(),
        cigar.columns()
    );

    if let Ok(score) =
        cigar.check(query.as_bytes(), target.as_bytes(), &Scoring::edit(lanealign::Alphabet::Dna))
    {
        assert_eq!((cigar.query_len(), cigar.target_len()), (query.len(), target.len()));
        assert_eq!(-score, cigar.edits() as i64);
    }
});
