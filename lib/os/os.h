/* What POSIX has no way to do. configure picks one implementation of each, by feature. */
#ifndef PJC_OS_H
#define PJC_OS_H

#include "common/names.h"

/* Makes this process adopt its orphaned descendants, or stop doing so. False if it cannot. */
bool os_adopt_orphans(bool adopt);
/* Opens both sides of a new pseudo-terminal without acquiring it; -1 with errno on failure. */
int os_open_pty(int *manager, int *subsidiary, char *path, size_t path_size);
void os_close_from(int first_fd);
/* "NAME VERSION", or just the name where the version cannot be learnt. */
struct name os_kernel(void);
struct name os_libc(void);

#endif
