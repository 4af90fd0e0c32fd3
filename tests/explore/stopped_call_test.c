/* Terminal calls that stop a background caller, in states that pjctest-explore found wrong. */
#include "pjctest.h"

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
    const struct name stopped = stopped_by(signal);

    actor_begin(job, call);
    SETUP_THAT(strcmp(actor_next_event(job).text, stopped.text) == 0, "%s is %s", job->name,
               stopped.text);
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
