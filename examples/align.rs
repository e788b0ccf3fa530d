//! Aligns two proteins, checks the CIGAR and prints the alignment.

use lanealign::{Aligner, Mode, Options, Result, Scoring};

fn main() -> Result<()> {
    let (query, target) = (b"MKWVTFISLLFLFSSAYS", b"GGMKWVTFLSLLLLFSSAYSRGV");
    let scoring = Scoring::protein();
    let mut aligner = Aligner::new(Options::new(Mode::Infix, scoring.clone()))?;
    let found = aligner.align(query, target)?.expect("only a band or a minimum gives none");

    assert_eq!((found.target.clone(), found.cigar.to_string()), (2..20, "6=1X3=1X7=".into()));
    assert_eq!(found.rescore(query, target, &scoring)?, i64::from(found.score));

    let (top, bottom) = found.aligned_strings(query, target)?;
    println!(
        "score {}, identity {:.0}%, on {}",
        found.score,
        100.0 * found.identity(),
        aligner.backend()
    );
    println!("{top}\n{bottom}");
    Ok(())
}

#[test]
fn runs() -> Result<()> {
    main()
}
