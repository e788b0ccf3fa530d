//! The flags that set scores and gap costs.

use std::path::{Path, PathBuf};

use lanealign::frontend::{Decimal, TypedMatrix, TypedPiece, TypedScoring, default_scoring};
use lanealign::io::read_text;
use lanealign::{Alphabet, Matrix, Scoring};

use crate::messages::{Failure, Result};

#[derive(clap::Args)]
#[command(next_help_heading = "Scoring (a penalty may be typed as 4 or -4)")]
pub struct ScoringArgs {
    /// The score of two equal letters [default for DNA: 2]
    #[arg(long = "match", value_name = "N", allow_hyphen_values = true, value_parser = score)]
    reward: Option<Decimal>,
    /// The penalty for two different letters [default for DNA: 4]
    #[arg(long, value_name = "N", allow_hyphen_values = true, value_parser = score)]
    mismatch: Option<Decimal>,
    /// The score, with its sign, of a pair with N or another IUPAC code [default: -1]
    #[arg(long, value_name = "N", allow_hyphen_values = true, value_parser = score)]
    ambiguous: Option<Decimal>,
    /// A built-in matrix (see `lanealign info`) or a file in NCBI's layout [default for protein: BLOSUM62]
    #[arg(long, value_name = "NAME-OR-FILE", conflicts_with_all = ["reward", "mismatch"])]
    matrix: Option<PathBuf>,
    /// The cost of a gap's first letter; BLAST's 11/1 is 12/1 here [default: 6 for DNA, 12 for protein]
    #[arg(long, value_name = "N", allow_hyphen_values = true, value_parser = score)]
    gap_open: Option<Decimal>,
    /// The cost of each further letter of a gap [default: 2 for DNA, 1 for protein]
    #[arg(long, value_name = "N", allow_hyphen_values = true, value_parser = score)]
    gap_extend: Option<Decimal>,
}

impl ScoringArgs {
    /// The file that `--matrix` names. A built-in name wins; `./BLOSUM62` is a file.
    pub fn matrix_file(&self) -> Option<&Path> {
        self.matrix.as_deref().filter(|path| Matrix::named(&path.to_string_lossy()).is_err())
    }

    /// The matrix that `--matrix` names, in whole numbers.
    pub fn read_matrix(&self) -> Result<Option<Matrix>> {
        self.read_matrix_by(Matrix::parse)
    }

    /// The matrix that `--matrix` names. Call it once: the file may be a pipe.
    pub fn read_matrix_by<M: From<Matrix>>(
        &self,
        parse: fn(&str) -> lanealign::Result<M>,
    ) -> Result<Option<M>> {
        let Some(path) = &self.matrix else { return Ok(None) };
        let name = path.to_string_lossy();
        let is_file =
            self.matrix_file().is_some() && (path.exists() || name.contains(['.', '/', '\\']));
        if !is_file {
            return Ok(Some(Matrix::named(&name)?.into()));
        }
        let matrix = parse(&read_text(path)?);
        matrix.map(Some).map_err(|error| Failure::data(format_args!("{name}, {error}")))
    }

    /// The flags with their `matrix`.
    pub fn typed(&self, matrix: Option<TypedMatrix>) -> TypedScoring {
        let &Self { reward, mismatch: penalty, ambiguous, gap_open, gap_extend, .. } = self;
        let gap = TypedPiece { open: gap_open, extend: gap_extend };
        TypedScoring { reward, penalty, ambiguous, matrix, gap, ..TypedScoring::default() }
    }

    /// `preset`, or the defaults of `alphabet`, with the flags and their `matrix` laid over it, in
    /// the whole numbers that statistics need.
    pub fn resolve(
        &self,
        alphabet: Alphabet,
        preset: Option<Scoring>,
        matrix: Option<Matrix>,
    ) -> Result<Scoring> {
        let base = preset.unwrap_or_else(|| default_scoring(alphabet));
        Ok(self.typed(matrix.map(TypedMatrix::from)).whole_over(&base, flag, "an E-value")?)
    }

    pub fn sets_ambiguous(&self) -> bool {
        self.ambiguous.is_some()
    }

    /// Whether the flags score by match and mismatch, which is rarely meant for protein.
    pub fn suggests_dna(&self) -> bool {
        self.reward.or(self.mismatch).or(self.ambiguous).is_some()
    }
}

#[derive(clap::Args)]
#[command(next_help_heading = "Further gap costs")]
pub struct GapArgs {
    /// The open cost of a second piece, for long gaps; a gap costs the cheaper of its pieces
    #[arg(long, value_name = "N", allow_hyphen_values = true, value_parser = score)]
    gap_open2: Option<Decimal>,
    /// The extend cost of the second piece; minimap2's -O4,24 -E2,1 is 6/2 and 25/1 here
    #[arg(long, value_name = "N", allow_hyphen_values = true, value_parser = score)]
    gap_extend2: Option<Decimal>,
    /// In place of --gap-open, for query letters against a gap (I)
    #[arg(long, value_name = "N", allow_hyphen_values = true, value_parser = score)]
    insertion_open: Option<Decimal>,
    /// In place of --gap-extend, for the same
    #[arg(long, value_name = "N", allow_hyphen_values = true, value_parser = score)]
    insertion_extend: Option<Decimal>,
    /// In place of --gap-open, for target letters against a gap (D)
    #[arg(long, value_name = "N", allow_hyphen_values = true, value_parser = score)]
    deletion_open: Option<Decimal>,
    /// In place of --gap-extend, for the same
    #[arg(long, value_name = "N", allow_hyphen_values = true, value_parser = score)]
    deletion_extend: Option<Decimal>,
}

impl GapArgs {
    pub fn added_to(&self, typed: TypedScoring) -> TypedScoring {
        TypedScoring {
            second: TypedPiece { open: self.gap_open2, extend: self.gap_extend2 },
            insertion: TypedPiece { open: self.insertion_open, extend: self.insertion_extend },
            deletion: TypedPiece { open: self.deletion_open, extend: self.deletion_extend },
            ..typed
        }
    }
}

/// Reads a flag's value. Such flags allow hyphens, since clap takes `-.5` for no number.
pub fn score(text: &str) -> std::result::Result<Decimal, String> {
    text.parse().map_err(|error| format!("it {error}"))
}

/// The flag for one of the library's option names.
pub fn flag(name: &str) -> String {
    format!("--{}", name.replace('_', "-"))
}
