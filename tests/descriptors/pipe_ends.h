/* One pipe at fixed descriptors, and ways to fill it, read it and block on it. */
#ifndef PJC_PIPE_ENDS_H
#define PJC_PIPE_ENDS_H

#include "table.h"

enum {
    READ_END = 3,
    WRITE_END = 4,
    /* More than any usual pipe holds. */
    FLOOD_SIZE = 300000,
    LARGEST_RECORD = 8192,
    LARGEST_FILLED_PIPE = 1 << 26
};

extern unsigned char flood[FLOOD_SIZE];

void make_pipe(void);
/* {PIPE_BUF}, or less where that is huge. */
size_t atomic_size(void);
void number_the_flood(void);
/* Inside a check: reads up to `size` bytes, which must be those from `offset` on. */
size_t read_numbered(size_t offset, size_t size);
void expect_numbered_bytes(size_t total);
/*
 * Inside a check or step: writes without blocking, in ever smaller pieces, until not one byte
 * fits. The first size divides no power of two, so that some piece meets too little room.
 */
size_t write_until_full(void);
/* Leaves the write end non-blocking. */
void fill_pipe(void);
size_t bytes_until_end(void);
/* An actor that holds only this end of the pipe. */
struct actor *start_holder(const char *name, int end);
/* The holder begins to read or write its end, and has most likely fallen asleep on return. */
void begin_blocking_call(struct actor *holder, int end);

#endif
