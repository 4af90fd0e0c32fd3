/* Close-on-fork, kept by the library. These functions take the place of libc's in the program. */
#include "standin.h"

#include "../faults/fault.h"

enum {
    TABLE_SIZE = 1024,
    /* The flags of this many descriptors survive an exec. */
    LASTING = 31,
    PARKING = 128
};

static bool marked[TABLE_SIZE];

/* Linux inherits RLIMIT_LOCKS and never enforces it, so its low bits can carry the flags. */
static void store_marks(void)
{
    struct rlimit limit = {RLIM_INFINITY, RLIM_INFINITY};

    for (int fd = 0; fd < LASTING; fd++)
        limit.rlim_cur -= (rlim_t)marked[fd] << fd;
    if (!FAULT("exec-clears-clofork"))
        setrlimit(RLIMIT_LOCKS, &limit);
}

__attribute__((constructor)) static void load_marks(void)
{
    struct rlimit limit;

    if (getrlimit(RLIMIT_LOCKS, &limit) == -1 || limit.rlim_max != RLIM_INFINITY)
        return;
    for (int fd = 0; fd < LASTING; fd++)
        marked[fd] = (~limit.rlim_cur >> fd & 1) != 0;
}

static bool is_marked(int fd)
{
    return fd >= 0 && fd < TABLE_SIZE && marked[fd];
}

/* Passes on a call's result, which is a descriptor or -1. */
static int mark(int fd, bool closes_on_fork)
{
    if (fd >= 0 && fd < TABLE_SIZE && marked[fd] != closes_on_fork) {
        marked[fd] = closes_on_fork;
        store_marks();
    }
    return fd;
}

static bool asks_for_clofork(int flags)
{
    return (flags & O_CLOFORK) != 0 && !FAULT("o-clofork-ignored");
}

int close(int fd)
{
    return REAL(close)(mark(fd, false));
}

int open(const char *path, int flags, ...)
{
    va_list arguments;

    va_start(arguments, flags);
    const mode_t mode = (flags & O_CREAT) != 0 ? va_arg(arguments, mode_t) : 0;

    va_end(arguments);
    return mark(REAL(open)(path, flags & ~O_CLOFORK, mode), asks_for_clofork(flags));
}

int posix_openpt(int flags)
{
    return mark(REAL(posix_openpt)(flags & ~O_CLOFORK), asks_for_clofork(flags));
}

int pipe2(int ends[2], int flags)
{
    if (REAL(pipe2)(ends, flags & ~O_CLOFORK) == -1)
        return -1;
    mark(ends[0], asks_for_clofork(flags));
    mark(ends[1], asks_for_clofork(flags));
    return 0;
}

static bool copy_is_marked(int source)
{
    return FAULT("duplicates-keep-clofork") && is_marked(source);
}

int dup(int source)
{
    return mark(REAL(dup)(source), copy_is_marked(source));
}

int dup2(int source, int target)
{
    const int result = REAL(dup2)(source, target);

    return source == target ? result : mark(result, copy_is_marked(source));
}

int dup3(int source, int target, int flags)
{
    return mark(REAL(dup3)(source, target, flags & ~O_CLOFORK), asks_for_clofork(flags));
}

static int get_flags(int fd)
{
    const int flags = REAL(fcntl)(fd, F_GETFD);

    return flags != -1 && is_marked(fd) ? flags | FD_CLOFORK : flags;
}

static int set_flags(int fd, int flags)
{
    if (REAL(fcntl)(fd, F_SETFD, flags & ~FD_CLOFORK) == -1)
        return -1;
    mark(fd, (flags & FD_CLOFORK) != 0 || (FAULT("clofork-cannot-be-cleared") && is_marked(fd)));
    return 0;
}

int fcntl(int fd, int command, ...)
{
    va_list arguments;

    va_start(arguments, command);
    const intptr_t argument = va_arg(arguments, intptr_t);

    va_end(arguments);
    switch (command) {
    case F_GETFD:
        return get_flags(fd);
    case F_SETFD:
        return set_flags(fd, (int)argument);
    case F_DUPFD:
    case F_DUPFD_CLOEXEC:
        return mark(REAL(fcntl)(fd, command, argument), copy_is_marked(fd));
    case F_DUPFD_CLOFORK:
        return mark(REAL(fcntl)(fd, F_DUPFD, FAULT("dupfd-clofork-ignores-minimum") ? 0 : argument),
                    true);
    default:
        return REAL(fcntl)(fd, command, argument);
    }
}

pid_t fork(void)
{
    const pid_t pid = REAL(fork)();

    for (int fd = 0; pid == 0 && fd < TABLE_SIZE; fd++) {
        if (marked[fd] && !FAULT("children-inherit-clofork"))
            close(fd);
    }
    return pid;
}

/* The list of actions is opaque, so the marked descriptors stand aside in the caller instead. */
int posix_spawn(pid_t *pid, const char *path, const posix_spawn_file_actions_t *actions,
                const posix_spawnattr_t *attributes, char *const argv[], char *const envp[])
{
    int flags[LASTING];

    for (int fd = 0; fd < LASTING; fd++) {
        flags[fd] = marked[fd] && !FAULT("children-inherit-clofork") ? get_flags(fd) : -1;
        if (flags[fd] != -1) {
            dup3(fd, PARKING + fd, O_CLOEXEC);
            close(fd);
        }
    }
    const int error = REAL(posix_spawn)(pid, path, actions, attributes, argv, envp);

    for (int fd = 0; fd < LASTING; fd++) {
        if (flags[fd] != -1) {
            set_flags(dup2(PARKING + fd, fd), flags[fd]);
            close(PARKING + fd);
        }
    }
    return error;
}
