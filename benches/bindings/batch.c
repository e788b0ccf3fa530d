// Times one batch through the C interface. It prints the seconds, then a score for each pair.
// Usage: batch MODE CALL QUERIES TARGETS, where each file holds a sequence a line.
#include <lanealign.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

static void check(lanealign_status status) {
    if (status) fprintf(stderr, "%s\n", lanealign_last_error()), exit(1);
}

static size_t read_lines(const char *path, lanealign_sequence **lines) {
    FILE *file = fopen(path, "r");
    if (!file) perror(path), exit(1);
    size_t count = 0, room = 0;
    *lines = NULL;
    char *line = NULL;
    for (ssize_t length; (length = getline(&line, &room, file)) > 0; count++) {
        *lines = realloc(*lines, (count + 1) * sizeof **lines);
        (*lines)[count] = (lanealign_sequence){strdup(line), length - 1};
    }
    return count;
}

int main(int argument_count, char **args) {
    if (argument_count != 5) return 2;
    const char *mode = args[1], *call = args[2];
    lanealign_sequence *queries, *targets;
    size_t m = read_lines(args[3], &queries), n = read_lines(args[4], &targets);
    bool all = !strcmp(call, "score_all"), trace = !strcmp(call, "align_pairs"), local = !strcmp(mode, "local");
    size_t count = all ? m * n : m;
    lanealign_score_result *scores = malloc(count * sizeof *scores);
    const lanealign_alignment **alignments = malloc(count * sizeof *alignments);

    lanealign_options *options;
    lanealign_aligner *aligner;
    lanealign_mode dna_mode = !strcmp(mode, "infix") ? LANEALIGN_MODE_INFIX : LANEALIGN_MODE_GLOBAL;
    check(lanealign_options_new(local ? LANEALIGN_MODE_LOCAL : dna_mode, &options));
    if (local) check(lanealign_options_set_preset(options, "blastp"));
    check(lanealign_aligner_new(options, &aligner));

    struct timespec began, ended;
    clock_gettime(CLOCK_MONOTONIC, &began);
    check(all     ? lanealign_score_all(aligner, queries, m, targets, n, scores)
          : trace ? lanealign_align_pairs(aligner, queries, targets, m, alignments)
                  : lanealign_score_pairs(aligner, queries, targets, m, scores));
    clock_gettime(CLOCK_MONOTONIC, &ended);

    printf("%f\n", (ended.tv_sec - began.tv_sec) + 1e-9 * (ended.tv_nsec - began.tv_nsec));
    for (size_t k = 0; k < count; k++) printf("%d\n", trace ? alignments[k]->score : scores[k].score);
    return 0;
}
