/*
 * Terminal access control (XBD 11.1.4) treats reads, writes and the tc functions alike. A file of
 * cases describes its call as a `struct access`; each case names surroundings and an outcome.
 */
#ifndef PJC_TERMINAL_ACCESS_H
#define PJC_TERMINAL_ACCESS_H

#include "support.h"

/* They combine. "The signal" is SIGTTIN for a read and SIGTTOU for the rest. */
enum surroundings {
    BACKGROUND = 0,           /* the caller leads a background group that is not orphaned */
    FOREGROUND = 1 << 0,      /* its group is in the foreground */
    ORPHANED = 1 << 1,        /* its group's parent has exited */
    LEADERS_GROUP = 1 << 2,   /* it is in the session leader's group, which is orphaned too */
    OTHER_TERMINAL = 1 << 3,  /* it uses a terminal that controls another session */
    NEW_SESSION = 1 << 4,     /* it has left the terminal's session by setsid() */
    NOT_LEADING = 1 << 5,     /* its peer leads the group */
    IGNORING = 1 << 6,        /* it ignores the signal */
    BLOCKING = 1 << 7,        /* the calling thread blocks the signal */
    IGNORING_OTHERS = 1 << 8, /* it ignores the other stop signals, and a few more */
    BLOCKING_OTHERS = 1 << 9, /* it blocks those */
    SECOND_THREAD = 1 << 10,  /* a second thread calls, with the opposite mask to the first's */
    AFTER_EXEC = 1 << 11,     /* it has executed a program since all that was arranged */
    DEV_TTY = 1 << 12,        /* it goes through /dev/tty */
    NONBLOCKING = 1 << 13,    /* its descriptor has O_NONBLOCK */
    NON_CANONICAL = 1 << 14,  /* ICANON and ISIG are clear */
};

struct scene {
    unsigned surroundings;
    struct terminal *tty;
    struct actor *caller;
    struct actor *peer;      /* in the caller's group */
    struct actor *bystander; /* leads another background group */
    struct actor *front;     /* in the terminal's foreground group */
    int fd;                  /* the call's arg[0] */
    int value;               /* its arg[1] */
    long success;            /* what it returns if it goes through */
};

/* A value of the call's second argument. */
struct form {
    const char *name;
    int value;
};

struct access {
    const char *name;
    step_function call;
    int signal;
    struct form forms[4]; /* each is tried in a scene of its own; there may be none */
    /* Either may be null. The first arranges for the call to have an effect that can be seen. */
    void (*prepare)(struct scene *scene);
    void (*expect_effect)(const struct scene *scene, bool happened);
};

/* The call takes effect, and nobody is signalled. */
void expect_access_allowed(const struct access *call, unsigned surroundings);
/* It fails with EIO and has no effect, and nobody is signalled. */
void expect_access_eio(const struct access *call, unsigned surroundings);
/* The signal stops the caller before any effect, and goes to no other group. */
void expect_caller_stopped(const struct access *call, unsigned surroundings);
/* The same, and the rest of the caller's group gets the signal too. */
void expect_group_signalled(const struct access *call, unsigned surroundings);
/* A handler without SA_RESTART runs once, and the call fails with EINTR and has no effect. */
void expect_access_interrupted(const struct access *call, unsigned surroundings);
/* Continued in the background, the stopped caller stops again. */
void expect_stopped_again(const struct access *call, unsigned surroundings);
/* Continued in the foreground, the stopped caller completes the call. */
void expect_access_resumed(const struct access *call, unsigned surroundings);

/* Descriptors that the call must refuse. `value` is a good second argument. */
void expect_access_ebadf(const struct access *call, int value);
void expect_enotty_for_files(const struct access *call, int value);
void expect_enotty_for_other_terminals(const struct access *call, int value);

#endif
