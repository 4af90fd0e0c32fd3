#include "access.h"

static const char greeting[] = "hello\n";

static void load_greeting(struct scene *scene)
{
    with_text(scene->caller, greeting);
    scene->success = (long)strlen(greeting);
}

static void load_greeting_and_set_tostop(struct scene *scene)
{
    terminal_set_flag(scene->tty, TOSTOP);
    load_greeting(scene);
}

static void expect_greeting(const struct scene *scene, bool happened)
{
    EXPECT_OUTPUT(scene->tty, happened ? greeting : "");
}

static const struct access writing = {.name = "write",
                                      .call = step_write,
                                      .signal = SIGTTOU,
                                      .prepare = load_greeting,
                                      .expect_effect = expect_greeting};

static const struct access writing_under_tostop = {.name = "write",
                                                   .call = step_write,
                                                   .signal = SIGTTOU,
                                                   .prepare = load_greeting_and_set_tostop,
                                                   .expect_effect = expect_greeting};

CASE("tty.write.foreground")
{
    expect_access_allowed(&writing_under_tostop, FOREGROUND);
}

CASE("tty.write.foreground/not-leading")
{
    expect_access_allowed(&writing_under_tostop, FOREGROUND | NOT_LEADING);
}

CASE("tty.write.foreground/orphaned")
{
    expect_access_allowed(&writing_under_tostop, FOREGROUND | ORPHANED);
}

CASE("tty.write.background-allowed")
{
    expect_access_allowed(&writing, BACKGROUND);
}

CASE("tty.write.background-allowed/tostop-cleared")
{
    struct terminal *tty = terminal_login();

    terminal_set_flag(tty, TOSTOP);
    struct actor *job = start_job(SELF, "job");

    terminal_clear_flag(tty, TOSTOP);

    EXPECT_EQ(CALL(with_text(job, greeting), write, STDOUT_FILENO), strlen(greeting));
    EXPECT_OUTPUT(tty, greeting);
}

CASE("tty.write.tostop-sigttou")
{
    expect_caller_stopped(&writing_under_tostop, BACKGROUND);
}

CASE("tty.write.tostop-sigttou/dev-tty")
{
    expect_caller_stopped(&writing_under_tostop, DEV_TTY);
}

CASE("tty.write.tostop-sigttou/nonblocking")
{
    expect_caller_stopped(&writing_under_tostop, NONBLOCKING);
}

CASE("tty.write.tostop-sigttou/non-canonical")
{
    expect_caller_stopped(&writing_under_tostop, NON_CANONICAL);
}

CASE("tty.write.tostop-sigttou/with-other-signals")
{
    expect_caller_stopped(&writing_under_tostop, IGNORING_OTHERS | BLOCKING_OTHERS);
}

CASE("tty.write.tostop-sigttou/other-thread-blocks")
{
    expect_caller_stopped(&writing_under_tostop, SECOND_THREAD);
}

CASE("tty.write.tostop-sigttou/caught")
{
    expect_access_interrupted(&writing_under_tostop, BACKGROUND);
}

CASE("tty.write.tostop-sigttou/stops-again")
{
    expect_stopped_again(&writing_under_tostop, BACKGROUND);
}

#ifdef HAVE_SYS_UIO_H
STEP(writev)
{
    const struct iovec part = {.iov_base = step_text, .iov_len = strlen(step_text)};

    return writev(arg[0], &part, 1);
}

CASE("tty.write.tostop-sigttou/writev")
{
    struct access vectored = writing_under_tostop;

    vectored.name = "writev";
    vectored.call = step_writev;
    expect_caller_stopped(&vectored, BACKGROUND);
}
#endif

CASE("tty.write.whole-group")
{
    expect_group_signalled(&writing_under_tostop, BACKGROUND);
}

CASE("tty.write.whole-group/not-leading")
{
    expect_group_signalled(&writing_under_tostop, NOT_LEADING);
}

CASE("tty.write.ignored-allowed")
{
    expect_access_allowed(&writing_under_tostop, IGNORING);
}

CASE("tty.write.ignored-allowed/after-exec")
{
    expect_access_allowed(&writing_under_tostop, IGNORING | AFTER_EXEC);
}

CASE("tty.write.blocked-allowed")
{
    expect_access_allowed(&writing_under_tostop, BLOCKING);
}

CASE("tty.write.blocked-allowed/with-other-signals")
{
    expect_access_allowed(&writing_under_tostop, BLOCKING | BLOCKING_OTHERS);
}

CASE("tty.write.blocked-allowed/calling-thread-only")
{
    expect_access_allowed(&writing_under_tostop, BLOCKING | SECOND_THREAD);
}

CASE("tty.write.orphaned-eio")
{
    expect_access_eio(&writing_under_tostop, ORPHANED);
}

CASE("tty.write.orphaned-eio/leaders-group")
{
    expect_access_eio(&writing_under_tostop, LEADERS_GROUP);
}

CASE("tty.write.orphaned-ignored-allowed")
{
    expect_access_allowed(&writing_under_tostop, ORPHANED | IGNORING);
}

CASE("tty.write.orphaned-ignored-allowed/blocked")
{
    expect_access_allowed(&writing_under_tostop, ORPHANED | BLOCKING);
}

CASE("tty.write.orphaned-no-tostop")
{
    expect_access_allowed(&writing, ORPHANED);
}

CASE("tty.write.orphaned-no-tostop/leaders-group")
{
    expect_access_allowed(&writing, LEADERS_GROUP);
}

CASE("tty.write.resumes-in-foreground")
{
    expect_access_resumed(&writing_under_tostop, BACKGROUND);
}

CASE("tty.write.not-ctty")
{
    expect_access_allowed(&writing_under_tostop, OTHER_TERMINAL);
}

CASE("tty.write.not-ctty/after-setsid")
{
    expect_access_allowed(&writing_under_tostop, NEW_SESSION);
}
