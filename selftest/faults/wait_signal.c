/* Faults of signal actions, above all SIGCHLD's. */
#include "process.h"

static void (*handlers[128])(int, siginfo_t *, void *);

static bool is_withheld(const siginfo_t *info)
{
    const int flags = action_of(SIGCHLD).sa_flags;

    return (FAULT("no-sigchld-for-killed-child") && info->si_code == CLD_KILLED) ||
           (FAULT("no-sigchld-on-continue") && info->si_code == CLD_CONTINUED) ||
           (FAULT("nocldstop-silences-ends") && (flags & SA_NOCLDSTOP) != 0);
}

static void relay(int signal, siginfo_t *info, void *interrupted)
{
    if (signal == SIGCHLD && is_withheld(info))
        return;
    if (FAULT("sigchld-carries-raw-status") && signal == SIGCHLD && info->si_code == CLD_EXITED)
        info->si_status <<= 8;
    if (FAULT("siginfo-uid-always-root"))
        info->si_uid = 0;
    handlers[signal](signal, info, interrupted);
}

static void alter_sigchld_action(struct sigaction *action)
{
    if (FAULT("ignored-sigchld-leaves-zombies") && action->sa_handler == SIG_IGN)
        action->sa_handler = SIG_DFL;
    if (FAULT("nocldwait-ignored"))
        action->sa_flags &= ~SA_NOCLDWAIT;
    if (FAULT("nocldwait-raises-nothing") && (action->sa_flags & SA_NOCLDWAIT) != 0)
        action->sa_handler = SIG_DFL;
    if (FAULT("nocldstop-ignored"))
        action->sa_flags &= ~SA_NOCLDSTOP;
    if (FAULT("no-sigchld-on-stop") && (action->sa_flags & SA_SIGINFO) != 0)
        action->sa_flags |= SA_NOCLDSTOP;
}

static bool is_handler(const struct sigaction *action)
{
    return action->sa_handler != SIG_DFL && action->sa_handler != SIG_IGN;
}

int sigaction(int signal, const struct sigaction *wanted, struct sigaction *previous)
{
    if (wanted == NULL || signal <= 0 || signal >= 128)
        return REAL(sigaction)(signal, wanted, previous);
    struct sigaction action = *wanted;
    const bool was_pending = FAULT("new-action-keeps-pending") && is_pending_here(signal);

    if (FAULT("sigaction-accepts-sigstop") && signal == SIGSTOP)
        return 0;
    if (FAULT("sa-mask-refuses-sigkill") && sigismember(&action.sa_mask, SIGKILL) == 1)
        return fail_with(EINVAL);
    if (signal == SIGCHLD)
        alter_sigchld_action(&action);
    /* Other signals keep their own handlers, which cases read back. */
    if ((signal == SIGCHLD || FAULT("siginfo-uid-always-root")) && is_handler(&action) &&
        (action.sa_flags & SA_SIGINFO) != 0 && action.sa_sigaction != relay) {
        handlers[signal] = action.sa_sigaction;
        action.sa_sigaction = relay;
    }
    const int result = REAL(sigaction)(signal, &action, previous);

    if (was_pending && !is_pending_here(signal))
        raise(signal);
    if (FAULT("late-handler-hears-of-zombie") && signal == SIGCHLD && is_handler(&action) &&
        has_status(P_ALL, 0, WEXITED))
        raise(SIGCHLD);
    return result;
}

static void do_nothing(int signal)
{
    (void)signal;
}

int poll(struct pollfd *fds, nfds_t count, int milliseconds)
{
    if (!FAULT("stop-interrupts-poll") || action_of(SIGCONT).sa_handler != SIG_DFL)
        return REAL(poll)(fds, count, milliseconds);
    signal(SIGCONT, do_nothing);
    const int result = REAL(poll)(fds, count, milliseconds);

    signal(SIGCONT, SIG_DFL);
    return result;
}
