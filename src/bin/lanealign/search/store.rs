//! Holds the hits of a batch of queries until the database has passed, since rows come query by query.
//!
//! The hits of one query on one part make a *block* of the spool: first each hit's *details*, which are
//! its CIGAR, a blank and perhaps the target's aligned letters, and then an index of numbers and names.

use std::collections::HashMap;
use std::io::{self, Read};
use std::ops::Range;

use lanealign::Strand;
use lanealign::io::{Record, Records};
use lanealign::search::{SearchHit, SearchResults};

use super::spool::Spool;

/// The bytes of details that a query reads ahead, shared among its blocks, and the least for each.
const READ_AHEAD: u64 = 1 << 18;
const LEAST_READ_AHEAD: u64 = 1 << 10;

/// Some bytes of the spool.
type Place = Range<u64>;

pub struct Store {
    spool: Spool,
    length: u64,
    /// For each query, the index of its last block, or an empty place. An index starts with the one before.
    last_indices: Vec<Place>,
    keeps_letters: bool,
}

/// The hits of one query.
pub struct Found<'a> {
    /// In order, and without their CIGARs.
    pub hits: Vec<SearchHit>,
    pub targets: Targets,
    pub details: Details<'a>,
}

/// The name, the line and the length, by the place in the database.
#[derive(Default)]
pub struct Targets(HashMap<usize, (String, u64, usize)>);

/// Reads the details of hits as their rows are written. Ranking keeps the order of the hits within each
/// block, so each is read from its start to its end.
pub struct Details<'a> {
    spool: &'a Spool,
    /// Of every hit, in the order of the blocks.
    places: Vec<Place>,
    /// For each target, its block and its next hit among `places`.
    next: HashMap<usize, (usize, usize)>,
    windows: Vec<Window>,
}

/// What has been read of a block's details.
struct Window {
    start: u64,
    bytes: Vec<u8>,
    end_of_details: u64,
}

impl Store {
    pub fn new(queries: usize, keeps_letters: bool) -> Self {
        let (spool, last_indices) = (Spool::new("the hits"), vec![0..0; queries]);
        Self { spool, length: 0, last_indices, keeps_letters }
    }

    /// Adds the ranked hits on a part of the database, whose first record has the place `first`.
    pub fn add(&mut self, first: usize, part: &Records, hits: &[SearchHit]) -> io::Result<()> {
        let (mut bytes, mut index) = (Vec::new(), Vec::new());
        for hits in hits.chunk_by(|a, b| a.query == b.query) {
            let query = hits[0].query;
            put(
                &mut index,
                [self.last_indices[query].start, self.last_indices[query].end, self.length],
            );
            for hits in hits.chunk_by(|a, b| a.target == b.target) {
                let (place, target) = (first + hits[0].target, part.get(hits[0].target));
                put(&mut index, [target.line()]);
                let sizes = [place, target.length(), target.name().len(), hits.len()];
                put(&mut index, sizes.map(|size| size as u64));
                index.extend(target.name().bytes());
                hits.iter().for_each(|hit| self.put_hit(hit, target, &mut bytes, &mut index));
            }
            let start = self.length + bytes.len() as u64;
            bytes.append(&mut index);
            self.spool.append(&bytes)?;
            self.length += bytes.len() as u64;
            self.last_indices[query] = start..self.length;
            bytes.clear();
        }
        Ok(())
    }

    fn put_hit(&self, hit: &SearchHit, target: Record, details: &mut Vec<u8>, index: &mut Vec<u8>) {
        let (found, before, mut digits) = (&hit.alignment, details.len(), itoa::Buffer::new());
        for run in found.cigar.runs() {
            details.extend(digits.format(run.len).bytes());
            details.push(run.op.symbol() as u8);
        }
        details.push(b' ');
        if self.keeps_letters {
            details.extend(&target.letters()[found.target.clone()]);
        }
        let (query, target, length) = (&found.query, &found.target, details.len() - before);
        put(index, [query.start, query.end, target.start, target.end, length].map(|n| n as u64));
        let (is_minus, score) = (hit.strand == Strand::Minus, found.score.cast_unsigned());
        put(index, [is_minus.into(), score.into(), hit.bits.to_bits(), hit.evalue.to_bits()]);
    }

    pub fn read(&self, query: usize, top: Option<usize>) -> io::Result<Found<'_>> {
        let (hits, targets, places, next, windows) = Default::default();
        let details = Details { spool: &self.spool, places, next, windows };
        let mut found = Found { hits, targets, details };
        let (mut place, mut index) = (self.last_indices[query].clone(), Vec::new());
        while !place.is_empty() {
            read_into(&self.spool, &place, &mut index)?;
            place = found.add_block(&index, place.start)?;
        }
        let mut results = SearchResults::default();
        results.hits = found.hits;
        Ok(Found { hits: SearchResults::merge([(0, results)], top).hits, ..found })
    }
}

impl Found<'_> {
    /// Returns the place of the index before this one.
    fn add_block(&mut self, mut index: &[u8], end_of_details: u64) -> io::Result<Place> {
        let Details { places, next, windows, .. } = &mut self.details;
        let [before_start, before_end, mut at] = take(&mut index)?;
        while !index.is_empty() {
            let [line] = take(&mut index)?;
            let [place, length, name_length, hits] = take(&mut index)?.map(|size| size as usize);
            let name = index.split_off(..name_length).ok_or(io::ErrorKind::UnexpectedEof)?;
            self.targets.0.insert(place, (String::from_utf8_lossy(name).into(), line, length));
            next.insert(place, (windows.len(), places.len()));
            for _ in 0..hits {
                let [query_start, query_end, start, end] = take(&mut index)?.map(|n| n as usize);
                let [details_length, is_minus, score, bits, evalue] = take(&mut index)?;
                let mut hit = SearchHit::default();
                (hit.target, hit.strand) =
                    (place, if is_minus == 1 { Strand::Minus } else { Strand::Plus });
                (hit.bits, hit.evalue) = (f64::from_bits(bits), f64::from_bits(evalue));
                let found = &mut hit.alignment;
                (found.score, found.query, found.target) =
                    (score as i32, query_start..query_end, start..end);
                self.hits.push(hit);
                places.push(at..at + details_length);
                at += details_length;
            }
        }
        windows.push(Window { start: 0, bytes: Vec::new(), end_of_details });
        Ok(before_start..before_end)
    }
}

impl Targets {
    pub fn excerpt<'a>(&'a self, hit: &SearchHit, letters: &'a [u8]) -> Record<'a> {
        let (name, line, length) = &self.0[&hit.target];
        Record::excerpt(name, *line, *length, hit.alignment.target.start, letters)
    }
}

impl Details<'_> {
    /// The hit with its CIGAR, and the target's aligned letters if they were kept. Takes each hit once,
    /// in order.
    pub fn complete(&mut self, hit: &SearchHit) -> io::Result<(SearchHit, Vec<u8>)> {
        let ahead = (READ_AHEAD / self.windows.len() as u64).max(LEAST_READ_AHEAD);
        let (block, next) =
            self.next.get_mut(&hit.target).expect("the hit was read from the store");
        let (window, place) = (&mut self.windows[*block], &self.places[*next]);
        *next += 1;
        if place.start < window.start || place.end > window.start + window.bytes.len() as u64 {
            let end = (place.start + ahead).clamp(place.end, window.end_of_details);
            read_into(self.spool, &(place.start..end), &mut window.bytes)?;
            window.start = place.start;
        }
        let details = &window.bytes
            [(place.start - window.start) as usize..(place.end - window.start) as usize];
        let blank = memchr::memchr(b' ', details).ok_or(io::ErrorKind::InvalidData)?;
        let (cigar, mut hit) =
            (str::from_utf8(&details[..blank]).map_err(io::Error::other)?, hit.clone());
        hit.alignment.cigar = cigar.parse().map_err(io::Error::other)?;
        let letters = details[blank + 1..].to_vec();
        // One long alignment in every block must not add up.
        if window.bytes.len() as u64 > ahead {
            window.bytes = Vec::new();
        }
        Ok((hit, letters))
    }
}

fn read_into(spool: &Spool, place: &Place, bytes: &mut Vec<u8>) -> io::Result<()> {
    bytes.resize((place.end - place.start) as usize, 0);
    spool.read_from(place.start).read_exact(bytes)
}

/// Writes seven bits a byte, with the top bit set in all but a number's last.
fn put<const N: usize>(bytes: &mut Vec<u8>, numbers: [u64; N]) {
    for mut number in numbers {
        while number >= 0x80 {
            bytes.push(number as u8 | 0x80);
            number >>= 7;
        }
        bytes.push(number as u8);
    }
}

fn take<const N: usize>(bytes: &mut &[u8]) -> io::Result<[u64; N]> {
    let mut numbers = [0; N];
    for number in &mut numbers {
        for shift in (0..u64::BITS).step_by(7) {
            let byte = *bytes.split_off_first().ok_or(io::ErrorKind::UnexpectedEof)?;
            *number |= u64::from(byte & 0x7f) << shift;
            if byte < 0x80 {
                break;
            }
        }
    }
    Ok(numbers)
}
