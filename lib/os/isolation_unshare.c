#include "os/isolation.h"

#include <errno.h>
#include <fcntl.h>
#include <sched.h>
#include <string.h>
#include <sys/mount.h>
#include <sys/syscall.h>
#include <unistd.h>

int os_unshare_pids(void)
{
    return unshare(CLONE_NEWPID);
}

/* The kernel is asked directly, since the C library's kill() is under test. */
bool os_is_alone(void)
{
    return getpid() == 1 && syscall(SYS_kill, -1L, 0L) == -1 && errno == ESRCH;
}

int os_unshare_mounts(void)
{
    if (unshare(CLONE_NEWNS) == -1)
        return -1;
    return mount("none", "/", "none", MS_REC | MS_PRIVATE, NULL);
}

int os_mount_empty(const char *directory, bool nosuid, bool noexec)
{
    return mount("pjctest", directory, "tmpfs",
                 (nosuid ? MS_NOSUID : 0UL) | (noexec ? MS_NOEXEC : 0UL), "mode=0777");
}

int os_mount_over(const char *source, const char *target)
{
    return mount(source, target, "none", MS_BIND, NULL);
}

int os_unmount(const char *target)
{
    return umount(target);
}

bool os_core_dumps_stay_local(void)
{
    const int fd = open("/proc/sys/kernel/core_pattern", O_RDONLY);
    char pattern[256] = "";

    if (fd == -1)
        return false;
    const ssize_t length = read(fd, pattern, sizeof pattern - 1);

    close(fd);
    /* A leading | names a program, and a leading @ a socket. */
    return length > 0 && strchr("|@\n", pattern[0]) == NULL && strchr(pattern, '/') == NULL;
}
