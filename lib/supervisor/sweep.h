/* Ending every process of a case without ever signalling a stranger (docs/architecture.md). */
#ifndef PJC_SWEEP_H
#define PJC_SWEEP_H

#include "supervisor/story.h"

/*
 * Kills and collects this process's children until it has none, which for one that adopts orphans
 * means no descendants. `first_pid` is where to start looking for those that the story lacks.
 * False if some outlast the time.
 */
bool sweep_children(const struct story *story, pid_t first_pid, double seconds);
/* Kills each process that holds a lock on the roster, and its group if that is the case's. */
void sweep_roster(const struct story *story, int roster_fd);

struct session_search {
    pid_t sid; /* its leader is, or was until just now, this process's child */
    bool leader_is_collected;
    pid_t offset; /* how far the search has come; start at 0 */
};

/* Kills the session's members among the next few pids. Enough calls cover every pid. */
void sweep_session(struct session_search *search);

#endif
