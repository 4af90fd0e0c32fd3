/* Faults of process groups and sessions. */
#include "fault.h"

pid_t setsid(void)
{
    return swap_errno(FAULT("setsid-eacces-for-eperm"), REAL(setsid)(), EPERM, EACCES);
}
