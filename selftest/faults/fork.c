/* Faults of fork and _Fork. */
#include "exec_history.h"

#include <fenv.h>

enum {
    LARGE_BLOCK = 1 << 20,
    MOST_HANDLERS = 8
};

/* What the parent notes just before the fork. */
struct parent {
    pid_t pid;
    pid_t thread_id;
    bool is_plain_member; /* a child of its group's leader, who leads no session */
    sigset_t pending;
    struct itimerval timers[3];
    clock_t user_ticks;
    struct timespec cpu_clock;
};

static struct parent inherited;
static void *shared_address;
static size_t shared_length;
static char removed_name[64];
static char removed_value[PATH_MAX];
static void (*prepare_handlers[MOST_HANDLERS])(void);
static size_t prepare_count;
static bool is_forking;

static void *note_shared(void *address, size_t length)
{
    if (address != MAP_FAILED && address != NULL) {
        shared_address = address;
        shared_length = length;
    }
    return address;
}

void *mmap(void *address, size_t length, int protection, int flags, int fd, off_t offset)
{
    const bool is_writable = (protection & PROT_WRITE) != 0;

    if (FAULT("fork-shares-private-file-pages") && is_writable && fd != -1)
        flags = (flags & ~MAP_PRIVATE) | MAP_SHARED;
    /* In the runner too, whose journal has to do without. */
    if (FAULT("anonymous-memory-never-shared") && (flags & MAP_ANONYMOUS) != 0)
        flags = (flags & ~MAP_SHARED) | MAP_PRIVATE;
    address = REAL(mmap)(address, length, protection, flags, fd, offset);
    return is_writable && (flags & MAP_SHARED) != 0 && is_in_a_case() ? note_shared(address, length)
                                                                      : address;
}

void *shmat(int id, const void *address, int flags)
{
    return note_shared(REAL(shmat)(id, address, flags), 1);
}

sem_t *sem_open(const char *name, int flags, ...)
{
    va_list rest;

    va_start(rest, flags);
    const mode_t mode = (flags & O_CREAT) != 0 ? va_arg(rest, mode_t) : 0;
    const unsigned value = (flags & O_CREAT) != 0 ? va_arg(rest, unsigned) : 0;

    va_end(rest);
    return note_shared(REAL(sem_open)(name, flags, mode, value), sizeof(sem_t));
}

static void *map_anonymous(void *address, size_t length, int flags)
{
    return REAL(mmap)(address, length, PROT_READ | PROT_WRITE, MAP_ANONYMOUS | flags, -1, 0);
}

void *realloc(void *old, size_t size)
{
    char *block = REAL(realloc)(old, size);

    if (FAULT("fork-shares-large-heap-blocks") && old == NULL && size == LARGE_BLOCK &&
        block != NULL) {
        const size_t page = (size_t)sysconf(_SC_PAGESIZE);

        map_anonymous(block + page - (uintptr_t)block % page, size - page, MAP_SHARED | MAP_FIXED);
    }
    return block;
}

int unsetenv(const char *name)
{
    const char *value = getenv(name);

    if (value != NULL) {
        snprintf(removed_name, sizeof removed_name, "%s", name);
        snprintf(removed_value, sizeof removed_value, "%s", value);
    }
    return REAL(unsetenv)(name);
}

/* NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp): glibc's pthread_atfork */
int __register_atfork(void (*prepare)(void), void (*parent)(void), void (*child)(void),
                      void *owner);

int __register_atfork(void (*prepare)(void), void (*parent)(void), void (*child)(void), void *owner)
{
    if (FAULT("fork-prepares-oldest-first") && prepare != NULL && prepare_count < MOST_HANDLERS) {
        prepare_handlers[prepare_count++] = prepare;
        prepare = NULL;
    }
    return REAL(__register_atfork)(prepare, parent, child, owner);
}
/* NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp) */

int fcntl(int fd, int command, ...)
{
    void *argument;

    TAKE_ARGUMENT(argument, void *, command);
    if (FAULT("fork-locks-follow-description") && command == F_SETLK && fd < JOURNAL_FD)
        command = F_OFD_SETLK;
    return REAL(fcntl)(fd, command, argument);
}

clock_t times(struct tms *counters)
{
    const clock_t now = REAL(times)(counters);

    counters->tms_utime += inherited.user_ticks;
    return now;
}

int clock_gettime(clockid_t clock, struct timespec *now)
{
    const int result = REAL(clock_gettime)(clock, now);

    if (clock == CLOCK_PROCESS_CPUTIME_ID) {
        now->tv_nsec += inherited.cpu_clock.tv_nsec;
        now->tv_sec += inherited.cpu_clock.tv_sec + now->tv_nsec / 1000000000;
        now->tv_nsec %= 1000000000;
    }
    return result;
}

pid_t getppid(void)
{
    const pid_t parent = REAL(getppid)();

    return FAULT("fork-parent-is-thread") && parent == inherited.pid ? inherited.thread_id : parent;
}

pid_t getsid(pid_t pid)
{
    if (FAULT("fork-session-from-group") && pid == 0 && inherited.is_plain_member &&
        getpgrp() != getpid())
        return getpgrp();
    return REAL(getsid)(pid);
}

static struct parent describe_parent(void)
{
    struct parent parent = {.pid = getpid(), .thread_id = gettid()};
    struct tms counters;

    parent.is_plain_member = getpgrp() == REAL(getppid)() && getpgrp() != REAL(getsid)(0);
    sigpending(&parent.pending);
    for (unsigned char which = 0; which < 3; which++)
        getitimer(which, &parent.timers[which]);
    if (FAULT("fork-keeps-cpu-time")) {
        times(&counters);
        parent.user_ticks = counters.tms_utime;
        clock_gettime(CLOCK_PROCESS_CPUTIME_ID, &parent.cpu_clock);
    }
    return parent;
}

static void reopen(int fd)
{
    if (!has_type(fd, S_IFREG) || (fcntl(fd, F_GETFL) & O_ACCMODE) == O_RDONLY)
        return;
    const int copy = open_again(fd);

    dup3(copy, fd, (fcntl(fd, F_GETFD) & FD_CLOEXEC) != 0 ? O_CLOEXEC : 0);
    close(copy);
}

static void unshare_memory(void)
{
    void *copy = map_anonymous(NULL, shared_length, MAP_PRIVATE);

    memcpy(copy, shared_address, shared_length);
    map_anonymous(shared_address, shared_length, MAP_PRIVATE | MAP_FIXED);
    memcpy(shared_address, copy, shared_length);
}

static void spoil_signals_and_timers(void)
{
    if (FAULT("fork-keeps-last-pending") && sigismember(&inherited.pending, SIGRTMAX) == 1)
        raise(SIGRTMAX);
    if (FAULT("fork-drops-altstack"))
        sigaltstack(&(stack_t){.ss_flags = SS_DISABLE}, NULL);
    if (FAULT("fork-keeps-alarm"))
        setitimer(ITIMER_REAL, &inherited.timers[ITIMER_REAL], NULL);
    if (FAULT("fork-keeps-profiling-timer"))
        setitimer(ITIMER_PROF, &inherited.timers[ITIMER_PROF], NULL);
    if (FAULT("fork-keeps-posix-timer") && history.timer_signal != 0)
        restart_timer(history.timer_signal);
}

static void *run_copied_thread(void *started)
{
    void *(*const function)(void *) = history.thread_function;

    sem_post(started);
    return function(history.thread_argument);
}

/* A thread that fork() had copied would be there, with its own mask, when fork() returned. */
static void copy_thread(void)
{
    static sem_t started;
    pthread_t thread;

    sem_init(&started, 0, 0);
    if (REAL(pthread_create)(&thread, NULL, run_copied_thread, &started) == 0)
        sem_wait(&started);
}

static void spoil_child(void)
{
    spoil_attributes("fork");
    spoil_signals_and_timers();
    for (int fd = STDERR_FILENO + 1; fd < JOURNAL_FD; fd++) {
        if (FAULT("fork-reopens-files"))
            reopen(fd);
        if (FAULT("fork-closes-directories") && has_type(fd, S_IFDIR))
            close(fd);
    }
    if (FAULT("fork-copies-shared-memory") && shared_address != NULL)
        unshare_memory();
    if (FAULT("fork-keeps-semadj")) {
        change_semaphore(history.adjustment, SEM_UNDO);
        change_semaphore(-history.adjustment, 0);
    }
    if (FAULT("fork-revives-variable") && removed_name[0] != '\0')
        setenv(removed_name, removed_value, 0);
    if (FAULT("fork-group-from-session") && inherited.is_plain_member)
        setpgid(0, getsid(0));
    if (FAULT("fork-resets-rounding"))
        call_if_linked("fesetround", FE_TONEAREST);
    if (FAULT("fork-copies-threads") && history.thread_function != NULL &&
        inherited.thread_id == inherited.pid)
        copy_thread();
    history.thread_function = NULL;
}

pid_t fork(void)
{
    const struct parent parent = describe_parent();

    for (size_t i = 0; i < prepare_count; i++)
        prepare_handlers[i]();
    is_forking = true;
    const pid_t pid = REAL(fork)();

    is_forking = false;
    if (pid != 0)
        return swap_errno(FAULT("fork-enomem-for-eagain"), pid, EAGAIN, ENOMEM);
    inherited = parent;
    spoil_child();
    return FAULT("fork-from-thread-gives-own-pid") && parent.thread_id != parent.pid ? getpid() : 0;
}

pid_t _Fork(void) /* NOLINT(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp) */
{
    sigset_t all;

    if (FAULT("underscore-fork-is-fork"))
        return is_forking ? fail_with(EDEADLK) : fork();
    const pid_t pid = REAL(_Fork)();

    sigfillset(&all);
    if (FAULT("underscore-fork-leaves-signals-blocked") && pid == 0)
        sigprocmask(SIG_SETMASK, &all, NULL);
    return pid;
}
