/* Terminal calls that stop a background caller, in states that pjctest-explore found wrong. */
#include "../wait/children.h"

STEP(read_a_line)
{
    return read(STDIN_FILENO, step_text, sizeof step_text - 1) > 0 ? 0 : -1;
}

STEP(tcsetattr_as_it_is)
{
    struct termios modes;

    return tcgetattr(STDIN_FILENO, &modes) == -1 ? -1 : tcsetattr(STDIN_FILENO, TCSANOW, &modes);
}

STEP(tcsetpgrp_to_own_group)
{
    return tcsetpgrp(STDIN_FILENO, getpgrp());
}

static void stop_in(struct actor *job, struct step call, int signal)
{
    actor_begin(job, call);
    await_actor_stop(job, signal);
}

/* The job joins the foreground group, so nothing happens to the terminal itself. */
static void expect_allowed_after_joining(struct step call, int signal)
{
    struct actor *job = start_job(SELF, "job");

    /* A system may hang up the group that it leaves, while it is still a member. */
    actor_ignore(job, SIGHUP);
    stop_in(job, call, signal);
    SETUP(setpgid(job->pid, getpgrp()));
    SETUP(kill(job->pid, SIGCONT));
    EXPECT_OK_AS(WORDS("the call that was stopped"), RESULT(job));
}

CASE("signal.cont.call-continues/allowed-meanwhile")
{
    terminal_type(terminal_login(), "line\n");
    expect_allowed_after_joining(STEP_WITH(read_a_line), SIGTTIN);
    expect_allowed_after_joining(STEP_WITH(tcsetattr_as_it_is), SIGTTOU);
}

/* The parent's exit orphans the job, and so continues it. */
static void expect_eio_after_orphaning(struct step call, int signal)
{
    struct actor *parent = start_job(SELF, "parent");
    struct actor *job = start_job(parent, "job");

    actor_ignore(job, SIGHUP);
    stop_in(job, call, signal);
    exit_actor(parent, 0);
    EXPECT_ERRNO_AS(WORDS("the call that was stopped"), RESULT(job), EIO);
}

CASE("signal.cont.call-continues/orphaned-meanwhile")
{
    terminal_type(terminal_login(), "line\n");
    expect_eio_after_orphaning(STEP_WITH(read_a_line), SIGTTIN);
    expect_eio_after_orphaning(STEP_WITH(tcsetattr_as_it_is), SIGTTOU);
}

STEP(tcsetattr_with_tostop)
{
    struct termios modes;

    if (tcgetattr(STDIN_FILENO, &modes) == -1)
        return -1;
    modes.c_lflag |= TOSTOP;
    return tcsetattr(STDIN_FILENO, TCSANOW, &modes);
}

static bool has_tostop(void)
{
    struct termios modes;

    SETUP(tcgetattr(STDIN_FILENO, &modes));
    return (modes.c_lflag & TOSTOP) != 0;
}

/* Only its stop keeps the call from going ahead. The nap lets a job that is wrongly woken act. */
CASE("signal.stop.holds-signals/in-a-call")
{
    const struct terminal *tty = terminal_login();
    struct actor *job = start_job(SELF, "job");

    SETUP_THAT(!has_tostop(), "TOSTOP is clear");
    stop_in(job, STEP_WITH(tcsetattr_with_tostop), SIGTTOU);
    terminal_give(tty, SELF, job->pid);
    EXPECT_OK(kill(job->pid, SIGTERM));
    take_nap(NAP_MICROSECONDS);
    EXPECT_THAT(!has_tostop(), "the tcsetattr() of the stopped job has no effect yet",
                "it has set TOSTOP");
}

/* As in an editor that was started in the background, and redraws on SIGCONT. */
static void expect_restart(const struct terminal *tty, struct step call)
{
    struct actor *job = start_job(SELF, "job");

    actor_catch_with(job, SIGCONT, SA_RESTART);
    stop_in(job, call, SIGTTOU);
    terminal_give(tty, SELF, job->pid);
    SETUP(kill(job->pid, SIGCONT));
    EXPECT_OK_AS(WORDS("the call that was stopped"), RESULT(job));
}

CASE("interrupt.restart/terminal-control")
{
    const struct terminal *tty = terminal_login();

    expect_restart(tty, STEP_WITH(tcsetattr_as_it_is));
    expect_restart(tty, STEP_WITH(tcsetpgrp_to_own_group));
}
