/* Checks and set-up that the terminal cases share. */
#ifndef PJC_TERMINAL_SUPPORT_H
#define PJC_TERMINAL_SUPPORT_H

#include "pjctest.h"

enum {
    UNPRIVILEGED_UID = 65534,
    NO_SUCH_ACTION = 0x4000 /* for the second argument of a tc function */
};

/* Types text that a read can return, and waits until the system has taken it in. */
void type_and_await(const struct terminal *tty, const char *text);
/* A descriptor of the actor's own for `path`, as set-up. */
int open_descriptor_in(struct actor *actor, const char *path, int flags);
/* The actor gives up root, if it has it. */
void leave_root_behind(struct actor *actor);
/* Closes 0, 1, 2 and tty->fd: all that a login leaves open on the subsidiary side. */
void close_login_descriptors(struct actor *actor, const struct terminal *tty);
/* A member of a new session on the terminal, which outlives that session's leader. */
struct actor *start_session_survivor(struct terminal *tty);
/* "data", "end of file" or an errno's name, for an observation. */
struct name transfer_name(long result);

/* The actor's next reads yield exactly this. */
#define EXPECT_READS(actor, fd, text) expect_terminal_reads(HERE, actor, fd, text)
void expect_terminal_reads(struct site site, struct actor *actor, int fd, const char *expected);
/* EXPECT_OUTPUT for a terminal whose subsidiary side may be closed: no marker follows. */
#define EXPECT_RECEIVED(tty, text) expect_terminal_received(HERE, tty, text)
void expect_terminal_received(struct site site, const struct terminal *tty, const char *expected);

/* /dev/tty leads the actor to this terminal, and tcgetpgrp() takes it for the controlling one. */
#define EXPECT_CONTROLLING_TERMINAL(actor, tty) expect_controlling_terminal(HERE, actor, tty)
void expect_controlling_terminal(struct site site, struct actor *actor, const struct terminal *tty);
/* tcgetpgrp() takes `fd`, and does not take just any terminal. */
bool seems_to_control(struct actor *actor, int fd);
/* Neither `fd` nor /dev/tty is a controlling terminal to the actor. */
#define EXPECT_NO_TERMINAL(actor, fd) expect_no_terminal(HERE, actor, fd)
void expect_no_terminal(struct site site, struct actor *actor, int fd);

#endif
