/* Cases that leave all they can behind, for the self-tests to see that nothing survives. */
#include "pjctest.h"

static void leave_stray(bool stops, bool is_silent)
{
    const struct gate settled = gate_new();

    if (fork() == 0) {
        setsid();
        if (fork() != 0)
            _exit(0);
        setpgid(0, 0);
        if (!is_silent)
            name_process("stray");
        signal(SIGHUP, SIG_IGN);
        signal(SIGTERM, SIG_IGN);
        gate_open(settled);
        if (stops)
            raise(SIGSTOP);
        park();
    }
    gate_pass(settled);
}

/* Like a shell's job: it never speaks to the supervisor, but stays in the case's session. */
static void leave_silent_job(void)
{
    if (fork() == 0) {
        setpgid(0, 0);
        if (fork() != 0)
            _exit(0);
        park();
    }
    SETUP(wait(NULL));
}

/* Only a supervisor that adopts orphans can find a silent one that has left the session. */
static void leave_strays(bool with_silent_ones)
{
    leave_silent_job();
    leave_stray(false, false);
    leave_stray(true, false);
    if (with_silent_ones) {
        leave_stray(false, true);
        leave_stray(true, true);
    }
    stop_actor(start_job(start_session(SELF, "leader"), "job"), SIGSTOP);
}

static void hang_among_strays(bool with_silent_ones)
{
    const char *ready = getenv("SPECIMEN_READY");

    leave_strays(with_silent_ones);
    if (ready != NULL)
        create_file(ready, "", 0600);
    EXPECT_OK(pause());
}

CASE("stray.pass/adopted")
{
    leave_strays(true);
    EXPECT_NE(getpid(), 0);
}

CASE("stray.pass/by-roster", .system_adopts = true)
{
    leave_strays(false);
    EXPECT_NE(getpid(), 0);
}

CASE("stray.fail/adopted")
{
    leave_strays(true);
    EXPECT_EQ(getpid(), 0);
}

CASE("stray.fail/by-roster", .system_adopts = true)
{
    leave_strays(false);
    EXPECT_EQ(getpid(), 0);
}

CASE("stray.hang/adopted")
{
    hang_among_strays(true);
}

CASE("stray.hang/by-roster", .system_adopts = true)
{
    hang_among_strays(false);
}

CASE("stray.crash", .system_adopts = true)
{
    leave_silent_job();
    EXPECT_OK(raise(SIGKILL));
}

/* The self-test gives it a PID namespace whose last pid is about to be handed out. */
CASE("stray.wrap", .system_adopts = true)
{
    for (int tries = 0; tries < 100 && unused_pid() > getpid(); tries++)
        continue;
    leave_silent_job();
    EXPECT(unused_pid() < getpid(), "pids have wrapped round");
}

CASE("stray.files")
{
    const char *outside = getenv("SPECIMEN_OUTSIDE");

    SETUP(mkdir("locked", 0700));
    create_file("locked/file", "", 0);
    if (outside != NULL)
        SETUP(symlink(outside, "locked/link"));
    EXPECT_OK(chmod("locked", 0));
}

static void leave_mark(int mode)
{
    const char *mark = getenv("SPECIMEN_READY");

    if (mark != NULL)
        close(open(mark, O_WRONLY | O_CREAT, mode));
}

CASE("stray.teardown")
{
    on_teardown(leave_mark, 0600);
    raise(SIGKILL);
}

CASE("stray.supervisor")
{
    SETUP(kill(getppid(), SIGTERM));
    EXPECT_OK(pause());
}
