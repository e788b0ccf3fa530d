//! Extends a seed hit both ways under X-drop, as a read mapper would.

use lanealign::{Aligner, Direction, Hit, Mode, Options, Result, Scoring};

fn main() -> Result<()> {
    let read = b"GATTACAGGCTTAACCGGATCGAT";
    let reference = b"TTTTTTTTGATTACAGGCTTAACCGGTATCGATCCCCCCCC";
    // The seed GGCTTAAC starts at 7 in the read and at 15 in the reference.
    let hit = Hit::new(7, 15, 0);

    let mut aligner =
        Aligner::new(Options::new(Mode::Extend, Scoring::dna()).xdrop(20).end_bonus(5))?;
    let found = aligner.extend(read, reference, hit, Direction::Both)?;

    let alignment = &found.alignment;
    assert_eq!(
        (alignment.score, alignment.query.clone(), alignment.target.clone()),
        (42, 0..24, 8..33)
    );
    assert_eq!(alignment.cigar.to_string(), "18=1D6=");
    println!("{} at {}, score {}", alignment.cigar, alignment.target.start, alignment.score);
    println!("left: {:?}\nright: {:?}", found.left, found.right);
    Ok(())
}

#[test]
fn runs() -> Result<()> {
    main()
}
