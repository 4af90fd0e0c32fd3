/* Situations that system(), popen() and posix_spawn() are all tried in. */
#ifndef PJC_SPAWN_SURROUNDINGS_H
#define PJC_SPAWN_SURROUNDINGS_H

#include "../descriptors/table.h"

/* What a step in a new process exits with once its checks have held; 0 would prove too little. */
enum {
    CHECKED = 42
};

#define EXPECT_NO_CHILD() EXPECT_ERRNO(waitpid(-1, NULL, WNOHANG), ECHILD)

/* From now on fork() fails for this process, which gives up root. Skips if that cannot be had. */
void forbid_children(void);

/*
 * Gives the caller, which must not lead its session, a group, directory, mask, variable,
 * descriptors, alarm and pending signal of its own. In its child, after an exec, the step checks
 * them; arg[0] is the caller's pid and arg[1] its session.
 */
void take_distinct_attributes(void);
SHARED_STEP(expect_distinct_attributes);

/* Registers handlers with pthread_atfork(). The other records which have run since, and resets. */
void watch_fork_handlers(void);
void observe_fork_handlers(const char *call);

/* Children whose statuses the call under test must leave alone. */
struct bystanders {
    pid_t zombie;
    pid_t stopped;
    pid_t running;
};
struct bystanders start_bystanders(void);
/* Ends the running one. */
void end_running_bystander(struct bystanders others);
void expect_statuses_kept(struct bystanders others);

#endif
