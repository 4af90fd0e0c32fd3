#include "os/os.h"

bool os_adopt_orphans(bool adopt)
{
    return !adopt;
}
