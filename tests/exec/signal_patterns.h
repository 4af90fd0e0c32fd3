/* Giving every signal a state, and checking it on the far side of a fork or exec. */
#ifndef PJC_EXEC_SIGNAL_PATTERNS_H
#define PJC_EXEC_SIGNAL_PATTERNS_H

#include "pjctest.h"

enum action {
    DEFAULTED,
    IGNORED,
    CAUGHT,
    ACTION_COUNT
};

/* A pattern is an action for all signals, or FIRST_MIXED onward: the actions in rotation. */
enum {
    FIRST_MIXED = ACTION_COUNT,
    PATTERN_COUNT = FIRST_MIXED + ACTION_COUNT
};

void set_actions(int pattern, int flags);
/* Each signal to which the pattern gave `given` now has the disposition `expected`. */
#define EXPECT_ACTIONS(pattern, given, expected) expect_actions(HERE, pattern, given, expected, 0)
void expect_actions(struct site site, int pattern, enum action given, enum action expected,
                    int except);

/* Masks 0 to MASK_COUNT - 1: every signal, the odd ones, the even ones, none. */
enum {
    MASK_COUNT = 4
};
sigset_t numbered_mask(int number);
void set_mask(sigset_t mask);

/*
 * Blocks and generates every signal that is sure to stay pending, whatever its action becomes.
 * Yields those that are then pending.
 */
sigset_t make_all_pending(int (*generate)(int signal));
int send_to_process(int signal);

#endif
