#include "os/os.h"

#include <sys/prctl.h>

bool os_adopt_orphans(bool adopt)
{
    int now = -1;

    /* Read back, since an emulator may accept the request and do nothing. */
    return prctl(PR_SET_CHILD_SUBREAPER, (unsigned long)adopt, 0UL, 0UL, 0UL) == 0 &&
           prctl(PR_GET_CHILD_SUBREAPER, &now, 0UL, 0UL, 0UL) == 0 && now == adopt;
}
