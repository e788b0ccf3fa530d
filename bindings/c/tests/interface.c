// Tests the installed library as a C program sees it. `.ci/bindings` runs it under valgrind.
#define _POSIX_C_SOURCE 200809L
#include <lanealign.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

static int passed, failed;

static void expect(bool holds, int line, const char *claim) {
    if (holds) passed++;
    else failed++, fprintf(stderr, "line %d: %s (last error: %s)\n", line, claim, lanealign_last_error());
}

#define EXPECT(claim) expect(claim, __LINE__, #claim)
#define OK(call) EXPECT((call) == LANEALIGN_STATUS_OK)
#define FAILS(call, code, words) \
    EXPECT((call) == LANEALIGN_STATUS_##code && strstr(lanealign_last_error(), words))
#define TEXT(letters) letters, strlen(letters)
#define SET(option, value) OK(lanealign_options_set(options, LANEALIGN_OPTION_##option, value))

static lanealign_options *options;
static lanealign_aligner *aligner;

static void begin(lanealign_mode mode) {
    lanealign_options_free(options);
    OK(lanealign_options_new(mode, &options));
}

static lanealign_status build(void) {
    lanealign_aligner_free(aligner);
    return lanealign_aligner_new(options, &aligner);
}

enum { DESCRIPTION = 1000 };

static const char *describe(const lanealign_alignment *found, char *text) {
    if (!found) return strcpy(text, "none");
    char *end = text + sprintf(text, "%d %zu-%zu %zu-%zu ", found->score, found->query_start,
                               found->query_end, found->target_start, found->target_end);
    for (size_t run = 0; run < found->cigar_length; run++)
        end += sprintf(end, "%u%c", found->cigar[run] >> 4, "MIDNSHP=X"[found->cigar[run] & 15]);
    return text;
}

static bool reads(const lanealign_alignment *found, const char *wanted) {
    char text[DESCRIPTION];
    if (strcmp(describe(found, text), wanted) == 0) return true;
    fprintf(stderr, "got %s\n", text);
    return false;
}

static bool gives(const char *query, const char *target, const char *wanted) {
    const lanealign_alignment *found;
    lanealign_score_result score;
    return !build() && !lanealign_score(aligner, TEXT(query), TEXT(target), &score) &&
           !lanealign_align(aligner, TEXT(query), TEXT(target), &found) && reads(found, wanted) &&
           score.found == (found != NULL) && (!found || score.score == found->score);
}

static void modes(void) {
    const char *wanted[] = {"8 2-6 3-7 4=", "-16 0-7 0-9 1D2X4=1D1X", "-4 0-7 1-8 2X4=1X",
                            "-10 0-7 0-8 1D2X4=1X", "0 7-7 0-0 ", "0 0-0 0-0 "};
    for (int mode = LANEALIGN_MODE_LOCAL; mode <= LANEALIGN_MODE_EXTEND; mode++) {
        begin(mode);
        EXPECT(gives("GGACGTG", "CCCACGTCC", wanted[mode]));
    }
    begin(LANEALIGN_MODE_GLOBAL);
    SET(FREE_ENDS, LANEALIGN_FREE_QUERY_START | LANEALIGN_FREE_TARGET_END);
    EXPECT(gives("GGACGT", "ACGTCC", "8 2-6 0-4 4="));
    SET(FREE_ENDS, LANEALIGN_FREE_QUERY_END | LANEALIGN_FREE_TARGET_START);
    EXPECT(gives("ACGTCC", "GGACGT", "8 0-4 2-6 4="));
}

static void scorings(void) {
    begin(LANEALIGN_MODE_GLOBAL);
    SET(GAP_OPEN, 3);
    SET(GAP_EXTEND, 1);
    SET(AMBIGUOUS, 0);
    OK(lanealign_options_set_match_mismatch(options, LANEALIGN_ALPHABET_DNA, 5, 9));
    EXPECT(gives("ACGGGTN", "ACGTA", "16 0-7 0-5 2=2I2=1X"));

    begin(LANEALIGN_MODE_GLOBAL);
    OK(lanealign_options_set_named_matrix(options, "blosum62"));
    EXPECT(gives("WCW", "ww", "10 0-3 0-2 1=1I1="));
    OK(lanealign_options_set_preset(options, "blastn"));
    EXPECT(gives("ACGT", "ACCT", "3 0-4 0-4 2=1X1="));
    const int32_t lopsided[] = {1, 7, -3, 1};
    OK(lanealign_options_set_matrix(options, "AC", lopsided, 4));
    EXPECT(gives("A", "C", "7 0-1 0-1 1X") && gives("C", "A", "-3 0-1 0-1 1X"));
    OK(lanealign_options_set_edit_distance(options, LANEALIGN_ALPHABET_PROTEIN));
    EXPECT(gives("kitten", "sitting", "-3 0-6 0-7 1X3=1X1=1D"));
    SET(MIN_SCORE, -2);
    EXPECT(gives("kitten", "sitting", "none"));
}

static void gap_models(void) {
    const char *longer = "GATTACAGATCCCCCCCCCCCCCCCCCCCCCCCCCCCCCCTGTAATGGAT", *shorter = "GATTACAGATTGTAATGGAT";
    begin(LANEALIGN_MODE_GLOBAL);
    SET(GAP_OPEN2, 20);
    FAILS(build(), INVALID_ARGUMENT, "needs both LANEALIGN_OPTION_GAP_OPEN2 and LANEALIGN_OPTION_GAP_EXTEND2");
    OK(lanealign_options_set_preset(options, "map-ont"));
    EXPECT(gives(longer, shorter, "-9 0-50 0-20 10=30I10="));
    SET(GAP_EXTEND2, 0);
    EXPECT(gives(longer, shorter, "20 0-50 0-20 10=30I10="));

    begin(LANEALIGN_MODE_GLOBAL);
    SET(INSERTION_OPEN, 3);
    SET(INSERTION_EXTEND, 1);
    SET(DELETION_OPEN, 9);
    SET(DELETION_EXTEND, 0);
    EXPECT(gives(longer, shorter, "8 0-50 0-20 10=30I10=") && gives(shorter, longer, "31 0-20 0-50 10=30D10="));
    SET(INSERTION_EXTEND, 4);
    FAILS(build(), INVALID_ARGUMENT, "insertion open 3 is less than insertion extend 4");

    begin(LANEALIGN_MODE_GLOBAL);
    SET(GAPS, LANEALIGN_GAPS_RIGHT);
    EXPECT(gives("GATCCAGCAGTTGA", "GATCCAGCAGCAGTTGA", "18 0-14 0-17 10=3D4="));
    FAILS(lanealign_options_set(options, LANEALIGN_OPTION_GAPS, 9), INVALID_ARGUMENT, "no lanealign_gaps");
}

// Programs that are already compiled hold these sizes and numbers.
static void released_layout(void) {
    const size_t word = sizeof(size_t);
    EXPECT(sizeof(lanealign_score_result) == 8 && offsetof(lanealign_score_result, found) == 4);
    EXPECT(sizeof(lanealign_sequence) == 2 * word && offsetof(lanealign_sequence, length) == word);
    EXPECT(sizeof(lanealign_hit) == 3 * word && offsetof(lanealign_hit, score) == 2 * word);
    EXPECT(sizeof(lanealign_cell) == 2 * word + 8 && offsetof(lanealign_cell, reached) == 2 * word + 4);
    EXPECT(offsetof(lanealign_alignment, cigar_length) == 8 + 5 * word);
    EXPECT(offsetof(lanealign_reach, stop) == 3 * sizeof(lanealign_cell));
    EXPECT(offsetof(lanealign_extension, right) == 2 * word);
    EXPECT(LANEALIGN_OPTION_THREADS == 16 && LANEALIGN_STATUS_INTERNAL == 7);
}

static void bands_and_encoded_letters(void) {
    const lanealign_alignment *found;
    const uint8_t query[] = {0, 1, 2, 3, 3, 4}, target[] = {0, 1, 2, 3, 0};
    begin(LANEALIGN_MODE_GLOBAL);
    SET(ENCODED, 1);
    SET(BAND, 0);
    SET(MEMORY_BUDGET, 1000);
    OK(build());
    OK(lanealign_align(aligner, query, 6, target, 5, &found));
    EXPECT(reads(found, "1 0-6 0-5 3=1I1=1X") && found->touched_band_edge);
    FAILS(lanealign_align(aligner, TEXT("A"), target, 5, &found), INVALID_LETTER, "query");
    SET(ENCODED, 0);
    SET(DIAGONAL, 0);
    EXPECT(gives("ACGTT", "ACGT", "none"));
}

static const lanealign_extension *extend(int direction, bool with_cigar) {
    const lanealign_extension *found;
    const lanealign_hit hit = {4, 7, 5};
    OK(build());
    OK(lanealign_extend(aligner, TEXT("GATTACAGATTACAAAAAAAAAAA"), TEXT("CCCGATTACAGATTGGGGGGGGGGGGGGGGG"),
                        hit, direction, with_cigar, &found));
    return found;
}

static void extensions(void) {
    begin(LANEALIGN_MODE_EXTEND);
    SET(XDROP, 10);
    const lanealign_extension *found = extend(LANEALIGN_DIRECTION_BOTH, true);
    EXPECT(reads(found->alignment, "27 0-11 3-14 11="));
    EXPECT(found->right->stop == LANEALIGN_STOP_XDROP && !found->right->query_end.reached);
    EXPECT(found->right->best.score == 19 && found->right->best.query == 11 && found->right->best.target == 14);
    EXPECT(found->left->query_end.reached && found->left->query_end.score == 13);
    EXPECT(found->left->target_end.reached && found->left->target_end.score == 3);
    found = extend(LANEALIGN_DIRECTION_LEFT, false);
    EXPECT(reads(found->alignment, "13 0-4 3-7 ") && !found->right);

    begin(LANEALIGN_MODE_EXTEND);
    SET(ZDROP, 10);
    found = extend(LANEALIGN_DIRECTION_RIGHT, true);
    EXPECT(!found->left && found->right->stop == LANEALIGN_STOP_ZDROP);
    begin(LANEALIGN_MODE_EXTEND);
    SET(STOP_AT_NONPOSITIVE_ROW, 1);
    EXPECT(extend(LANEALIGN_DIRECTION_RIGHT, true)->right->stop == LANEALIGN_STOP_NONPOSITIVE_ROW);
    begin(LANEALIGN_MODE_EXTEND);
    SET(UNGAPPED, 1);
    SET(FLOOR, 2);
    EXPECT(extend(LANEALIGN_DIRECTION_RIGHT, true)->right->stop == LANEALIGN_STOP_FLOOR);
    begin(LANEALIGN_MODE_EXTEND);
    SET(START_SCORE, 10);
    SET(END_BONUS, 5);
    EXPECT(gives("ACGT", "ACGA", "12 0-4 0-4 3=1X"));
}

enum { COUNT = 100, LONGEST = 60 };

static bool batch_equals_singles(void) {
    static char letters[2 * COUNT][LONGEST], texts[COUNT][DESCRIPTION];
    lanealign_sequence all[2 * COUNT], *queries = all, *targets = all + COUNT;
    srand(1);
    for (int k = 0; k < 2 * COUNT; k++) {
        for (int i = 0; i < LONGEST; i++) letters[k][i] = "ACGT"[rand() % 4];
        all[k] = (lanealign_sequence){letters[k], (size_t)(rand() % LONGEST)};
    }
    int missing = 0;
    for (int grid = 0; grid < 2; grid++) {
        lanealign_score_result scores[COUNT];
        const lanealign_alignment *found[COUNT], *single;
        if (grid ? lanealign_score_all(aligner, queries, 4, targets, 25, scores) ||
                       lanealign_align_all(aligner, queries, 4, targets, 25, found)
                 : lanealign_score_pairs(aligner, queries, targets, COUNT, scores) ||
                       lanealign_align_pairs(aligner, queries, targets, COUNT, found))
            return false;
        for (int k = 0; k < COUNT; k++) describe(found[k], texts[k]);
        for (int k = 0; k < COUNT; k++) {
            lanealign_sequence q = queries[grid ? k / 25 : k], t = targets[grid ? k % 25 : k];
            if (lanealign_align(aligner, q.letters, q.length, t.letters, t.length, &single) ||
                !reads(single, texts[k]) || scores[k].found != (single != NULL) ||
                (single && scores[k].score != single->score))
                return false;
            missing += !single;
        }
    }
    return missing > 0 && missing < 2 * COUNT;
}

static void batches(void) {
    for (int threads = 0; threads <= 2; threads++) {
        begin(LANEALIGN_MODE_LOCAL);
        SET(MIN_SCORE, 10);
        SET(THREADS, threads);
        OK(build());
        EXPECT(batch_equals_singles());
    }
    pid_t child = fork();
    if (child == 0) {
        alarm(60); // the threads of the parent's batches do not exist here
        execlp(batch_equals_singles() ? "true" : "false", "verdict", (char *)NULL);
    }
    int status = 1;
    EXPECT(waitpid(child, &status, 0) == child && status == 0);
}

#define UNSET(option) OK(lanealign_options_unset(options, LANEALIGN_OPTION_##option))

static lanealign_status apply(void) { return lanealign_aligner_set_options(aligner, options); }

// Whether the aligner as it stands gives this, alone and in a batch.
static bool now_gives(const char *query, const char *target, const char *wanted) {
    const lanealign_sequence q = {TEXT(query)}, t = {TEXT(target)};
    const lanealign_alignment *found;
    lanealign_score_result score;
    return !lanealign_score_all(aligner, &q, 1, &t, 1, &score) &&
           !lanealign_align(aligner, TEXT(query), TEXT(target), &found) && reads(found, wanted) &&
           !lanealign_align_pairs(aligner, &q, &t, 1, &found) && reads(found, wanted) &&
           score.score == (found ? found->score : 0);
}

static void changing_options(void) {
    const char *query = "GATCCAGCAGTTGA", *target = "GATCCAGCAGCAGTTGA", *backend, *first_backend;
    begin(LANEALIGN_MODE_EXTEND);
    SET(END_BONUS, 5);
    OK(build());
    OK(lanealign_aligner_backend(aligner, &first_backend));
    EXPECT(now_gives("ACGT", "ACGA", "2 0-4 0-4 3=1X"));
    OK(lanealign_options_set_mode(options, LANEALIGN_MODE_GLOBAL));
    FAILS(apply(), INVALID_ARGUMENT, "need the mode extend");
    EXPECT(now_gives("ACGT", "ACGAGG", "2 0-4 0-4 3=1X"));
    UNSET(END_BONUS);
    EXPECT(!apply() && now_gives(query, target, "18 0-14 0-17 4=3D10="));
    SET(GAPS, LANEALIGN_GAPS_RIGHT);
    EXPECT(!apply() && now_gives(query, target, "18 0-14 0-17 10=3D4="));
    SET(BAND, 2);
    SET(DIAGONAL, 0);
    EXPECT(!apply() && now_gives(query, target, "none"));
    UNSET(BAND);
    FAILS(apply(), INVALID_ARGUMENT, "needs a band");
    UNSET(DIAGONAL);
    UNSET(GAPS);
    SET(ZDROP, 10);
    EXPECT(!apply() && now_gives("GACGACTTTTTTTTTTTT", "GACGACAAAAAAAAAAAA", "12 0-6 0-6 6="));
    UNSET(ZDROP);
    SET(FREE_ENDS, LANEALIGN_FREE_TARGET_END);
    EXPECT(!apply() && now_gives("ACG", "ACGTT", "6 0-3 0-3 3="));
    UNSET(FREE_ENDS);
    EXPECT(!apply() && now_gives("ACG", "ACGTT", "-2 0-3 0-5 3=2D"));

    SET(GAP_OPEN2, 3);
    FAILS(apply(), INVALID_ARGUMENT, "needs both");
    UNSET(GAP_OPEN2);
    SET(GAP_OPEN, 3);
    SET(THREADS, 2);
    OK(lanealign_options_set_backend(options, "scalar"));
    EXPECT(!apply() && now_gives("ACG", "ACGTT", "1 0-3 0-5 3=2D"));
    OK(lanealign_aligner_backend(aligner, &backend));
    EXPECT(strcmp(backend, "scalar") == 0 && strlen(first_backend) > 0);
    FAILS(lanealign_options_set_mode(options, 6), INVALID_ARGUMENT, "no lanealign_mode");
    FAILS(lanealign_options_unset(options, 99), INVALID_ARGUMENT, "no lanealign_option");
}

static void rules(void) {
    begin(LANEALIGN_MODE_EXTEND);
    SET(BAND, 1);
    EXPECT(extend(LANEALIGN_DIRECTION_RIGHT, true)->right->stop == LANEALIGN_STOP_END);
    SET(RULES, LANEALIGN_RULES_KSW2);
    EXPECT(extend(LANEALIGN_DIRECTION_RIGHT, true)->right->stop == LANEALIGN_STOP_BAND);
    SET(RULES, LANEALIGN_RULES_KSW2_APPROXIMATE);
    SET(XDROP, 5);
    FAILS(apply(), INVALID_ARGUMENT, "ksw2's rules take no X-drop");
    UNSET(RULES);
    OK(apply());
    FAILS(lanealign_options_set(options, LANEALIGN_OPTION_RULES, 3), INVALID_ARGUMENT, "no lanealign_rules");
}

static void refusals(void) {
    lanealign_options *none = options;
    FAILS(lanealign_options_new(6, &none), INVALID_ARGUMENT, "6 is no lanealign_mode");
    EXPECT(none == NULL);
    begin(LANEALIGN_MODE_LOCAL);
    FAILS(lanealign_options_set(options, -1, 0), INVALID_ARGUMENT, "lanealign_option");
    FAILS(lanealign_options_set(options, LANEALIGN_OPTION_BAND, -1), INVALID_ARGUMENT, "Band");
    FAILS(lanealign_options_set(options, LANEALIGN_OPTION_FREE_ENDS, 1), INVALID_ARGUMENT, "global");
    FAILS(lanealign_options_set_edit_distance(options, 2), INVALID_ARGUMENT, "lanealign_alphabet");
    FAILS(lanealign_options_set_named_matrix(options, "BLOSUM0"), INVALID_ARGUMENT, "BLOSUM62");
    FAILS(lanealign_options_set_backend(options, "mmx"), INVALID_ARGUMENT, "mmx");
    SET(GAP_OPEN, 1);
    FAILS(build(), INVALID_ARGUMENT, "open = O + E");
    EXPECT(aligner == NULL);

    begin(LANEALIGN_MODE_LOCAL);
    OK(lanealign_options_set_backend(options, "neon"));
    lanealign_status on_arm = build();
    OK(lanealign_options_set_backend(options, "sse41"));
    EXPECT(on_arm == LANEALIGN_STATUS_BACKEND_UNAVAILABLE || build() == LANEALIGN_STATUS_BACKEND_UNAVAILABLE);
    OK(lanealign_options_set_backend(options, "portable"));
    OK(build());
    const char *backend;
    OK(lanealign_aligner_backend(aligner, &backend));
    EXPECT(strcmp(backend, "portable") == 0);

    lanealign_score_result scores[2];
    const lanealign_extension *extension;
    lanealign_sequence two[] = {{"AC", 2}, {"A!", 2}};
    lanealign_hit far = {9, 0, 0};
    FAILS(lanealign_score(aligner, TEXT("AC"), TEXT("ACG?"), scores), INVALID_LETTER, "position 3 of the target");
    FAILS(lanealign_score(aligner, "AC", (size_t)-1, TEXT("A"), scores), TOO_LARGE, "query");
    FAILS(lanealign_score_pairs(aligner, two, two, 2, scores), INVALID_LETTER, "pair 1");
    FAILS(lanealign_extend(aligner, TEXT("A"), TEXT("A"), far, 0, true, &extension), INVALID_ARGUMENT, "outside");
    FAILS(lanealign_extend(aligner, TEXT("A"), TEXT("A"), far, 3, true, &extension), INVALID_ARGUMENT, "direction");
}

// Each pointer argument of each function is null in turn.
#define EACH_NULL(count, call)                            \
    for (int hole = 0, place = 0; hole < count; hole++) { \
        FAILS(call, NULL_POINTER, "null pointer");        \
        EXPECT(place == count);                           \
        place = 0;                                        \
    }

// A function, because two increments among the arguments of one call would be undefined.
static bool is_hole(int *place, int hole) { return (*place)++ == hole; }
#define N(pointer) (is_hole(&place, hole) ? NULL : (pointer))

static bool finds(lanealign_finder *finder, size_t query, size_t target, lanealign_strand strand, const char *wanted) {
    const lanealign_occurrence *found;
    return !lanealign_finder_next(finder, &found) && found && found->query == query && found->target == target &&
           found->strand == strand && reads(found->alignment, wanted);
}

static size_t count_and_free(lanealign_finder *finder) {
    const lanealign_occurrence *found;
    size_t count = 0;
    while (!lanealign_finder_next(finder, &found) && found) count++;
    EXPECT(!lanealign_finder_next(finder, &found) && !found);
    lanealign_finder_free(finder);
    return count;
}

static void every_alignment(void) {
    const int plus = LANEALIGN_STRAND_PLUS, minus = LANEALIGN_STRAND_MINUS;
    lanealign_sequence queries[] = {{TEXT("GATYACA")}, {TEXT("GGGGGG")}, {TEXT("GG!")}};
    lanealign_sequence targets[] = {{TEXT("TTTGTAATCTTTTGAGCACATT")}, {TEXT("AGGGGGGA")}};
    lanealign_finder *finder;
    begin(LANEALIGN_MODE_INFIX);
    SET(IUPAC, 1);
    OK(lanealign_options_set_edit_distance(options, LANEALIGN_ALPHABET_DNA));
    EXPECT(gives("ARN", "CAGTC", "0 0-3 1-4 3="));
    FAILS(lanealign_find_all(aligner, queries, 2, targets, 2, plus, &finder), INVALID_ARGUMENT, "OPTION_MIN_SCORE");
    EXPECT(finder == NULL);
    SET(MIN_SCORE, -1);
    OK(build());
    FAILS(lanealign_find_all(aligner, queries, 2, targets, 2, 4, &finder), INVALID_ARGUMENT, "lanealign_strand");
    FAILS(lanealign_find_all(aligner, queries, 3, targets, 2, plus, &finder), INVALID_LETTER, "query 2");
    OK(lanealign_find_all(aligner, queries, 2, targets, 2, plus | minus, &finder));
    OK(build()); // The finder outlives its aligner.
    EXPECT(finds(finder, 0, 0, minus, "0 0-7 2-9 7="));
    EXPECT(finds(finder, 0, 0, plus, "-1 0-7 13-20 2=1X4="));
    EXPECT(finds(finder, 1, 1, plus, "0 0-6 1-7 6="));
    EXPECT(count_and_free(finder) == 0);
    OK(lanealign_options_set_named_matrix(options, "EDNAFULL"));
    FAILS(build(), INVALID_ARGUMENT, "IUPAC");

    // Enough for threads, and for many rounds.
    enum { COPIES = 3000, APART = 700 };
    char *genome = memset(malloc(COPIES * APART), 'T', COPIES * APART);
    lanealign_sequence primer = {TEXT("GACCAGAGCAACGGCAAGCA")}, whole = {genome, COPIES * APART};
    for (int copy = 0; copy < COPIES; copy++) memcpy(genome + copy * APART, primer.letters, primer.length);
    begin(LANEALIGN_MODE_INFIX);
    SET(MIN_SCORE, 34);
    SET(THREADS, 2);
    OK(build());
    OK(lanealign_find_all(aligner, &primer, 1, &whole, 1, plus, &finder));
    free(genome);
    EXPECT(count_and_free(finder) == COPIES);

    lanealign_sequence domain = {TEXT("GATTACAGGC")}, tandem = {TEXT("GATTACATTTTTGATTACAGGC")};
    begin(LANEALIGN_MODE_LOCAL);
    SET(MIN_SCORE, 12);
    OK(build());
    OK(lanealign_find_all(aligner, &domain, 1, &tandem, 1, plus, &finder));
    EXPECT(finds(finder, 0, 0, plus, "20 0-10 12-22 10="));
    EXPECT(finds(finder, 0, 0, plus, "14 0-7 0-7 7="));
    lanealign_finder_free(finder);
    OK(lanealign_options_set_mode(options, LANEALIGN_MODE_GLOBAL));
    OK(build());
    FAILS(lanealign_find_all(aligner, &domain, 1, &tandem, 1, plus, &finder), INVALID_ARGUMENT, "infix or local");
}

static void null_pointers(void) {
    lanealign_aligner *other;
    lanealign_score_result score;
    const lanealign_alignment *found;
    const lanealign_extension *extension;
    const char *name;
    const int32_t one = 1;
    lanealign_sequence a = {"A", 1}, hollow = {NULL, 1};
    lanealign_hit hit = {0, 0, 0};
    begin(LANEALIGN_MODE_GLOBAL);
    OK(build());
    EACH_NULL(1, lanealign_options_new(0, N(&options)));
    EACH_NULL(1, lanealign_options_set(N(options), 0, 0));
    EACH_NULL(1, lanealign_options_set_match_mismatch(N(options), 0, 1, 1));
    EACH_NULL(1, lanealign_options_set_edit_distance(N(options), 0));
    EACH_NULL(2, lanealign_options_set_named_matrix(N(options), N("PAM30")));
    EACH_NULL(3, lanealign_options_set_matrix(N(options), N("A"), N(&one), 1));
    EACH_NULL(2, lanealign_options_set_preset(N(options), N("blastn")));
    EACH_NULL(2, lanealign_options_set_backend(N(options), N("auto")));
    EACH_NULL(2, lanealign_aligner_new(N(options), N(&other)));
    EACH_NULL(1, lanealign_options_unset(N(options), 0));
    EACH_NULL(1, lanealign_options_set_mode(N(options), 0));
    EACH_NULL(2, lanealign_aligner_set_options(N(aligner), N(options)));
    EACH_NULL(2, lanealign_aligner_backend(N(aligner), N(&name)));
    EACH_NULL(4, lanealign_score(N(aligner), N("A"), 1, N("A"), 1, N(&score)));
    EACH_NULL(4, lanealign_align(N(aligner), N("A"), 1, N("A"), 1, N(&found)));
    EACH_NULL(4, lanealign_extend(N(aligner), N("A"), 1, N("A"), 1, hit, 0, true, N(&extension)));
    EACH_NULL(4, lanealign_score_pairs(N(aligner), N(&a), N(&a), 1, N(&score)));
    EACH_NULL(4, lanealign_align_pairs(N(aligner), N(&a), N(&a), 1, N(&found)));
    EACH_NULL(4, lanealign_score_all(N(aligner), N(&a), 1, N(&a), 1, N(&score)));
    EACH_NULL(4, lanealign_align_all(N(aligner), N(&a), 1, N(&a), 1, N(&found)));
    FAILS(lanealign_score_pairs(aligner, &a, &hollow, 1, &score), NULL_POINTER, "targets[0].letters");

    OK(lanealign_align(aligner, NULL, 0, TEXT("AC"), &found));
    EXPECT(reads(found, "-8 0-0 0-2 2D"));
    OK(lanealign_score_pairs(aligner, NULL, NULL, 0, NULL));

    lanealign_finder *finder;
    const lanealign_occurrence *occurrence;
    begin(LANEALIGN_MODE_INFIX);
    SET(MIN_SCORE, 2);
    OK(build());
    EACH_NULL(4, lanealign_find_all(N(aligner), N(&a), 1, N(&a), 1, 1, N(&finder)));
    OK(lanealign_find_all(aligner, &a, 1, &a, 1, 1, &finder));
    EACH_NULL(2, lanealign_finder_next(N(finder), N(&occurrence)));
    EXPECT(count_and_free(finder) == 1);
    lanealign_finder_free(NULL);
}

int main(int count, char **args) {
    EXPECT(count == 2 && strcmp(lanealign_version(), args[1]) == 0);
    EXPECT(strcmp(lanealign_last_error(), "") == 0);
    modes();
    scorings();
    gap_models();
    released_layout();
    bands_and_encoded_letters();
    extensions();
    batches();
    changing_options();
    rules();
    refusals();
    every_alignment();
    null_pointers();
    lanealign_aligner_free(aligner);
    lanealign_options_free(options);
    printf("%d passed, %d failed\n", passed, failed);
    return failed > 0;
}
