/* Faults that upset a shell's handling of its jobs. */
#include "process.h"

static bool is_barred_by_tostop(int fd)
{
    const pid_t foreground = tcgetpgrp(fd);
    struct termios modes;

    return foreground != -1 && foreground != getpgrp() && getpgrp() != getsid(0) &&
           tcgetattr(fd, &modes) == 0 && (modes.c_lflag & TOSTOP) != 0 &&
           action_of(SIGTTOU).sa_handler == SIG_DFL && !is_blocked_here(SIGTTOU);
}

ssize_t write(int fd, const void *bytes, size_t count)
{
    const bool writes_twice =
        FAULT("tostop-write-repeated") && fd == STDOUT_FILENO && is_barred_by_tostop(fd);

    if (writes_twice && REAL(write)(fd, bytes, count) == -1)
        return -1;
    return REAL(write)(fd, bytes, count);
}

int kill(pid_t pid, int signal)
{
    if (FAULT("own-group-suspend-hits-caller") && pid == 0 && signal == SIGTSTP)
        pid = getpid();
    if (FAULT("blocked-suspend-lost") && pid == getpid() && signal == SIGTSTP &&
        is_blocked_here(SIGTSTP))
        return 0;
    return REAL(kill)(pid, signal);
}

int execv(const char *path, char *const argv[])
{
    if (FAULT("exec-resets-ignored-suspend"))
        signal(SIGTSTP, SIG_DFL);
    return REAL(execv)(path, argv);
}

int dup2(int from, int to)
{
    const int result = REAL(dup2)(from, to);

    if (FAULT("redirection-keeps-cloexec") && result == STDERR_FILENO && is_in_a_case())
        fcntl(to, F_SETFD, fcntl(from, F_GETFD));
    return result;
}

pid_t waitpid(pid_t pid, int *status, int options)
{
    if (FAULT("poll-misses-stops") && pid == -1 && (options & WNOHANG) != 0 && is_in_a_case())
        options &= ~WUNTRACED;
    return REAL(waitpid)(pid, status, options);
}

int system(const char *command)
{
    if (!FAULT("system-ignores-suspend"))
        return REAL(system)(command);
    void (*const previous)(int) = signal(SIGTSTP, SIG_IGN);
    const int status = REAL(system)(command);

    signal(SIGTSTP, previous);
    return status;
}

static bool is_manager_of_other_session(int fd)
{
    const int saved_errno = errno;
    const pid_t session = ptsname(fd) == NULL ? -1 : tcgetsid(fd);

    errno = saved_errno;
    return session != -1 && session != getsid(0);
}

int close(int fd)
{
    if (FAULT("server-close-no-hangup") && is_in_a_case() && is_manager_of_other_session(fd))
        return 0;
    return REAL(close)(fd);
}
