#include "supervisor/reset.h"

#include "pjctest.h"

enum {
    WANTED_DESCRIPTORS = 256
};

void set_action(int signal, void (*handler)(int))
{
    struct sigaction action = {0};

    action.sa_handler = handler;
    sigemptyset(&action.sa_mask);
    sigaction(signal, &action, NULL);
}

void reset_signal_actions(void)
{
    sigset_t pending;

    sigemptyset(&pending);
    sigpending(&pending);
    for (int signal = 1; signal <= highest_signal(); signal++) {
        /* Ignoring a signal discards it. */
        if (sigismember(&pending, signal) == 1)
            set_action(signal, SIG_IGN);
        if (signal != SIGKILL && signal != SIGSTOP)
            set_action(signal, SIG_DFL);
    }
}

void reset_signal_mask(void)
{
    sigset_t none;

    sigemptyset(&none);
    sigprocmask(SIG_SETMASK, &none, NULL);
}

void reset_limits(void)
{
#if defined(HAVE_GETRLIMIT) && defined(HAVE_SETRLIMIT)
    struct rlimit limit;

    if (getrlimit(RLIMIT_CORE, &limit) == 0 && limit.rlim_cur != 0) {
        limit.rlim_cur = 0;
        setrlimit(RLIMIT_CORE, &limit);
    }
    if (getrlimit(RLIMIT_NOFILE, &limit) == 0) {
        limit.rlim_cur = limit.rlim_max < WANTED_DESCRIPTORS ? limit.rlim_max : WANTED_DESCRIPTORS;
        setrlimit(RLIMIT_NOFILE, &limit);
    }
#endif
}

void reset_environment(const char *scratch)
{
    static const char *const unwanted[] = {"ENV",       "BASH_ENV", "CDPATH",  "IFS",
                                           "SHELLOPTS", "BASHOPTS", "ZDOTDIR", "POSIXLY_CORRECT"};

    for (size_t i = 0; i < COUNT_OF(unwanted); i++)
        unsetenv(unwanted[i]);
    setenv("PATH", "/usr/bin:/bin", 0);
    setenv("LC_ALL", "C", 1);
    setenv("TERM", "dumb", 1);
    setenv("HOME", scratch, 1);
    setenv("PWD", scratch, 1);
    setenv("TMPDIR", scratch, 1);
    setenv("PJCTEST_SCRATCH", scratch, 1);
    setenv("PJCTEST_PROGRAM", settings.program, 1);
}

void read_from_nothing(void)
{
    int ends[2];

    if (!move_fd_to(open("/dev/null", O_RDONLY), STDIN_FILENO) && pipe(ends) == 0) {
        close(ends[1]);
        move_fd_to(ends[0], STDIN_FILENO);
    }
}
