/* Faults of the descriptor table: allocating, duplicating, flagging and closing. */
#include "descriptors.h"

static bool was_close_on_exec[JOURNAL_FD];

static bool is_close_on_exec(int fd)
{
    const int flags = REAL(fcntl)(fd, F_GETFD);

    return flags != -1 && (flags & FD_CLOEXEC) != 0;
}

/* Passes on the result of a call that picks a free number. */
static int allocated(int fd)
{
    if (FAULT("allocation-skips-standard-numbers") && fd >= 0 && fd <= STDERR_FILENO) {
        const int higher = REAL(fcntl)(fd, F_DUPFD, STDERR_FILENO + 1);

        REAL(close)(fd);
        return higher;
    }
    if (FAULT("cloexec-outlives-close") && is_low(fd) && was_close_on_exec[fd])
        REAL(fcntl)(fd, F_SETFD, FD_CLOEXEC);
    return fd;
}

static int duplicated(int source, int copy)
{
    if (FAULT("duplicates-keep-cloexec") && is_low(copy) && is_close_on_exec(source))
        REAL(fcntl)(copy, F_SETFD, FD_CLOEXEC);
    return swap_errno(FAULT("duplicating-enfile-for-emfile"), copy, EMFILE, ENFILE);
}

static bool is_refused_as_negative(int fd)
{
    return FAULT("negative-descriptor-einval") && fd < 0;
}

static int narrowed(int fd)
{
    return FAULT("duplicating-keeps-16-bits") ? (short)fd : fd;
}

int close(int fd)
{
    if (is_refused_as_negative(fd))
        return fail_with(EINVAL);
    if (FAULT("cloexec-outlives-close") && is_low(fd))
        was_close_on_exec[fd] = is_close_on_exec(fd);
    return REAL(close)(fd);
}

static int piped(int result, int ends[2])
{
    for (int i = 0; result == 0 && i < 2; i++)
        ends[i] = allocated(ends[i]);
    return result;
}

int pipe(int ends[2])
{
    return piped(REAL(pipe)(ends), ends);
}

int pipe2(int ends[2], int flags)
{
    return piped(REAL(pipe2)(ends, flags), ends);
}

int open(const char *path, int flags, ...)
{
    const bool creates = (flags & O_CREAT) != 0;
    const bool seeks_once =
        FAULT("append-seeks-once") && (flags & O_APPEND) != 0 && (flags & O_ACCMODE) == O_RDWR;
    mode_t mode = 0;

    if (creates)
        TAKE_ARGUMENT(mode, mode_t, flags);
    if (FAULT("cloexec-lost-on-creation") && creates)
        flags &= ~O_CLOEXEC;
    if (FAULT("excl-truncates-first") && (flags & O_EXCL) != 0 && (flags & O_TRUNC) != 0)
        REAL(close)(REAL(open)(path, O_WRONLY | O_TRUNC));
    const int fd = REAL(open)(path, seeks_once ? flags & ~O_APPEND : flags, mode);

    if (fd != -1 && seeks_once)
        lseek(fd, 0, SEEK_END);
    return allocated(fd);
}

int dup(int source)
{
    if (is_refused_as_negative(source))
        return fail_with(EINVAL);
    if (FAULT("dup-reopens-the-file") && has_type(source, S_IFREG))
        return open_again(source);
    return duplicated(source, allocated(REAL(dup)(narrowed(source))));
}

/* Yields -1 if a fault refuses the call. */
static int prepare_target(int source, int target)
{
    if (FAULT("dup2-closes-target-first") && is_low(target))
        REAL(close)(target);
    if (FAULT("dup2-leaks-target") && is_low(target) && has_type(target, S_IFIFO))
        REAL(fcntl)(target, F_DUPFD_CLOEXEC, 200);
    if (FAULT("dup2-needs-a-free-number") && REAL(close)(REAL(dup)(STDIN_FILENO)) == -1 &&
        REAL(fcntl)(STDIN_FILENO, F_GETFD) != -1)
        return fail_with(EMFILE);
    if (FAULT("range-errors-swapped") && source != target &&
        (target < 0 || target >= sysconf(_SC_OPEN_MAX)))
        return fail_with(EINVAL);
    return 0;
}

int dup2(int source, int target)
{
    if (FAULT("dup2-onto-itself-unchecked") && source == target) {
        REAL(fcntl)(target, F_SETFD, 0);
        return target;
    }
    return prepare_target(source, target) == 0
               ? duplicated(source, REAL(dup2)(narrowed(source), target))
               : -1;
}

int dup3(int source, int target, int flags)
{
    if (FAULT("dup3-is-dup2"))
        return REAL(dup2)(source, target);
    return prepare_target(source, target) == 0
               ? duplicated(source, REAL(dup3)(source, target, flags))
               : -1;
}

static int duplicate_from(int source, int command, int minimum)
{
    /* The supervisor asks for lower numbers and shells for higher ones, and would break too. */
    const bool is_small = minimum > 5 && minimum < 10;

    if (FAULT("cloexec-lost-on-creation") && is_small)
        command = F_DUPFD;
    if (FAULT("dupfd-minimum-is-a-hint") && (is_small || minimum == sysconf(_SC_OPEN_MAX) - 1) &&
        REAL(fcntl)(minimum, F_GETFD) != -1)
        minimum = 0;
    const int copy = duplicated(source, allocated(REAL(fcntl)(source, command, minimum)));

    return swap_errno(FAULT("range-errors-swapped"), copy, EINVAL, EBADF);
}

static int set_descriptor_flags(int fd, int flags)
{
    if (FAULT("setfd-cannot-clear") && is_low(fd) && is_close_on_exec(fd))
        return 0;
    for (int other = 0; FAULT("setfd-reaches-duplicates") && other < JOURNAL_FD; other++) {
        if (is_low(other) && has_type(other, S_IFREG) && is_same_file(fd, other))
            REAL(fcntl)(other, F_SETFD, flags);
    }
    return REAL(fcntl)(fd, F_SETFD, flags);
}

int fcntl(int fd, int command, ...)
{
    intptr_t argument;

    TAKE_ARGUMENT(argument, intptr_t, command);
    if (is_refused_as_negative(fd))
        return fail_with(EINVAL);
    if (command == F_DUPFD || command == F_DUPFD_CLOEXEC)
        return duplicate_from(fd, command, (int)argument);
    if (command == F_SETFD)
        return set_descriptor_flags(fd, (int)argument);
    if (command == F_SETFL && FAULT("setfl-rejects-creation-flags") && (argument & O_CREAT) != 0)
        return fail_with(EINVAL);
    return REAL(fcntl)(fd, command, argument);
}

mode_t umask(mode_t mask)
{
    const mode_t previous = REAL(umask)(mask);

    return FAULT("umask-returns-no-owner-bits") ? previous & 0077 : previous;
}

int mkfifo(const char *path, mode_t mode)
{
    const int result = REAL(mkfifo)(path, mode);

    return result == 0 && FAULT("mkfifo-ignores-umask") ? chmod(path, mode) : result;
}
