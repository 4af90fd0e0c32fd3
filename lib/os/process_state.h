/*
 * POSIX shows that a process has stopped or ended only to its parent, which may be stopped itself.
 * Many systems show it to anyone, each in its own way.
 */
#ifndef PJC_OS_PROCESS_STATE_H
#define PJC_OS_PROCESS_STATE_H

#include "common/base.h"

#include <sys/types.h>

enum process_state {
    PROCESS_ABSENT,
    PROCESS_RUNNING, /* or asleep, or on its way to one of the next two */
    PROCESS_STOPPED,
    PROCESS_ZOMBIE
};

bool os_shows_process_states(void);
enum process_state os_process_state(pid_t pid);

#endif
