// Aligns a pair, a batch and a seed hit. It compiles as C and as C++:
//     cc align.c $(pkg-config --cflags --libs lanealign) -o align
#include <lanealign.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void check(lanealign_status status) {
    if (status == LANEALIGN_STATUS_OK) return;
    fprintf(stderr, "lanealign: %s\n", lanealign_last_error());
    exit(1);
}

static void print(const char *label, const lanealign_alignment *found) {
    printf("%s: score %d, query %zu-%zu, target %zu-%zu, ", label, (int)found->score,
           found->query_start, found->query_end, found->target_start, found->target_end);
    for (size_t run = 0; run < found->cigar_length; run++)
        printf("%u%c", (unsigned)(found->cigar[run] >> 4), "MIDNSHP=X"[found->cigar[run] & 15]);
    printf("\n");
}

static lanealign_aligner *make_aligner(lanealign_mode mode, lanealign_option option, int64_t value) {
    lanealign_options *options;
    lanealign_aligner *aligner;
    check(lanealign_options_new(mode, &options));
    check(lanealign_options_set_match_mismatch(options, LANEALIGN_ALPHABET_DNA, 2, 4));
    check(lanealign_options_set(options, option, value));
    check(lanealign_aligner_new(options, &aligner));
    lanealign_options_free(options);
    return aligner;
}

int main(void) {
    const char *read = "GATTACAGATTACA", *genome = "CCCGATTACATGATTACAGGG";

    lanealign_aligner *banded = make_aligner(LANEALIGN_MODE_GLOBAL, LANEALIGN_OPTION_BAND, 4);
    const lanealign_alignment *alignment;
    check(lanealign_align(banded, read, strlen(read), genome, strlen(genome), &alignment));
    print("global", alignment);
    lanealign_aligner_free(banded);

    lanealign_aligner *infix = make_aligner(LANEALIGN_MODE_INFIX, LANEALIGN_OPTION_THREADS, 2);
    lanealign_sequence reads[] = {{read, strlen(read)}, {"ACATG", 5}};
    lanealign_sequence target = {genome, strlen(genome)};
    const lanealign_alignment *alignments[2];
    check(lanealign_align_all(infix, reads, 2, &target, 1, alignments));
    for (int index = 0; index < 2; index++) print("infix", alignments[index]);
    lanealign_aligner_free(infix);

    lanealign_aligner *extender = make_aligner(LANEALIGN_MODE_EXTEND, LANEALIGN_OPTION_XDROP, 20);
    lanealign_hit hit = {4, 7, 0};
    const lanealign_extension *extension;
    check(lanealign_extend(extender, read, strlen(read), genome, strlen(genome), hit,
                           LANEALIGN_DIRECTION_BOTH, true, &extension));
    print("extension", extension->alignment);
    lanealign_aligner_free(extender);
    return 0;
}
