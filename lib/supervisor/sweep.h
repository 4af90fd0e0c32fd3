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
/* Kills the session's members. Its leader must be an uncollected child, or one just collected. */
void sweep_session(pid_t sid);

#endif
