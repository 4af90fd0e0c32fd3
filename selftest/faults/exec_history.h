/* What a process has set up, for faults that mishandle it at a fork or an exec. */
#ifndef PJC_FAULT_EXEC_HISTORY_H
#define PJC_FAULT_EXEC_HISTORY_H

#include "descriptors.h"
#include "process.h"

enum {
    FIRST_HIGH_FD = 128,
    FD_LIMIT = 256
};

/* The latest of each. */
static struct {
    int timer_signal;
    int semaphore_id;
    short adjustment;
    void *(*thread_function)(void *);
    void *thread_argument;
    char directory[PATH_MAX];
} history;

/* NOLINTBEGIN(misc-definitions-in-headers): each library includes this once */
int timer_create(clockid_t clock, struct sigevent *event, timer_t *timer)
{
    if (event != NULL && event->sigev_notify == SIGEV_SIGNAL)
        history.timer_signal = event->sigev_signo;
    return REAL(timer_create)(clock, event, timer);
}

int semop(int id, struct sembuf *operations, size_t count)
{
    if ((operations->sem_flg & SEM_UNDO) != 0) {
        history.semaphore_id = id;
        history.adjustment = operations->sem_op;
    }
    return REAL(semop)(id, operations, count);
}

int pthread_create(pthread_t *thread, const pthread_attr_t *attributes, void *(*function)(void *),
                   void *argument)
{
    history.thread_function = function;
    history.thread_argument = argument;
    return REAL(pthread_create)(thread, attributes, function, argument);
}

int chdir(const char *path)
{
    const int result = REAL(chdir)(path);

    if (result == 0 && getcwd(history.directory, sizeof history.directory) == NULL)
        history.directory[0] = '\0';
    return result;
}
/* NOLINTEND(misc-definitions-in-headers) */

static inline bool is_main_thread(void)
{
    return gettid() == getpid();
}

static inline void restart_timer(int signal)
{
    struct sigevent event = {.sigev_notify = SIGEV_SIGNAL, .sigev_signo = signal};
    const struct itimerspec period = {{0, 1000000}, {0, 1000000}};
    timer_t timer;

    if (REAL(timer_create)(CLOCK_REALTIME, &event, &timer) == 0)
        timer_settime(timer, 0, &period, NULL);
}

static inline void change_semaphore(int amount, short flags)
{
    struct sembuf operation = {.sem_op = (short)amount, .sem_flg = (short)(flags | IPC_NOWAIT)};

    if (amount != 0)
        REAL(semop)(history.semaphore_id, &operation, 1);
}

static inline bool is_handled_by(int number, void (*handler)(int))
{
    return action_of(number).sa_handler == handler;
}

static inline void unblock_last_signal(void)
{
    sigset_t set;

    if (is_pending_here(SIGRTMAX))
        return;
    sigemptyset(&set);
    sigaddset(&set, SIGRTMAX);
    pthread_sigmask(SIG_UNBLOCK, &set, NULL);
}

/* The faults that fork and exec can have alike. Their names start with `call`. */
static inline void spoil_attributes(const char *call)
{
    struct rlimit limit;

    if (fault_of(call, "-umask-owner-bits-lost"))
        umask(umask(0) & 077);
    if (fault_of(call, "-cwd-kept-by-name") && history.directory[0] != '\0' &&
        access(history.directory, F_OK) == -1 && errno == ENOENT && REAL(chdir)("..") == 0)
        history.directory[0] = '\0';
    if (fault_of(call, "-soft-limit-raised") && getrlimit(RLIMIT_FSIZE, &limit) == 0 &&
        limit.rlim_max != RLIM_INFINITY) {
        limit.rlim_cur = limit.rlim_max;
        setrlimit(RLIMIT_FSIZE, &limit);
    }
    if (fault_of(call, "-nice-applied-twice") && getpriority(PRIO_PROCESS, 0) > 0)
        setpriority(PRIO_PROCESS, 0, getpriority(PRIO_PROCESS, 0) + 1);
    if (fault_of(call, "-last-signal-unblocked"))
        unblock_last_signal();
    if (fault_of(call, "-last-signal-unignored") && is_handled_by(SIGRTMAX, SIG_IGN))
        signal(SIGRTMAX, SIG_DFL);
    for (int fd = FIRST_HIGH_FD; fd < FD_LIMIT; fd++) {
        if (fault_of(call, "-high-fds-closed"))
            close(fd);
        if (fault_of(call, "-high-fds-lose-cloexec"))
            fcntl(fd, F_SETFD, 0);
    }
}

/* For a function of the maths library, which only some programs have. */
static inline int call_if_linked(const char *name, int argument)
{
    int (*function)(int) = __extension__(int (*)(int)) dlsym(RTLD_DEFAULT, name);

    return function == NULL ? 0 : function(argument);
}

#endif
