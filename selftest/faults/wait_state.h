/* What the faults of waiting and signalling need to know about a process. */
#ifndef PJC_WAIT_STATE_H
#define PJC_WAIT_STATE_H

#include "fault.h"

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

static inline bool is_pending_here(int signal)
{
    sigset_t pending;

    return sigpending(&pending) == 0 && sigismember(&pending, signal) == 1;
}

static inline struct sigaction action_of(int signal)
{
    struct sigaction action = {0};

    REAL(sigaction)(signal, NULL, &action);
    return action;
}

/* What follows "\nName:\t" in a Linux /proc/PID/status, or "". It lasts until the next call. */
static inline const char *status_field(pid_t pid, const char *name)
{
    static char text[4096];
    char word[48];

    snprintf(word, sizeof word, "/proc/%ld/status", (long)pid);
    const int fd = open(word, O_RDONLY);

    if (fd == -1)
        return "";
    const ssize_t length = read(fd, text, sizeof text - 1);

    close(fd);
    text[length > 0 ? length : 0] = '\0';
    snprintf(word, sizeof word, "\n%s:\t", name);
    const char *field = strstr(text, word);

    return field == NULL ? "" : field + strlen(word);
}

#endif
