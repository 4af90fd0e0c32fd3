/* Cases that go wrong on purpose, for the self-tests to see what the harness makes of them. */
#include "pjctest.h"

#include "case/journal.h"

CASE("good.pass")
{
    EXPECT_EQ(getsid(0), getpid());
}

CASE("good.observed")
{
    observe("one way");
    IN_CHILD("child") {
        observe("and another");
    }
}

CASE("good.state")
{
    struct stat scratch;

    EXPECT_EQ(umask(0), 022);
    EXPECT_SIGNAL_SET(blocked_signals(), SIGNAL_SET(0));
    for (int signal = 1; signal <= highest_signal(); signal++) {
        if (is_catchable(signal))
            EXPECT_STR(disposition_of(signal), "default");
    }
    for (int fd = 0; fd < 32; fd++)
        EXPECT_EQ(is_open(fd), fd <= 2);
    EXPECT_EQ(is_open(200), false);
    EXPECT_EQ(open("/dev/tty", O_RDWR), -1);
    SETUP(stat(".", &scratch));
    EXPECT_EQ(scratch.st_mode & 07777, 0777);
    EXPECT_OK(open("fresh", O_WRONLY | O_CREAT | O_EXCL, 0600));
    SETUP(chmod(".", 0500));
    EXPECT_EQ(tcgetpgrp(terminal_login()->fd), getpid());
}

CASE("good.actors")
{
    struct terminal *tty = terminal_open();
    struct actor *leader = start_login(tty, "leader");
    struct actor *job = start_foreground_job(tty, leader, "job");
    struct actor *child = start_actor(job, "child");

    actor_exec(child);
    EXPECT_EQ(CALL(child, getppid), job->pid);
    terminal_press(tty, VSUSP);
    EXPECT_STOPPED(job, SIGTSTP);
    SETUP(kill(job->pid, SIGCONT));
    EXPECT_STOPPED(child, SIGTSTP);
    kill_actor(child, SIGKILL);
    for (int i = 0; i < 100; i++)
        exit_actor(start_actor(SELF, "one of many"), i);
}

static void talk(int checks)
{
    for (int i = 0; i < checks; i++)
        EXPECT_EQ(i, i);
}

/* Some of the talkers die in the middle of a record. */
CASE("journal.killed-talkers")
{
    for (int i = 0; i < 40; i++) {
        const struct gate begun = gate_new();
        const pid_t talker = fork_child("talker");

        if (talker == 0) {
            gate_open(begun);
            for (int round = 0; round < 20; round++)
                note("talks");
            park();
        }
        gate_pass(begun);
        SETUP(kill(talker, SIGKILL));
        EXPECT_STATUS(wait_for(talker, 0), killed_by(SIGKILL));
        gate_free(begun);
    }
}

/* More than the journal's memory holds, from several processes at once. */
CASE("bad.journal/overflow")
{
    for (int i = 0; i < 3; i++) {
        if (fork_to_join("talker") == 0) {
            talk(2000);
            end_child_block();
        }
    }
    join_remaining_children();
    EXPECT_EQ(1 + 1, 3);
}

STEP(second_words)
{
    note("speaks second");
    return 0;
}

CASE("bad.journal/order")
{
    note("speaks first");
    IN_CHILD("child") {
        const struct continuation *next = CONTINUATION(second_words, 0);

        SETUP(execv(next->path, next->argv));
    }
    note("speaks third");
    EXPECT_EQ(1 + 1, 3);
}

CASE("good.choice-with-check")
{
    observe("a choice");
    EXPECT_NE(getpid(), 0);
}

CASE("bad.check")
{
    context("row %d", 7);
    EXPECT_EQ(1 + 1, 3);
}

static int traced(const char *beginning, const char *end)
{
    journal_note_call(beginning);
    if (end == NULL)
        pause();
    else
        journal_note_call(end);
    return 0;
}

CASE("bad.hang/in-call")
{
    EXPECT_EQ(traced("first(1)", "first(1) = 0"), 0);
    EXPECT_EQ(traced("second(2)", NULL), 0);
}

CASE("bad.shared")
{
    const struct site elsewhere = {"tests/shared.c", 7};

    EXPECT_NE(getpid(), 0);
    expect_named(elsewhere, "status", exited_with(1), exited_with(0));
}

CASE("bad.errno/wrong")
{
    EXPECT_ERRNO(close(-1), EINVAL, EPERM);
}

static int fail_without_errno(void)
{
    return -1;
}

CASE("bad.errno/stale")
{
    close(-1);
    EXPECT_ERRNO(fail_without_errno(), EBADF);
}

CASE("bad.child/block")
{
    EXPECT_NE(getpid(), 0);
    IN_CHILD("child") {
        IN_CHILD("grandchild") {
            SETUP(setsid());
            EXPECT_EQ(getpid(), 0);
        }
    }
}

CASE("bad.child/bare-fork")
{
    EXPECT_NE(getpid(), 0);
    if (fork() == 0) {
        EXPECT_EQ(getpid(), 0);
        _exit(0);
    }
    wait(NULL);
}

CASE("bad.child/never-joined")
{
    const struct gate gate = gate_new();
    pid_t child;

    EXPECT_NE(getpid(), 0);
    START_CHILD(child, "child") {
        gate_pass(gate);
        poll(NULL, 0, 50);
        EXPECT_EQ(getpid(), 0);
    }
    gate_open(gate);
}

static void *check_wrongly(void *unused)
{
    EXPECT_EQ(getpid(), 0);
    return unused;
}

CASE("bad.thread")
{
    EXPECT_NE(getpid(), 0);
    join_thread(start_thread(check_wrongly, NULL));
}

STEP(expect_zero)
{
    EXPECT_EQ(arg[0], 0);
    return 0;
}

CASE("bad.exec")
{
    EXPECT_NE(getpid(), 0);
    IN_CHILD("child") {
        const struct continuation *next = CONTINUATION(expect_zero, 42);

        SETUP(execve(next->path, next->argv, (char *[]){NULL}));
    }
}

CASE("bad.actor/returns")
{
    struct terminal *tty = terminal_login();
    struct actor *job = start_job(SELF, "job");

    BEGIN(with_text(job, "hello\n"), write, tty->fd);
    EXPECT_STOPPED(job, SIGTTOU);
}

static int flush_through_a_helper(int fd, int queue)
{
    return tcflush(fd, queue);
}

CASE("bad.wording/helper")
{
    const int closed = 20;

    EXPECT_OK(flush_through_a_helper(closed, TCIFLUSH));
}

CASE("bad.wording/range")
{
    EXPECT_BETWEEN(WORDS("the answer"), 42, 1, 41);
}

CASE("bad.actor/refused")
{
    struct actor *job = start_job(SELF, "job");

    EXPECT_EQ(CALL(job, setpgid, (job)->pid, -1), CALL(SELF, getpid));
}

CASE("bad.actor/with-text")
{
    struct actor *job = start_job(SELF, "job");

    EXPECT_OK(CALL(with_text(job, "absent"), open, O_RDONLY));
}

CASE("bad.actor/stops")
{
    struct terminal *tty = terminal_open();
    struct actor *job = start_job(start_login(tty, "leader"), "job");

    EXPECT_OK(CALL(job, read, STDIN_FILENO));
}

CASE("bad.crash/case")
{
    EXPECT_NE(getpid(), 0);
    raise(SIGSEGV);
}

CASE("bad.crash/child")
{
    EXPECT_NE(getpid(), 0);
    IN_CHILD("child") {
        abort();
    }
}

CASE("bad.crash/unwatched-child")
{
    const pid_t child = fork_child("child");

    if (child == 0)
        abort();
    wait_until_zombie(child);
    EXPECT_NE(getpid(), 0);
}

CASE("bad.silent-exit/case")
{
    EXPECT_NE(getpid(), 0);
    _exit(0);
}

CASE("bad.silent-exit/child")
{
    EXPECT_NE(getpid(), 0);
    IN_CHILD("child") {
        _exit(0);
    }
}

CASE("bad.nothing-checked")
{
    SETUP(getpid());
    observe("words are no check");
}

CASE("bad.nothing-observed")
{
    EXPECT_NE(getpid(), 0);
}

CASE("bad.hang/in-check")
{
    EXPECT_OK(pause());
}

CASE("bad.hang/in-setup")
{
    EXPECT_NE(getpid(), 0);
    SETUP(raise(SIGSTOP));
}

CASE("bad.hang/busy")
{
    for (;;)
        EXPECT_NE(getpid(), 0);
}

CASE("bad.setup")
{
    SETUP(open("/no/such/file", O_RDONLY));
}

CASE("bad.text")
{
    write_text(STDOUT_FILENO, "ok 99 - forged\n\033[31m\xff\n");
    EXPECT_STR("<script>&lt;\nok 98 - forged # SKIP", "");
}

CASE("bad.later")
{
    EXPECT_EQ(getpid(), 0);
}

CASE("bad.escape")
{
    EXPECT_NE(getpid(), 0);
    if (fork_child("child") != 0)
        wait(NULL);
}

CASE("absent.mandatory")
{
    absent_function("nonesuch")();
}

CASE("absent.later")
{
    absent("nonesuch");
}

CASE("absent.extension")
{
    EXPECT_EQ(absent_constant("NONESUCH"), 1);
}

CASE("need.root", .needs = NEEDS_ROOT)
{
    EXPECT_EQ(geteuid(), 0);
}

CASE("need.skip")
{
    IN_CHILD("child") {
        skip("needs a thing");
    }
}

/* Passes on every other run of one supervisor. */
CASE("unsteady.alternates")
{
    const bool ran_before = unlink("../mark") == 0;

    if (!ran_before)
        create_file("../mark", "", 0600);
    EXPECT_EQ(ran_before, false);
}
