#include "os/privilege.h"

bool os_privileges_are_frozen(void)
{
    return false;
}
