/* Faults in the making of pseudo-terminals. */
#include "terminal.h"

static int newest_manager = -1;

int posix_openpt(int flags)
{
    if (FAULT("openpt-ignores-flags"))
        flags = O_RDWR | O_NOCTTY;
    if (FAULT("openpt-always-cloexec"))
        flags |= O_CLOEXEC;
    newest_manager = REAL(posix_openpt)(flags);
    if (FAULT("openpt-never-locks") && newest_manager != -1)
        REAL(unlockpt)(newest_manager);
    return swap_errno(FAULT("openpt-eagain-for-emfile"), newest_manager, EMFILE, EAGAIN);
}

int stat(const char *path, struct stat *status)
{
    const int result = REAL(stat)(path, status);

    if (result == 0 && FAULT("subsidiary-stays-public") && strncmp(path, "/dev/pts/", 9) == 0) {
        status->st_uid = 0;
        status->st_mode |= 0666;
    }
    return result;
}

int unlockpt(int manager)
{
    return FAULT("unlockpt-does-nothing") ? 0 : REAL(unlockpt)(manager);
}

char *ptsname(int manager)
{
    static char *previous;
    char *name = REAL(ptsname)(FAULT("ptsname-names-newest") ? newest_manager : manager);

    if (name == NULL && FAULT("ptsname-stale-on-error"))
        return previous;
    previous = name;
    return name;
}

int ptsname_r(int manager, char *name, size_t size)
{
    if (FAULT("ptsname-names-newest"))
        manager = newest_manager;
    if (FAULT("ptsname-r-forgets-terminator"))
        size++;
    const int error = REAL(ptsname_r)(manager, name, size);

    return error != 0 && FAULT("ptsname-r-returns-minus-one") ? fail_with(error) : error;
}
