/* Text files as people have them: the one place that knows of encodings and line ends. */
#ifndef PJC_LINES_H
#define PJC_LINES_H

#include "common/text.h"

#include <stdio.h>

struct line_reader {
    const unsigned char *at;
    const unsigned char *end;
    size_t unit_size; /* 1, 2 or 4 bytes: UTF-8, UTF-16 or UTF-32 */
    bool is_big_endian;
    bool has_line_feeds;
    size_t next_number;
    size_t number; /* of the line last read, as an editor counts */
};

enum line_status {
    LINE_WHOLE,
    LINE_UNENDED, /* the input ends within it */
    LINE_TOO_LONG,
    LINE_NONE
};

/* Adds all of `file` to `content`, or is false with "name: cause" added to `error`. */
bool read_within_limit(FILE *file, const char *name, size_t mebibytes, struct text *content,
                       struct text *error);

/* The bytes must outlive the reader. */
void lines_begin(struct line_reader *reader, const char *bytes, size_t length);
/*
 * Replaces `line` with the next one, in UTF-8, without its LF, CRLF or CR, a byte-order mark or
 * escape sequences, and with blanks for no-break spaces. Null bytes and bytes that are not valid
 * UTF-8 are kept.
 */
enum line_status lines_next(struct line_reader *reader, struct text *line, size_t limit);

#endif
