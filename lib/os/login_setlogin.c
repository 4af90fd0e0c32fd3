#include "os/login.h"

#include <unistd.h>

bool os_login_needs_files(void)
{
    return false;
}

int os_record_login(const char *name, uid_t uid, const char *terminal_path)
{
    (void)uid;
    (void)terminal_path;
    return setlogin(name);
}
