#include "access.h"

STEP(tcflush)
{
    return tcflush(arg[0], arg[1]);
}

static void type_early_line(struct scene *scene)
{
    type_and_await(scene->tty, "early\n");
}

static void expect_input_flushed(const struct scene *scene, bool happened)
{
    terminal_type(scene->tty, "late\n");
    EXPECT_READS(scene->front, scene->tty->fd,
                 happened && scene->value != TCOFLUSH ? "late\n" : "early\nlate\n");
}

static const struct access flushing = {
    .name = "tcflush",
    .call = step_tcflush,
    .signal = SIGTTOU,
    .forms = {{"TCIFLUSH", TCIFLUSH}, {"TCOFLUSH", TCOFLUSH}, {"TCIOFLUSH", TCIOFLUSH}},
    .prepare = type_early_line,
    .expect_effect = expect_input_flushed};

CASE("tcflush.background-sigttou")
{
    expect_group_signalled(&flushing, BACKGROUND);
}

CASE("tcflush.background-ignored")
{
    expect_access_allowed(&flushing, IGNORING);
}

CASE("tcflush.background-ignored/orphaned")
{
    expect_access_allowed(&flushing, IGNORING | LEADERS_GROUP);
}

CASE("tcflush.background-blocked")
{
    expect_access_allowed(&flushing, BLOCKING);
}

CASE("tcflush.background-blocked/with-other-signals")
{
    expect_access_allowed(&flushing, BLOCKING | BLOCKING_OTHERS);
}

CASE("tcflush.orphaned-eio")
{
    expect_access_eio(&flushing, ORPHANED);
}

CASE("tcflush.bad-fd")
{
    expect_access_ebadf(&flushing, TCIFLUSH);
}

CASE("tcflush.bad-fd/not-a-terminal")
{
    expect_enotty_for_files(&flushing, TCIFLUSH);
}

CASE("tty.control.not-ctty/tcflush")
{
    expect_access_allowed(&flushing, OTHER_TERMINAL);
}

CASE("tty.control.foreground/tcflush")
{
    expect_access_allowed(&flushing, FOREGROUND | NOT_LEADING);
}

CASE("tcflush.einval")
{
    struct scene scene = {.tty = terminal_login(), .front = SELF};

    type_early_line(&scene);

    EXPECT_ERRNO(tcflush(scene.tty->fd, NO_SUCH_ACTION), EINVAL);
    expect_input_flushed(&scene, false);
}
