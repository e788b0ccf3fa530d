//! Assigns reads to barcodes by edit distance, many pairs at a time, in a thread pool of its own.

use lanealign::{Alphabet, Batch, Mode, Options};
use std::error::Error;

fn main() -> Result<(), Box<dyn Error>> {
    let barcodes = ["ACGTACGGTC", "TTGACCAGTA"];
    let reads = ["GGTTGACAGTAGGCC", "CACGTACGGTCAATT", "CCCCCCCCCCCCCCC"];

    let batch = Batch::new(Options::edit(Mode::Infix, Alphabet::Dna).max_edits(2))?;
    let pool = rayon::ThreadPoolBuilder::new().num_threads(2).build()?;
    let scores = pool.install(|| batch.score_all(&barcodes, &reads))?;

    // A row of reads for each barcode; a score is the negated distance.
    assert_eq!(scores, [None, Some(0), None, Some(-1), None, None]);
    for (barcode, row) in barcodes.iter().zip(scores.chunks(reads.len())) {
        for (read, score) in reads.iter().zip(row) {
            if let Some(score) = score {
                println!("{read} holds {barcode} with {} edits", -score);
            }
        }
    }
    Ok(())
}

#[test]
fn runs() -> Result<(), Box<dyn Error>> {
    main()
}
