#include "os/os.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#ifdef HAVE_STROPTS_H
#include <stropts.h>
#endif

#if defined(HAVE_POSIX_OPENPT) && defined(HAVE_GRANTPT) && defined(HAVE_UNLOCKPT) &&               \
    defined(HAVE_PTSNAME)

/* On illumos I_PUSH gives the terminal to a session leader, whatever the flags of open() were. */
#if defined(__I_PUSH_NOCTTY)
#define PUSH_MODULE __I_PUSH_NOCTTY
#elif defined(I_PUSH)
#define PUSH_MODULE I_PUSH
#endif

/* Under STREAMS the subsidiary side is no terminal until these modules are on it. */
static void push_terminal_modules(int fd)
{
#ifdef PUSH_MODULE
    if (!isatty(fd) && ioctl(fd, PUSH_MODULE, "ptem") == 0 && ioctl(fd, PUSH_MODULE, "ldterm") == 0)
        ioctl(fd, PUSH_MODULE, "ttcompat");
#else
    (void)fd;
#endif
}

int os_open_pty(int *manager, int *subsidiary, char *path, size_t path_size)
{
    const char *name;

    *manager = posix_openpt(O_RDWR | O_NOCTTY);
    if (*manager == -1 || grantpt(*manager) == -1 || unlockpt(*manager) == -1 ||
        (name = ptsname(*manager)) == NULL)
        return -1;
    snprintf(path, path_size, "%s", name);
    *subsidiary = open(path, O_RDWR | O_NOCTTY);
    if (*subsidiary == -1)
        return -1;
    push_terminal_modules(*subsidiary);
    return 0;
}

#else

int os_open_pty(int *manager, int *subsidiary, char *path, size_t path_size)
{
    *manager = *subsidiary = -1;
    snprintf(path, path_size, "%s", "");
    errno = ENOSYS;
    return -1;
}

#endif
