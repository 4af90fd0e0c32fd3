#include "os/os.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/types.h>
#include <termios.h>

#include OPENPTY_HEADER

int os_open_pty(int *manager, int *subsidiary, char *path, size_t path_size)
{
    char name[PATH_SIZE] = "";

    if (openpty(manager, subsidiary, name, NULL, NULL) == -1)
        return -1;
    snprintf(path, path_size, "%s", name);
    return 0;
}
