#include "os/login.h"

#include "common/io.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#ifdef HAVE_UTMPX_H
#include <utmpx.h>
#endif

bool os_login_needs_files(void)
{
    return true;
}

/* A system that lacks the file, or its directory, does not keep that kind of record. */
static int write_record(const char *path, int flags, const void *bytes, size_t length)
{
    const int fd = open(path, O_WRONLY | flags, 0644);

    if (fd == -1)
        return errno == ENOENT ? 0 : -1;
    const bool written = write_fully(fd, bytes, length);
    const int saved_errno = errno;

    close(fd);
    errno = saved_errno;
    return written ? 0 : -1;
}

/* Not by pututxline(), whose file may lie outside the private directory. */
static int record_in_utmp(const char *name, const char *line)
{
#ifdef HAVE_UTMPX_H
    struct utmpx entry = {.ut_type = USER_PROCESS, .ut_pid = getpid()};

    snprintf(entry.ut_user, sizeof entry.ut_user, "%s", name);
    snprintf(entry.ut_line, sizeof entry.ut_line, "%s", line);
    return write_record("/var/run/utmp", O_CREAT | O_EXCL, &entry, sizeof entry);
#else
    (void)name;
    (void)line;
    return 0;
#endif
}

int os_record_login(const char *name, uid_t uid, const char *terminal_path)
{
    static const char devices[] = "/dev/";
    const size_t prefix =
        strncmp(terminal_path, devices, strlen(devices)) == 0 ? strlen(devices) : 0;
    char number[24];

    snprintf(number, sizeof number, "%ld", (long)uid);
    if (write_record("/proc/self/loginuid", 0, number, strlen(number)) == -1)
        return -1;
    return record_in_utmp(name, terminal_path + prefix);
}
