#include "os/os.h"

#include <errno.h>
#include <sys/procctl.h>
#include <sys/wait.h>
#include <unistd.h>

bool os_adopt_orphans(bool adopt)
{
    if (procctl(P_PID, getpid(), adopt ? PROC_REAP_ACQUIRE : PROC_REAP_RELEASE, NULL) == 0)
        return true;
    return adopt && errno == EBUSY;
}
