/* Faults in what becomes of a stopped process, and of the terminal call that stopped it. */
#include "process.h"
#include "terminal.h"

static bool would_die_of(pid_t pid, int signal)
{
    return has_in_set(pid, "ShdPnd:", signal) && !has_in_set(pid, "SigBlk:", signal) &&
           !has_in_set(pid, "SigCgt:", signal);
}

int kill(pid_t pid, int signal)
{
    if (FAULT("orphan-discards-blocked-stop") && signal == SIGTTIN && pid > 0 && is_in_a_case() &&
        getsid(pid) == pid && has_in_set(pid, "SigBlk:", signal))
        return 0;
    if (FAULT("second-signal-ends-a-stop") && signal == SIGHUP && pid > 0 && is_in_a_case() &&
        state_of(pid) == 'T' && would_die_of(pid, SIGTERM))
        return REAL(kill)(pid, SIGCONT);
    if (signal != SIGKILL || pid <= 0 || !is_in_a_case() || state_of(pid) != 'T')
        return REAL(kill)(pid, signal);
    if (FAULT("sigkill-releases-held-signal") && would_die_of(pid, SIGINT))
        return REAL(kill)(pid, SIGCONT);
    const int result = REAL(kill)(pid, signal);

    if (FAULT("killed-leader-counts-as-stopped") && parent_of(pid) == getpid() &&
        getpgid(pid) == pid && getsid(pid) == getsid(0)) {
        REAL(kill)(-pid, SIGHUP);
        REAL(kill)(-pid, SIGCONT);
    }
    return result;
}

int waitid(idtype_t type, id_t id, siginfo_t *info, int options)
{
    if (FAULT("killed-child-reported-as-stopped") && is_in_a_case() &&
        (options & (WSTOPPED | WEXITED)) == WSTOPPED && peek(type, (pid_t)id, WEXITED, info) != 0 &&
        info->si_code == CLD_KILLED) {
        info->si_code = CLD_STOPPED;
        info->si_status = SIGSTOP;
        return 0;
    }
    return REAL(waitid)(type, id, info, options);
}

static bool is_stopped_by_control(int fd)
{
    return is_in_a_case() && is_in_background(fd) && !is_orphaned() && !is_blocked_here(SIGTTOU) &&
           action_of(SIGTTOU).sa_handler == SIG_DFL;
}

int tcsetattr(int fd, int action, const struct termios *modes)
{
    if (FAULT("tcsetattr-resumes-only-after-tcsetpgrp") && is_stopped_by_control(fd)) {
        const pid_t foreground = own_foreground(fd);

        REAL(kill)(0, SIGTTOU);
        if (own_foreground(fd) == foreground)
            return fail_with(EAGAIN);
    }
    if (FAULT("tcsetattr-restart-gives-enotty") && is_stopped_by_control(fd) &&
        action_of(SIGCONT).sa_handler != SIG_DFL && action_of(SIGCONT).sa_handler != SIG_IGN) {
        REAL(kill)(0, SIGTTOU);
        return fail_with(ENOTTY);
    }
    return REAL(tcsetattr)(fd, action, modes);
}
