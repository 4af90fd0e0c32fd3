#include "os/os.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/types.h>
#include <termios.h>

#if defined(HAVE_PTY_H)
#include <pty.h>
#elif defined(HAVE_LIBUTIL_H)
#include <libutil.h>
#elif defined(HAVE_UTIL_H)
#include <util.h>
#endif

int os_open_pty(int *manager, int *subsidiary, char *path, size_t path_size)
{
    char name[PATH_SIZE] = "";

    if (openpty(manager, subsidiary, name, NULL, NULL) == -1)
        return -1;
    snprintf(path, path_size, "%s", name);
    return 0;
}
