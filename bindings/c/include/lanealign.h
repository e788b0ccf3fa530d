// lanealign: exact sequence alignment on vector kernels chosen at run time.
// MIT OR Apache-2.0. Made by cbindgen: edit the Rust source, then run `make header`.
//
// - A call that can fail returns a lanealign_status, and lanealign_last_error() says why.
// - A null pointer is an error, except for freeing and for an array of length 0.
// - Sequences are bytes with a length. They need no terminator or padding, and are not kept.
// - Positions count from 0, and ranges are half-open.
// - Results belong to their aligner, and last until it next aligns or is freed.
// - Later versions may add fields at the ends of lanealign_alignment, lanealign_extension,
//   lanealign_reach and lanealign_occurrence, which the library allocates. Every other struct keeps
//   its size and layout.
// - An aligner or a finder serves one thread at a time. Give each thread its own.

#ifndef LANEALIGN_H
#define LANEALIGN_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

// The outcome of a call. Later versions may add codes, so take any but 0 as a failure.
typedef enum lanealign_status {
  // Success.
  LANEALIGN_STATUS_OK = 0,
  // A pointer was null.
  LANEALIGN_STATUS_NULL_POINTER = 1,
  // An option, a name, a scoring or a hit is unknown, out of range or contradicts another.
  LANEALIGN_STATUS_INVALID_ARGUMENT = 2,
  // A sequence holds a byte that is not in the alphabet.
  LANEALIGN_STATUS_INVALID_LETTER = 3,
  // The sequences are too long, or their scores might not fit in 32 bits.
  LANEALIGN_STATUS_TOO_LARGE = 4,
  // This CPU lacks the chosen backend.
  LANEALIGN_STATUS_BACKEND_UNAVAILABLE = 5,
  // The system refused to start threads.
  LANEALIGN_STATUS_SYSTEM = 6,
  // A fault in the library. The handle stays usable.
  LANEALIGN_STATUS_INTERNAL = 7,
  // Memory that the job needs cannot be had. The handle stays usable.
  LANEALIGN_STATUS_OUT_OF_MEMORY = 8,
} lanealign_status;

// Why an extension ended. Later versions may add reasons.
typedef enum lanealign_stop {
  // It ran out of letters, or the band left the table.
  LANEALIGN_STOP_END = 0,
  // Every score fell more than X below the best.
  LANEALIGN_STOP_XDROP = 1,
  // The best score of an anti-diagonal fell more than Z below the best.
  LANEALIGN_STOP_ZDROP = 2,
  // A row held no positive score.
  LANEALIGN_STOP_NONPOSITIVE_ROW = 3,
  // The score of an ungapped extension fell below the floor.
  LANEALIGN_STOP_FLOOR = 4,
  // Under ksw2's rules, an anti-diagonal had no cell in the band. That counts as a drop.
  LANEALIGN_STOP_BAND = 5,
} lanealign_stop;

// A strand of a DNA query. Join them with | for both.
typedef enum lanealign_strand {
  // The query as given.
  LANEALIGN_STRAND_PLUS = 1,
  // Its reverse complement.
  LANEALIGN_STRAND_MINUS = 2,
} lanealign_strand;

// Where an alignment may start and end.
typedef enum lanealign_mode {
  // Any part of the query against any part of the target.
  LANEALIGN_MODE_LOCAL = 0,
  // Both sequences whole, but for LANEALIGN_OPTION_FREE_ENDS.
  LANEALIGN_MODE_GLOBAL = 1,
  // The whole query against any part of the target.
  LANEALIGN_MODE_INFIX = 2,
  // The whole query against a prefix of the target.
  LANEALIGN_MODE_PREFIX = 3,
  // From the start of either sequence to the end of either.
  LANEALIGN_MODE_OVERLAP = 4,
  // From the start of both sequences, or from a hit, to wherever the score is best.
  LANEALIGN_MODE_EXTEND = 5,
} lanealign_mode;

// The kind of letters. Encoded input numbers them from 0 in the order shown.
typedef enum lanealign_alphabet {
  // ACGTNRYSWKMBDHVX. In text, U is T. The default gap costs are 6 and 2.
  LANEALIGN_ALPHABET_DNA = 0,
  // ARNDCQEGHILKMFPSTWYVBZX*JOU. The default gap costs are 12 and 1.
  LANEALIGN_ALPHABET_PROTEIN = 1,
} lanealign_alphabet;

// The options that take a number. Each is off unless it names a default.
typedef enum lanealign_option {
  // The cost of a gap's first letter. The default comes with the scoring.
  LANEALIGN_OPTION_GAP_OPEN = 0,
  // The cost of each further letter of a gap. The default comes with the scoring.
  LANEALIGN_OPTION_GAP_EXTEND = 1,
  // The score, sign included, of a pair with N under match/mismatch scoring: -1 by default.
  LANEALIGN_OPTION_AMBIGUOUS = 2,
  // Global mode only: any of the LANEALIGN_FREE_ values.
  LANEALIGN_OPTION_FREE_ENDS = 3,
  // Only cells within this many diagonals of the band's centre exist.
  LANEALIGN_OPTION_BAND = 4,
  // The band's centre, as query position minus target position. Without it, an extension's band
  // follows its start, and any other covers the diagonals between the table's two corners.
  LANEALIGN_OPTION_DIAGONAL = 5,
  // Extend mode: a cell more than this below the best score so far is dead.
  LANEALIGN_OPTION_XDROP = 6,
  // Extend mode, or global without free ends: minimap2's Z-drop. A global alignment that it stops
  // ends at its best cell. In global mode, lanealign_extend runs to both ends unless it stops.
  LANEALIGN_OPTION_ZDROP = 7,
  // Extend mode: run to the query's end if the score there plus this beats the best.
  LANEALIGN_OPTION_END_BONUS = 8,
  // Extend mode, 0 or 1: stop after the first query letter whose row has no positive score.
  LANEALIGN_OPTION_STOP_AT_NONPOSITIVE_ROW = 9,
  // Extend mode, 0 or 1: stay on the diagonal.
  LANEALIGN_OPTION_UNGAPPED = 10,
  // Ungapped extension: stop when the score falls below this. Without an X-drop it is 0.
  LANEALIGN_OPTION_FLOOR = 11,
  // Extend mode: the score at the origin, 0 by default. A hit brings its own.
  LANEALIGN_OPTION_START_SCORE = 12,
  // A lower score counts as no alignment. With edit distance, -k allows k edits.
  LANEALIGN_OPTION_MIN_SCORE = 13,
  // The bytes that a traceback may keep, 64 MB by default. It never changes a result.
  LANEALIGN_OPTION_MEMORY_BUDGET = 14,
  // 0 or 1: sequences hold the numbers of their letters, not text. See lanealign_alphabet.
  LANEALIGN_OPTION_ENCODED = 15,
  // The threads that a batch runs on: 1 by default, and 0 for one a core.
  LANEALIGN_OPTION_THREADS = 16,
  // The open cost of a second piece. A gap costs the cheaper of its pieces.
  LANEALIGN_OPTION_GAP_OPEN2 = 17,
  // The extend cost of the second piece. Set both, unless a preset has such a piece.
  LANEALIGN_OPTION_GAP_EXTEND2 = 18,
  // In place of GAP_OPEN, for query letters against a gap.
  LANEALIGN_OPTION_INSERTION_OPEN = 19,
  // In place of GAP_EXTEND, for query letters against a gap.
  LANEALIGN_OPTION_INSERTION_EXTEND = 20,
  // In place of GAP_OPEN, for target letters against a gap.
  LANEALIGN_OPTION_DELETION_OPEN = 21,
  // In place of GAP_EXTEND, for target letters against a gap.
  LANEALIGN_OPTION_DELETION_EXTEND = 22,
  // A lanealign_gaps: LANEALIGN_GAPS_LEFT by default.
  LANEALIGN_OPTION_GAPS = 23,
  // A lanealign_rules: LANEALIGN_RULES_STANDARD by default.
  LANEALIGN_OPTION_RULES = 24,
  // 0 or 1, for DNA without a matrix: a query letter matches a target letter when it allows every
  // base that the target letter may be. Every other pair is a mismatch, so AMBIGUOUS is refused.
  LANEALIGN_OPTION_IUPAC = 25,
} lanealign_option;

// The ends that may stay unaligned at no cost. Join them with |.
typedef enum lanealign_free {
  // The query's start.
  LANEALIGN_FREE_QUERY_START = 1,
  // The query's end.
  LANEALIGN_FREE_QUERY_END = 2,
  // The target's start.
  LANEALIGN_FREE_TARGET_START = 4,
  // The target's end.
  LANEALIGN_FREE_TARGET_END = 8,
} lanealign_free;

// Which letters an extension aligns.
typedef enum lanealign_direction {
  // Those after the hit.
  LANEALIGN_DIRECTION_RIGHT = 0,
  // Those before the hit. The caller reverses nothing.
  LANEALIGN_DIRECTION_LEFT = 1,
  // Each side on its own from the hit's score, joined into one alignment.
  LANEALIGN_DIRECTION_BOTH = 2,
} lanealign_direction;

// Where gaps go among equally good alignments.
typedef enum lanealign_gaps {
  // As far left as they go.
  LANEALIGN_GAPS_LEFT = 0,
  // As far right as they go, which is the 3' rule for naming variants.
  LANEALIGN_GAPS_RIGHT = 1,
} lanealign_gaps;

// Whose conventions decide ties, an extension's best cell and Z-drop.
typedef enum lanealign_rules {
  // lanealign's own.
  LANEALIGN_RULES_STANDARD = 0,
  // Those of ksw2, and so of minimap2. They take no X-drop, row stop or ungapped extension.
  LANEALIGN_RULES_KSW2 = 1,
  // The same with KSW_EZ_APPROX_MAX and KSW_EZ_APPROX_DROP.
  LANEALIGN_RULES_KSW2_APPROXIMATE = 2,
} lanealign_rules;

// An aligner with its scratch memory. Reuse it: a score then allocates nothing.
typedef struct lanealign_aligner lanealign_aligner;

// A search for every alignment, with its own copy of the options and the sequences.
typedef struct lanealign_finder lanealign_finder;

// Options from which aligners are made. They may be set in any order.
typedef struct lanealign_options lanealign_options;

// A score, if there is an alignment. Only an explicit diagonal or a minimum score can leave none.
typedef struct lanealign_score_result {
  // The score, or 0 without an alignment.
  int32_t score;
  // Whether there is an alignment.
  bool found;
} lanealign_score_result;

// An alignment, owned by its aligner.
typedef struct lanealign_alignment {
  // The score, with the start score of an extension included.
  int32_t score;
  // Whether the path runs on an outermost diagonal of its band, so that a wider might score more.
  bool touched_band_edge;
  // Where it starts in the query.
  size_t query_start;
  // Where it ends in the query.
  size_t query_end;
  // Where it starts in the target.
  size_t target_start;
  // Where it ends in the target.
  size_t target_end;
  // Its runs as in BAM, `length << 4 | operation`, with I = 1, D = 2, '=' = 7 and X = 8.
  // They cover exactly the two ranges.
  const uint32_t *cigar;
  // The number of runs.
  size_t cigar_length;
} lanealign_alignment;

// A sequence of a batch.
typedef struct lanealign_sequence {
  // Its first letter.
  const void *letters;
  // The number of its letters.
  size_t length;
} lanealign_sequence;

// The point that an extension starts from. It lies between letters, anywhere in the seed.
typedef struct lanealign_hit {
  // The position in the query.
  size_t query;
  // The position in the target.
  size_t target;
  // The score to start with.
  int32_t score;
} lanealign_hit;

// A cell of the table, by its positions in the whole sequences.
typedef struct lanealign_cell {
  // The position in the query.
  size_t query;
  // The position in the target.
  size_t target;
  // The score of the best path to it, the hit's included.
  int32_t score;
  // Whether there is such a cell. If not, the other fields are 0.
  bool reached;
} lanealign_cell;

// How far an extension got in one direction. Leftwards, a sequence's end is its first letter.
typedef struct lanealign_reach {
  // The best cell.
  struct lanealign_cell best;
  // The best cell that uses up the query.
  struct lanealign_cell query_end;
  // The best cell that uses up the target.
  struct lanealign_cell target_end;
  // Why it went no further.
  enum lanealign_stop stop;
} lanealign_reach;

// The result of extending a hit, owned by its aligner.
typedef struct lanealign_extension {
  // The alignment, never null. Its score counts the hit's once.
  const struct lanealign_alignment *alignment;
  // The left side, or null if it did not go that way.
  const struct lanealign_reach *left;
  // The right side, or null if it did not go that way.
  const struct lanealign_reach *right;
} lanealign_extension;

// An alignment that a finder found, owned by it.
typedef struct lanealign_occurrence {
  // The query's place in its list.
  size_t query;
  // The target's place in its list.
  size_t target;
  // The strand of the query.
  enum lanealign_strand strand;
  // The alignment. On the minus strand, its query positions are those of the reverse complement.
  const struct lanealign_alignment *alignment;
} lanealign_occurrence;

#ifdef __cplusplus
extern "C" {
#endif // __cplusplus

// The library's version, such as "0.1.0".
const char *lanealign_version(void);

// Checks the options and makes an aligner. On failure `*aligner` is null.
enum lanealign_status lanealign_aligner_new(const struct lanealign_options *options,
                                            struct lanealign_aligner **aligner);

// Gives an aligner other options for the calls that follow, batches included. If they are refused,
// it stays as it was. The results of its latest call stay valid.
//
// Unless the scoring, the backend or the threads differ, this allocates nothing and costs next to
// nothing, so the mode, band, drops, end bonus, gaps and rules can change from call to call.
enum lanealign_status lanealign_aligner_set_options(struct lanealign_aligner *aligner,
                                                    const struct lanealign_options *options);

// Frees an aligner, its results and its threads.
void lanealign_aligner_free(struct lanealign_aligner *aligner);

// Gives the name of the backend that the aligner runs on. The text lasts as long as the aligner.
enum lanealign_status lanealign_aligner_backend(const struct lanealign_aligner *aligner,
                                                const char **name);

// Gives the optimal score, which is the fastest thing to ask for.
enum lanealign_status lanealign_score(struct lanealign_aligner *aligner,
                                      const void *query,
                                      size_t query_length,
                                      const void *target,
                                      size_t target_length,
                                      struct lanealign_score_result *score);

// Gives the optimal alignment, or null if there is none. Of equal ones it is the one that ends
// first, in the target and then in the query, with its gaps where LANEALIGN_OPTION_GAPS puts them.
enum lanealign_status lanealign_align(struct lanealign_aligner *aligner,
                                      const void *query,
                                      size_t query_length,
                                      const void *target,
                                      size_t target_length,
                                      const struct lanealign_alignment **alignment);

// Scores `queries[i]` against `targets[i]` into `scores[i]`, for each `i` below `count`.
//
// A batch gives each pair the result of a single call, and is fastest with thousands of pairs.
// If a pair is refused, the message names it and nothing is written.
enum lanealign_status lanealign_score_pairs(struct lanealign_aligner *aligner,
                                            const struct lanealign_sequence *queries,
                                            const struct lanealign_sequence *targets,
                                            size_t count,
                                            struct lanealign_score_result *scores);

// As lanealign_score_pairs, with an alignment or null for each pair.
enum lanealign_status lanealign_align_pairs(struct lanealign_aligner *aligner,
                                            const struct lanealign_sequence *queries,
                                            const struct lanealign_sequence *targets,
                                            size_t count,
                                            const struct lanealign_alignment **alignments);

// Scores every query against every target, into `scores[query * target_count + target]`.
enum lanealign_status lanealign_score_all(struct lanealign_aligner *aligner,
                                          const struct lanealign_sequence *queries,
                                          size_t query_count,
                                          const struct lanealign_sequence *targets,
                                          size_t target_count,
                                          struct lanealign_score_result *scores);

// As lanealign_score_all, with an alignment or null for each pair.
enum lanealign_status lanealign_align_all(struct lanealign_aligner *aligner,
                                          const struct lanealign_sequence *queries,
                                          size_t query_count,
                                          const struct lanealign_sequence *targets,
                                          size_t target_count,
                                          const struct lanealign_alignment **alignments);

// Extends a hit in a lanealign_direction, under the aligner's band, drop rules and end bonus.
// The band follows the hit's diagonal. Time follows the cells explored, so pass whole sequences.
//
// Without `with_cigar` it is faster, the CIGAR is empty, and the score both ways is the two sides'
// sum. A joined path can earn more than that, when a gap on each side of the hit becomes one.
enum lanealign_status lanealign_extend(struct lanealign_aligner *aligner,
                                       const void *query,
                                       size_t query_length,
                                       const void *target,
                                       size_t target_length,
                                       struct lanealign_hit hit,
                                       int direction,
                                       bool with_cigar,
                                       const struct lanealign_extension **extension);

// Starts a search for every alignment that reaches LANEALIGN_OPTION_MIN_SCORE, of `strands` of
// every query with every target. On failure `*finder` is null.
//
// In infix mode these are the query's sites, in the target's order, and memory does not grow with
// their number. In local mode they come best first, and no two pair the same letters. Other
// modes and bands are refused. The finder needs neither the aligner nor the sequences afterwards.
enum lanealign_status lanealign_find_all(struct lanealign_aligner *aligner,
                                         const struct lanealign_sequence *queries,
                                         size_t query_count,
                                         const struct lanealign_sequence *targets,
                                         size_t target_count,
                                         int strands,
                                         struct lanealign_finder **finder);

// Gives the next result, which lasts until the finder's next call, or null after the last one.
//
// Results come by query and then by target, with the strands of a pair merged. After a failure
// there are no more.
enum lanealign_status lanealign_finder_next(struct lanealign_finder *finder,
                                            const struct lanealign_occurrence **occurrence);

// Frees a finder, at its end or before.
void lanealign_finder_free(struct lanealign_finder *finder);

// Makes options for a lanealign_mode, on DNA scored +2/-4 with gap costs 6 and 2.
// On failure `*options` is null.
enum lanealign_status lanealign_options_new(int mode, struct lanealign_options **options);

// Frees options. Aligners made from them live on.
void lanealign_options_free(struct lanealign_options *options);

// Sets a lanealign_option. Options that contradict each other are refused when an aligner gets them.
enum lanealign_status lanealign_options_set(struct lanealign_options *options,
                                            int option,
                                            int64_t value);

// Returns a lanealign_option to its default, which for most is off.
enum lanealign_status lanealign_options_unset(struct lanealign_options *options, int option);

// Changes the lanealign_mode, and unsets the free ends.
enum lanealign_status lanealign_options_set_mode(struct lanealign_options *options, int mode);

// Scores equal letters of a lanealign_alphabet `reward`, and different ones minus `penalty`.
// Penalties and gap costs may have either sign.
enum lanealign_status lanealign_options_set_match_mismatch(struct lanealign_options *options,
                                                           int alphabet,
                                                           int32_t reward,
                                                           int32_t penalty);

// Scores by edit distance over a lanealign_alphabet. Each score is a negated distance.
enum lanealign_status lanealign_options_set_edit_distance(struct lanealign_options *options,
                                                          int alphabet);

// Scores by a built-in matrix, such as "BLOSUM62", "PAM250" or "EDNAFULL".
enum lanealign_status lanealign_options_set_named_matrix(struct lanealign_options *options,
                                                         const char *name);

// Scores by a square matrix over the string `letters`. `scores` holds it row after row, and rows
// are query letters. The alphabet is DNA if every letter is a nucleotide code.
enum lanealign_status lanealign_options_set_matrix(struct lanealign_options *options,
                                                   const char *letters,
                                                   const int32_t *scores,
                                                   size_t score_count);

// Scores as another tool does: "blastn", "blastp", "emboss-dna" or "emboss-protein", which double
// EMBOSS's scores, or minimap2's "map-ont", "map-hifi", "asm5", "asm20" or "sr".
enum lanealign_status lanealign_options_set_preset(struct lanealign_options *options,
                                                   const char *name);

// Picks the backend: "scalar", "portable", "sse41", "avx2", "avx512" or "neon". The default,
// "auto", takes the one in the environment variable LANEALIGN_BACKEND, or else the CPU's best.
enum lanealign_status lanealign_options_set_backend(struct lanealign_options *options,
                                                    const char *name);

// Why this thread's latest failed call failed, or "". The text lasts until its next failure.
const char *lanealign_last_error(void);

#ifdef __cplusplus
}  // extern "C"
#endif  // __cplusplus

#endif  /* LANEALIGN_H */
