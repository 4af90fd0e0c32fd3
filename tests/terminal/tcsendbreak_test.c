#include "access.h"

STEP(tcsendbreak)
{
    return tcsendbreak(arg[0], 0);
}

/* A pseudo-terminal need show no break, yet the call may take half a second: one to a case. */
static const struct access breaking = {
    .name = "tcsendbreak", .call = step_tcsendbreak, .signal = SIGTTOU};

CASE("tcsendbreak.background-sigttou")
{
    expect_group_signalled(&breaking, BACKGROUND);
}

CASE("tcsendbreak.background-ignored")
{
    expect_access_allowed(&breaking, IGNORING);
}

CASE("tcsendbreak.background-ignored/orphaned")
{
    expect_access_allowed(&breaking, IGNORING | LEADERS_GROUP);
}

CASE("tcsendbreak.background-blocked")
{
    expect_access_allowed(&breaking, BLOCKING);
}

CASE("tcsendbreak.background-blocked/with-other-signals")
{
    expect_access_allowed(&breaking, BLOCKING | BLOCKING_OTHERS);
}

CASE("tcsendbreak.orphaned-eio")
{
    expect_access_eio(&breaking, ORPHANED);
}

CASE("tcsendbreak.bad-fd")
{
    expect_access_ebadf(&breaking, 0);
}

CASE("tcsendbreak.bad-fd/not-a-terminal")
{
    expect_enotty_for_files(&breaking, 0);
}

CASE("tty.control.not-ctty/tcsendbreak")
{
    expect_access_allowed(&breaking, OTHER_TERMINAL);
}

CASE("tty.control.foreground/tcsendbreak")
{
    expect_access_allowed(&breaking, FOREGROUND | NOT_LEADING);
}
