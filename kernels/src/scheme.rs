//! A scoring over codes, with the facts about it that the kernels exploit.

use crate::lanes::{BaseTable, Lanes, Score};
use crate::letters::{Alphabet, CLASHES, CODES, Encoder, PAD, allows, translate};
use crate::wavefront::Penalties;
use crate::{Gaps, Op, Piece};
use std::sync::atomic::{AtomicU64, Ordering};

/// Substitution scores and gap costs.
#[derive(Clone, Debug)]
pub struct Scheme {
    /// Equal only for clones, so that a cached profile can tell whether it still applies.
    pub(crate) id: u64,
    /// Rows are query codes. Codes that are no letter score `min(worst, 0)`.
    pub(crate) table: [[i32; CODES]; CODES],
    pub gaps: Gaps,
    /// The highest score of two letters, or 0 if that is higher.
    pub(crate) best: i32,
    /// The lowest score of two letters, or 0 if that is lower.
    pub(crate) worst: i32,
    pub(crate) bases: Option<BaseScores>,
    /// Whether scores are negated edit distances.
    pub unit_costs: bool,
    /// Whether a query letter matches every target letter whose bases it allows.
    pub iupac: bool,
    /// If set, equal codes that have none of these bits score `best`.
    pub(crate) sure_matches: Option<u8>,
    pub(crate) bytes: Option<ByteScores>,
    /// For sequences of only A, C, G and T, and for any others.
    pub(crate) penalties: [Option<Penalties>; 2],
    pub(crate) alphabet: Alphabet,
}

/// The table for byte shuffles, if every score fits in a byte.
#[derive(Clone, Debug)]
pub(crate) struct ByteScores {
    pub by_query: [[i8; CODES]; CODES],
    pub by_target: [[i8; CODES]; CODES],
}

/// A DNA scoring in which A, C, G and T only match, or differ by a transition or a transversion.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct BaseScores {
    pub same: i32,
    /// For a transition and for a transversion.
    pub different: [i32; 2],
    /// The score of every pair with another letter, if they all share one.
    pub ambiguous: Option<i32>,
}

/// For the query and the target, the class of each code in a [`BaseTable`].
type Classes = [[u8; CODES]; 2];

const PLAIN_CLASSES: Classes = {
    let mut classes = [BaseTable::ANY; CODES];
    (classes[0], classes[1], classes[2], classes[3]) = (1, 2, 4, 8);
    classes[PAD as usize] = BaseTable::BLANK;
    [classes; 2]
};

/// These make a union of all four bases from exactly the pairs that match.
const IUPAC_CLASSES: Classes = {
    let mut classes = [[BaseTable::BLANK; CODES]; 2];
    let mut code = 0;
    while code < PAD as usize {
        classes[0][code] = CLASHES[0][code] ^ BaseTable::ANY;
        classes[1][code] = CLASHES[1][code] ^ BaseTable::ANY;
        code += 1;
    }
    classes
};

impl Scheme {
    /// No score or gap cost is larger in size, which leaves 32-bit lanes room to work in.
    pub const LIMIT: i32 = 1_000_000;

    /// Tabulates `score`, which is given upper-case letters, the query's first.
    ///
    /// # Panics
    /// Unless `LIMIT >= open >= extend >= 0` and every score lies within `LIMIT`.
    pub fn new(alphabet: Alphabet, score: impl Fn(u8, u8) -> i32, gaps: Gaps) -> Self {
        Self::tabulate(alphabet, score, gaps, false)
    }

    /// DNA under IUPAC matching. It panics as [`Scheme::new`] does.
    pub fn iupac(same: i32, different: i32, gaps: Gaps) -> Self {
        let encoder = Encoder::text(Alphabet::Dna);
        let score = |q, t| if allows(encoder.code(q), encoder.code(t)) { same } else { different };
        Self::tabulate(Alphabet::Dna, score, gaps, true)
    }

    fn tabulate(
        alphabet: Alphabet,
        score: impl Fn(u8, u8) -> i32,
        gaps: Gaps,
        iupac: bool,
    ) -> Self {
        let encoder = Encoder::text(alphabet);
        let letters = alphabet.letters();
        let code = |letter| usize::from(encoder.code(letter));
        let pairs: Vec<(usize, usize, i32)> = letters
            .iter()
            .flat_map(|&q| letters.iter().map(move |&t| (q, t)))
            .map(|(q, t)| (code(q), code(t), score(q, t)))
            .collect();
        let best = pairs.iter().fold(0, |best, pair| pair.2.max(best));
        let worst = pairs.iter().fold(0, |worst, pair| pair.2.min(worst));
        let sound = |piece: &Piece| (0..=piece.open).contains(&piece.extend);
        assert!(
            [gaps.listed(Op::Insertion), gaps.listed(Op::Deletion)]
                .as_flattened()
                .iter()
                .all(sound)
        );
        assert!(gaps.dearest_open().max(best).max(-worst) <= Self::LIMIT);

        let mut table = [[worst; CODES]; CODES];
        for &(q, t, score) in &pairs {
            table[q][t] = score;
        }
        let [same, different, transition, _, ambiguous, ..] = table[0];
        let (plain, other): (Vec<_>, Vec<_>) = pairs.iter().partition(|p| p.0 < 4 && p.1 < 4);
        let by_kind = [same, different, transition, different];
        let uniform = plain.iter().all(|&&(q, t, s)| s == by_kind[q ^ t]);
        let bases = (alphabet == Alphabet::Dna && uniform).then(|| BaseScores {
            same,
            different: [transition, different],
            ambiguous: other.iter().all(|pair| pair.2 == ambiguous).then_some(ambiguous),
        });
        let any_letters =
            iupac || pairs.iter().all(|&(q, t, s)| s == if q == t { same } else { different });
        let unit_costs = gaps == Gaps::UNIT && any_letters && (same, different) == (0, -1);
        let sure =
            |rare: &u8| pairs.iter().all(|&(q, t, s)| q != t || q as u8 & rare != 0 || s == best);
        let sure_matches = [0, !3].into_iter().find(sure);
        let bytes = (worst >= i8::MIN.into() && best <= i8::MAX.into()).then(|| ByteScores {
            by_query: table.map(|row| row.map(|score| score as i8)),
            by_target: std::array::from_fn(|t| std::array::from_fn(|q| table[q][t] as i8)),
        });
        let with =
            |ambiguous| Penalties::new(same, different, gaps, ambiguous).filter(|_| same == best);
        let penalties = match bases.filter(|_| transition == different) {
            _ if any_letters => [with(None); 2],
            Some(bases) => [with(None), bases.ambiguous.and_then(|score| with(Some(score)))],
            None => [None; 2],
        };
        static SCHEMES_MADE: AtomicU64 = AtomicU64::new(0);
        let id = SCHEMES_MADE.fetch_add(1, Ordering::Relaxed);
        Self {
            id,
            table,
            gaps,
            best,
            worst,
            bases,
            unit_costs,
            iupac,
            sure_matches,
            bytes,
            penalties,
            alphabet,
        }
    }

    /// Whether every score and cost fits in a lane of `S`.
    pub(crate) fn fits<S: Score>(&self) -> bool {
        self.best.max(self.gaps.dearest_open()).max(-self.worst) <= S::MAX
    }

    /// Whether matches earn about the best score. Bounds expect that of every pair, which is far
    /// too kind to a protein under a matrix.
    pub(crate) fn has_tight_bounds(&self) -> bool {
        self.bases.is_some() || self.sure_matches.is_some()
    }

    /// The least that an inserted and a deleted letter together lose against the best pair.
    #[inline(always)]
    pub(crate) fn slope(&self) -> i64 {
        i64::from(self.best)
            + self.gaps.insertion.least_extend()
            + self.gaps.deletion.least_extend()
    }

    /// The shuffle table for DNA with `bonus` added, if there is one. Unless `only_bases`, it must
    /// serve every letter.
    #[inline(always)]
    pub(crate) fn base_table(&self, bonus: i32, only_bases: bool) -> Option<BaseTable> {
        let BaseScores { same, different, ambiguous } = self.bases?;
        let (same, different) = (same + bonus, different.map(|score| score + bonus));
        if self.iupac {
            return BaseTable::new(different[0], different, same);
        }
        let ambiguous = ambiguous.map(|score| score + bonus).or(only_bases.then_some(same))?;
        BaseTable::new(same, different, ambiguous)
    }

    #[inline(always)]
    pub(crate) fn classes(&self) -> &'static Classes {
        if self.iupac { &IUPAC_CLASSES } else { &PLAIN_CLASSES }
    }

    /// Whether IUPAC matching lets a letter of this query match another than itself.
    #[inline(always)]
    pub(crate) fn compares_sets(&self, query: &[u8]) -> bool {
        self.iupac && !only_bases(query)
    }

    /// If a shuffle table can score these codes, turns them into its classes and returns it.
    #[inline(always)]
    pub(crate) fn classify(
        &self,
        lanes: impl Lanes,
        bonus: i32,
        query: &mut [u8],
        target: &mut [u8],
    ) -> Option<BaseTable> {
        let serves_all = self.iupac || self.bases?.ambiguous.is_some();
        let table =
            self.base_table(bonus, !serves_all && only_bases(query) && only_bases(target))?;
        translate(lanes, &self.classes()[0], query);
        translate(lanes, &self.classes()[1], target);
        Some(table)
    }

    /// `=` or `X`, for a query code against a target code.
    #[inline(always)]
    pub fn pair_op(&self, query: u8, target: u8) -> Op {
        if query == target || (self.iupac && allows(query, target)) {
            Op::Match
        } else {
            Op::Mismatch
        }
    }

    /// The score of a query code against a target code.
    #[inline(always)]
    pub fn score(&self, query: u8, target: u8) -> i32 {
        self.table[usize::from(query) % CODES][usize::from(target) % CODES]
    }
}

/// Whether the codes are all A, C, G or T.
#[inline(always)]
pub(crate) fn only_bases(codes: &[u8]) -> bool {
    codes.iter().fold(0, |all, code| all | code) < 4
}
