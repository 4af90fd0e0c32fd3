/* What the actors of a tree do: they make a step's call, and say what they can see. */
#ifndef PJC_WALK_CALLS_H
#define PJC_WALK_CALLS_H

#include "pjctest.h"

#include "../model/world.h"

#ifdef HAVE_WCONTINUED
#define CAN_WAIT_FOR_CONTINUED true
#else
#define CAN_WAIT_FOR_CONTINUED false
#endif

/* An order or a question travels to the actor as its step_text, and news or a sighting back. */
struct order {
    struct move move;
    pid_t pids[NAMES];
    int terminal_fd;
    char terminal_path[128];
};

struct question {
    pid_t children[NAMES]; /* 0 for the others */
    int terminal_fd;       /* -1 to leave the terminal alone */
    bool asks_for_session;
    bool asks_for_actions;
    bool asks_for_modes;
    bool is_first; /* since the fork */
};

struct sighting {
    struct news children[NAMES];
    pid_t parent;
    pid_t group;
    pid_t session;
    pid_t foreground;
    unsigned pending;
    unsigned caught; /* since the last question */
    unsigned blocked;
    unsigned ignored;
    unsigned handled;
    bool has_tostop;
};

SHARED_STEP(obey_order);
SHARED_STEP(answer_question);
/* Blocks until child arg[0] has ended, or stopped if arg[1] is set, and collects nothing. */
SHARED_STEP(await_child);

bool can_be_called(const struct move *move);
/* The child's status, which stays uncollected. With no status, the value is any errno. */
struct news peek_at_child(pid_t pid);
/* For a child that runs: 0 if the above works, and ENOSYS if there is no waitid() at all. */
int error_of_peeking(pid_t pid);
/* Input is taken a byte at a time and echoed, and the signal keys flush nothing. */
int set_walking_modes(int fd);
char key_that_raises(int signal);

#endif
