/* Faults of CPU-time accounts. times() is built on getrusage(), so most are faults of both. */
#include "process.h"

#include <sys/syscall.h>

enum {
    SECOND = 1000000
};

/* In microseconds. */
struct usage {
    long long user;
    long long system;
};

/* What the faults have added to the children's account, or taken from it. */
static struct usage error;
static long long born_at;
static pid_t youngest_child;
static long long youngest_child_time;

/* Yields -1 if there is no such clock. */
static long long read_clock(clockid_t clock)
{
    struct timespec now;

    return clock_gettime(clock, &now) == -1 ? -1 : now.tv_sec * SECOND + now.tv_nsec / 1000;
}

static long long own_time_of(pid_t pid)
{
    clockid_t clock;

    return clock_getcpuclockid(pid, &clock) == 0 ? read_clock(clock) : -1;
}

static struct usage usage_in(const struct rusage *usage)
{
    return (struct usage){usage->ru_utime.tv_sec * SECOND + usage->ru_utime.tv_usec,
                          usage->ru_stime.tv_sec * SECOND + usage->ru_stime.tv_usec};
}

static struct usage true_usage(int who)
{
    struct rusage usage;

    REAL(getrusage)(who, &usage);
    return usage_in(&usage);
}

static void add_error(struct usage usage, int sign)
{
    error.user += sign * usage.user;
    error.system += sign * usage.system;
}

static struct usage own_usage(void)
{
    const struct usage usage =
        true_usage(FAULT("cpu-time-of-calling-thread") ? RUSAGE_THREAD : RUSAGE_SELF);

    if (FAULT("cpu-time-includes-sleep"))
        return (struct usage){read_clock(CLOCK_MONOTONIC) - born_at, usage.system};
    return FAULT("all-time-is-system-time") ? (struct usage){0, usage.user + usage.system} : usage;
}

/* A discarded child is charged as of the last look at it. */
static long long time_of_discarded_child(void)
{
    const struct sigaction action = action_of(SIGCHLD);
    const long long now = youngest_child > 0 ? own_time_of(youngest_child) : -1;

    if (now != -1)
        youngest_child_time = now;
    return now == -1 && (action.sa_handler == SIG_IGN || (action.sa_flags & SA_NOCLDWAIT) != 0)
               ? youngest_child_time
               : 0;
}

static struct usage children_usage(void)
{
    struct usage usage = true_usage(RUSAGE_CHILDREN);

    if (FAULT("discarded-child-charged"))
        usage.user += time_of_discarded_child();
    if (FAULT("children-system-time-lost"))
        usage.system = 0;
    return (struct usage){usage.user + error.user, usage.system + error.system};
}

static struct timeval timeval_of(long long microseconds)
{
    return (struct timeval){microseconds / SECOND, microseconds % SECOND};
}

/* C libraries disagree on the type of `who`, so the symbol is defined under another name. */
int faulty_getrusage(int who, struct rusage *filled) __asm__("getrusage");

int faulty_getrusage(int who, struct rusage *filled)
{
    if (FAULT("getrusage-unknown-is-self") && who != RUSAGE_CHILDREN)
        who = RUSAGE_SELF;
    if (REAL(getrusage)(who, filled) == -1)
        return -1;
    const struct usage usage = who == RUSAGE_CHILDREN ? children_usage() : own_usage();

    filled->ru_utime = timeval_of(usage.user);
    filled->ru_stime = timeval_of(usage.system);
    return 0;
}

clock_t times(struct tms *counters)
{
    const long long tick = SECOND / sysconf(_SC_CLK_TCK);
    const clock_t now = REAL(times)(counters);
    const struct usage own = own_usage();
    const struct usage collected = children_usage();

    *counters = (struct tms){.tms_utime = own.user / tick,
                             .tms_stime = own.system / tick,
                             .tms_cutime = collected.user / tick,
                             .tms_cstime = collected.system / tick};
    if (FAULT("times-returns-cpu-time"))
        return counters->tms_utime + counters->tms_stime;
    return FAULT("times-returns-milliseconds") ? read_clock(CLOCK_MONOTONIC) / 1000 : now;
}

pid_t fork(void)
{
    youngest_child = REAL(fork)();
    if (youngest_child == 0) {
        error = (struct usage){0, 0};
        born_at = read_clock(CLOCK_MONOTONIC);
    }
    return youngest_child;
}

pid_t waitpid(pid_t pid, int *status, int options)
{
    const struct usage earlier = children_usage();
    long long child_alone = -1;
    struct rusage reported;
    siginfo_t info = {0};

    if (FAULT("descendants-time-lost") && pid > 0 &&
        REAL(waitid)(P_PID, (id_t)pid, &info, options | WEXITED | WNOWAIT) == 0) {
        if (info.si_pid == 0)
            return 0;
        if (info.si_code == CLD_EXITED)
            child_alone = own_time_of(pid);
    }
    const pid_t found = wait4(pid, status, options, &reported);

    if (found <= 0)
        return found;
    const struct usage usage = usage_in(&reported);

    if (child_alone != -1 && usage.user + usage.system > 0) {
        const double lost = 1 - (double)child_alone / (double)(usage.user + usage.system);

        error.user -= (long long)(lost * (double)usage.user);
        error.system -= (long long)(lost * (double)usage.system);
    }
    if (FAULT("last-child-replaces-total"))
        add_error(earlier, -1);
    if (FAULT("stop-report-charges-child") && status != NULL && WIFSTOPPED(*status))
        add_error(usage, 1);
    return found;
}

int waitid(idtype_t type, id_t id, siginfo_t *info, int options)
{
    struct rusage reported = {0};
    const int result = (int)syscall(SYS_waitid, type, id, info, options, &reported);
    const bool collects = (options & WNOWAIT) == 0;

    if (FAULT("waitid-charges-nothing") && collects && (options & WSTOPPED) == 0)
        add_error(usage_in(&reported), -1);
    if (FAULT("wnowait-charges-each-time") && !collects)
        add_error(usage_in(&reported), 1);
    return result;
}

void _exit(int value)
{
    while (FAULT("exit-collects-zombies") && is_in_a_case() && REAL(waitpid)(-1, NULL, WNOHANG) > 0)
        continue;
    REAL(_exit)(value);
    __builtin_unreachable();
}
