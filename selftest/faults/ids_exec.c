/* Faults in what an exec does to ids. They act before it, since a set-id image loads no preload. */
#include "exec_call.h"

#include <sys/mount.h>
#include <sys/prctl.h>
#include <sys/statvfs.h>

static bool has_dropped_nosuid;

int mount(const char *source, const char *target, const char *type, unsigned long flags,
          const void *data)
{
    if (FAULT("nosuid-only-reported") && (flags & MS_NOSUID) != 0) {
        has_dropped_nosuid = true;
        flags &= ~(unsigned long)MS_NOSUID;
    }
    return REAL(mount)(source, target, type, flags, data);
}

int statvfs(const char *path, struct statvfs *status)
{
    const int result = REAL(statvfs)(path, status);

    if (result == 0 && has_dropped_nosuid)
        status->f_flag |= ST_NOSUID;
    return result;
}

static bool overlooks_bits(struct call call)
{
    struct stat status;

    if (call.form == FEXECVE)
        return FAULT("fexecve-ignores-setid-bits");
    if (lstat(call.file, &status) == -1)
        return false;
    if (S_ISLNK(status.st_mode))
        return FAULT("setid-bits-read-from-link");
    if ((status.st_mode & S_ISUID) != 0)
        return FAULT("setuid-bit-only-for-root") && status.st_uid != 0;
    return (status.st_mode & S_ISGID) != 0 && FAULT("setgid-bit-needs-setuid-bit");
}

static int faulty_exec(struct call call)
{
    if (overlooks_bits(call))
        prctl(PR_SET_NO_NEW_PRIVS, 1L, 0L, 0L, 0L);
    if (FAULT("exec-resets-effective-group") && setegid(getgid()) == -1)
        return -1;
    if (FAULT("exec-real-group-from-effective") && setresgid(getegid(), getegid(), (gid_t)-1) == -1)
        return -1;
    if (FAULT("exec-drops-groups") && geteuid() == 0 && setgroups(0, NULL) == -1)
        return -1;
    if (FAULT("exec-saves-ids-before-loading") && setresuid((uid_t)-1, (uid_t)-1, geteuid()) == -1)
        return -1;
    return real_exec(call);
}
