//! Why a query can have no hit, and what would change that.

use super::Searcher;
use super::seeded::Masks;
use crate::Alphabet;
use crate::seeds::Seed;
use crate::seeds::packed::base_code;
use std::fmt;

/// The word sizes worth suggesting: blastn's, blastn-short's, and those down to the least that BLAST takes.
const WORD_SIZES: [usize; 5] = [11, 7, 6, 5, 4];

/// A reason for [`Warning::NoSeeds`](super::Warning::NoSeeds).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Obstacle {
    /// The query has no A, C, G or T, so no option helps.
    NoBases,
    /// The query is too short for the seeds, or has too many IUPAC codes.
    #[non_exhaustive]
    NoWord {
        /// The length of a contiguous seed that fits. Without one, only an exhaustive search helps.
        word_size: Option<usize>,
    },
    /// DUST masks its words.
    LowComplexity,
    /// Its words have lower-case letters, which are masked.
    Lowercase,
}

impl fmt::Display for Obstacle {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::NoBases => "it has no A, C, G or T",
            Self::NoWord { .. } => "its runs of A, C, G and T are shorter than a seed",
            Self::LowComplexity => "it is masked by DUST as low complexity",
            Self::Lowercase => "it is masked as lower case",
        })
    }
}

impl Searcher {
    /// What keeps `query` from having any hit: nothing, for most. With all of them removed it can seed.
    pub fn obstacles(&self, query: &[u8]) -> Vec<Obstacle> {
        let (options, given) = (&self.options, Masks::of(&self.options));
        let unknown: &[u8] = if options.scoring.alphabet() == Alphabet::Dna { b"NX" } else { b"X" };
        let is_hidden = given.lowercase
            && query.iter().any(u8::is_ascii_lowercase)
            && !query.iter().any(|letter| letter.is_ascii_uppercase() && !unknown.contains(letter));
        let lowercase = is_hidden.then_some(Obstacle::Lowercase);
        if options.is_exhaustive() {
            return Vec::from_iter(lowercase);
        }
        let (mut obstacles, mut seeds) = (Vec::new(), options.seeds.clone());
        let unmasked = Masks { dust: false, lowercase: false };
        if !unmasked.leave_a_word(query, &seeds, options.strands()) {
            let runs = query.split(|&letter| base_code(letter).is_none());
            let Some(longest @ 1..) = runs.map(<[u8]>::len).max() else {
                return vec![Obstacle::NoBases];
            };
            let word_size = WORD_SIZES.into_iter().find(|&size| size <= longest);
            obstacles.push(Obstacle::NoWord { word_size });
            let Some(Ok(seed)) = word_size.map(Seed::contiguous) else {
                obstacles.extend(lowercase);
                return obstacles;
            };
            seeds = vec![seed];
        }
        let fewer_masks =
            [given, Masks { lowercase: false, ..given }, Masks { dust: false, ..given }];
        let enough = |masks: &Masks| masks.leave_a_word(query, &seeds, options.strands());
        let kept = fewer_masks.into_iter().find(enough).unwrap_or(unmasked);
        obstacles.extend((kept.dust != given.dust).then_some(Obstacle::LowComplexity));
        obstacles.extend((kept.lowercase != given.lowercase).then_some(Obstacle::Lowercase));
        obstacles
    }
}
