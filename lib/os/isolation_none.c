#include "os/isolation.h"

#include <errno.h>

static int unsupported(void)
{
    errno = ENOSYS;
    return -1;
}

int os_unshare_pids(void)
{
    return unsupported();
}

bool os_is_alone(void)
{
    return false;
}

int os_unshare_mounts(void)
{
    return unsupported();
}

int os_mount_empty(const char *directory, bool nosuid, bool noexec)
{
    (void)directory;
    (void)nosuid;
    (void)noexec;
    return unsupported();
}

int os_mount_over(const char *source, const char *target)
{
    (void)source;
    (void)target;
    return unsupported();
}

int os_unmount(const char *target)
{
    (void)target;
    return unsupported();
}

bool os_core_dumps_stay_local(void)
{
    return false;
}
