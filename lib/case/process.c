#include "pjctest.h"

#include "case/journal.h"
#include "case/trace.h"
#include "os/process_state.h"

enum {
    STATE_POLL_MICROSECONDS = 200
};

static pid_t unjoined[64];
static size_t unjoined_count;

void name_process(const char *name)
{
    unjoined_count = 0;
    trace_forget();
    forget_actors();
    forget_caught_signals();
    journal_send(RECORD_BORN, 0, name);
}

pid_t fork_child(const char *name)
{
    const pid_t pid = fork();

    if (pid == -1) {
        begin_setup(HERE, "fork() of %s", name);
        unexpected("fork() returned -1 with %s", errno_name(errno).text);
    }
    if (pid == 0)
        name_process(name);
    return pid;
}

static pid_t wait_through_signals(pid_t pid, int *status, int options)
{
    pid_t found;

    do
        found = waitpid(pid, status, options);
    while (found == -1 && errno == EINTR);
    return found;
}

int wait_for(pid_t pid, int options)
{
    int status = 0;
    const pid_t found = wait_through_signals(pid, &status, options);

    if (found <= 0)
        unexpected("waitpid(%ld) returned %s", (long)pid, outcome_name(found, errno).text);
    note("waitpid() says that pid %ld %s", (long)found, status_name(status).text);
    return status;
}

static int await_state(pid_t pid, enum process_state wanted)
{
    enum process_state state;

    if (!os_shows_process_states())
        skip("no waitid, which the set-up needs to wait for a child without collecting it");
    note("there is no waitid(), so the state of pid %ld is polled", (long)pid);
    while ((state = os_process_state(pid)) != wanted) {
        if (state == PROCESS_ABSENT || state == PROCESS_ZOMBIE) {
            errno = ECHILD;
            return -1;
        }
        pause_for(STATE_POLL_MICROSECONDS);
    }
    return 0;
}

int await_unreported(pid_t pid, int change)
{
#ifdef HAVE_WAITID
    siginfo_t info;
    int result;

    do
        result = waitid(P_PID, (id_t)pid, &info, change | WNOWAIT);
    while (result == -1 && errno == EINTR);
    if (result == 0 || errno != ENOSYS)
        return result;
#endif
    return await_state(pid, change == WEXITED ? PROCESS_ZOMBIE : PROCESS_STOPPED);
}

void wait_until_zombie(pid_t pid)
{
    const struct site site = HERE;

    begin_setup(site, "pid %ld ends, and waitid() with WNOWAIT says so", (long)pid);
    if (await_unreported(pid, WEXITED) == -1)
        unexpected("waitid() returned -1 with %s", errno_name(errno).text);
    held(site);
}

pid_t fork_to_join(const char *name)
{
    if (unjoined_count == COUNT_OF(unjoined))
        unexpected("more than %zu children await joining", COUNT_OF(unjoined));
    const pid_t pid = fork_child(name);

    if (pid != 0)
        unjoined[unjoined_count++] = pid;
    return pid;
}

/* The supervisor knows whether the child finished its block, so ECHILD is as good as a status. */
void join_child(pid_t pid)
{
    int status = 0;
    const bool collected = wait_through_signals(pid, &status, 0) == pid;

    for (size_t i = 0; i < unjoined_count; i++) {
        if (unjoined[i] == pid)
            unjoined[i] = unjoined[--unjoined_count];
    }
    journal_send(RECORD_JOINED, (int)pid, collected ? status_name(status).text : "ended");
}

bool fork_and_join(const char *name)
{
    const pid_t pid = fork_to_join(name);

    if (pid != 0)
        join_child(pid);
    return pid == 0;
}

void join_remaining_children(void)
{
    while (unjoined_count > 0)
        join_child(unjoined[0]);
}

void end_child_block(void)
{
    join_remaining_children();
    journal_send(RECORD_DONE, 0, "");
    _exit(0);
}

void fail_if_a_child_crashed(void)
{
    int status;

    for (pid_t pid; (pid = waitpid(-1, &status, WNOHANG)) > 0;) {
        const int signal = WIFSIGNALED(status) ? WTERMSIG(status) : 0;

        if (signal == SIGSEGV || signal == SIGBUS || signal == SIGILL || signal == SIGFPE ||
            signal == SIGABRT)
            journal_send(RECORD_JOINED, (int)pid, status_name(status).text);
    }
}

pid_t unused_pid(void)
{
    const pid_t pid = (pid_t)SETUP(fork());

    if (pid == 0)
        _exit(0);
    wait_through_signals(pid, NULL, 0);
    return pid;
}

void park(void)
{
    for (;;)
        pause();
}

struct gate gate_new(void)
{
    int ends[2];

    if (pipe(ends) == -1)
        unexpected("pipe() for a gate returned -1 with %s", errno_name(errno).text);
    return (struct gate){make_private(ends[0], false), make_private(ends[1], false)};
}

void gate_open(struct gate gate)
{
    if (!write_fully(gate.write_fd, "", 1))
        unexpected("writing to a gate's pipe failed with %s", errno_name(errno).text);
}

void gate_pass(struct gate gate)
{
    char token;

    if (!read_fully(gate.read_fd, &token, 1))
        unexpected("reading from a gate's pipe failed");
}

void gate_free(struct gate gate)
{
    close(gate.read_fd);
    close(gate.write_fd);
}

void on_teardown(void (*undo)(int), int argument)
{
    journal_printf(RECORD_TEARDOWN, argument, "%jd", function_offset((any_function)undo));
}
