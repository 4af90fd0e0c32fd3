/* Stop signals in an orphaned group. The case's own group is one, since it leads a session. */
#include "family.h"

static const int terminal_stops[] = {SIGTSTP, SIGTTIN, SIGTTOU};

/* Its parent is in the group too, and stays to report a stop. */
static struct actor *start_member_of_job(struct actor *parent)
{
    struct actor *job = start_job(parent, "job");

    for (size_t i = 0; i < COUNT_OF(terminal_stops); i++)
        actor_ignore(job, terminal_stops[i]);
    struct actor *member = start_actor(job, "member");

    for (size_t i = 0; i < COUNT_OF(terminal_stops); i++)
        actor_default(member, terminal_stops[i]);
    return member;
}

static struct actor *start_orphaned_member(void)
{
    struct actor *parent = start_job(SELF, "parent");
    struct actor *member = start_member_of_job(parent);

    exit_actor(parent, 0);
    return member;
}

static void expect_discarded_in(struct actor *member, pid_t pgid, int signal)
{
    context("sent to the process");
    EXPECT_OK(kill(member->pid, signal));
    EXPECT_NO_SIGNAL(member, signal);
    context("sent by the process itself");
    EXPECT_OK(CALL(member, kill, member->pid, signal));
    EXPECT_NO_SIGNAL(member, signal);
    context("sent to the group");
    EXPECT_OK(kill(-pgid, signal));
    EXPECT_NO_SIGNAL(member, signal);

    /* A signal that was only put off would take effect now. */
    context("once the process is in a group that is not orphaned");
    SETUP(CALL(member, setpgid, 0, 0));
    EXPECT_RUNNING(member);
}

static void expect_discarded_after_exit(int signal)
{
    struct actor *member = start_orphaned_member();

    expect_discarded_in(member, member->parent->pid, signal);
}

static void expect_discarded_in_leader_group(int signal)
{
    struct actor *member = start_actor(SELF, "member");

    ignore_signal(signal);
    expect_discarded_in(member, getpgrp(), signal);
}

/* What counts is the state of the group at delivery. */
static void expect_discarded_when_unblocked(int signal)
{
    const struct site site = HERE;
    struct actor *parent = start_job(SELF, "parent");
    struct actor *member = start_member_of_job(parent);

    actor_block(member, signal);
    SETUP(kill(member->pid, signal));
    exit_actor(parent, 0);

    begin_check(site, "member unblocks the pending %s and goes on running",
                signal_name(signal).text);
    actor_unblock(member, signal);
    held(site);
    EXPECT_NO_SIGNAL(member, signal);
}

CASE("orphan.tstp-discarded")
{
    expect_discarded_after_exit(SIGTSTP);
}

CASE("orphan.tstp-discarded/leader-group")
{
    expect_discarded_in_leader_group(SIGTSTP);
}

CASE("orphan.tstp-discarded/pending-from-before")
{
    expect_discarded_when_unblocked(SIGTSTP);
}

CASE("orphan.ttin-discarded")
{
    expect_discarded_after_exit(SIGTTIN);
}

CASE("orphan.ttin-discarded/leader-group")
{
    expect_discarded_in_leader_group(SIGTTIN);
}

CASE("orphan.ttin-discarded/pending-from-before")
{
    expect_discarded_when_unblocked(SIGTTIN);
}

CASE("orphan.ttou-discarded")
{
    expect_discarded_after_exit(SIGTTOU);
}

CASE("orphan.ttou-discarded/leader-group")
{
    expect_discarded_in_leader_group(SIGTTOU);
}

CASE("orphan.ttou-discarded/pending-from-before")
{
    expect_discarded_when_unblocked(SIGTTOU);
}

CASE("orphan.tstp-discarded/orphaned-by-setsid")
{
    struct actor *parent = start_actor(SELF, "parent");
    struct actor *member = start_member_of_job(parent);

    SETUP(CALL(parent, setsid));
    expect_discarded_in(member, member->parent->pid, SIGTSTP);
}

CASE("orphan.tstp-discarded/orphaned-by-setpgid")
{
    struct actor *job = start_job(SELF, "job");

    SETUP(CALL(job, setpgid, 0, getpgrp()));
    ignore_signal(SIGTSTP);
    expect_discarded_in(job, getpgrp(), SIGTSTP);
}

CASE("orphan.leader-group")
{
    struct actor *leader = start_session(SELF, "leader");

    for (size_t i = 0; i < COUNT_OF(terminal_stops); i++) {
        context("%s", signal_name(terminal_stops[i]).text);
        EXPECT_OK(kill(leader->pid, terminal_stops[i]));
        EXPECT_RUNNING(leader);
    }
}

/* Neither a terminal nor a job of the leader's ties the leader's own group to anything. */
CASE("orphan.leader-group/suspend-character")
{
    struct terminal *tty = terminal_open();
    struct actor *leader = start_login(tty, "leader");
    struct actor *witness = start_actor(leader, "witness");

    start_job(leader, "background job");
    actor_catch(witness, SIGTSTP);
    terminal_press(tty, VSUSP);
    EXPECT_CAUGHT(witness, SIGTSTP);
    EXPECT_RUNNING(leader);
}

/* Any signal that can be delivered is, before this returns. */
STEP(sigprocmask)
{
    const sigset_t none = SIGNAL_SET(0);

    return sigprocmask(SIG_UNBLOCK, &none, NULL);
}

/* A process that has not stopped answers, so that the check need not wait for the deadline. */
static void expect_stop(struct site site, struct actor *actor, int signal)
{
    note("asks %s for a call that it can finish only if it has not stopped", actor->name);
    BEGIN(actor, sigprocmask);
    expect_actor(site, actor, stopped_by(signal));
}

CASE("orphan.tied-again")
{
    struct actor *member = start_orphaned_member();

    start_member(SELF, "tie", member->parent->pid);
    SETUP(kill(member->pid, SIGTSTP));
    expect_stop(HERE, member, SIGTSTP);
}

CASE("orphan.tied-again/leader-group")
{
    struct actor *leader = start_session(SELF, "leader");
    struct actor *job = start_job(leader, "job");

    start_member(job, "tie", leader->pid);
    SETUP(kill(leader->pid, SIGTSTP));
    expect_stop(HERE, leader, SIGTSTP);
}

/* The group loses its tie to the session, and a newcomer gives it another. */
CASE("orphan.tied-again/once-woken")
{
    struct actor *leader = start_job(SELF, "leader");

    actor_ignore(leader, SIGHUP);
    struct actor *parent = start_actor(leader, "parent");
    struct actor *member = start_actor(parent, "member");

    stop_actor(member, SIGSTOP);
    exit_actor(leader, 0);
    /* In case the orphaning has not continued it. */
    SETUP(kill(member->pid, SIGCONT));
    start_member(SELF, "newcomer", leader->pid);
    SETUP(kill(member->pid, SIGTSTP));
    expect_stop(HERE, member, SIGTSTP);
}

static void expect_sigstop_stops(struct actor *member)
{
    EXPECT_OK(kill(member->pid, SIGSTOP));
    expect_stop(HERE, member, SIGSTOP);
    SETUP(kill(member->pid, SIGCONT));
    SETUP(RESULT(member));
}

CASE("orphan.sigstop-stops")
{
    expect_sigstop_stops(start_orphaned_member());
}

CASE("orphan.sigstop-stops/session-leader")
{
    expect_sigstop_stops(start_session(SELF, "leader"));
}

static void expect_handlers_run(struct actor *member)
{
    for (size_t i = 0; i < COUNT_OF(terminal_stops); i++) {
        actor_catch(member, terminal_stops[i]);
        EXPECT_OK(kill(member->pid, terminal_stops[i]));
        EXPECT_ALREADY_CAUGHT(member, terminal_stops[i]);
    }
}

CASE("orphan.handlers-still-run")
{
    expect_handlers_run(start_orphaned_member());
}

CASE("orphan.handlers-still-run/session-leader")
{
    expect_handlers_run(start_session(SELF, "leader"));
}

CASE("orphan.handlers-still-run/blocked-at-first")
{
    struct actor *member = start_orphaned_member();

    for (size_t i = 0; i < COUNT_OF(terminal_stops); i++) {
        actor_catch(member, terminal_stops[i]);
        actor_block(member, terminal_stops[i]);
        EXPECT_OK(kill(member->pid, terminal_stops[i]));
        actor_unblock(member, terminal_stops[i]);
        EXPECT_ALREADY_CAUGHT(member, terminal_stops[i]);
    }
}
