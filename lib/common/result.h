/* The outcome of one case, and its form in TAP (docs/formats.md). */
#ifndef PJC_RESULT_H
#define PJC_RESULT_H

#include "common/platform.h"

#define RESULT_FORMAT_VERSION 1

enum verdict {
    VERDICT_PASS,
    VERDICT_OBSERVED,
    VERDICT_FAIL,
    VERDICT_KNOWN,
    VERDICT_LATER, /* an unlisted failure of a rule that is newer than the edition judged */
    VERDICT_MISSING,
    VERDICT_SKIPPED,
    VERDICT_BROKEN,
    VERDICTS
};

/* Both texts are printable ASCII. */
struct result {
    enum verdict verdict;
    struct text reason;  /* one line: the observation, or why known, later, skipped ... */
    struct text details; /* whole lines, without their indent */
};

const char *verdict_name(enum verdict verdict);
bool verdict_fails_run(enum verdict verdict);

void result_set(struct result *result, enum verdict verdict, const char *format, ...)
    PRINTF_LIKE(3, 4);
/* Adds to `out` the value of the first "key: value" line of the details, if there is one. */
bool result_detail(const struct result *result, const char *key, struct text *out);
void result_free(struct result *result);
/* Steps through details: the start of the next line, or the end of the string. */
const char *next_detail(const char *line);

/* From "TAP version 13" to the platform's last line. */
void tap_add_header(struct text *out, const struct platform *platform);
/* A `number` of 0 is left out. */
void tap_add_result(struct text *out, size_t number, const char *id, const struct result *result);
/* The summary line, without its newline. */
void tap_add_summary(struct text *out, const size_t counts[static VERDICTS]);
/* Reads an "ok" or "not ok" line, given without its newline; false for any other line. */
bool tap_read_result_line(const char *line, struct text *id, struct result *result);
/* Adds one of the indented lines that follow it, given without indent and newline. */
void tap_read_detail_line(const char *line, struct result *result);

#endif
