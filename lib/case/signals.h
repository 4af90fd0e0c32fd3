/* Signal set-up for the calling process. remote.h has the same for actors. */
#ifndef PJC_SIGNALS_H
#define PJC_SIGNALS_H

#include "case/check.h"

void set_handler(int signal, void (*handler)(int), int flags);
/* Installs a handler that counts, without SA_RESTART. A child's counts start from 0. */
void catch_signal(int signal);
void catch_signal_with(int signal, int flags);
void ignore_signal(int signal);
void default_signal(int signal);
void block_signal(int signal);
void unblock_signal(int signal);

/* How often the counting handler has run, any deliverable signal having been delivered first. */
int times_caught(int signal);
/* Returns once it has run at least `times` times. */
void wait_until_caught(int signal, int times);
bool is_pending(int signal);
bool is_blocked(int signal);
/* "default", "ignored" or "caught" */
const char *disposition_of(int signal);
/* Whether a program may catch, ignore and block this number: for loops up to highest_signal(). */
bool is_catchable(int signal);

/* SIGNAL_SET(SIGINT, SIGQUIT); SIGNAL_SET(0) is empty. */
#define SIGNAL_SET(...) signal_set_of((const int[]){__VA_ARGS__, 0})
sigset_t signal_set_of(const int *signals);
sigset_t blocked_signals(void);
sigset_t pending_signals(void);

/* The two sets have the same catchable members. */
#define EXPECT_SIGNAL_SET(actual, expected) expect_signal_set(HERE, #actual, actual, expected)
void expect_signal_set(struct site site, const char *what, sigset_t actual, sigset_t expected);

void forget_caught_signals(void);

#endif
