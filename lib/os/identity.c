#include "os/os.h"

#include <string.h>
#include <sys/utsname.h>
#include <unistd.h>

/* gVisor calls itself Linux, but always with this build date. */
#define GVISOR_VERSION "#1 SMP Sun Jan 10 15:06:54 PST 2016"

struct name os_kernel(void)
{
    struct utsname system;

    if (uname(&system) == -1)
        return name_printf("unknown");
    if (strcmp(system.version, GVISOR_VERSION) == 0)
        return name_printf("gVisor");
    return name_printf("%s %s", system.sysname, system.release);
}

struct name os_libc(void)
{
#ifdef _CS_GNU_LIBC_VERSION
    struct name reported = {""};

    if (confstr(_CS_GNU_LIBC_VERSION, reported.text, sizeof reported.text) > 1)
        return reported;
#endif
    /* Where configure could not tell, the libc is taken to ship with the kernel. */
    return LIBC_NAME[0] == '\0' ? os_kernel() : name_printf("%s", LIBC_NAME);
}
