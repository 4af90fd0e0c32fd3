#include "os/os.h"

#include <unistd.h>

enum {
    HIGHEST_TRIED = 65536
};

void os_close_from(int first_fd)
{
#ifdef HAVE_CLOSE_RANGE
    if (close_range((unsigned)first_fd, ~0U, 0) == 0)
        return;
#endif
    const long limit = sysconf(_SC_OPEN_MAX);

    for (int fd = first_fd; fd < (limit < 0 || limit > HIGHEST_TRIED ? HIGHEST_TRIED : limit); fd++)
        close(fd);
}
