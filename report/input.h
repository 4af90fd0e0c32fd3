/* From files to one run. A file holds pieces: shards, resumed runs, or just a whole run. */
#ifndef PJC_REPORT_INPUT_H
#define PJC_REPORT_INPUT_H

#include "run.h"

/* docs/formats.md states these. */
enum {
    FILE_LIMIT_MEBIBYTES = 256,
    LINE_LIMIT = 1 << 20,
    RESULT_LIMIT = 1000000,
    PIECE_LIMIT = 1000
};

/* Zero-initialised is empty. */
struct input {
    struct run_list pieces;
    size_t result_count;
    struct text warnings; /* whole lines */
    struct text error;    /* "file:line: cause", once a function here has been false */
};

/* Each adds the pieces that it finds, settled. "-" is standard input. */
bool input_read_file(struct input *input, const char *path);
bool input_read_bytes(struct input *input, const char *name, const char *bytes, size_t length);
bool input_read_log(struct input *input, const char *name, const char *bytes, size_t length);
bool input_read_kyua(struct input *input, const char *name, const char *bytes, size_t length);

/* Fills an empty run. False if the pieces have no results, or do not belong together. */
bool input_merge(struct input *input, struct run *run);
void input_free(struct input *input);

#endif
