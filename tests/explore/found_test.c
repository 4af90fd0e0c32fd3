/* States in which pjctest-explore found a real system wrong, and which no other case reached. */
#include "../groups/family.h"
#include "../wait/children.h"
#include "../wait/reports.h"

CASE("signal.stop.discards-cont/orphaned")
{
    EACH_TERMINAL_STOP_SIGNAL(signal) {
        struct actor *leader = start_session(SELF, "leader");

        actor_catch(leader, SIGCONT);
        actor_block(leader, SIGCONT);
        SETUP(kill(leader->pid, SIGCONT));
        SETUP_THAT(CALL_QUIETLY(leader, is_pending, SIGCONT), "SIGCONT is pending");
        SETUP(kill(leader->pid, *signal));
        EXPECT_NO_SIGNAL(leader, SIGCONT);
    }
}

/* The action is chosen at delivery, and by then there may be a handler. */
CASE("signal.stop.blocked-deferred/orphaned")
{
    EACH_TERMINAL_STOP_SIGNAL(signal) {
        struct actor *leader = start_session(SELF, "leader");

        actor_block(leader, *signal);
        SETUP(kill(leader->pid, *signal));
        EXPECT_STILL_PENDING(leader, *signal);
    }
}

CASE("waitpid.wcontinued/kept-when-a-stop-signal-is-caught")
{
    catch_signal_with(SIGTSTP, SA_RESTART);
    const struct puppet child = start_puppet("child");

    stop_child(child.pid, SIGSTOP);
    continue_unreported(child);
    SETUP(kill(child.pid, SIGTSTP));
    ask_for_answer(child);
    EXPECT_REPORT(by_waitpid(child.pid, WCONTINUED | WNOHANG), child.pid, CONTINUED);
}

/* The session leader's group is orphaned all along, so the move orphans nothing. */
CASE("setpgid.self-new-group/from-an-orphaned-group")
{
    struct actor *leader = start_session(SELF, "leader");

    actor_catch(leader, SIGHUP);
    struct actor *sleeper = start_member(leader, "stopped member", leader->pid);
    struct actor *leaver = start_member(leader, "leaver", leader->pid);

    stop_actor(sleeper, SIGSTOP);
    EXPECT_EQ(CALL(leaver, setpgid, 0, 0), 0);
    EXPECT_NO_SIGNAL(leaver, SIGHUP);
    EXPECT_NO_SIGNAL(leader, SIGHUP);
}

static bool is_unused(pid_t id)
{
    return kill(id, 0) == -1 && errno == ESRCH;
}

/* These ids share a slot with the caller's group in a table whose size is a power of two. */
CASE("setpgid.esrch-no-process/as-a-new-group")
{
    for (pid_t distance = 16; distance <= 4096; distance *= 2) {
        const pid_t id = getpgrp() > distance + 1 ? getpgrp() - distance : getpgrp() + distance;

        if (is_unused(id))
            EXPECT_ERRNO(setpgid(id, 0), ESRCH);
    }
    EXPECT_ERRNO(setpgid(unused_pid(), 0), ESRCH);
}

/* The naps let a child that is wrongly woken act. */
CASE("signal.stop.holds-signals/second-signal")
{
    const struct puppet child = start_puppet("child");

    ask_for_answer(child);
    stop_child(child.pid, SIGSTOP);
    SETUP(kill(child.pid, SIGTERM));
    take_nap(NAP_MICROSECONDS);
    EXPECT_OK(kill(child.pid, SIGHUP));
    take_nap(NAP_MICROSECONDS);
    EXPECT_NO_NEWS(by_waitpid(child.pid, WNOHANG));
}

/* Some systems take the lowest pending number first, and these are below SIGKILL's. */
CASE("signal.stop.sigkill/fatal-signal-held")
{
    static const int fatal_signals[] = {SIGHUP, SIGINT};

    EACH_SIGNAL(signal, fatal_signals) {
        const pid_t child = start_puppet("child").pid;

        stop_child(child, SIGSTOP);
        SETUP(kill(child, *signal));
        EXPECT_OK(kill(child, SIGKILL));
        EXPECT_REPORT(by_waitpid(child, 0), child, killed_by(SIGKILL));
    }
}

/* The leader's death orphans the group, whose only stopped member it was. */
CASE("orphan.none-stopped-no-signal/zombie-was-stopped")
{
    struct actor *leader = start_job(SELF, "leader");
    struct actor *child = family_watch(start_actor(leader, "child"));

    stop_actor(leader, SIGSTOP);
    kill_actor(leader, SIGKILL);
    EXPECT_UNDISTURBED(child);
}

/* The running child keeps the call from failing where a zombie does not count as a child. */
CASE("wait.status-replaced/end-not-asked-for")
{
    const pid_t stopped = start_puppet("stopped child").pid;
    const struct puppet continued = start_puppet("continued child");

    start_puppet("running child");
    stop_unreported(stopped, SIGSTOP);
    SETUP(kill(stopped, SIGKILL));
    wait_until_zombie(stopped);
    EXPECT_NO_NEWS(by_waitid(P_ALL, 0, WSTOPPED | WNOHANG));

    stop_child(continued.pid, SIGSTOP);
    continue_unreported(continued);
    exit_unreported(continued, 3);
    EXPECT_NO_NEWS(by_waitid(P_ALL, 0, WSTOPPED | WCONTINUED | WNOHANG));
}
