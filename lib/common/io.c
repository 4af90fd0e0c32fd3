#include "common/io.h"

#include <errno.h>
#include <fcntl.h>
#include <sys/select.h>
#include <time.h>
#include <unistd.h>

#ifdef HAVE_SCHED_H
#include <sched.h>
#endif

bool write_fully(int fd, const void *bytes, size_t length)
{
    for (size_t done = 0; done < length;) {
        const ssize_t count = write(fd, (const char *)bytes + done, length - done);

        if (count > 0)
            done += (size_t)count;
        else if (count == 0 || errno != EINTR)
            return false;
    }
    return true;
}

bool read_fully(int fd, void *bytes, size_t length)
{
    for (size_t done = 0; done < length;) {
        const ssize_t count = read(fd, (char *)bytes + done, length - done);

        if (count > 0)
            done += (size_t)count;
        else if (count == 0 || errno != EINTR)
            return false;
    }
    return true;
}

/* select, because poll has no finer timeout than 1 ms and rejects terminals on macOS. */
bool wait_readable(int fd, long microseconds)
{
    struct timeval timeout = {microseconds / 1000000, (suseconds_t)(microseconds % 1000000)};
    fd_set readable;

    FD_ZERO(&readable);
    FD_SET((unsigned)fd, &readable);
    return select(fd + 1, &readable, NULL, NULL, &timeout) > 0;
}

int move_fd_up(int fd, int minimum, bool close_on_exec)
{
    const int moved = fcntl(fd, F_DUPFD, minimum);

    if (moved == -1)
        return -1;
    close(fd);
    if (close_on_exec)
        fcntl(moved, F_SETFD, FD_CLOEXEC);
    return moved;
}

bool move_fd_to(int fd, int target)
{
    if (fd == target)
        return true;
    if (dup2(fd, target) == -1)
        return false;
    close(fd);
    return true;
}

void fill_standard_fds(void)
{
    for (int fd = 0; fd <= 2; fd++) {
        if (fcntl(fd, F_GETFD) == -1)
            move_fd_to(open("/dev/null", O_RDWR), fd);
    }
}

double monotonic_seconds(void)
{
    struct timespec now;

#ifdef CLOCK_MONOTONIC
    if (clock_gettime(CLOCK_MONOTONIC, &now) == 0)
        return (double)now.tv_sec + (double)now.tv_nsec / 1e9;
#endif
    clock_gettime(CLOCK_REALTIME, &now);
    return (double)now.tv_sec + (double)now.tv_nsec / 1e9;
}

void pause_for(long microseconds)
{
    struct timeval timeout = {0, (suseconds_t)microseconds};

    select(0, NULL, NULL, NULL, &timeout);
}

void give_way(void)
{
#if defined HAVE_SCHED_H && defined HAVE_SCHED_YIELD
    sched_yield();
#endif
}
