/* What faults need to know about processes. Much of it relies on /proc. */
#ifndef PJC_FAULT_PROCESS_H
#define PJC_FAULT_PROCESS_H

#include "fault.h"

#include "case/journal.h"

/* False in the runner, whose group and session may hold strangers, and in the supervisor. */
static inline bool is_in_a_case(void)
{
    const int saved_errno = errno;
    const bool found = getenv("PJCTEST_SCRATCH") != NULL && fcntl(JOURNAL_FD, F_GETFD) != -1;

    errno = saved_errno;
    return found;
}

struct field {
    char text[64];
};

/* One line of a process's status file, or "" if there is no such process. */
static inline struct field field_of(pid_t pid, const char *key)
{
    const int saved_errno = errno;
    struct field field = {""};
    char text[4096];

    snprintf(text, sizeof text, "/proc/%ld/status", (long)pid);
    const int fd = open(text, O_RDONLY);
    const ssize_t length = fd == -1 ? -1 : read(fd, text, sizeof text - 1);

    text[length > 0 ? length : 0] = '\0';
    const char *line = strstr(text, key);

    if (line != NULL)
        sscanf(line + strlen(key), " %63[^\n]", field.text);
    if (fd != -1)
        close(fd);
    errno = saved_errno;
    return field;
}

/* 'T' is stopped, 'Z' a zombie, and '\0' no process. */
static inline char state_of(pid_t pid)
{
    return field_of(pid, "State:").text[0];
}

static inline pid_t parent_of(pid_t pid)
{
    return (pid_t)strtol(field_of(pid, "PPid:").text, NULL, 10);
}

/* `set` is a key such as "SigBlk:". */
static inline bool has_in_set(pid_t pid, const char *set, int signal)
{
    return (strtoull(field_of(pid, set).text, NULL, 16) >> (signal - 1) & 1) != 0;
}

static inline bool is_terminal_stop(int signal)
{
    return signal == SIGTSTP || signal == SIGTTIN || signal == SIGTTOU;
}

static inline bool is_pending_here(int signal)
{
    sigset_t pending;

    return sigpending(&pending) == 0 && sigismember(&pending, signal) == 1;
}

static inline bool is_blocked_here(int signal)
{
    sigset_t mask;

    return pthread_sigmask(SIG_BLOCK, NULL, &mask) == 0 && sigismember(&mask, signal) == 1;
}

static inline struct sigaction action_of(int signal)
{
    struct sigaction action = {0};

    REAL(sigaction)(signal, NULL, &action);
    return action;
}

/* The selected child that has such a status, which stays uncollected, or 0. */
static inline pid_t peek(idtype_t type, pid_t id, int states, siginfo_t *info)
{
    memset(info, 0, sizeof *info);
    REAL(waitid)(type, (id_t)id, info, states | WNOHANG | WNOWAIT);
    return info->si_pid;
}

static inline bool has_status(idtype_t type, pid_t id, int states)
{
    siginfo_t info;

    return peek(type, id, states, &info) != 0;
}

static pid_t children[64];
static size_t child_count;

/* For a wrapper of fork() to pass its result through. */
static inline pid_t record_fork(pid_t pid)
{
    if (pid == 0)
        child_count = 0;
    else if (pid > 0 && child_count < sizeof children / sizeof *children)
        children[child_count++] = pid;
    return pid;
}

/* Visits the uncollected children that are in the caller's session. */
static inline void for_each_child(void (*visit)(pid_t))
{
    for (size_t i = 0; i < child_count && is_in_a_case(); i++) {
        if (parent_of(children[i]) == REAL(getpid)() &&
            REAL(getsid)(children[i]) == REAL(getsid)(0))
            visit(children[i]);
    }
}

#endif
