/*
 * The state that job control is about, and the standard's terms for it.
 *
 * A process is known by a small number that is never given out again. As in POSIX, a group and a
 * session go by the number of the process that made them. No structure here has padding, so two
 * worlds are the same if their bytes are.
 */
#ifndef PJC_MODEL_WORLD_H
#define PJC_MODEL_WORLD_H

#include <stdbool.h>

enum {
    NAMES = 16,
    PROCESS_LIMIT = 10, /* at one time */
    TERMINALS = 2,
    NOBODY = -1,
    OUTSIDE = -2 /* the parent of the first process and of orphans, which is in another session */
};

/* NOLINTNEXTLINE(bugprone-macro-parentheses): the argument is declared */
#define EACH_NAME(p) for (int p = 0; p < NAMES; p++)

enum {
    SIGNAL_NULL,
    SIGNAL_HUP,
    SIGNAL_INT,
    SIGNAL_QUIT,
    SIGNAL_TERM,
    SIGNAL_KILL,
    SIGNAL_STOP,
    SIGNAL_TSTP,
    SIGNAL_TTIN,
    SIGNAL_TTOU,
    SIGNAL_CONT,
    SIGNAL_CHLD,
    SIGNALS
};

#define ONLY(member) (1U << (member))
#define STOP_SIGNALS (ONLY(SIGNAL_STOP) | ONLY(SIGNAL_TSTP) | ONLY(SIGNAL_TTIN) | ONLY(SIGNAL_TTOU))

/* A step of a trace: a call that a process makes, or something that a terminal's user does. */
enum move_kind {
    MOVE_FORK,
    MOVE_EXEC,
    MOVE_EXIT,
    MOVE_SETPGID,
    MOVE_SETSID,
    MOVE_GETPGID,
    MOVE_GETSID,
    MOVE_KILL,
    MOVE_SIGACTION,
    MOVE_BLOCK,
    MOVE_UNBLOCK,
    MOVE_WAITPID,
    MOVE_WAITID,
    MOVE_ACQUIRE,
    MOVE_READ,
    MOVE_WRITE,
    MOVE_TOSTOP,
    MOVE_TCSETPGRP,
    MOVE_TCGETPGRP,
    MOVE_TCGETSID,
    MOVE_KEY,
    MOVE_HANGUP,
    MOVE_KINDS
};

enum whom {
    WHOM_OWN,     /* a pid of 0 */
    WHOM_PROCESS, /* the target */
    WHOM_GROUP,   /* the group that the target made */
    WHOM_ANY      /* any child */
};

/* Handlers restart an interrupted call, except those of SIGTTIN and SIGTTOU. */
enum {
    ACTION_DEFAULT,
    ACTION_IGNORE,
    ACTION_CATCH,
    ACTION_CATCH_NOCLDSTOP
};

enum {
    FOR_EXITED = 1 << 0,
    FOR_STOPPED = 1 << 1,
    FOR_CONTINUED = 1 << 2,
    NO_HANG = 1 << 3,
    NO_WAIT = 1 << 4
};

/* Fields that a kind has no use for are 0. */
struct move {
    enum move_kind kind;
    int actor; /* OUTSIDE for the terminal's user */
    enum whom whom;
    int target;
    int group; /* NOBODY for a pgid of 0 */
    int signal;
    int option; /* an action, wait flags, or whether TOSTOP is set */
    int terminal;
};

/* What a wait call can report of a child. */
enum news_kind {
    NEWS_NONE,
    NEWS_EXITED,
    NEWS_KILLED,
    NEWS_STOPPED,
    NEWS_CONTINUED
};

struct news {
    enum news_kind kind;
    int value; /* the exit value or the signal */
};

enum answer_kind {
    ANSWER_NONE,
    ANSWER_NUMBER,
    ANSWER_ID,        /* of a process, group or session */
    ANSWER_UNUSED_ID, /* above 1, and no group's */
    ANSWER_ERROR,
    ANSWER_ANY_ERROR,
    ANSWER_ANYTHING
};

/* What a call returns. */
struct answer {
    enum answer_kind kind;
    int value;
    struct news news;
};

enum life {
    LIFE_UNBORN,
    LIFE_RUNNING,
    LIFE_STOPPED,
    LIFE_EXITING, /* only within a step */
    LIFE_ZOMBIE,
    LIFE_GONE
};

enum call_state {
    CALL_NONE,
    CALL_UNDER_WAY,
    CALL_RETURNING /* it has its answer, but signals are delivered first */
};

/* What has happened to a process. No outcome depends on it, but systems' bugs do. */
enum {
    CHANGED_GROUP = 1 << 0,
    WOKEN_AS_ORPHAN = 1 << 1,
    ENDED_WITH_NEWS = 1 << 2,
    KILLED_WHILE_STOPPED = 1 << 3,
    KILLED_HOLDING_A_FATAL_SIGNAL = 1 << 4
};

struct model_process {
    enum life life;
    int parent;
    int group;
    int session;
    struct news news; /* that its parent has yet to collect */

    unsigned ignored;
    unsigned handled;
    unsigned blocked;
    unsigned pending;
    unsigned caught; /* handlers that have run since someone last looked */
    unsigned unsure; /* signals that the system was free to generate or keep, or not */

    enum call_state call_state;
    struct move call;
    struct answer answer;

    bool has_execed;
    bool has_nocldstop;
    bool has_just_stopped;   /* in the latest step */
    bool was_given_terminal; /* since its call began; no outcome depends on it */
    unsigned past;
};

struct model_terminal {
    int session; /* that it controls, or NOBODY */
    int foreground;
    bool has_tostop;
    bool is_hung_up;
    bool was_released; /* by the end of a controlling process */
    bool unused;       /* in place of padding */
};

struct world {
    struct model_process process[NAMES];
    struct model_terminal terminal[TERMINALS];
};

/* Process 0 leads a session of its own, and both terminals are free. */
void world_begin(struct world *world);

/* A process exists until it is collected, and is alive until it terminates. */
static inline bool exists(const struct world *world, int p)
{
    return p >= 0 && world->process[p].life != LIFE_UNBORN && world->process[p].life != LIFE_GONE;
}

static inline bool is_alive(const struct world *world, int p)
{
    return exists(world, p) && world->process[p].life != LIFE_ZOMBIE;
}

int process_count(const struct world *world);
/* It runs, and is in no call. */
static inline bool is_at_rest(const struct world *world, int p)
{
    return p >= 0 && world->process[p].life == LIFE_RUNNING &&
           world->process[p].call_state == CALL_NONE;
}

/* Its call returned in the latest step. */
bool has_returned(const struct world *world, int p);
static inline bool is_in_wait(const struct world *world, int p)
{
    return p >= 0 && world->process[p].call_state == CALL_UNDER_WAY &&
           (world->process[p].call.kind == MOVE_WAITPID ||
            world->process[p].call.kind == MOVE_WAITID);
}

static inline bool is_child(const struct world *world, int child, int parent)
{
    return exists(world, child) && world->process[child].parent == parent;
}

/* A zombie is still a member of its group. */
static inline bool is_member(const struct world *world, int p, int group)
{
    return exists(world, p) && world->process[p].group == group;
}

int member_count(const struct world *world, int group);
bool has_member_that_is(const struct world *world, int group, enum life life);
/* NOBODY if there is no such group. */
int session_of_group(const struct world *world, int group);
/* Its parent is in another group of the same session. */
bool ties_group_to_session(const struct world *world, int p);
bool is_orphaned(const struct world *world, int group);
unsigned orphaned_groups(const struct world *world);

/* For when no system is at hand to show how what a step left open has gone. */
void assume_the_usual(struct world *world);

/* NOBODY if it has none. */
int controlling_terminal(const struct world *world, int p);
bool is_in_background(const struct world *world, int p, int terminal);
/* One who was in tcsetattr() on the terminal during a step, or NOBODY. */
int setter_of_modes(const struct world *before, const struct world *after, int terminal);

#endif
