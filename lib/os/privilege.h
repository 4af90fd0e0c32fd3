#ifndef PJC_OS_PRIVILEGE_H
#define PJC_OS_PRIVILEGE_H

#include "common/base.h"

/* Whether this process has been barred from gaining ids through exec, as by no_new_privs. */
bool os_privileges_are_frozen(void);

#endif
