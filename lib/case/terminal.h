/* Pseudo-terminals. The directing process keeps the manager side and plays the person. */
#ifndef PJC_TERMINAL_H
#define PJC_TERMINAL_H

#include "case/actor.h"

struct terminal {
    int manager;
    int fd; /* the subsidiary side, under the same number in every process started later */
    char path[128];
};

/*
 * A fresh terminal that controls no session. It is canonical, with ISIG and the usual control
 * characters, and without ECHO, TOSTOP, NOFLSH, IEXTEN, CLOCAL or any input or output mapping.
 * A system that has no pseudo-terminals skips the case.
 */
struct terminal *terminal_open(void);
/* The same, made the controlling terminal and descriptors 0, 1 and 2 of this session leader. */
struct terminal *terminal_login(void);
/* A child of SELF that leads a new session and logs in on the terminal in that way. */
struct actor *start_login(struct terminal *tty, const char *name);
/* Takes the terminal at `path` as this session leader's, in whichever way the system has. */
int acquire_terminal(const char *path);

/* Set-up that works from the background too. The flags are those of c_lflag. */
struct termios terminal_modes(const struct terminal *tty);
void terminal_set_modes(const struct terminal *tty, const struct termios *modes);
void terminal_set_flag(const struct terminal *tty, tcflag_t flags);
/* Clearing ICANON makes a read wait for one byte. */
void terminal_clear_flag(const struct terminal *tty, tcflag_t flags);
/* `giver`, a member of the terminal's session, puts the group in the foreground. */
void terminal_give(const struct terminal *tty, struct actor *giver, pid_t pgid);
struct actor *start_foreground_job(const struct terminal *tty, struct actor *parent,
                                   const char *name);

/* The system may act on input some time after these return. */
void terminal_type(const struct terminal *tty, const char *text);
/* Types the character now at this index of c_cc, such as VSUSP. */
void terminal_press(const struct terminal *tty, int control);
/* Closes the manager side. */
void terminal_hang_up(struct terminal *tty);

/* One blocking read of the manager side, kept for a failure's transcript. 0 after a hangup. */
size_t terminal_receive(const struct terminal *tty, char *bytes, size_t size);
/* Exactly this was written since the last such check: a marker written now comes right after. */
#define EXPECT_OUTPUT(tty, text) expect_output(HERE, tty, text)
#define EXPECT_NO_OUTPUT(tty) expect_output(HERE, tty, "")
void expect_output(struct site site, const struct terminal *tty, const char *expected);

void close_terminal_managers(void);

#endif
