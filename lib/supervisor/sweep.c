#include "supervisor/sweep.h"

#include "common/io.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <sys/wait.h>
#include <unistd.h>

enum {
    HIGHEST_PID = 1 << 22,
    PIDS_AT_A_TIME = 2048
};

/* Only its parent can free a child's pid, so the pid cannot change hands between these calls. */
static bool kill_if_own_child(pid_t pid)
{
    const pid_t found = waitpid(pid, NULL, WNOHANG);

    if (found == 0)
        kill(pid, SIGKILL);
    return found == 0;
}

static bool has_live_children(void)
{
    pid_t found;

    do
        found = waitpid(-1, NULL, WNOHANG);
    while (found > 0);
    return found == 0;
}

/* Nothing lists a process's children, but new pids mostly follow old ones or start over. */
static bool kill_an_unlisted_child(pid_t first_pid)
{
    for (pid_t offset = 1; offset < HIGHEST_PID; offset++) {
        if (kill_if_own_child(first_pid + offset) || kill_if_own_child(offset))
            return true;
        if (offset % 64 == 0 && !has_live_children())
            break;
    }
    return false;
}

bool sweep_children(const struct story *story, pid_t first_pid, double seconds)
{
    const double deadline = monotonic_seconds() + seconds;

    while (has_live_children()) {
        bool killed = kill_if_own_child(first_pid);

        if (monotonic_seconds() > deadline)
            return false;
        for (size_t i = 0; i < story->process_count; i++) {
            if (story->processes[i].pid > 0 && story->processes[i].pid != first_pid)
                killed = kill_if_own_child(story->processes[i].pid) || killed;
        }
        if (killed || (has_live_children() && kill_an_unlisted_child(first_pid))) {
            /* The alarm ends the wait should the kernel fail to kill. */
            alarm(1);
            waitpid(-1, NULL, 0);
            alarm(0);
        }
    }
    return true;
}

static bool is_group_of_the_case(const struct story *story, pid_t pgid)
{
    for (size_t i = 0; i < story->process_count; i++) {
        if (story->processes[i].pid == pgid)
            return pgid > 1 && pgid != getpgrp();
    }
    return false;
}

/* A length of 0 reaches to the end, as in fcntl(). */
static void kill_lock_holders(const struct story *story, int fd, off_t start, off_t length)
{
    struct flock lock = {
        .l_type = F_WRLCK, .l_whence = SEEK_SET, .l_start = start, .l_len = length};

    if (fcntl(fd, F_GETLK, &lock) == -1 || lock.l_type == F_UNLCK || lock.l_pid <= 1 ||
        lock.l_len != 1 || lock.l_start < start || (length > 0 && lock.l_start >= start + length))
        return;
    pid_t target = lock.l_pid;

#ifdef HAVE_GETPGID
    const pid_t pgid = getpgid(lock.l_pid);

    if (is_group_of_the_case(story, pgid))
        target = -pgid;
#else
    if (is_group_of_the_case(story, lock.l_pid))
        kill(-lock.l_pid, SIGKILL);
#endif
    kill(target, SIGKILL);
    if (lock.l_start > start)
        kill_lock_holders(story, fd, start, lock.l_start - start);
    if (length == 0)
        kill_lock_holders(story, fd, lock.l_start + 1, 0);
    else if (lock.l_start + 1 < start + length)
        kill_lock_holders(story, fd, lock.l_start + 1, start + length - lock.l_start - 1);
}

void sweep_roster(const struct story *story, int roster_fd)
{
    kill_lock_holders(story, roster_fd, 0, 0);
}

#ifdef HAVE_GETSID
static void kill_if_in_session(const struct session_search *search, pid_t pid)
{
    if (getsid(pid) != search->sid)
        return;
    /* A process with the collected leader's pid is a stranger, and so is its session. */
    if (!search->leader_is_collected || (kill(search->sid, 0) == -1 && errno == ESRCH))
        kill(pid, SIGKILL);
}
#endif

/* Nothing lists a session's members, but their pids mostly follow its id or start over. */
void sweep_session(struct session_search *search)
{
#ifdef HAVE_GETSID
    for (int count = 0; count < PIDS_AT_A_TIME; count++) {
        kill_if_in_session(search, search->sid + search->offset);
        search->offset = search->offset % HIGHEST_PID + 1;
        kill_if_in_session(search, search->offset);
    }
#else
    (void)search;
#endif
}
