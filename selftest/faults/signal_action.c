/*
 * Faults of sigaction() and of entering and leaving a handler. Where a bug would disturb most of
 * the suite, it is confined to SIGURG, which few cases use.
 */
#include "process.h"

/* The actions as the program gave them, for the faults whose names begin with "handler-". */
static struct sigaction given[NSIG];
static __thread int handler_depth;
static bool was_set_by_signal[NSIG];
static bool was_given_sigkill[NSIG];

static bool is_handler(const struct sigaction *action)
{
    return action->sa_handler != SIG_DFL && action->sa_handler != SIG_IGN;
}

static bool has(const sigset_t *set, int number)
{
    return sigismember(set, number) == 1;
}

static bool has_flag(const struct sigaction *action, unsigned flag)
{
    return ((unsigned)action->sa_flags & flag) != 0;
}

static void reset_to_default(int number)
{
    const struct sigaction action = {0};

    REAL(sigaction)(number, &action, NULL);
}

/* Unblocks what only the interrupted code had blocked. */
static void drop_outer_mask(const sigset_t *outer, const sigset_t *sa_mask)
{
    sigset_t dropped;

    sigemptyset(&dropped);
    if (has(outer, SIGINT) && has(sa_mask, SIGTERM) && !has(sa_mask, SIGINT))
        sigaddset(&dropped, SIGINT);
    pthread_sigmask(SIG_UNBLOCK, &dropped, NULL);
}

static void call_handler(const struct sigaction *action, int number, siginfo_t *info,
                         ucontext_t *interrupted)
{
    ucontext_t substitute;

    if (FAULT("handler-info-lacks-number") && number == SIGURG)
        info->si_signo = 0;
    if (FAULT("handler-context-is-a-copy")) {
        memset(&substitute, 0, sizeof substitute);
        pthread_sigmask(SIG_BLOCK, NULL, &substitute.uc_sigmask);
        interrupted = &substitute;
    }
    handler_depth++;
    if (has_flag(action, SA_SIGINFO))
        action->sa_sigaction(number, info, interrupted);
    else
        action->sa_handler(FAULT("handler-gets-no-number") && number == SIGURG ? 0 : number);
    handler_depth--;
}

static void relay(int number, siginfo_t *info, void *argument)
{
    ucontext_t *interrupted = argument;
    const struct sigaction action = given[number];
    const struct sigaction real = action_of(number);

    if (FAULT("handler-of-fault-in-first-thread") && number == SIGSEGV && gettid() != getpid()) {
        tgkill(getpid(), getpid(), number);
        for (;;)
            pause();
    }
    if (FAULT("handler-drops-outer-mask"))
        drop_outer_mask(&interrupted->uc_sigmask, &action.sa_mask);
    if (FAULT("handler-runs-once") && number == SIGURG)
        reset_to_default(number);

    call_handler(&action, number, info, interrupted);

    if (FAULT("handler-return-zeroes-errno") && errno == EDOM)
        errno = 0;
    if (FAULT("handler-return-keeps-mask") && number == SIGUSR1 && is_blocked_here(SIGTERM))
        sigaddset(&interrupted->uc_sigmask, SIGTERM);
    if (FAULT("handler-return-restores-action") && number == SIGUSR1) {
        given[number] = action;
        REAL(sigaction)(number, &real, NULL);
    }
    if (FAULT("handler-return-from-fault-kills") && number == SIGSEGV && info->si_code > 0) {
        reset_to_default(number);
        raise(number);
    }
}

int sigprocmask(int how, const sigset_t *set, sigset_t *previous)
{
    const bool is_locked =
        FAULT("handler-cannot-unblock") && handler_depth > 0 && how == SIG_UNBLOCK;

    return REAL(sigprocmask)(how, is_locked ? NULL : set, previous);
}

int mkdir(const char *path, mode_t mode)
{
    if (FAULT("handler-calls-see-the-signal") && handler_depth > 0)
        return fail_with(EINTR);
    return REAL(mkdir)(path, mode);
}

static void alter_action(int number, struct sigaction *action)
{
    if (FAULT("sa-mask-loses-a-signal") && !has(&action->sa_mask, SIGTERM))
        sigdelset(&action->sa_mask, SIGURG);
    if (FAULT("own-signal-not-deferred") && number == SIGURG && is_handler(action))
        action->sa_flags |= SA_NODEFER;
    if (FAULT("handlers-never-nest") && number == SIGUSR1 && has(&action->sa_mask, SIGHUP))
        sigaddset(&action->sa_mask, SIGUSR2);
    if (FAULT("nodefer-has-no-effect") && number == SIGURG)
        action->sa_flags &= ~SA_NODEFER;
    if (FAULT("nodefer-beats-sa-mask") && has_flag(action, SA_NODEFER))
        sigdelset(&action->sa_mask, number);
    if (FAULT("resethand-lost-with-siginfo") && has_flag(action, SA_SIGINFO))
        action->sa_flags &= (int)~SA_RESETHAND;
    if (FAULT("resethand-implies-nodefer") && has_flag(action, SA_RESETHAND))
        action->sa_flags |= SA_NODEFER;
    if (FAULT("new-action-keeps-old-flags") && is_handler(action))
        action->sa_flags |= action_of(number).sa_flags & SA_NODEFER;
    if (FAULT("ignoring-is-default") && number == SIGXCPU && action->sa_handler == SIG_IGN)
        action->sa_handler = SIG_DFL;
}

static void alter_previous(int number, const struct sigaction *wanted, struct sigaction *previous)
{
    if (previous->sa_sigaction == relay) {
        /* siginterrupt() changes this flag behind the library's back. */
        const int restart = previous->sa_flags & SA_RESTART;

        *previous = given[number];
        previous->sa_flags = (previous->sa_flags & ~SA_RESTART) | restart;
    }
    if (FAULT("sa-mask-keeps-sigkill") && was_given_sigkill[number])
        sigaddset(&previous->sa_mask, SIGKILL);
    if (wanted == NULL)
        return;
    if (FAULT("oact-gets-new-handler") && number == SIGURG)
        previous->sa_handler = wanted->sa_handler;
    if (FAULT("oact-lacks-mask") && number == SIGUSR1)
        sigemptyset(&previous->sa_mask);
    if (FAULT("oact-lacks-flags") && number == SIGUSR1)
        previous->sa_flags &= SA_SIGINFO;
    if (FAULT("oact-forgets-signal-function") && number == SIGUSR1 && was_set_by_signal[number])
        previous->sa_handler = SIG_IGN;
}

static bool is_without_effect(int number, const struct sigaction *wanted)
{
    return (FAULT("actions-belong-to-threads") && gettid() != getpid()) ||
           (FAULT("default-for-sigkill-accepted") && (number == SIGKILL || number == SIGSTOP) &&
            wanted->sa_handler == SIG_DFL) ||
           (FAULT("pending-signal-keeps-its-handler") && number == SIGUSR1 && is_handler(wanted) &&
            is_pending_here(number) && action_of(number).sa_handler != SIG_DFL &&
            action_of(number).sa_handler != SIG_IGN);
}

static bool loses_pending(int number, const struct sigaction *wanted)
{
    return (FAULT("new-handler-drops-pending") && number == SIGURG && is_handler(wanted)) ||
           (FAULT("default-drops-any-pending") && number == SIGXCPU &&
            wanted->sa_handler == SIG_DFL);
}

static bool keeps_pending(int number, const struct sigaction *wanted)
{
    return !is_handler(wanted) && ((FAULT("discarding-skips-a-signal") && number == SIGURG) ||
                                   (FAULT("discarding-leaves-a-value") && number == SIGRTMIN));
}

static int install(int number, const struct sigaction *wanted, struct sigaction *previous)
{
    struct sigaction action = *wanted;
    const bool is_kept = keeps_pending(number, wanted) && is_pending_here(number);
    const bool is_relayed = fault_of("handler-", NULL) && is_handler(wanted);

    if (FAULT("siginfo-only-for-some-signals") && number == SIGURG && has_flag(wanted, SA_SIGINFO))
        return fail_with(ENOTSUP);
    if (loses_pending(number, wanted) && is_pending_here(number)) {
        const struct sigaction ignoring = {.sa_handler = SIG_IGN};

        REAL(sigaction)(number, &ignoring, NULL);
    }
    alter_action(number, &action);
    const struct sigaction altered = action;

    if (is_relayed) {
        action.sa_sigaction = relay;
        action.sa_flags |= SA_SIGINFO;
    }
    if (REAL(sigaction)(number, &action, previous) == -1)
        return -1;
    if (previous != NULL)
        alter_previous(number, &altered, previous);
    /* The child of a vfork() shares this table, and sets default actions. */
    if (is_relayed)
        given[number] = altered;
    was_set_by_signal[number] = false;
    was_given_sigkill[number] = has(&altered.sa_mask, SIGKILL);
    if (FAULT("action-spills-over") && number == SIGURG && is_handler(&altered))
        REAL(sigaction)(SIGWINCH, &action, NULL);
    if (is_kept && !is_pending_here(number))
        sigqueue(getpid(), number, (union sigval){.sival_int = 3});
    return 0;
}

static int refuse(int number, const struct sigaction *wanted, struct sigaction *previous)
{
    if (FAULT("sigaction-bound-off-by-one") && number == NSIG && wanted == NULL)
        return 0;
    if (FAULT("refused-action-installed") && number > NSIG && (number & 0xffff) == SIGUSR1)
        REAL(sigaction)(SIGUSR1, wanted, NULL);
    return REAL(sigaction)(number, wanted, previous);
}

int sigaction(int number, const struct sigaction *wanted, struct sigaction *previous)
{
    if (number <= 0 || number >= NSIG)
        return refuse(number, wanted, previous);
    if (wanted != NULL && !is_without_effect(number, wanted))
        return install(number, wanted, previous);
    if (FAULT("query-refuses-sigkill") && number == SIGKILL && wanted == NULL)
        return fail_with(EINVAL);
    if (FAULT("null-action-means-default") && wanted == NULL && previous == NULL)
        reset_to_default(number);
    const int result = REAL(sigaction)(number, NULL, previous);

    if (result == 0 && previous != NULL)
        alter_previous(number, NULL, previous);
    return result;
}

sighandler_t signal(int number, sighandler_t handler)
{
    const sighandler_t previous = REAL(signal)(number, handler);

    if (previous != SIG_ERR)
        was_set_by_signal[number] = true;
    return previous;
}
