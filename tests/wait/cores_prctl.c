#include "children.h"

#include <sys/prctl.h>

/* A core_pattern that names a program or a socket takes no notice of RLIMIT_CORE. */
void suppress_core_images(void)
{
    prctl(PR_SET_DUMPABLE, 0L, 0L, 0L, 0L);
}
