/* Faults of pipes. */
#include "descriptors.h"
#include "process.h"

enum {
    SMALL_READ = 1000,
    PIECE = 300,
    CAPACITY = 65536
};

static bool is_low_pipe(int fd)
{
    return is_low(fd) && is_in_a_case() && has_type(fd, S_IFIFO);
}

static bool is_nonblocking(int fd)
{
    return (fcntl(fd, F_GETFL) & O_NONBLOCK) != 0;
}

int pipe2(int ends[2], int flags)
{
    const bool one_end_only = FAULT("pipe2-flags-read-end-only");

    if (REAL(pipe2)(ends, flags) == -1) {
        if (FAULT("pipe-emfile-keeps-first-end") && errno == EMFILE) {
            ends[0] = dup(STDIN_FILENO);
            errno = EMFILE;
        }
        return -1;
    }
    if (one_end_only && (fcntl(ends[1], F_SETFD, 0) == -1 || fcntl(ends[1], F_SETFL, 0) == -1))
        return -1;
    if (FAULT("pipe-owned-by-real-ids") && geteuid() != getuid()) {
        const uid_t effective = geteuid();

        /* Only with root among its ids can the caller give a pipe away, and come back. */
        if (seteuid(0) == 0 && (fchown(ends[0], getuid(), getgid()) | seteuid(effective)) == -1)
            return -1;
    }
    if (FAULT("pipe-holds-one-page"))
        fcntl(ends[0], F_SETPIPE_SZ, PIPE_BUF);
    return 0;
}

int pipe(int ends[2])
{
    return pipe2(ends, 0);
}

int fcntl(int fd, int command, ...)
{
    const bool spreads = command == F_SETFL && FAULT("pipe-ends-share-nonblock") && is_low_pipe(fd);
    intptr_t argument;

    TAKE_ARGUMENT(argument, intptr_t, command);
    for (int other = 0; spreads && other < JOURNAL_FD; other++) {
        if (is_same_file(fd, other))
            REAL(fcntl)(other, F_SETFL, argument);
    }
    return REAL(fcntl)(fd, command, argument);
}

ssize_t read(int fd, void *bytes, size_t size)
{
    struct pollfd ready = {fd, POLLIN, 0};
    char rest[PIPE_BUF];

    if (!is_low_pipe(fd))
        return REAL(read)(fd, bytes, size);
    const ssize_t count = REAL(read)(fd, bytes, size);

    if (FAULT("pipe-empty-reads-as-end") && count == -1 && errno == EAGAIN)
        return 0;
    if (FAULT("pipe-end-reads-as-eagain") && count == 0 && is_nonblocking(fd))
        return fail_with(EAGAIN);
    if (FAULT("pipe-read-drops-the-rest") && size > 1 && size < SMALL_READ &&
        count == (ssize_t)size && poll(&ready, 1, 0) == 1)
        REAL(read)(fd, rest, sizeof rest);
    return count;
}

static ssize_t write_in_pieces(int fd, const char *bytes, size_t size)
{
    size_t done = 0;

    while (done < size) {
        const ssize_t count =
            REAL(write)(fd, bytes + done, size - done < PIECE ? size - done : PIECE);

        if (count == -1)
            return done == 0 ? -1 : (ssize_t)done;
        done += (size_t)count;
    }
    return (ssize_t)done;
}

static bool has_no_reader(int fd)
{
    struct pollfd state = {fd, POLLOUT, 0};

    return poll(&state, 1, 0) == 1 && (state.revents & POLLERR) != 0;
}

ssize_t write(int fd, const void *bytes, size_t size)
{
    if (!is_low_pipe(fd))
        return REAL(write)(fd, bytes, size);
    if (FAULT("pipe-writes-in-pieces"))
        return write_in_pieces(fd, bytes, size);
    if (FAULT("pipe-write-limited-to-capacity") && size > CAPACITY)
        return is_nonblocking(fd) && !has_no_reader(fd) ? fail_with(EAGAIN)
                                                        : REAL(write)(fd, bytes, CAPACITY);
    if (FAULT("sigpipe-to-the-process") && has_no_reader(fd)) {
        kill(getpid(), SIGPIPE);
        return fail_with(EPIPE);
    }
    if (FAULT("pipe-nonblocking-eagain-for-epipe") && has_no_reader(fd) && is_nonblocking(fd))
        return fail_with(EAGAIN);
    return REAL(write)(fd, bytes, size);
}
