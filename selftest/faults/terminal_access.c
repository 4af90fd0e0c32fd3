/*
 * Faults of terminal access control. A name is a family of calls and a bug: "read-", "write-",
 * "control-" for the tc functions that change a terminal, or "handover-" for tcsetpgrp.
 */
#include "terminal.h"

struct call {
    const char *family;
    int signal;
    int fd;
    long (*perform)(const struct call *call);
    int value;
    void *output;
    const void *input;
    size_t size;
};

struct caller {
    bool ignores;
    bool blocks;
    bool blocks_more;
    bool catches;
    bool restarts;
};

#define BUG(name) fault_of(call->family, name)

static struct caller caller_for(int signal)
{
    struct sigaction action;
    sigset_t mask;

    sigaction(signal, NULL, &action);
    pthread_sigmask(SIG_BLOCK, NULL, &mask);
    return (struct caller){.ignores = action.sa_handler == SIG_IGN,
                           .blocks = sigismember(&mask, signal) == 1,
                           .blocks_more = sigismember(&mask, SIGINT) == 1,
                           .catches = action.sa_handler != SIG_IGN && action.sa_handler != SIG_DFL,
                           .restarts = (action.sa_flags & SA_RESTART) != 0};
}

static long perform_unchecked(const struct call *call)
{
    const pid_t foreground = own_foreground(call->fd);
    const sigset_t previous = block_sigttou();

    if (call->signal == SIGTTIN)
        force_foreground(call->fd, getpgrp());
    const long result = call->perform(call);

    if (call->signal == SIGTTIN)
        force_foreground(call->fd, foreground);
    pthread_sigmask(SIG_SETMASK, &previous, NULL);
    return result;
}

static long signal_group_then_perform(const struct call *call)
{
    kill(0, call->signal);
    return call->perform(call);
}

static long when_exempt(const struct call *call, struct caller caller)
{
    if ((BUG("signals-despite-ignore") && !caller.blocks) ||
        (BUG("signals-despite-block") && !caller.ignores) ||
        (BUG("compares-whole-mask") && !caller.ignores && caller.blocks_more))
        return signal_group_then_perform(call);
    if (BUG("orphan-outranks-ignore") && !caller.blocks && is_orphaned())
        return fail_with(EIO);
    return call->perform(call);
}

static long when_signal_is_due(const struct call *call, struct caller caller)
{
    if (BUG("unchecked"))
        return perform_unchecked(call);
    if (BUG("acts-before-signal")) {
        const long result = perform_unchecked(call);

        kill(0, call->signal);
        return result;
    }
    if (BUG("not-restarted")) {
        kill(0, call->signal);
        return fail_with(EINTR);
    }
    while (BUG("signals-caller-only") && is_in_background(call->fd)) {
        raise(call->signal);
        if (caller.catches && !caller.restarts)
            return fail_with(EINTR);
    }
    return swap_errno(BUG("eio-for-eintr"), (int)call->perform(call), EINTR, EIO);
}

static bool is_in_background_of_own_terminal(void)
{
    const int fd = open("/dev/tty", O_RDWR | O_NONBLOCK);
    const bool result = is_in_background(fd);

    close(fd);
    return result;
}

static long perform_write(const struct call *call);

static bool is_controlled(const struct call *call)
{
    struct termios modes;

    return call->perform != perform_write ||
           (tcgetattr(call->fd, &modes) == 0 && (modes.c_lflag & TOSTOP) != 0);
}

static long on_terminal(const struct call *call)
{
    const struct caller caller = caller_for(call->signal);
    const bool exempt = caller.ignores || caller.blocks;
    const pid_t foreground = own_foreground(call->fd);

    if (!is_in_background(call->fd)) {
        if (!exempt && is_controlled(call) && !is_orphaned() &&
            (foreground == -1 ? BUG("checks-any-terminal") && is_in_background_of_own_terminal()
                              : BUG("compares-pid") && foreground != getpid()))
            return signal_group_then_perform(call);
        return call->perform(call);
    }
    if (!is_controlled(call)) {
        if (BUG("assumes-tostop") && !exempt)
            return is_orphaned() ? fail_with(EIO) : signal_group_then_perform(call);
        return call->perform(call);
    }
    if (exempt)
        return when_exempt(call, caller);
    if (is_orphaned())
        return BUG("allows-orphan") ? perform_unchecked(call) : call->perform(call);
    return when_signal_is_due(call, caller);
}

static long dispatch(const struct call *call)
{
    if (!fault_of(call->family, NULL))
        return call->perform(call);
    const long result = is_subsidiary(call->fd) ? on_terminal(call) : call->perform(call);

    if (result == -1 && BUG("einval-for-enotty") && errno == ENOTTY)
        return fail_with(EINVAL);
    return result == -1 && BUG("accepts-any-action") && errno == EINVAL ? 0 : result;
}

static long perform_read(const struct call *call)
{
    return REAL(read)(call->fd, call->output, call->size);
}

ssize_t read(int fd, void *bytes, size_t size)
{
    return dispatch(
        &(struct call){"read-", SIGTTIN, fd, perform_read, .output = bytes, .size = size});
}

static long perform_write(const struct call *call)
{
    return REAL(write)(call->fd, call->input, call->size);
}

ssize_t write(int fd, const void *bytes, size_t size)
{
    return dispatch(
        &(struct call){"write-", SIGTTOU, fd, perform_write, .input = bytes, .size = size});
}

static long perform_tcsetpgrp(const struct call *call)
{
    return REAL(tcsetpgrp)(call->fd, call->value);
}

int tcsetpgrp(int fd, pid_t group)
{
    return (int)dispatch(
        &(struct call){"handover-", SIGTTOU, fd, perform_tcsetpgrp, .value = group});
}

static int control(long (*perform)(const struct call *), int fd, int value, const void *input)
{
    return (int)dispatch(
        &(struct call){"control-", SIGTTOU, fd, perform, .value = value, .input = input});
}

static long perform_tcsetattr(const struct call *call)
{
    return REAL(tcsetattr)(call->fd, call->value, call->input);
}

int tcsetattr(int fd, int action, const struct termios *modes)
{
    return control(perform_tcsetattr, fd, action, modes);
}

static long perform_tcflush(const struct call *call)
{
    return REAL(tcflush)(call->fd, call->value);
}

int tcflush(int fd, int queue)
{
    return control(perform_tcflush, fd, queue, NULL);
}

static long perform_tcflow(const struct call *call)
{
    if (FAULT("tcflow-sends-no-characters") && (call->value == TCIOFF || call->value == TCION))
        return REAL(tcdrain)(call->fd);
    return REAL(tcflow)(call->fd, call->value);
}

int tcflow(int fd, int action)
{
    return control(perform_tcflow, fd, action, NULL);
}

static long perform_tcdrain(const struct call *call)
{
    return REAL(tcdrain)(call->fd);
}

int tcdrain(int fd)
{
    return control(perform_tcdrain, fd, 0, NULL);
}

static long perform_tcsendbreak(const struct call *call)
{
    const int result = REAL(tcsendbreak)(call->fd, call->value);

    if (result == 0 && FAULT("tcsendbreak-takes-its-time"))
        poll(NULL, 0, 400);
    return result;
}

int tcsendbreak(int fd, int duration)
{
    return control(perform_tcsendbreak, fd, duration, NULL);
}

#ifdef HAVE_TCSETWINSIZE
static long perform_tcsetwinsize(const struct call *call)
{
    return REAL(tcsetwinsize)(call->fd, call->input);
}

int tcsetwinsize(int fd, const struct winsize *size)
{
    return control(perform_tcsetwinsize, fd, 0, size);
}
#endif
