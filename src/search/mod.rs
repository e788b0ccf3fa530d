//! Finds the significant local alignments between queries and a database of targets.
//!
//! There is no database to prepare: any list of sequences is one. A search runs on the caller's
//! rayon pool.
//!
//! ```
//! use lanealign::Strand;
//! use lanealign::search::{SearchOptions, Searcher};
//!
//! let gene = b"ATGGCGTACGTTAGCCTAGGATCCGATTACAGGCTTAACGT";
//! let genome = [&b"CCCTTAGGA"[..], &lanealign::reverse_complement(gene), b"TTGACA"].concat();
//! let found = Searcher::new(SearchOptions::preset("blastn")?)?.search(&[gene], &[genome])?;
//! let hit = &found.hits[0];
//! assert_eq!((hit.strand, hit.alignment.target.clone()), (Strand::Minus, 9..50));
//! assert!(hit.evalue < 1e-15);
//! # Ok::<(), lanealign::Error>(())
//! ```

mod exhaustive;
mod obstacles;
mod options;
mod paths;
mod prepared;
mod results;
mod scoring;
mod seeded;

pub use obstacles::Obstacle;
pub use options::SearchOptions;
pub use prepared::PreparedSearch;
pub use results::{SearchHit, SearchResults, Warning};

use crate::stats::{DatabaseSize, SearchSpace, Statistics};
use crate::{
    Alignment, Alphabet, Error, Mode, Options, Result, Scoring, Side, Strand, interrupt,
    reverse_complement,
};
use exhaustive::Exhaustive;
use rayon::prelude::*;
use seeded::Seeded;
use std::borrow::Cow;

/// A search that is ready to run, any number of times.
///
/// The hits of a query on a target depend on nothing but those two, the options and the database's
/// size: not on the other sequences, the threads or the backend.
#[derive(Debug)]
pub struct Searcher {
    options: SearchOptions,
    scoring: Scoring,
    statistics: Statistics,
    method: Method,
}

#[derive(Debug)]
enum Method {
    Seeded(Box<Seeded>),
    Exhaustive(Box<Exhaustive>),
}

impl Searcher {
    /// Checks the options and finds the scoring's statistics, by simulation if none are published.
    pub fn new(options: SearchOptions) -> Result<Self> {
        options.validate()?;
        let statistics = Statistics::new(&options.scoring)?;
        let scoring = scoring::for_search(&options)?;
        let aligner =
            |mode| Options { backend: options.backend, ..Options::new(mode, scoring.clone()) };
        let method = if options.is_exhaustive() {
            Method::Exhaustive(Box::new(Exhaustive::new(
                &options,
                aligner(Mode::Local),
                &statistics,
            )?))
        } else {
            Method::Seeded(Box::new(Seeded::new(&options, aligner(Mode::Extend), &statistics)?))
        };
        Ok(Self { options, scoring, statistics, method })
    }

    /// The options that it was built from.
    pub fn options(&self) -> &SearchOptions {
        &self.options
    }

    /// The scoring of the hits: that of the options, with BLAST's scores for IUPAC codes and for U
    /// in protein.
    pub fn scoring(&self) -> &Scoring {
        &self.scoring
    }

    /// The constants behind the bits and E-values, and where they come from.
    pub fn statistics(&self) -> &Statistics {
        &self.statistics
    }

    /// Searches every query against every target. Each call reads all the targets, so give it many
    /// queries at once.
    pub fn search<Q, T>(&self, queries: &[Q], targets: &[T]) -> Result<SearchResults>
    where
        Q: AsRef<[u8]>,
        T: AsRef<[u8]>,
    {
        let queries: Vec<_> = queries.iter().map(AsRef::as_ref).collect();
        let targets: Vec<_> = targets.iter().map(AsRef::as_ref).collect();
        let alphabet = self.options.scoring.alphabet();
        check_letters(alphabet, Side::Query, &queries)?;
        check_letters(alphabet, Side::Target, &targets)?;
        let database = self.database_size(DatabaseSize::of(&targets))?;
        let (mut results, mut first) = (SearchResults::default(), 0);
        for run in runs_within(&queries, seeded::INDEXED_AT_ONCE, |query| seeded::index_size(query))
        {
            results
                .append(PreparedSearch::new(self, run, first, database).search_checked(&targets)?);
            first += run.len();
        }
        Ok(results)
    }

    /// Readies `queries` for a database that comes in parts, such as one larger than memory.
    /// `whole` is the size of all the parts; the options' own `database_size` overrides it.
    pub fn prepare<'a, Q: AsRef<[u8]>>(
        &'a self,
        queries: &'a [Q],
        whole: DatabaseSize,
    ) -> Result<PreparedSearch<'a>> {
        let queries: Vec<_> = queries.iter().map(AsRef::as_ref).collect();
        check_letters(self.scoring.alphabet(), Side::Query, &queries)?;
        Ok(PreparedSearch::new(self, &queries, 0, self.database_size(whole)?))
    }

    fn database_size(&self, own: DatabaseSize) -> Result<DatabaseSize> {
        let size = self.options.database_size.unwrap_or(own);
        if size.sequences > size.letters {
            let DatabaseSize { letters, sequences } = size;
            let cause =
                format!("a database of {letters} letters cannot have {sequences} sequences");
            return Err(Error::InvalidOptions { cause });
        }
        Ok(size)
    }
}

#[derive(Clone, Copy)]
struct Query<'a> {
    index: usize,
    letters: &'a [u8],
    space: SearchSpace,
}

impl<'a> Query<'a> {
    fn new(searcher: &Searcher, index: usize, letters: &'a [u8], database: DatabaseSize) -> Self {
        interrupt::check();
        let own = searcher.statistics.for_query(&searcher.scoring, letters);
        let statistics = own.as_ref().unwrap_or(&searcher.statistics);
        Self { index, letters, space: statistics.search_space(letters.len() as u64, database) }
    }

    /// The hit for an alignment of one strand, which is in that strand's coordinates.
    fn hit(&self, strand: Strand, target: (usize, &[u8]), alignment: Alignment) -> SearchHit {
        let bits = self.space.bits(alignment.score);
        let evalue = self.space.evalue(alignment.score, target.1.len() as u64);
        SearchHit { query: self.index, target: target.0, strand, alignment, bits, evalue }
    }

    fn on(&self, strand: Strand) -> Cow<'a, [u8]> {
        match strand {
            Strand::Plus => self.letters.into(),
            Strand::Minus => reverse_complement(self.letters).into(),
        }
    }
}

/// Seeding passes over strange letters in silence, so they are looked for first.
fn check_letters(alphabet: Alphabet, side: Side, sequences: &[&[u8]]) -> Result<()> {
    let strange: [bool; 256] = std::array::from_fn(|byte| !alphabet.contains(byte as u8));
    let is_strange = |&byte: &u8| strange[usize::from(byte)];
    let fault = sequences.par_iter().enumerate().find_map_first(|(index, letters)| {
        // Testing a chunk whole spares a branch for each letter.
        letters
            .chunks(256)
            .find(|chunk| chunk.iter().fold(false, |any, byte| any | is_strange(byte)))?;
        let position = letters.iter().position(is_strange)?;
        let cause = Error::InvalidLetter { side, position, byte: letters[position], alphabet };
        Some(Error::InSequence { side, index, cause: Box::new(cause) })
    });
    fault.map_or(Ok(()), Err)
}

/// Cuts `items` into runs whose sizes add up to at most `limit`, or that hold a single item.
fn runs_within<T>(
    mut items: &[T],
    limit: usize,
    size: impl Fn(&T) -> usize,
) -> impl Iterator<Item = &[T]> {
    std::iter::from_fn(move || {
        let mut total = 0;
        let fitting = items.iter().take_while(|item| {
            total += size(item);
            total <= limit
        });
        let count = fitting.count().max(1);
        items.split_off(..count)
    })
}
