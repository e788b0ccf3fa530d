//! The options handle. It is opaque and set by number, so it can grow without changing the ABI.

use crate::input::{array, member, required, string};
use crate::status::{Failure, Outcome, Status, guard};
use lanealign::frontend::{Choice, Decimal, Scale, Settings, Slot, with_free_ends};
use lanealign::{FreeEnds, Matrix, Scoring};
use std::ffi::{c_char, c_int};
use std::mem::MaybeUninit;
use strum::{FromRepr, IntoStaticStr};

/// Where an alignment may start and end.
#[derive(FromRepr)]
#[repr(C)]
pub enum Mode {
    /// Any part of the query against any part of the target.
    Local = 0,
    /// Both sequences whole, but for LANEALIGN_OPTION_FREE_ENDS.
    Global = 1,
    /// The whole query against any part of the target.
    Infix = 2,
    /// The whole query against a prefix of the target.
    Prefix = 3,
    /// From the start of either sequence to the end of either.
    Overlap = 4,
    /// From the start of both sequences, or from a hit, to wherever the score is best.
    Extend = 5,
}

/// The kind of letters. Encoded input numbers them from 0 in the order shown.
#[derive(FromRepr)]
#[repr(C)]
pub enum Alphabet {
    /// ACGTNRYSWKMBDHVX. In text, U is T. The default gap costs are 6 and 2.
    Dna = 0,
    /// ARNDCQEGHILKMFPSTWYVBZX*JOU. The default gap costs are 12 and 1.
    Protein = 1,
}

/// The ends that may stay unaligned at no cost. Join them with |.
#[repr(C)]
pub enum FreeEnd {
    /// The query's start.
    QueryStart = 1,
    /// The query's end.
    QueryEnd = 2,
    /// The target's start.
    TargetStart = 4,
    /// The target's end.
    TargetEnd = 8,
}

/// Where gaps go among equally good alignments.
#[derive(FromRepr, IntoStaticStr)]
#[strum(serialize_all = "kebab-case")]
#[repr(C)]
pub enum Gaps {
    /// As far left as they go.
    Left = 0,
    /// As far right as they go, which is the 3' rule for naming variants.
    Right = 1,
}

/// Whose conventions decide ties, an extension's best cell and Z-drop.
#[derive(FromRepr, IntoStaticStr)]
#[strum(serialize_all = "kebab-case")]
#[repr(C)]
pub enum Rules {
    /// lanealign's own.
    Standard = 0,
    /// Those of ksw2, and so of minimap2. They take no X-drop, row stop or ungapped extension.
    Ksw2 = 1,
    /// The same with KSW_EZ_APPROX_MAX and KSW_EZ_APPROX_DROP.
    Ksw2Approximate = 2,
}

/// The options that take a number. Each is off unless it names a default.
// The names are those of the library's settings, which give them their meaning.
#[derive(Clone, Copy, Debug, FromRepr, IntoStaticStr)]
#[strum(serialize_all = "snake_case")]
#[repr(C)]
pub enum Setting {
    /// The cost of a gap's first letter. The default comes with the scoring.
    GapOpen = 0,
    /// The cost of each further letter of a gap. The default comes with the scoring.
    GapExtend = 1,
    /// The score, sign included, of a pair with N under match/mismatch scoring: -1 by default.
    Ambiguous = 2,
    /// Global mode only: any of the LANEALIGN_FREE_ values.
    FreeEnds = 3,
    /// Only cells within this many diagonals of the band's centre exist.
    Band = 4,
    /// The band's centre, as query position minus target position. Without it, an extension's band
    /// follows its start, and any other covers the diagonals between the table's two corners.
    Diagonal = 5,
    /// Extend mode: a cell more than this below the best score so far is dead.
    Xdrop = 6,
    /// Extend mode, or global without free ends: minimap2's Z-drop. A global alignment that it stops
    /// ends at its best cell. In global mode, lanealign_extend runs to both ends unless it stops.
    Zdrop = 7,
    /// Extend mode: run to the query's end if the score there plus this beats the best.
    EndBonus = 8,
    /// Extend mode, 0 or 1: stop after the first query letter whose row has no positive score.
    StopAtNonpositiveRow = 9,
    /// Extend mode, 0 or 1: stay on the diagonal.
    Ungapped = 10,
    /// Ungapped extension: stop when the score falls below this. Without an X-drop it is 0.
    Floor = 11,
    /// Extend mode: the score at the origin, 0 by default. A hit brings its own.
    StartScore = 12,
    /// A lower score counts as no alignment. With edit distance, -k allows k edits.
    MinScore = 13,
    /// The bytes that a traceback may keep, 64 MB by default. It never changes a result.
    MemoryBudget = 14,
    /// 0 or 1: sequences hold the numbers of their letters, not text. See lanealign_alphabet.
    Encoded = 15,
    /// The threads that a batch runs on: 1 by default, and 0 for one a core.
    Threads = 16,
    /// The open cost of a second piece. A gap costs the cheaper of its pieces.
    GapOpen2 = 17,
    /// The extend cost of the second piece. Set both, unless a preset has such a piece.
    GapExtend2 = 18,
    /// In place of GAP_OPEN, for query letters against a gap.
    InsertionOpen = 19,
    /// In place of GAP_EXTEND, for query letters against a gap.
    InsertionExtend = 20,
    /// In place of GAP_OPEN, for target letters against a gap.
    DeletionOpen = 21,
    /// In place of GAP_EXTEND, for target letters against a gap.
    DeletionExtend = 22,
    /// A lanealign_gaps: LANEALIGN_GAPS_LEFT by default.
    Gaps = 23,
    /// A lanealign_rules: LANEALIGN_RULES_STANDARD by default.
    Rules = 24,
    /// 0 or 1, for DNA without a matrix: a query letter matches a target letter when it allows every
    /// base that the target letter may be. Every other pair is a mismatch, so AMBIGUOUS is refused.
    Iupac = 25,
}

/// Options from which aligners are made. They may be set in any order.
pub struct Options {
    options: lanealign::Options,
    base: Scoring,
    // Kept apart, so that setting the scoring later does not undo them.
    settings: Settings,
    /// Why their scores do not fit over `base`. Until they do, the scoring in `options` is stale.
    fault: Option<lanealign::Error>,
    threads: u16,
}

/// What C calls one of the library's settings.
pub fn spell(name: &str) -> String {
    match name {
        "mode" => "the mode".into(),
        "max_edits" => spell("min_score"),
        _ => format!("LANEALIGN_OPTION_{}", name.to_ascii_uppercase()),
    }
}

impl Options {
    fn new(mode: lanealign::Mode) -> Self {
        let (options, base) = (lanealign::Options::new(mode, Scoring::dna()), Scoring::dna());
        Self { options, base, settings: Settings::default(), fault: None, threads: 1 }
    }

    pub fn threads(&self) -> usize {
        self.threads.into()
    }

    pub fn resolved(&self) -> Outcome<&lanealign::Options> {
        self.fault.clone().map_or(Ok(&self.options), |fault| Err(fault.into()))
    }

    /// Done when a score is set, so that handing the options to an aligner costs nothing.
    fn resolve_scoring(&mut self) {
        let scoring = self.settings.scoring.whole_over(&self.base, spell, "C");
        self.fault = scoring.map(|scoring| self.options.scoring = scoring).err();
    }

    fn resolve_the_rest(&mut self) -> Outcome {
        Ok(self.settings.apply(&mut self.options, Scale::WHOLE, spell)?)
    }

    /// Without a value, the option returns to its default.
    fn set(&mut self, setting: Setting, value: Option<i64>) -> Outcome {
        let given = Given { setting, value };
        match setting {
            Setting::Threads => self.threads = given.number()?.unwrap_or(1),
            Setting::FreeEnds => self.options.mode = given.free_ends(self.options.mode)?,
            _ => {
                let slot = self.settings.slot(setting.into()).expect("the library has the setting");
                let is_score =
                    matches!((&slot, setting), (Slot::Score(_), _) | (_, Setting::Iupac));
                given.store(slot)?;
                if is_score {
                    self.resolve_scoring();
                }
            }
        }
        self.resolve_the_rest()
    }
}

#[derive(Clone, Copy)]
struct Given {
    setting: Setting,
    value: Option<i64>,
}

impl Given {
    fn checked<T>(self, convert: impl FnOnce(i64) -> Option<T>) -> Outcome<Option<T>> {
        let Self { setting, value } = self;
        let range =
            |value| Failure::invalid(format!("{value} is out of range for the option {setting:?}"));
        value.map(|value| convert(value).ok_or_else(|| range(value))).transpose()
    }

    fn number<T: TryFrom<i64>>(self) -> Outcome<Option<T>> {
        self.checked(|value| value.try_into().ok())
    }

    fn store(self, slot: Slot) -> Outcome {
        match slot {
            Slot::Score(slot) | Slot::Threshold(slot) => {
                *slot = self.number::<i32>()?.map(Decimal::from)
            }
            Slot::Margin(slot) => *slot = self.number::<u32>()?.map(Decimal::from),
            Slot::Count(slot) => *slot = self.number()?,
            Slot::Offset(slot) => *slot = self.value,
            Slot::Bytes(slot) => *slot = self.number()?,
            Slot::Switch(slot) => {
                *slot = self.checked(|value| matches!(value, 0 | 1).then_some(value))? == Some(1)
            }
            Slot::Word(slot) => {
                let number = self.number()?.unwrap_or(0);
                slot.set(match self.setting {
                    Setting::Gaps => member(number, "lanealign_gaps", Gaps::from_repr)?.into(),
                    _ => member(number, "lanealign_rules", Rules::from_repr)?.into(),
                })?
            }
        }
        Ok(())
    }

    /// `mode` with these ends free.
    fn free_ends(self, mode: lanealign::Mode) -> Outcome<lanealign::Mode> {
        let Some(ends) = self.checked(|ends| (0..16).contains(&ends).then_some(ends))? else {
            let had_some = matches!(mode, lanealign::Mode::FreeEnds(_));
            return Ok(if had_some { lanealign::Mode::Global } else { mode });
        };
        let has = |end: FreeEnd| ends & end as i64 != 0;
        let ends = FreeEnds {
            query_start: has(FreeEnd::QueryStart),
            query_end: has(FreeEnd::QueryEnd),
            target_start: has(FreeEnd::TargetStart),
            target_end: has(FreeEnd::TargetEnd),
        };
        Ok(with_free_ends(mode, ends, spell)?)
    }
}

fn mode_of(number: c_int) -> Outcome<lanealign::Mode> {
    Ok(match member(number, "lanealign_mode", Mode::from_repr)? {
        Mode::Local => lanealign::Mode::Local,
        Mode::Global => lanealign::Mode::Global,
        Mode::Infix => lanealign::Mode::Infix,
        Mode::Prefix => lanealign::Mode::Prefix,
        Mode::Overlap => lanealign::Mode::Overlap,
        Mode::Extend => lanealign::Mode::Extend,
    })
}

fn alphabet_of(number: c_int) -> Outcome<lanealign::Alphabet> {
    Ok(match member(number, "lanealign_alphabet", Alphabet::from_repr)? {
        Alphabet::Dna => lanealign::Alphabet::Dna,
        Alphabet::Protein => lanealign::Alphabet::Protein,
    })
}

fn set_scoring(options: Option<&mut Options>, make: impl FnOnce() -> Outcome<Scoring>) -> Status {
    guard(|| {
        let options = required(options, "options")?;
        options.base = make()?;
        options.resolve_scoring();
        Ok(())
    })
}

/// Makes options for a lanealign_mode, on DNA scored +2/-4 with gap costs 6 and 2.
/// On failure `*options` is null.
#[unsafe(no_mangle)]
pub extern "C" fn lanealign_options_new(
    mode: c_int,
    options: Option<&mut MaybeUninit<Option<Box<Options>>>>,
) -> Status {
    guard(|| {
        let handle = required(options, "options")?.write(None);
        *handle = Some(Box::new(Options::new(mode_of(mode)?)));
        Ok(())
    })
}

/// Frees options. Aligners made from them live on.
#[unsafe(no_mangle)]
pub extern "C" fn lanealign_options_free(options: Option<Box<Options>>) {
    drop(options);
}

/// Sets a lanealign_option. Options that contradict each other are refused when an aligner gets them.
#[unsafe(no_mangle)]
pub extern "C" fn lanealign_options_set(
    options: Option<&mut Options>,
    option: c_int,
    value: i64,
) -> Status {
    guard(|| {
        required(options, "options")?
            .set(member(option, "lanealign_option", Setting::from_repr)?, Some(value))
    })
}

/// Returns a lanealign_option to its default, which for most is off.
#[unsafe(no_mangle)]
pub extern "C" fn lanealign_options_unset(options: Option<&mut Options>, option: c_int) -> Status {
    guard(|| {
        required(options, "options")?
            .set(member(option, "lanealign_option", Setting::from_repr)?, None)
    })
}

/// Changes the lanealign_mode, and unsets the free ends.
#[unsafe(no_mangle)]
pub extern "C" fn lanealign_options_set_mode(options: Option<&mut Options>, mode: c_int) -> Status {
    guard(|| {
        let options = required(options, "options")?;
        options.options.mode = mode_of(mode)?;
        Ok(())
    })
}

/// Scores equal letters of a lanealign_alphabet `reward`, and different ones minus `penalty`.
/// Penalties and gap costs may have either sign.
#[unsafe(no_mangle)]
pub extern "C" fn lanealign_options_set_match_mismatch(
    options: Option<&mut Options>,
    alphabet: c_int,
    reward: i32,
    penalty: i32,
) -> Status {
    set_scoring(options, || Ok(Scoring::match_mismatch(alphabet_of(alphabet)?, reward, penalty)))
}

/// Scores by edit distance over a lanealign_alphabet. Each score is a negated distance.
#[unsafe(no_mangle)]
pub extern "C" fn lanealign_options_set_edit_distance(
    options: Option<&mut Options>,
    alphabet: c_int,
) -> Status {
    set_scoring(options, || Ok(Scoring::edit(alphabet_of(alphabet)?)))
}

/// Scores by a built-in matrix, such as "BLOSUM62", "PAM250" or "EDNAFULL".
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lanealign_options_set_named_matrix(
    options: Option<&mut Options>,
    name: *const c_char,
) -> Status {
    set_scoring(options, || {
        // SAFETY: the caller passes a C string or null.
        Ok(Scoring::from_matrix(Matrix::named(&unsafe { string(name, "name") }?)?))
    })
}

/// Scores by a square matrix over the string `letters`. `scores` holds it row after row, and rows
/// are query letters. The alphabet is DNA if every letter is a nucleotide code.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lanealign_options_set_matrix(
    options: Option<&mut Options>,
    letters: *const c_char,
    scores: *const i32,
    score_count: usize,
) -> Status {
    set_scoring(options, || {
        // SAFETY: the caller passes a C string and `score_count` scores, or null.
        let (letters, scores) =
            unsafe { (string(letters, "letters")?, array(scores, score_count, "scores")?) };
        Ok(Scoring::from_matrix(Matrix::new(letters.as_bytes(), scores)?))
    })
}

/// Scores as another tool does: "blastn", "blastp", "emboss-dna" or "emboss-protein", which double
/// EMBOSS's scores, or minimap2's "map-ont", "map-hifi", "asm5", "asm20" or "sr".
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lanealign_options_set_preset(
    options: Option<&mut Options>,
    name: *const c_char,
) -> Status {
    // SAFETY: the caller passes a C string or null.
    set_scoring(options, || Ok(Scoring::preset(&unsafe { string(name, "name") }?)?))
}

/// Picks the backend: "scalar", "portable", "sse41", "avx2", "avx512" or "neon". The default,
/// "auto", takes the one in the environment variable LANEALIGN_BACKEND, or else the CPU's best.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lanealign_options_set_backend(
    options: Option<&mut Options>,
    name: *const c_char,
) -> Status {
    guard(|| {
        // SAFETY: the caller passes a C string or null.
        let (options, name) = (required(options, "options")?, unsafe { string(name, "name") }?);
        options.settings.backend.set(&name)?;
        options.resolve_the_rest()
    })
}
