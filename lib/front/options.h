/* The options that both front ends take, as flags or as Kyua variables. */
#ifndef PJC_OPTIONS_H
#define PJC_OPTIONS_H

#include "common/known.h"

struct judging {
    struct known_list known;
    struct platform platform;
    bool strict;
    bool has_stock_deviations;
    bool edition_was_asked;
    bool shell_was_asked;
    size_t own_known_count; /* the entries before the stock ones */
};

extern struct judging judging;

struct shared_option {
    const char *flag;     /* without its dashes */
    const char *variable; /* after "test_suites.pjctest." */
    bool takes_value;     /* the others are given "true" or "false" */
    /* False with the cause added to `error`. */
    bool (*set)(const char *value, struct text *error);
};

extern const struct shared_option shared_options[];
extern const size_t shared_option_count;

/* Sets the defaults, and finds this program and its data from argv[0]. */
bool options_start(const char *argv0, struct text *error);
/* These come once the options are set. The first describes this system, but not its shell. */
void options_describe_platform(void);
bool options_load_stock_deviations(struct text *error);

#endif
