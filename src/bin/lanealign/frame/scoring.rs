//! The flags that set scores and gap costs.

use std::path::{Path, PathBuf};

use lanealign::io::read_text;
use lanealign::{Alphabet, Matrix, Scoring};

use super::{Failure, Result};

#[derive(clap::Args)]
#[command(next_help_heading = "Scoring (a penalty may be typed as 4 or -4)")]
pub struct ScoringArgs {
    /// The score of two equal letters [default for DNA: 2]
    #[arg(long = "match", value_name = "N", allow_negative_numbers = true)]
    reward: Option<i32>,
    /// The penalty for two different letters [default for DNA: 4]
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    mismatch: Option<i32>,
    /// The score, with its sign, of a pair with N or another IUPAC code [default: -1]
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    ambiguous: Option<i32>,
    /// A built-in matrix (see `lanealign info`) or a file in NCBI's layout [default for protein: BLOSUM62]
    #[arg(long, value_name = "NAME-OR-FILE", conflicts_with_all = ["reward", "mismatch"])]
    matrix: Option<PathBuf>,
    /// The cost of a gap's first letter; BLAST's 11/1 is 12/1 here [default: 6 for DNA, 12 for protein]
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    gap_open: Option<i32>,
    /// The cost of each further letter of a gap [default: 2 for DNA, 1 for protein]
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    gap_extend: Option<i32>,
}

impl ScoringArgs {
    /// The file that `--matrix` names. A built-in name wins; `./BLOSUM62` is a file.
    pub fn matrix_file(&self) -> Option<&Path> {
        self.matrix.as_deref().filter(|path| Matrix::named(&path.to_string_lossy()).is_err())
    }

    /// The matrix that `--matrix` names. Call it once: the file may be a pipe.
    pub fn read_matrix(&self) -> Result<Option<Matrix>> {
        let Some(path) = &self.matrix else { return Ok(None) };
        let name = path.to_string_lossy();
        let is_file =
            self.matrix_file().is_some() && (path.exists() || name.contains(['.', '/', '\\']));
        if !is_file {
            return Ok(Some(Matrix::named(&name)?));
        }
        let matrix = Matrix::parse(&read_text(path)?);
        matrix.map(Some).map_err(|error| Failure::data(format_args!("{name}, {error}")))
    }

    /// `preset`, or the defaults of `alphabet`, with the flags and their `matrix` laid over it.
    pub fn resolve(
        &self,
        alphabet: Alphabet,
        preset: Option<Scoring>,
        matrix: Option<Matrix>,
    ) -> Result<Scoring> {
        let base = preset.unwrap_or_else(|| {
            if alphabet == Alphabet::Dna { Scoring::dna() } else { Scoring::protein() }
        });
        let pairs = if let Some(matrix) = matrix {
            Scoring::from_matrix(matrix)
        } else if self.reward.is_some() || self.mismatch.is_some() {
            let inherited = base.reward_and_penalty();
            let (reward, penalty) = (
                self.reward.or(inherited.map(|pair| pair.0)),
                self.mismatch.or(inherited.map(|pair| pair.1)),
            );
            let (reward, penalty) = reward.zip(penalty).ok_or_else(|| {
                Failure::usage(format_args!(
                    "to replace the {alphabet} matrix, give both --match and --mismatch"
                ))
            })?;
            Scoring::match_mismatch(alphabet, reward, penalty)
        } else {
            base.clone()
        };
        let scoring = pairs
            .gaps(
                self.gap_open.unwrap_or(base.gap_open()),
                self.gap_extend.unwrap_or(base.gap_extend()),
            )
            .ambiguous(self.ambiguous.unwrap_or(base.ambiguous_score()));
        scoring.validate()?;
        Ok(scoring)
    }

    /// Whether the flags score by match and mismatch, which is rarely meant for protein.
    pub fn suggests_dna(&self) -> bool {
        self.reward.or(self.mismatch).or(self.ambiguous).is_some()
    }
}
