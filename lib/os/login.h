/* Recording a login as the system's own login program would, for getlogin() to find. */
#ifndef PJC_OS_LOGIN_H
#define PJC_OS_LOGIN_H

#include "common/base.h"

#include <sys/types.h>

/* If so, the caller must have a private user database, and a private and empty /var/run. */
bool os_login_needs_files(void);
/* Affects nothing beyond the caller's session. -1 with errno on failure. */
int os_record_login(const char *name, uid_t uid, const char *terminal_path);

#endif
