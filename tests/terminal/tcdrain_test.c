#include "access.h"

STEP(tcdrain)
{
    return tcdrain(arg[0]);
}

/* No output is queued: on some systems it would drain only when the manager side read it. */
static const struct access draining = {.name = "tcdrain", .call = step_tcdrain, .signal = SIGTTOU};

CASE("tcdrain.background-sigttou")
{
    expect_group_signalled(&draining, BACKGROUND);
}

CASE("tcdrain.background-ignored")
{
    expect_access_allowed(&draining, IGNORING);
}

CASE("tcdrain.background-ignored/orphaned")
{
    expect_access_allowed(&draining, IGNORING | LEADERS_GROUP);
}

CASE("tcdrain.background-blocked")
{
    expect_access_allowed(&draining, BLOCKING);
}

CASE("tcdrain.background-blocked/with-other-signals")
{
    expect_access_allowed(&draining, BLOCKING | BLOCKING_OTHERS);
}

CASE("tcdrain.orphaned-eio")
{
    expect_access_eio(&draining, ORPHANED);
}

CASE("tcdrain.bad-fd")
{
    expect_access_ebadf(&draining, 0);
}

CASE("tcdrain.bad-fd/not-a-terminal")
{
    expect_enotty_for_files(&draining, 0);
}

CASE("tty.control.not-ctty/tcdrain")
{
    expect_access_allowed(&draining, OTHER_TERMINAL);
}

CASE("tty.control.foreground/tcdrain")
{
    expect_access_allowed(&draining, FOREGROUND | NOT_LEADING);
}

CASE("tcdrain.background-sigttou/caught")
{
    expect_access_interrupted(&draining, BACKGROUND);
}
