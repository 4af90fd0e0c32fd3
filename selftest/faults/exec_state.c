/* Faults in what a process keeps and loses at an exec. */
#include "exec_call.h"
#include "exec_history.h"
#include "thread_key.h"

#include <fenv.h>
#include <locale.h>

/* Tells the new image what to bring back, as a number whose meaning depends on the fault. */
#define CARRIED "PJCTEST_FAULT_CARRIED"

static int attached_segment = -1;
static struct tms times_at_start;
static struct timespec clock_at_start;

/* NOLINTNEXTLINE(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp): runs atexit handlers */
void __cxa_finalize(void *owner);

void *shmat(int id, const void *address, int flags)
{
    attached_segment = id;
    return REAL(shmat)(id, address, flags);
}

clock_t times(struct tms *counters)
{
    const clock_t now = REAL(times)(counters);

    counters->tms_cutime -= times_at_start.tms_cutime;
    return now;
}

int clock_gettime(clockid_t clock, struct timespec *now)
{
    const int result = REAL(clock_gettime)(clock, now);

    if (clock == CLOCK_PROCESS_CPUTIME_ID && now->tv_nsec >= clock_at_start.tv_nsec)
        now->tv_nsec -= clock_at_start.tv_nsec;
    return result;
}

/* Yields -1 if there is nothing. */
static int state_to_carry(void)
{
    stack_t stack;

    if (FAULT("exec-keeps-posix-timer") && history.timer_signal != 0)
        return history.timer_signal;
    if (FAULT("exec-keeps-shm"))
        return attached_segment;
    if (FAULT("exec-keeps-rounding") && call_if_linked("fegetround", 0) == FE_UPWARD)
        return FE_UPWARD;
    if (FAULT("exec-keeps-altstack") && sigaltstack(NULL, &stack) == 0 &&
        stack.ss_flags != SS_DISABLE)
        return 0;
    return -1;
}

static void bring_back(int carried)
{
    static char stack[1 << 16];

    if (FAULT("exec-keeps-posix-timer"))
        restart_timer(carried);
    if (FAULT("exec-keeps-shm"))
        shmat(carried, NULL, 0);
    if (FAULT("exec-keeps-rounding"))
        call_if_linked("fesetround", carried);
    if (FAULT("exec-keeps-altstack"))
        sigaltstack(&(stack_t){.ss_sp = stack, .ss_size = sizeof stack}, NULL);
}

__attribute__((constructor)) static void start_new_image(void)
{
    choose_faults();
    const char *carried = getenv(CARRIED);

    if (carried != NULL)
        bring_back((int)strtol(carried, NULL, 10));
    unsetenv(CARRIED);
    if (FAULT("exec-forgets-children-time"))
        REAL(times)(&times_at_start);
    if (FAULT("exec-restarts-cpu-clock"))
        REAL(clock_gettime)(CLOCK_PROCESS_CPUTIME_ID, &clock_at_start);
    if (FAULT("exec-takes-locale-from-environment"))
        setlocale(LC_ALL, "");
}

static void discard_pending(int number)
{
    struct sigaction action;

    sigaction(number, NULL, &action);
    signal(number, SIG_IGN);
    sigaction(number, &action, NULL);
}

static void spoil_signals(enum form form)
{
    if (FAULT("exec-ignores-caught-last-signal") && !is_handled_by(SIGRTMAX, SIG_DFL))
        signal(SIGRTMAX, SIG_IGN);
    if (FAULT("execlp-leaves-sigpipe-ignored") && form == EXECLP)
        signal(SIGPIPE, SIG_IGN);
    if (FAULT("exec-drops-queued-signals"))
        discard_pending(SIGRTMIN);
    if (FAULT("exec-cancels-alarm"))
        alarm(0);
    if (FAULT("exec-resets-ignored-sigchld"))
        signal(SIGCHLD, SIG_DFL);
}

static void spoil_descriptor(enum form form, int fd)
{
    if (FAULT("execl-rewinds-files") && form == EXECL && has_type(fd, S_IFREG))
        lseek(fd, 0, SEEK_SET);
    if (FAULT("exec-keeps-directories") && has_type(fd, S_IFDIR))
        fcntl(fd, F_SETFD, 0);
    if (FAULT("exec-drops-locks"))
        fcntl(fd, F_SETLK, &(struct flock){.l_type = F_UNLCK});
    if (FAULT("exec-closes-without-unlocking") && has_type(fd, S_IFREG) &&
        (fcntl(fd, F_GETFD) & FD_CLOEXEC) != 0 && fcntl(fd, F_DUPFD, FIRST_HIGH_FD) != -1)
        fcntl(fd, F_SETFD, 0);
}

static void leave_terminal(void)
{
    const int fd = open("/dev/tty", O_RDWR | O_CLOEXEC);

    if (fd != -1 && getsid(0) != getpid() && !isatty(0) && !isatty(1) && !isatty(2))
        ioctl(fd, TIOCNOTTY);
}

static void spoil_process(enum form form)
{
    spoil_attributes("exec");
    spoil_signals(form);
    for (int fd = STDERR_FILENO + 1; fd < JOURNAL_FD; fd++)
        spoil_descriptor(form, fd);
    for (int fd = 0; fd <= STDERR_FILENO && FAULT("exec-reopens-standard-fds"); fd++) {
        if (fcntl(fd, F_GETFD) == -1)
            open("/dev/null", O_RDWR);
    }
    if (FAULT("execle-starts-session") && form == EXECLE)
        setsid();
    if (FAULT("exec-leaves-unopened-terminal"))
        leave_terminal();
    while (FAULT("exec-discards-zombies") && waitpid(-1, NULL, WNOHANG) > 0)
        continue;
    if (FAULT("exec-applies-semadj"))
        change_semaphore(-history.adjustment, SEM_UNDO);
    if (FAULT("execl-runs-atexit") && form == EXECL)
        __cxa_finalize(NULL);
    if (FAULT("exec-runs-destructors"))
        run_last_destructor();
    if (FAULT("exec-leaves-thread-running") && history.thread_function != NULL &&
        is_main_thread() && fork() == 0) {
        history.thread_function(history.thread_argument);
        _exit(0);
    }
}

/* As on systems that can only start new processes. */
static int spawn_and_wait(struct call call)
{
    const pid_t pid = fork();
    int status = 0;

    if (pid == 0) {
        real_exec(call);
        _exit(127);
    }
    waitpid(pid, &status, 0);
    return WEXITSTATUS(status);
}

static void close_marked_descriptors(void)
{
    for (int fd = STDERR_FILENO + 1; fd < JOURNAL_FD; fd++) {
        if (fcntl(fd, F_GETFD) == FD_CLOEXEC)
            close(fd);
    }
}

static int faulty_exec(struct call call)
{
    const int carried = state_to_carry();
    char *envp[MOST_WORDS];
    char variable[64];

    if (call.form != FEXECVE && !searches(call) && access(call.file, X_OK) == -1)
        return real_exec(call);
    if (FAULT("exec-closes-before-loading"))
        close_marked_descriptors();
    if (FAULT("execle-spawns-and-exits") && call.form == EXECLE)
        _exit(spawn_and_wait(call));
    if (FAULT("execle-spawns-and-returns") && call.form == EXECLE)
        return spawn_and_wait(call);
    spoil_process(call.form);
    if (carried != -1) {
        snprintf(variable, sizeof variable, CARRIED "=%d", carried);
        envp[0] = variable;
        call.envp = append_words(envp, 1, call.envp);
    }
    return real_exec(call);
}
