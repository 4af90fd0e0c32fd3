/*
 * Faults of wait(), waitpid() and waitid(). Most keep to forms of the calls that the harness does
 * not use, so that they hit only cases that are about waiting.
 */
#include "process.h"

enum {
    /* The traditional layout of a status. */
    CORE_FLAG = 0x80,
    STOP_MARK = 0x7f,
    WAITPID_OPTIONS = WNOHANG | WUNTRACED | WCONTINUED,
    WAITID_OPTIONS = WEXITED | WSTOPPED | WCONTINUED | WNOHANG | WNOWAIT
};

static pid_t youngest_child = -1;
/* The last stop that waitid() showed without collecting it. */
static siginfo_t shown_stop;

pid_t fork(void)
{
    const pid_t pid = REAL(fork)();

    youngest_child = pid > 0 ? pid : -1;
    return pid;
}

static void set_restart_flags(bool is_set)
{
    static bool had_flag[32];

    for (int signal = 1; signal < 32; signal++) {
        struct sigaction action = action_of(signal);

        if (!is_set)
            had_flag[signal] = (action.sa_flags & SA_RESTART) != 0;
        action.sa_flags = is_set ? action.sa_flags | SA_RESTART : action.sa_flags & ~SA_RESTART;
        if (had_flag[signal])
            sigaction(signal, &action, NULL);
    }
}

static void drop_pending_sigchld(void)
{
    sigset_t set;
    int signal;

    sigemptyset(&set);
    sigaddset(&set, SIGCHLD);
    if (is_pending_here(SIGCHLD))
        sigwait(&set, &signal);
}

static int misreported_by_wait(int status)
{
    if (FAULT("wait-status-has-stray-bits"))
        return status | 0x10000;
    if (FAULT("exit-value-has-7-bits") && WIFEXITED(status))
        return status & 0x7f00;
    if (FAULT("realtime-death-as-exit") && WIFSIGNALED(status) && WTERMSIG(status) >= SIGRTMIN)
        return (128 + WTERMSIG(status)) << 8;
    return FAULT("core-image-unreported") && WIFSIGNALED(status) ? status & ~CORE_FLAG : status;
}

static pid_t child_for_wait(void)
{
    if (FAULT("wait-only-for-youngest"))
        return youngest_child;
    if (FAULT("wait-prefers-youngest") && has_status(P_PID, youngest_child, WEXITED))
        return youngest_child;
    return -1;
}

static pid_t wait_without_collecting(int *status)
{
    siginfo_t info = {0};

    if (REAL(waitid)(P_ALL, 0, &info, WEXITED | WNOWAIT) == -1)
        return -1;
    *status = info.si_code == CLD_EXITED ? info.si_status << 8 : info.si_status;
    return info.si_pid;
}

static int options_for_wait(void)
{
#ifdef __WNOTHREAD
    if (FAULT("children-belong-to-thread"))
        return __WNOTHREAD;
#endif
    return FAULT("wait-reports-stops") ? WUNTRACED : FAULT("wait-never-blocks") ? WNOHANG : 0;
}

pid_t wait(int *status)
{
    int found = 0;
    pid_t pid;

    if (FAULT("wait-never-restarts"))
        set_restart_flags(false);
    do
        pid = FAULT("wait-leaves-zombie")
                  ? wait_without_collecting(&found)
                  : REAL(waitpid)(child_for_wait(), &found, options_for_wait());
    while (FAULT("wait-always-restarts") && pid == -1 && errno == EINTR);
    if (FAULT("wait-never-restarts"))
        set_restart_flags(true);
    if (pid > 0 && FAULT("wait-always-clears-sigchld"))
        drop_pending_sigchld();
    if (pid > 0 && status != NULL)
        *status = misreported_by_wait(found);
    return swap_errno(FAULT("wait-esrch-for-echild"), pid, ECHILD, ESRCH);
}

static pid_t selection_for_waitpid(pid_t pid, bool only_polls_ends)
{
    if (FAULT("any-child-means-own-group") && pid == -1 && only_polls_ends)
        return 0;
    if (FAULT("pid-selects-its-group") && pid > 0 && only_polls_ends && getpgid(pid) == pid)
        return -pid;
    if (FAULT("waitpid-zero-means-any") && pid == 0)
        return -1;
    if (FAULT("waitpid-zero-uses-own-pid") && pid == 0)
        return -getpid();
    return FAULT("group-selects-only-leader") && pid < -1 ? -pid : pid;
}

static bool takes_stale_stop(pid_t pid, int *status, int options)
{
    if (!FAULT("stop-status-never-replaced") || (options & WUNTRACED) == 0 || pid <= 0 ||
        pid != shown_stop.si_pid || status == NULL || has_status(P_PID, pid, WSTOPPED))
        return false;
    *status = shown_stop.si_status << 8 | STOP_MARK;
    shown_stop.si_pid = 0;
    return true;
}

static void misreport_awaited_stop(pid_t pid, int *status)
{
    if (FAULT("stop-signal-always-sigstop"))
        *status = SIGSTOP << 8 | STOP_MARK;
    if (FAULT("stop-status-has-core-flag") && WSTOPSIG(*status) == SIGTTIN)
        *status |= CORE_FLAG;
    if (FAULT("threads-run-on-after-stop") && strtol(field_of(pid, "Threads:").text, NULL, 10) > 1)
        kill(pid, SIGCONT);
}

pid_t waitpid(pid_t pid, int *status, int options)
{
    const bool only_polls_ends = options == WNOHANG && status != NULL;
    siginfo_t next;

    if (FAULT("wait-options-unchecked"))
        options &= WAITPID_OPTIONS;
    if (FAULT("wcontinued-einval") && (options & WCONTINUED) != 0)
        return fail_with(EINVAL);
    if (FAULT("resumption-reported-unasked") && only_polls_ends)
        options |= WCONTINUED;
    if (FAULT("nocldstop-hides-stops") && (action_of(SIGCHLD).sa_flags & SA_NOCLDSTOP) != 0)
        options &= ~WUNTRACED;
    if (FAULT("wnohang-misses-killed-child") && pid == -1 && only_polls_ends &&
        peek(P_ALL, 0, WEXITED, &next) != 0 && next.si_code == CLD_KILLED)
        return 0;
    if (takes_stale_stop(pid, status, options))
        return pid;
    const pid_t found = REAL(waitpid)(selection_for_waitpid(pid, only_polls_ends), status, options);

    if (found > 0 && status != NULL && options == WUNTRACED && WIFSTOPPED(*status))
        misreport_awaited_stop(found, status);
    if (FAULT("wnohang-echild-for-no-news") && found == 0 && only_polls_ends)
        return fail_with(ECHILD);
    if (FAULT("waitpid-accepts-strangers") && found == -1 && pid > 0 && only_polls_ends)
        return kill(pid, 0) == 0 ? 0 : fail_with(ECHILD);
    return found;
}

static void reselect_for_waitid(idtype_t *type, id_t *id, int options)
{
    if (FAULT("any-child-means-own-group") && *type == P_ALL) {
        *type = P_PGID;
        *id = (id_t)getpgrp();
    }
    if (FAULT("pid-selects-its-group") && *type == P_PID && options == (WEXITED | WNOHANG) &&
        getpgid((pid_t)*id) == (pid_t)*id)
        *type = P_PGID;
    if (FAULT("group-selects-only-leader") && *type == P_PGID)
        *type = P_PID;
    if (FAULT("wait-options-unchecked") && *type != P_PID && *type != P_PGID)
        *type = P_ALL;
}

static int options_for_waitid(idtype_t type, id_t id, int options)
{
    const int changes = options & (WSTOPPED | WCONTINUED);

    if (FAULT("wait-options-unchecked"))
        return options & WAITID_OPTIONS;
    if (FAULT("waitid-always-takes-ends"))
        return options | WEXITED;
    if (FAULT("wnowait-only-for-one-pid") && type != P_PID)
        return options & ~WNOWAIT;
    if (FAULT("waitid-consumes-only-ends") && changes != 0 && !has_status(type, (pid_t)id, WEXITED))
        return options | WNOWAIT;
    return options;
}

static void misreport_by_waitid(siginfo_t *info)
{
    if (FAULT("exit-value-has-7-bits") && info->si_code == CLD_EXITED)
        info->si_status &= 0x7f;
    if (FAULT("realtime-death-as-exit") && info->si_code == CLD_KILLED &&
        info->si_status >= SIGRTMIN) {
        info->si_code = CLD_EXITED;
        info->si_status += 128;
    }
    if (FAULT("core-image-unreported") && info->si_code == CLD_DUMPED)
        info->si_code = CLD_KILLED;
    if (FAULT("stop-signal-always-sigstop") && info->si_code == CLD_STOPPED)
        info->si_status = SIGSTOP;
}

int waitid(idtype_t type, id_t id, siginfo_t *info, int options)
{
    const siginfo_t before = *info;
    int result;

    if (FAULT("wcontinued-einval") && (options & WCONTINUED) != 0)
        return fail_with(EINVAL);
    reselect_for_waitid(&type, &id, options);
    do
        result = REAL(waitid)(type, id, info, options_for_waitid(type, id, options));
    while (FAULT("wait-always-restarts") && result == -1 && errno == EINTR);
    if (result == -1)
        return swap_errno(FAULT("wait-esrch-for-echild"), result, ECHILD, ESRCH);
    if (info->si_code == CLD_STOPPED && (options & WNOWAIT) != 0)
        shown_stop = *info;
    misreport_by_waitid(info);
    if (FAULT("waitid-leaves-siginfo-unset")) {
        if (info->si_pid == 0)
            *info = before;
        info->si_signo = before.si_signo;
    }
    return 0;
}
