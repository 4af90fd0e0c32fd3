#ifndef PJC_UNTRACED
#define PJC_UNTRACED
#endif
#include "case/calls.h"

#include "case/journal.h"
#include "case/trace.h"

enum {
    RETURNS,
    MAY_NOT_RETURN
};

/* glibc's prototypes take enumerations where POSIX has int. */
#pragma GCC diagnostic ignored "-Wsign-conversion"

/* The detour lets the stand-in for an absent function, which is a macro, see its arguments. */
#define MAKE_CALL(name, arguments) name arguments
#define TRACED(result_type, function, parameters, arguments, may_not_return, end, ...)             \
    result_type traced_##function parameters                                                       \
    {                                                                                              \
        const struct name call = trace_begin(may_not_return, #function __VA_ARGS__);               \
        const result_type result = MAKE_CALL(function, arguments);                                 \
                                                                                                   \
        end(call, result);                                                                         \
        return result;                                                                             \
    }
#include "case/calls.def"

int traced_open(const char *path, int flags, ...)
{
    va_list arguments;

    va_start(arguments, flags);
    const int mode = (flags & O_CREAT) != 0 ? va_arg(arguments, int) : 0;

    va_end(arguments);
    const struct name call = trace_begin(
        MAY_NOT_RETURN, mode != 0 ? "open(%s, %O, %o)" : "open(%s, %O)", path, flags, mode);
    const int result = open(path, flags, (mode_t)mode);

    trace_end(call, result);
    return result;
}

static bool takes_a_lock(int command)
{
#if defined HAVE_F_OFD_GETLK && defined HAVE_F_OFD_SETLK
    if (command == F_OFD_GETLK || command == F_OFD_SETLK)
        return true;
#endif
    return command == F_GETLK || command == F_SETLK || command == F_SETLKW;
}

int traced_fcntl(int fd, int command, ...)
{
    va_list arguments;
    struct name call;
    int result;

    va_start(arguments, command);
    if (takes_a_lock(command)) {
        call = trace_begin(command == F_SETLKW, "fcntl(%d, %F, ...)", fd, command);
        result = fcntl(fd, command, va_arg(arguments, struct flock *));
    } else if (command == F_GETFD || command == F_GETFL) {
        call = trace_begin(RETURNS, "fcntl(%d, %F)", fd, command);
        result = fcntl(fd, command);
    } else {
        const int value = va_arg(arguments, int);

        call = trace_begin(RETURNS, command == F_SETFL ? "fcntl(%d, %F, %f)" : "fcntl(%d, %F, %d)",
                           fd, command, value);
        result = fcntl(fd, command, value);
    }
    va_end(arguments);
    trace_end(call, result);
    return result;
}

static pid_t fork_by(pid_t (*call)(void))
{
    const pid_t own_pid = journal_forget_pid();
    const pid_t result = call();

    journal_learn_pid(result == 0 ? getpid() : own_pid);
    return result;
}

#undef fork
pid_t traced_fork(void)
{
    return fork_by(fork);
}

#ifdef HAVE__FORK
#undef _Fork
pid_t traced__Fork(void)
{
    return fork_by(_Fork);
}
#endif
