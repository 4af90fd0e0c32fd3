#include "children.h"

/* Every case starts with an RLIMIT_CORE of 0, which is all that POSIX offers. */
void suppress_core_images(void)
{
}
