#include "pjctest.h"

CASE("orphan.all-members-signalled")
{
    struct actor *parent = start_session(SELF, "parent");
    struct actor *stopped = start_job(parent, "stopped");
    struct actor *running = start_member(parent, "running", stopped->pid);
    struct actor *bystander = start_job(parent, "bystander");

    actor_catch(running, SIGHUP);
    actor_catch(running, SIGCONT);
    actor_catch(bystander, SIGHUP);
    stop_actor(stopped, SIGSTOP);

    exit_actor(parent, 0);

    /* SIGCONT is sent second, so SIGHUP has been generated once it arrives. */
    EXPECT_CAUGHT(running, SIGCONT);
    EXPECT_ALREADY_CAUGHT(running, SIGHUP);
    EXPECT_NO_SIGNAL(bystander, SIGHUP);
}
