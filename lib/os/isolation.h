/* Private namespaces, where the system has them. Calls that yield an int give -1 with errno. */
#ifndef PJC_OS_ISOLATION_H
#define PJC_OS_ISOLATION_H

#include "common/base.h"

/* The caller's next child will be the first process of a new PID namespace. */
int os_unshare_pids(void);
/* For that child: it is pid 1, and kill(-1) would reach nobody. */
bool os_is_alone(void);

/* From here on, the caller's mounts do not spread to other processes. */
int os_unshare_mounts(void);
int os_mount_empty(const char *directory, bool nosuid, bool noexec);
int os_mount_over(const char *source, const char *target);
int os_unmount(const char *target);

bool os_core_dumps_stay_local(void);

#endif
