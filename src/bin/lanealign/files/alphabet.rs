//! Decides between DNA and protein. Every nucleotide code is also an amino acid, so short sequences can be either.

use lanealign::Alphabet;
use lanealign::io::{Composition, Reader};

use crate::messages::{Failure, Result, warn};

/// One random peptide in 3000 of this length is made of bases alone.
const ENOUGH_BASES: u64 = 6;
/// One in 250 of this length is made of nucleotide codes alone.
const ENOUGH_CODES: u64 = 12;
const INOSINE: &str = "if it is inosine, write N in its place";

/// What the flags other than `--alphabet` say about the alphabet.
#[derive(Default)]
pub struct Hint {
    required: Vec<(&'static str, Alphabet)>,
    prefers_dna: bool,
}

impl Hint {
    /// Notes that `flag` works with `alphabet` alone, if it has one.
    #[must_use]
    pub fn require(mut self, flag: &'static str, alphabet: Option<Alphabet>) -> Self {
        self.required.extend(alphabet.map(|alphabet| (flag, alphabet)));
        self
    }

    /// Reads sequences that could be either as DNA.
    #[must_use]
    pub fn prefer_dna(self, prefers_dna: bool) -> Self {
        Self { prefers_dna, ..self }
    }

    pub(super) fn refuse_contradiction(&self) -> Result<()> {
        match self.required.windows(2).find(|pair| pair[0].1 != pair[1].1) {
            Some([(flag, alphabet), (other_flag, other)]) => Err(Failure::usage(format_args!(
                "{flag} is for {alphabet}, but {other_flag} is for {other}"
            ))),
            _ => Ok(()),
        }
    }

    /// The alphabet of two inputs, from what has been read of them.
    pub(super) fn detect(&self, query: &Reader, target: &Reader) -> Result<Alphabet> {
        let (first, second) = (evidence(query.composition()), evidence(target.composition()));
        // A flag for protein outweighs a short run of A, C, G and T.
        let dna_side = if first == Some(Alphabet::Dna) { query } else { target };
        let is_peptide = matches!(self.required[..], [(_, Alphabet::Protein), ..])
            && dna_side.composition().sampled < 2 * ENOUGH_CODES;
        if let (Some(first), Some(second)) = (first, second)
            && first != second
            && !is_peptide
        {
            let protein_side = if first == Alphabet::Dna { target } else { query };
            if let Some(place) = place_of_inosine(protein_side) {
                return Err(self.refuse_inosine(&place));
            }
            return Err(Failure::data(format_args!(
                "cannot align DNA against protein: {}, but {}; if both are protein, {}",
                describe(query, first),
                describe(target, second),
                self.way_to_protein(),
            )));
        }
        let seen = first.or(second);
        let alphabet = match self.required.first() {
            Some(&(flag, Alphabet::Protein))
                if (first, second) == (Some(Alphabet::Dna), Some(Alphabet::Dna)) =>
            {
                warn(format_args!(
                    "the sequences look like DNA, but {flag} is for protein; reading them as protein"
                ));
                return Ok(Alphabet::Protein);
            }
            Some(&(_, required)) => required,
            None => seen.unwrap_or_else(|| self.guess([query.composition(), target.composition()])),
        };
        if alphabet == Alphabet::Protein {
            for reader in [query, target] {
                if let Some(line) = reader.composition().first_dna_record {
                    warn(format_args!(
                        "{}, line {line}: this record looks like DNA, but is read as protein",
                        reader.name()
                    ));
                }
            }
            if self.required.is_empty() {
                warn_of_inosine([query, target]);
            }
        }
        Ok(alphabet)
    }

    /// Refuses what has been read of `reader` if `alphabet` cannot hold it.
    pub(super) fn check(&self, reader: &Reader, alphabet: Alphabet) -> Result<()> {
        let stray = reader.composition().first_amino_acid.filter(|_| alphabet == Alphabet::Dna);
        let Some((letter, line)) = stray else { return Ok(()) };
        if let Some(place) = place_of_inosine(reader) {
            return Err(self.refuse_inosine(&place));
        }
        let cause = self.flags_for_dna().next().map(|flag| format!(", and {flag} is for DNA"));
        Err(Failure::data(format_args!(
            "{}, line {line}: {letter:?} is not a DNA letter{}; for protein, {}",
            reader.name(),
            cause.unwrap_or_default(),
            self.way_to_protein(),
        )))
    }

    fn refuse_inosine(&self, place: &str) -> Failure {
        Failure::data(format_args!(
            "{place}: 'I' is not a DNA letter; {INOSINE}; for protein, {}",
            self.way_to_protein()
        ))
    }

    /// The flags that `--alphabet protein` would contradict.
    fn flags_for_dna(&self) -> impl Iterator<Item = &'static str> {
        let for_dna = self.required.iter().filter(|(_, alphabet)| *alphabet == Alphabet::Dna);
        for_dna.map(|&(flag, _)| flag).filter(|&flag| flag != "--alphabet")
    }

    fn way_to_protein(&self) -> String {
        match self.flags_for_dna().collect::<Vec<_>>().join(" and ") {
            flags if flags.is_empty() => "pass --alphabet protein".into(),
            flags => format!("pass --alphabet protein without {flags}"),
        }
    }

    /// For inputs that hold nothing but nucleotide codes, and few plain bases or few letters.
    fn guess(&self, sides: [&Composition; 2]) -> Alphabet {
        let (bases, letters) =
            (sides[0].bases + sides[1].bases, sides[0].sampled + sides[1].sampled);
        let is_long = sides.iter().any(|side| side.sampled >= ENOUGH_CODES);
        if self.prefers_dna || 10 * bases >= 7 * letters || (is_long && 2 * bases >= letters) {
            return Alphabet::Dna;
        }
        let is_dna = 2 * bases >= letters || (is_long && 4 * bases >= letters);
        let alphabet = if is_dna { Alphabet::Dna } else { Alphabet::Protein };
        warn(format_args!(
            "the sequences could be DNA or protein; reading them as {alphabet} (--alphabet decides)"
        ));
        alphabet
    }
}

/// The alphabet of one input, if it is plain to see.
fn evidence(composition: &Composition) -> Option<Alphabet> {
    let &Composition { sampled, bases, first_amino_acid, .. } = composition;
    match first_amino_acid {
        // A stray letter among bases is an error to report, not a protein.
        Some(_) if sampled >= ENOUGH_CODES && 10 * bases >= 9 * sampled => Some(Alphabet::Dna),
        Some(_) => Some(Alphabet::Protein),
        None if bases >= ENOUGH_BASES && 10 * bases >= 9 * sampled => Some(Alphabet::Dna),
        None if bases >= 2 * ENOUGH_CODES && 2 * bases >= sampled => Some(Alphabet::Dna),
        None => None,
    }
}

fn describe(reader: &Reader, alphabet: Alphabet) -> String {
    let (name, composition) = (reader.name(), reader.composition());
    match composition.first_amino_acid {
        Some((letter, line)) if alphabet == Alphabet::Protein => {
            format!("{name}, line {line} is protein (it has {letter:?})")
        }
        _ => format!("{name}, line {} is {alphabet}", composition.first_line.unwrap_or(1)),
    }
}

/// Warns if nothing but a primer's `I` speaks for protein.
fn warn_of_inosine(sides: [&Reader; 2]) {
    let is_surely_protein = |reader: &Reader| {
        evidence(reader.composition()) == Some(Alphabet::Protein)
            && place_of_inosine(reader).is_none()
    };
    // Words such as `cutting` are too short to be primers.
    let is_long = |reader: &&Reader| reader.composition().sampled >= ENOUGH_CODES;
    if !sides.into_iter().any(is_surely_protein)
        && let Some(place) = sides.into_iter().filter(is_long).find_map(place_of_inosine)
    {
        warn(format_args!("{place}: reading the sequences as protein, because of 'I'; {INOSINE}"));
    }
}

/// The file and line of the first `I`, if the other letters would pass for a primer's.
fn place_of_inosine(reader: &Reader) -> Option<String> {
    let &Composition { sampled, bases, amino_acids, inosines, first_amino_acid, .. } =
        reader.composition();
    let (letter, line) = first_amino_acid?;
    let is_primer = letter.eq_ignore_ascii_case(&'I')
        && amino_acids == inosines
        && bases >= ENOUGH_BASES
        && 5 * bases >= 3 * (sampled - inosines);
    is_primer.then(|| format!("{}, line {line}", reader.name()))
}
