/* pjctest's command line. */
#ifndef PJC_ARGUMENTS_H
#define PJC_ARGUMENTS_H

#include "common/text.h"
#include "front/program.h"

struct arguments {
    size_t jobs;
    size_t repeat;
    size_t shard; /* from 1 */
    size_t shard_count;
    const char *resume_after;
    bool list;
    bool exact;
    bool quick;
    bool overlaps_waits; /* cases that wait for a clock run beside the jobs */
    bool yaml;
    struct text to_resume; /* the options and operands that resuming needs, percent-encoded */
    const char **patterns;
    size_t pattern_count;
};

/* Also sets the shared options. Exits after --help and --version. */
void parse_arguments(int argc, char **argv, struct arguments *arguments);

#endif
