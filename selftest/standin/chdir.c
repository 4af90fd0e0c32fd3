/* glibc has the directory actions of posix_spawn() under other names. This adds only bugs. */
#include "standin.h"

#include "../faults/fault.h"

int posix_spawn_file_actions_addchdir_np(posix_spawn_file_actions_t *actions, const char *path)
{
    if (FAULT("directory-actions-ignored"))
        return 0;
    return REAL(posix_spawn_file_actions_addchdir_np)(actions, path);
}

int posix_spawn_file_actions_addfchdir_np(posix_spawn_file_actions_t *actions, int fd)
{
    if (FAULT("directory-actions-ignored"))
        return 0;
    /* glibc 2.36 leaves this check to the child. */
    if (fd < 0)
        return EBADF;
    return REAL(posix_spawn_file_actions_addfchdir_np)(actions, fd);
}
