/* What the terminal faults need to know about a descriptor and the caller. All keep errno. */
#ifndef PJC_FAULT_TERMINAL_H
#define PJC_FAULT_TERMINAL_H

#include "fault.h"

static inline bool is_manager(int fd)
{
    const int saved_errno = errno;
    char name[128];
    const bool result = REAL(ptsname_r)(fd, name, sizeof name) == 0;

    errno = saved_errno;
    return result;
}

static inline bool is_subsidiary(int fd)
{
    const int saved_errno = errno;
    const bool result = isatty(fd) && !is_manager(fd);

    errno = saved_errno;
    return result;
}

/* The foreground group, if `fd` is either side of the caller's controlling terminal; else -1. */
static inline pid_t own_foreground(int fd)
{
    const int saved_errno = errno;
    const pid_t group = REAL(tcgetsid)(fd) == getsid(0) ? REAL(tcgetpgrp)(fd) : -1;

    errno = saved_errno;
    return group > 1 ? group : -1;
}

static inline bool is_in_background(int fd)
{
    const pid_t group = own_foreground(fd);

    return group != -1 && group != getpgrp() && !is_manager(fd);
}

static inline bool group_exists(pid_t group)
{
    const int saved_errno = errno;
    const bool result = kill(-group, 0) == 0 || errno != ESRCH;

    errno = saved_errno;
    return result;
}

/* Near enough for groups whose members share a parent. */
static inline bool is_orphaned(void)
{
    return getpgrp() == getsid(0) || getsid(getppid()) != getsid(0);
}

static inline sigset_t block_sigttou(void)
{
    sigset_t set;
    sigset_t previous;

    sigemptyset(&set);
    sigaddset(&set, SIGTTOU);
    pthread_sigmask(SIG_BLOCK, &set, &previous);
    return previous;
}

/* Works from the background too. */
static inline void force_foreground(int fd, pid_t group)
{
    const int saved_errno = errno;
    const sigset_t previous = block_sigttou();

    REAL(tcsetpgrp)(fd, group);
    pthread_sigmask(SIG_SETMASK, &previous, NULL);
    errno = saved_errno;
}

#endif
