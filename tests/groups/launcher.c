#include "launcher.h"

static const int ignored_signals[] = {SIGINT, SIGQUIT, SIGTSTP, SIGTTIN, SIGTTOU};

struct terminal *launcher_login(void)
{
    struct terminal *tty = terminal_login();

    for (size_t i = 0; i < COUNT_OF(ignored_signals); i++)
        set_handler(ignored_signals[i], SIG_IGN, 0);
    note("ignores SIGINT, SIGQUIT, SIGTSTP, SIGTTIN and SIGTTOU");
    return tty;
}

STEP(restore_signals)
{
    for (size_t i = 0; i < COUNT_OF(ignored_signals); i++)
        set_handler(ignored_signals[i], SIG_DFL, 0);
    return 0;
}

void launcher_restore_signals(struct actor *child)
{
    SETUP(CALL(child, restore_signals));
}

static void move_descriptor(struct actor *stage, int from, int to)
{
    if (from == to)
        return;
    EXPECT_EQ(CALL(stage, dup2, from, to), to);
    SETUP(CALL_QUIETLY(stage, close, from));
    SETUP(close(from));
}

struct actor *launcher_fork_stage(size_t index, int *input)
{
    static const char *const names[STAGE_COUNT] = {"first stage", "middle stage", "last stage"};
    int ends[2] = {-1, STDOUT_FILENO};

    if (index + 1 < STAGE_COUNT)
        SETUP(pipe(ends));
    struct actor *stage = start_actor(SELF, names[index]);

    if (ends[0] != -1)
        SETUP(CALL_QUIETLY(stage, close, ends[0]));
    move_descriptor(stage, *input, STDIN_FILENO);
    move_descriptor(stage, ends[1], STDOUT_FILENO);
    *input = ends[0];
    return stage;
}

struct pipeline launcher_start_pipeline(void)
{
    struct pipeline job;
    int input = STDIN_FILENO;

    for (size_t i = 0; i < STAGE_COUNT; i++) {
        job.stage[i] = launcher_fork_stage(i, &input);
        job.pgid = job.stage[0]->pid;
        EXPECT_OK(setpgid(job.stage[i]->pid, job.pgid));
        launcher_restore_signals(job.stage[i]);
        actor_exec(job.stage[i]);
    }
    return job;
}

void launcher_fg(const struct terminal *tty, pid_t pgid)
{
    note("brings group %ld to the foreground and continues it", (long)pgid);
    EXPECT_OK(tcsetpgrp(tty->fd, pgid));
    EXPECT_OK(kill(-pgid, SIGCONT));
}

void launcher_take_terminal(const struct terminal *tty)
{
    note("takes the terminal back");
    EXPECT_OK(tcsetpgrp(tty->fd, getpgrp()));
}

void launcher_expect_stopped(struct site site, const struct pipeline *job, int signal)
{
    for (size_t i = 0; i < STAGE_COUNT; i++)
        expect_actor(site, job->stage[i], stopped_by(signal));
}

/* No handler is set, so stopping and continuing must not make a call fail with EINTR. */
STEP(copy)
{
    char bytes[64];
    long total = 0;
    ssize_t count;

    while ((count = read(STDIN_FILENO, bytes, sizeof bytes)) > 0) {
        if (write(STDOUT_FILENO, bytes, (size_t)count) != count)
            unexpected("a stage's write() fell short, with %s", errno_name(errno).text);
        total += count;
    }
    if (count == -1)
        unexpected("a stage's read() returned -1 with %s", errno_name(errno).text);
    return close(STDOUT_FILENO) == -1 ? -1 : total;
}

void launcher_begin_copy(struct actor *stage)
{
    note("%s starts to copy its input to its output", stage->name);
    BEGIN(stage, copy);
}

void launcher_expect_copied(const struct pipeline *job, size_t length)
{
    for (size_t i = 0; i < STAGE_COUNT; i++) {
        const struct site site = HERE;
        struct actor *stage = job->stage[i];

        begin_check(site, "%s sees the end of file after %zu bytes", stage->name, length);
        const long copied = RESULT(stage);

        if (copied != (long)length)
            unexpected("it copied %s", outcome_name(copied, errno).text);
        held(site);
    }
}

void launcher_expect_arrival(struct site site, const struct terminal *tty, const char *text)
{
    char shown[STEP_TEXT_SIZE] = "";

    begin_check(site, "the terminal shows \"%s\"", text);
    for (size_t length = 0; length < strlen(text);) {
        const size_t count = terminal_receive(tty, shown + length, sizeof shown - 1 - length);

        length += count;
        if (count == 0 || !starts_with(text, shown))
            unexpected("it showed \"%s\"", shown);
    }
    held(site);
}
