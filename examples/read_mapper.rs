//! A small read mapper: index a genome, extend each read's seed hits both ways, and write SAM.
//!
//! ```text
//! cargo run --release --example read_mapper -- GENOME.fa READS.fq > reads.sam
//! ```

use lanealign::io::{Format, Reader, Records, Report, Row, Writer};
use lanealign::seeds::{KmerIndex, Seed};
use lanealign::{
    Aligner, Alignment, Direction, Hit, Mode, Options, Scoring, Strand, reverse_complement,
};
use std::cmp::Reverse;
use std::error::Error;
use std::io::{self, Write};

const WORD: usize = 15;
/// The diagonals of each strand that are extended: those with the most seed hits.
const CANDIDATES: usize = 5;
const MIN_SCORE: i32 = 40;

struct Mapping {
    contig: usize,
    strand: Strand,
    alignment: Alignment,
}

struct Mapper<'a> {
    contigs: Vec<&'a [u8]>,
    index: KmerIndex,
    aligner: Aligner,
}

impl<'a> Mapper<'a> {
    fn new(genome: &'a Records) -> lanealign::Result<Self> {
        let contigs: Vec<_> = genome.iter().map(|contig| contig.letters()).collect();
        let index = KmerIndex::new(&[Seed::contiguous(WORD)?], &contigs)?;
        // The bonus keeps a mismatch near a read's end from being clipped.
        let options = Options::new(Mode::Extend, Scoring::dna()).xdrop(100).end_bonus(10);
        Ok(Self { contigs, index, aligner: Aligner::new(options)? })
    }

    fn map(&mut self, read: &[u8]) -> lanealign::Result<Option<Mapping>> {
        let mut best: Option<Mapping> = None;
        for (strand, read) in [(Strand::Plus, read), (Strand::Minus, &reverse_complement(read))] {
            for (contig, hit) in self.candidates(read) {
                let found =
                    self.aligner.extend(read, self.contigs[contig], hit, Direction::Both)?;
                let needed = best.as_ref().map_or(MIN_SCORE, |best| best.alignment.score + 1);
                if found.alignment.score >= needed {
                    best = Some(Mapping { contig, strand, alignment: found.alignment });
                }
            }
        }
        Ok(best)
    }

    /// A point on each of the most promising diagonals, with its contig.
    fn candidates(&self, read: &[u8]) -> Vec<(usize, Hit)> {
        let mut hits = self.index.hits(read);
        let diagonal = |hit: &lanealign::seeds::SeedHit| {
            (hit.target, hit.target_start as i64 - hit.query_start as i64)
        };
        hits.sort_by_key(diagonal);
        let mut diagonals: Vec<_> = hits.chunk_by(|a, b| diagonal(a) == diagonal(b)).collect();
        diagonals.sort_by_key(|hits| Reverse(hits.len()));
        let middles = diagonals.iter().take(CANDIDATES).map(|hits| hits[hits.len() / 2]);
        let point = |start| start + WORD / 2;
        middles
            .map(|hit| (hit.target, Hit::new(point(hit.query_start), point(hit.target_start), 0)))
            .collect()
    }
}

fn map_all(mut genome: Reader, mut reads: Reader, out: impl Write) -> Result<(), Box<dyn Error>> {
    let (mut contigs, mut batch) = (Records::new(), Records::new());
    genome.read_to_end(&mut contigs)?;
    let mut mapper = Mapper::new(&contigs)?;
    let mut sam = Writer::new(out, Report::new(Format::Sam, Scoring::dna()));
    sam.declare_targets(&contigs, false)?;
    while reads.read(&mut batch)? {
        let read = batch.get(0);
        let mapping = mapper.map(read.letters())?;
        let row = mapping.as_ref().map(|Mapping { contig, strand, alignment }| {
            Row::aligned(contigs.get(*contig), Some(alignment)).strand(*strand)
        });
        sam.write_query(read, row.as_slice())?;
        batch.clear();
    }
    Ok(sam.finish()?.flush()?)
}

fn run() -> Result<(), Box<dyn Error>> {
    let [genome, reads] = &std::env::args_os().skip(1).collect::<Vec<_>>()[..] else {
        return Err("usage: read_mapper GENOME READS".into());
    };
    map_all(Reader::open(genome)?, Reader::open(reads)?, io::BufWriter::new(io::stdout()))
}

fn main() {
    if let Err(error) = run() {
        eprintln!("read_mapper: {error}");
        std::process::exit(1);
    }
}

#[test]
fn reads_map_to_where_they_were_cut() -> Result<(), Box<dyn Error>> {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/data/MT-human.fa.gz");
    let mut records = Records::new();
    Reader::open(path)?.read_to_end(&mut records)?;
    let human = records.get(0).letters();
    let gapped = [&human[7000..7060], &human[7063..7150]].concat();
    let reads = [&human[500..650], &reverse_complement(&gapped), &[b'A'; 50]];
    let fasta = reads.map(|read| [b">read\n", read, b"\n"].concat()).concat();

    let mut sam = Vec::new();
    map_all(Reader::open(path)?, Reader::new("reads", io::Cursor::new(fasta))?, &mut sam)?;
    let sam = String::from_utf8(sam)?;
    let records = sam.lines().filter(|line| !line.starts_with('@'));
    let fields: Vec<Vec<_>> = records.map(|line| line.split('\t').collect()).collect();
    let placed: Vec<_> = fields.iter().map(|fields| (fields[1], fields[3])).collect();
    assert_eq!(placed, [("0", "501"), ("16", "7001"), ("4", "0")]);
    assert!(fields[0].contains(&"NM:i:0") && fields[1].contains(&"NM:i:3"));
    Ok(())
}
