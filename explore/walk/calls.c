#include "calls.h"

_Static_assert(sizeof(struct order) <= STEP_TEXT_SIZE, "an order fits a step's text");
_Static_assert(sizeof(struct sighting) <= STEP_TEXT_SIZE, "a sighting fits a step's text");

static const int system_signals[SIGNALS] = {0,       SIGHUP,  SIGINT,  SIGQUIT, SIGTERM, SIGKILL,
                                            SIGSTOP, SIGTSTP, SIGTTIN, SIGTTOU, SIGCONT, SIGCHLD};
static volatile sig_atomic_t has_caught[SIGNALS];

static int model_signal(int number)
{
    for (int signal = 1; signal < SIGNALS; signal++) {
        if (system_signals[signal] == number)
            return signal;
    }
    return SIGNAL_NULL;
}

static unsigned model_set(const sigset_t *set)
{
    unsigned signals = 0;

    for (int signal = 1; signal < SIGNALS; signal++) {
        if (sigismember(set, system_signals[signal]) == 1)
            signals |= ONLY(signal);
    }
    return signals;
}

static void remember_signal(int number)
{
    has_caught[model_signal(number)] = 1;
}

char key_that_raises(int signal)
{
    return (char)(signal == SIGNAL_INT ? '\003' : signal == SIGNAL_QUIT ? '\034' : '\032');
}

int set_walking_modes(int fd)
{
    struct termios modes;

    if (tcgetattr(fd, &modes) == -1)
        return -1;
    modes.c_iflag = 0;
    modes.c_oflag = 0;
    modes.c_cflag &= ~(tcflag_t)CLOCAL;
    modes.c_lflag = ISIG | NOFLSH | ECHO;
    modes.c_cc[VMIN] = 1;
    modes.c_cc[VTIME] = 0;
    modes.c_cc[VINTR] = (cc_t)key_that_raises(SIGNAL_INT);
    modes.c_cc[VQUIT] = (cc_t)key_that_raises(SIGNAL_QUIT);
    modes.c_cc[VSUSP] = (cc_t)key_that_raises(SIGNAL_TSTP);
    return tcsetattr(fd, TCSANOW, &modes);
}

static struct news news_of_status(int status)
{
    if (WIFEXITED(status))
        return (struct news){NEWS_EXITED, WEXITSTATUS(status)};
    if (WIFSIGNALED(status))
        return (struct news){NEWS_KILLED, model_signal(WTERMSIG(status))};
    if (WIFSTOPPED(status))
        return (struct news){NEWS_STOPPED, model_signal(WSTOPSIG(status))};
    return (struct news){NEWS_CONTINUED, SIGNAL_CONT};
}

static struct news news_of_info(const siginfo_t *info)
{
    if (info->si_code == CLD_EXITED)
        return (struct news){NEWS_EXITED, info->si_status};
    if (info->si_code == CLD_KILLED || info->si_code == CLD_DUMPED)
        return (struct news){NEWS_KILLED, model_signal(info->si_status)};
    if (info->si_code == CLD_STOPPED)
        return (struct news){NEWS_STOPPED, model_signal(info->si_status)};
    if (info->si_code == CLD_CONTINUED)
        return (struct news){NEWS_CONTINUED, SIGNAL_CONT};
    return (struct news){NEWS_NONE, 0};
}

bool can_be_called(const struct move *move)
{
#ifndef HAVE_TCGETSID
    if (move->kind == MOVE_TCGETSID)
        return false;
#endif
    return CAN_WAIT_FOR_CONTINUED || (move->kind != MOVE_WAITPID && move->kind != MOVE_WAITID) ||
           (move->option & FOR_CONTINUED) == 0;
}

static int wait_flags(const struct move *move)
{
    /* NOLINTNEXTLINE(bugprone-branch-clone): only some systems give them one value */
    const int stopped = move->kind == MOVE_WAITID ? WSTOPPED : WUNTRACED;

    return ((move->option & FOR_EXITED) != 0 ? WEXITED : 0) |
           ((move->option & FOR_STOPPED) != 0 ? stopped : 0) |
           ((move->option & FOR_CONTINUED) != 0 ? WCONTINUED : 0) |
           ((move->option & NO_HANG) != 0 ? WNOHANG : 0) |
           ((move->option & NO_WAIT) != 0 ? WNOWAIT : 0);
}

static struct news peek(pid_t pid, int options)
{
    const struct move call = {.kind = MOVE_WAITID, .option = options | FOR_EXITED | NO_WAIT};
    siginfo_t info;

    memset(&info, 0, sizeof info);
    if (waitid(P_PID, (id_t)pid, &info, wait_flags(&call)) == -1)
        return (struct news){NEWS_NONE, errno};
    return news_of_info(&info);
}

struct news peek_at_child(pid_t pid)
{
    return peek(pid, FOR_STOPPED | (CAN_WAIT_FOR_CONTINUED ? FOR_CONTINUED : 0) | NO_HANG);
}

int error_of_peeking(pid_t pid)
{
#ifdef HAVE_WAITID
    return peek_at_child(pid).value;
#else
    (void)pid;
    return ENOSYS;
#endif
}

SHARED_STEP(await_child)
{
    struct news news;

    do
        news = peek(arg[0], arg[1] != 0 ? FOR_STOPPED : 0);
    while (news.kind == NEWS_NONE && news.value == EINTR);
    return 0;
}

static pid_t selection_of(const struct order *order)
{
    const pid_t pid = order->pids[order->move.target];

    switch (order->move.whom) {
    case WHOM_PROCESS:
        return pid;
    case WHOM_GROUP:
        return -pid;
    case WHOM_ANY:
        return -1;
    case WHOM_OWN:
        break;
    }
    return 0;
}

static long call_waitpid(const struct order *order, struct news *news)
{
    int status = 0;
    const pid_t pid = waitpid(selection_of(order), &status, wait_flags(&order->move));

    if (pid > 0)
        *news = news_of_status(status);
    return pid;
}

/* Yields what waitpid() would. */
static long call_waitid(const struct order *order, struct news *news)
{
    const struct move *move = &order->move;
    const idtype_t type = move->whom == WHOM_PROCESS ? P_PID
                          : move->whom == WHOM_GROUP ? P_PGID
                                                     : P_ALL;
    siginfo_t info;

    memset(&info, 0, sizeof info);
    if (waitid(type, type == P_ALL ? 0 : (id_t)order->pids[move->target], &info,
               wait_flags(move)) == -1)
        return -1;
    *news = news_of_info(&info);
    return info.si_pid;
}

static int call_sigaction(const struct move *move)
{
    struct sigaction action;

    memset(&action, 0, sizeof action);
    sigemptyset(&action.sa_mask);
    if (move->option == ACTION_DEFAULT || move->option == ACTION_IGNORE) {
        action.sa_handler = move->option == ACTION_IGNORE ? SIG_IGN : SIG_DFL;
    } else {
        action.sa_handler = remember_signal;
        if (move->signal != SIGNAL_TTIN && move->signal != SIGNAL_TTOU)
            action.sa_flags = SA_RESTART;
        if (move->option == ACTION_CATCH_NOCLDSTOP)
            action.sa_flags |= SA_NOCLDSTOP;
    }
    return sigaction(system_signals[move->signal], &action, NULL);
}

static int call_sigprocmask(const struct move *move)
{
    const sigset_t set = SIGNAL_SET(system_signals[move->signal]);

    return sigprocmask(move->kind == MOVE_BLOCK ? SIG_BLOCK : SIG_UNBLOCK, &set, NULL);
}

/* The inherited descriptor may have been revoked, so the new one takes its place. As at a login, it
 * is the standard input too. */
static int call_acquire(const struct order *order)
{
    const int fd = acquire_terminal(order->terminal_path);

    if (fd == -1 || dup2(fd, STDIN_FILENO) == -1 || !move_fd_to(fd, order->terminal_fd))
        return -1;
    return set_walking_modes(order->terminal_fd);
}

static int call_tcsetattr(int fd, bool tostop)
{
    struct termios modes;

    if (tcgetattr(fd, &modes) == -1)
        return -1;
    modes.c_lflag = tostop ? modes.c_lflag | TOSTOP : modes.c_lflag & ~(tcflag_t)TOSTOP;
    return tcsetattr(fd, TCSANOW, &modes);
}

static long make_call(const struct order *order, struct news *news)
{
    const struct move *move = &order->move;
    const pid_t group = move->group == NOBODY ? 0 : order->pids[move->group];
    const int fd = order->terminal_fd;
    char byte = 'w';

    switch (move->kind) {
    case MOVE_EXIT:
        _exit(move->actor + 1);
    case MOVE_SETPGID:
        return setpgid(selection_of(order), group);
    case MOVE_SETSID:
        return setsid();
    case MOVE_GETPGID:
        return getpgid(selection_of(order));
    case MOVE_GETSID:
        return getsid(selection_of(order));
    case MOVE_KILL:
        return kill(selection_of(order), system_signals[move->signal]);
    case MOVE_SIGACTION:
        return call_sigaction(move);
    case MOVE_BLOCK:
    case MOVE_UNBLOCK:
        return call_sigprocmask(move);
    case MOVE_WAITPID:
        return call_waitpid(order, news);
    case MOVE_WAITID:
        return call_waitid(order, news);
    case MOVE_ACQUIRE:
        return call_acquire(order);
    case MOVE_READ:
        return read(fd, &byte, 1);
    case MOVE_WRITE:
        return write(fd, &byte, 1);
    case MOVE_TOSTOP:
        return call_tcsetattr(fd, move->option != 0);
    case MOVE_TCSETPGRP:
        return tcsetpgrp(fd, group);
    case MOVE_TCGETPGRP:
        return tcgetpgrp(fd);
    case MOVE_TCGETSID:
        return tcgetsid(fd);
    default:
        unexpected("an actor was ordered to take a step that is not a plain call");
    }
}

SHARED_STEP(obey_order)
{
    struct order order;
    struct news news = {NEWS_NONE, 0};

    memcpy(&order, step_text, sizeof order);
    const long result = make_call(&order, &news);

    memcpy(step_text, &news, sizeof news);
    return result;
}

static void look_at_actions(struct sighting *seen)
{
    struct sigaction action;
    sigset_t mask;

    sigemptyset(&mask);
    sigprocmask(SIG_BLOCK, NULL, &mask);
    seen->blocked = model_set(&mask);
    for (int signal = 1; signal < SIGNALS; signal++) {
        if (signal == SIGNAL_KILL || signal == SIGNAL_STOP ||
            sigaction(system_signals[signal], NULL, &action) == -1)
            continue;
        if (action.sa_handler == SIG_IGN)
            seen->ignored |= ONLY(signal);
        else if (action.sa_handler != SIG_DFL)
            seen->handled |= ONLY(signal);
    }
}

static void look_at_signals(struct sighting *seen)
{
    sigset_t pending;

    sigemptyset(&pending);
    sigpending(&pending);
    seen->pending = model_set(&pending);
    for (int signal = 1; signal < SIGNALS; signal++) {
        if (has_caught[signal] != 0) {
            has_caught[signal] = 0;
            seen->caught |= ONLY(signal);
        }
    }
}

static bool has_tostop(int fd)
{
    struct termios modes;

    return tcgetattr(fd, &modes) == 0 && (modes.c_lflag & TOSTOP) != 0;
}

SHARED_STEP(answer_question)
{
    struct question question;
    struct sighting seen = {.parent = getppid(), .group = getpgrp()};

    memcpy(&question, step_text, sizeof question);
    EACH_NAME(child) {
        if (question.children[child] != 0)
            seen.children[child] = peek_at_child(question.children[child]);
    }
    if (question.asks_for_session)
        seen.session = getsid(0);
    if (question.terminal_fd != -1)
        seen.foreground = tcgetpgrp(question.terminal_fd);
    if (question.asks_for_modes)
        seen.has_tostop = has_tostop(question.terminal_fd);
    if (question.asks_for_actions)
        look_at_actions(&seen);
    look_at_signals(&seen);
    /* Those were the parent's. */
    if (question.is_first)
        seen.caught = 0;
    memcpy(step_text, &seen, sizeof seen);
    return 0;
}
