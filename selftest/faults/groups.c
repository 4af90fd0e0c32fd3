/* Faults of the calls that read and change process groups and sessions. */
#include "process.h"

#define MARK_OF_FAILED_EXEC "exec-failed"

static pid_t execed_pid;
/* The ids as of this process's start or its own last change of them. */
static pid_t known_group;
static pid_t known_session;
static pid_t foreground_before_setsid;
/* A collected child whose id fork() hands out again, and the process that goes by that id. */
static pid_t freed_pid;
static pid_t renamed_child;

static void learn_ids(void)
{
    known_group = REAL(getpgrp)();
    known_session = REAL(getsid)(0);
}

__attribute__((constructor)) static void note_exec(void)
{
    execed_pid = REAL(getpid)();
    learn_ids();
}

static bool was_moved_by_parent(void)
{
    return REAL(getpgrp)() != known_group;
}

pid_t getpid(void)
{
    return FAULT("getpid-thread-id") ? gettid() : REAL(getpid)();
}

pid_t getppid(void)
{
    if (FAULT("getppid-thread-creator") && gettid() != getpid())
        return getpid();
    return REAL(getppid)();
}

pid_t getpgrp(void)
{
    return FAULT("getpgrp-cached") && is_in_a_case() ? known_group : REAL(getpgrp)();
}

static bool is_hidden_zombie(pid_t pid)
{
    return FAULT("zombie-has-no-ids") && pid > 0 && state_of(pid) == 'Z';
}

static bool is_in_other_session(pid_t pid)
{
    const pid_t session = REAL(getsid)(pid);

    return session != -1 && session != REAL(getsid)(0);
}

/* The error that getpgid() and getsid() share for this process, or 0. */
static int lookup_error(pid_t pid)
{
    if (FAULT("ids-private-to-session") && is_in_other_session(pid))
        return EPERM;
    if (FAULT("ids-negative-einval") && pid < 0)
        return EINVAL;
    return is_hidden_zombie(pid) ? ESRCH : 0;
}

pid_t getpgid(pid_t pid)
{
    const int error = lookup_error(pid);

    if (error != 0)
        return fail_with(error);
    if (FAULT("getpgid-zero-gives-pid") && pid == 0)
        return getpid();
    if (FAULT("getpgid-finds-group") && pid > 1 && state_of(pid) == '\0' && kill(-pid, 0) == 0)
        return pid;
    return REAL(getpgid)(pid);
}

pid_t getsid(pid_t pid)
{
    const int error = lookup_error(pid);

    if (error != 0)
        return fail_with(error);
    if (FAULT("getsid-ignores-pid"))
        return REAL(getsid)(0);
    if (FAULT("getsid-cached") && pid == 0 && is_in_a_case())
        return known_session;
    if (FAULT("setpgid-by-parent-sets-sid") && pid == 0 && was_moved_by_parent())
        return getpgrp();
    const pid_t session = REAL(getsid)(pid);

    if (FAULT("getsid-needs-leader") && session > 0 && state_of(session) == '\0')
        return fail_with(ESRCH);
    return session;
}

static bool has_live_leader(pid_t pgid)
{
    return pgid > 0 && REAL(getpgid)(pgid) == pgid && state_of(pgid) != 'Z';
}

/* The error with which a faulty system refuses a proper move, or 0. */
static int false_refusal(pid_t target, pid_t group)
{
    const pid_t present = REAL(getpgid)(target);
    const bool is_own = target == getpid();

    if (is_hidden_zombie(target))
        return ESRCH;
    if (FAULT("setpgid-needs-live-leader") && group > 0 && group != target &&
        !has_live_leader(group))
        return EPERM;
    if (FAULT("setpgid-leader-cannot-leave") && present == target && group > 0 && group != target)
        return EPERM;
    if (FAULT("setpgid-repeat-refused") && present == group)
        return EPERM;
    if (FAULT("setpgid-self-after-exec-refused") && is_own && execed_pid == target)
        return EACCES;
    if (FAULT("setpgid-exec-flag-inherited") && !is_own && execed_pid == getpid())
        return EACCES;
    if (strcmp(field_of(target, "Name:").text, MARK_OF_FAILED_EXEC) == 0)
        return EACCES;
    return 0;
}

/* What a faulty system makes of a move that was rightly refused with `error`. */
static int mishandle_refusal(pid_t target, pid_t group, int error)
{
    if (FAULT("setpgid-no-eacces") && error == EACCES)
        return 0;
    if (FAULT("setpgid-leader-no-op") && error == EPERM && group == target &&
        REAL(getsid)(target) == target)
        return 0;
    if (FAULT("setpgid-other-session-esrch") && error == EPERM && is_in_other_session(target))
        return fail_with(ESRCH);
    if (FAULT("setpgid-eperm-for-esrch") && error == ESRCH)
        return fail_with(EPERM);
    if (FAULT("setpgid-huge-einval") && error == EPERM && group == INT_MAX)
        return fail_with(EINVAL);
    if (FAULT("setpgid-refusal-leaves-group") && error == EPERM)
        REAL(setpgid)(target, target);
    return fail_with(error);
}

static void take_along(pid_t child)
{
    REAL(setpgid)(child, REAL(getpgrp)());
}

int setpgid(pid_t pid, pid_t pgid)
{
    const pid_t target = pid == 0 ? REAL(getpid)() : pid;
    const bool is_own = target == REAL(getpid)();
    pid_t group = pgid == 0 ? target : pgid;

    if (FAULT("setpgid-zero-means-caller") && pgid == 0)
        group = getpid();
    if (FAULT("setpgid-sign-dropped") && pgid < 0)
        group = pgid & INT_MAX;
    if (FAULT("setpgid-child-join-ignored") && !is_own && group != target &&
        REAL(setpgid)(target, REAL(getpgid)(target)) == 0 && has_live_leader(group) &&
        !is_in_other_session(group))
        return 0;
    const int error = false_refusal(target, group);

    if (error != 0)
        return fail_with(error);
    if (REAL(setpgid)(target, group) == -1)
        return mishandle_refusal(target, group, errno);
    if (is_own)
        known_group = group;
    if (FAULT("setpgid-moves-children") && is_own)
        for_each_child(take_along);
    return FAULT("setpgid-returns-group") && pid == 0 && pgid == 0 ? group : 0;
}

static void cast_off(pid_t child)
{
    REAL(setpgid)(child, child);
}

static void drop_terminal(void)
{
#ifdef HAVE_TIOCNOTTY
    ioctl(STDIN_FILENO, TIOCNOTTY);
#endif
}

static pid_t mishandle_setsid_refusal(void)
{
    const bool leads_group = REAL(getpgrp)() == getpid();

    if (FAULT("setsid-checks-only-own-group") && !leads_group)
        return getpid();
    if (FAULT("setsid-refusal-drops-terminal") && is_in_a_case())
        drop_terminal();
    return fail_with(FAULT("setsid-eacces-for-eperm") ? EACCES : EPERM);
}

pid_t setsid(void)
{
    const bool was_in_a_job = is_in_a_case() && REAL(getpgrp)() != REAL(getsid)(0);

    if (FAULT("setsid-keeps-terminal") && is_in_a_case())
        foreground_before_setsid = REAL(tcgetpgrp)(STDIN_FILENO);
    if (FAULT("setsid-regroups-children"))
        for_each_child(cast_off);
    const pid_t session = REAL(setsid)();

    if (session == -1)
        return mishandle_setsid_refusal();
    /* The caches go stale only for a process that leaves a job, or no case could start. */
    if (!was_in_a_job)
        learn_ids();
    else if (!FAULT("getpgrp-cached"))
        known_group = session;
    return FAULT("setsid-returns-zero") ? 0 : session;
}

pid_t tcgetpgrp(int fd)
{
    const pid_t group = REAL(tcgetpgrp)(fd);

    return group == -1 && foreground_before_setsid > 0 && isatty(fd) ? foreground_before_setsid
                                                                     : group;
}

int kill(pid_t pid, int signal)
{
    if (FAULT("group-ends-with-leader") && pid < -1 && state_of(-pid) == '\0' && is_in_a_case())
        return fail_with(ESRCH);
    const int result =
        REAL(kill)(renamed_child > 0 && pid == freed_pid ? renamed_child : pid, signal);

    return FAULT("group-never-ends") && pid < -1 && result == -1 && errno == ESRCH ? 0 : result;
}

pid_t fork(void)
{
    const bool inherits_stale_group = FAULT("fork-inherits-stale-group") && was_moved_by_parent();
    const pid_t pid = record_fork(REAL(fork)());

    if (pid == 0) {
        if (inherits_stale_group)
            REAL(setpgid)(0, known_group);
        learn_ids();
        freed_pid = renamed_child = foreground_before_setsid = 0;
    }
    if (pid > 0 && freed_pid > 0 && renamed_child == 0 && REAL(kill)(-freed_pid, 0) == 0) {
        renamed_child = pid;
        return freed_pid;
    }
    return pid;
}

pid_t waitpid(pid_t pid, int *status, int options)
{
    const bool is_renamed = renamed_child > 0 && pid == freed_pid;
    const pid_t found = REAL(waitpid)(is_renamed ? renamed_child : pid, status, options);

    if (found > 0 && found == renamed_child)
        return freed_pid;
    if (FAULT("fork-reuses-group-id") && found > 0 && renamed_child == 0 && is_in_a_case() &&
        state_of(found) == '\0')
        freed_pid = found;
    return found;
}

int execv(const char *path, char *const argv[])
{
    REAL(execv)(path, argv);
    if (!FAULT("setpgid-failed-exec-counts") || errno != ENOEXEC)
        return -1;
    FILE *name = fopen("/proc/self/comm", "w");

    if (name != NULL) {
        fputs(MARK_OF_FAILED_EXEC, name);
        fclose(name);
    }
    return fail_with(ENOEXEC);
}
