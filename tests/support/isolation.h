/*
 * Private surroundings for calls that would otherwise reach the whole system. Each block runs in a
 * descendant, like IN_CHILD, once its privacy has been verified. Where there is none to be had,
 * as for an ordinary user, the case is skipped with the reason.
 */
#ifndef PJC_ISOLATION_H
#define PJC_ISOLATION_H

#include "pjctest.h"

/*
 * The block's process leads a new session. The only other process that it can see is its parent,
 * pid 1, which collects orphans. Whatever is left at the block's end is killed. Pids from outside
 * mean nothing inside, so start actors and children within the block: up to 100 of them.
 */
#define IN_PID_NAMESPACE(name) for (; fork_into_pid_namespace(name); end_child_block())
/* Mounts made in the block are seen only there, and go with it. */
#define IN_MOUNT_NAMESPACE(name) for (; fork_into_mount_namespace(name); end_child_block())

/* Null if IN_PID_NAMESPACE can work, or else the reason that it would skip with. */
const char *pid_namespace_obstacle(void);

/* Only inside IN_MOUNT_NAMESPACE: covers the directory with an empty file system of mode 0777. */
enum {
    MOUNT_NOSUID = 1 << 0,
    MOUNT_NOEXEC = 1 << 1
};
void mount_empty(const char *directory, int options);
/* Only inside IN_MOUNT_NAMESPACE: makes the existing `target` show `source`. */
void mount_over(const char *source, const char *target);

/* True only if core dumps are known to go to the working directory, and to no collector. */
bool core_dumps_stay_local(void);

bool fork_into_pid_namespace(const char *name);
bool fork_into_mount_namespace(const char *name);

#endif
