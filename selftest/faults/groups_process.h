/* What the faults of groups and sessions need to know about processes. They rely on /proc. */
#ifndef PJC_GROUPS_PROCESS_H
#define PJC_GROUPS_PROCESS_H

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
        sscanf(line + strlen(key), "%63s", field.text);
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
