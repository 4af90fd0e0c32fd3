/* tcgetwinsize() and tcsetwinsize(), over the ioctl requests. */
#include "standin.h"

#include "../faults/fault.h"

static int with_errno_bug(int result)
{
    return swap_errno(FAULT("winsize-einval-for-enotty"), result, ENOTTY, EINVAL);
}

int tcgetwinsize(int fd, struct winsize *size)
{
    const int result = ioctl(fd, TIOCGWINSZ, size);

    if (result == 0 && FAULT("winsize-keeps-8-bits"))
        size->ws_col &= 0xff;
    return with_errno_bug(result);
}

/* Linux applies job control to tcdrain(), and not to TIOCSWINSZ. */
static int check_job_control(int fd)
{
    if (FAULT("winsize-skips-job-control"))
        return 0;
    if (FAULT("winsize-only-from-the-foreground") && isatty(fd) && tcgetpgrp(fd) != getpgrp())
        return fail_with(EIO);
    if (FAULT("winsize-only-by-the-leader") && isatty(fd) && getsid(0) != getpid() &&
        getpgrp() != getpid())
        return fail_with(EPERM);
    return tcdrain(fd);
}

int tcsetwinsize(int fd, const struct winsize *size)
{
    if (with_errno_bug(check_job_control(fd)) == -1)
        return -1;
    if (FAULT("winsize-always-signals"))
        ioctl(fd, TIOCSWINSZ, &(struct winsize){0});
    return ioctl(fd, TIOCSWINSZ, size);
}
