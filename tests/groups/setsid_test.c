#include "pjctest.h"

CASE("setsid.new-session")
{
    struct actor *child = start_actor(SELF, "child");

    EXPECT_OK(CALL(child, setsid));
    EXPECT_EQ(CALL(child, getsid, 0), child->pid);
    EXPECT_EQ(getsid(0), getpid());
}

CASE("setsid.eperm-group-leader")
{
    const pid_t session = getpid();

    IN_CHILD("leader") {
        SETUP(setpgid(0, 0));

        EXPECT_ERRNO(setsid(), EPERM);
        EXPECT_EQ(getsid(0), session);
        EXPECT_EQ(getpgrp(), getpid());
    }
}
