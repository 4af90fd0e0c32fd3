#include "pjctest.h"

CASE("tcsetpgrp.orphaned-eio")
{
    struct terminal *tty = terminal_login();
    struct actor *job = start_foreground_job(tty, SELF, "job");

    /* A session leader's own group is orphaned. */
    EXPECT_ERRNO(tcsetpgrp(tty->fd, getpgrp()), EIO);
    EXPECT_EQ(tcgetpgrp(tty->fd), job->pid);
}
