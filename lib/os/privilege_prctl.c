#include "os/privilege.h"

#include <sys/prctl.h>

bool os_privileges_are_frozen(void)
{
    return prctl(PR_GET_NO_NEW_PRIVS, 0UL, 0UL, 0UL, 0UL) == 1;
}
