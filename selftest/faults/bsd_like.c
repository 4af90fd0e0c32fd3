/* What the standard allows, the BSDs do, and Linux does not. */
#include "process.h"

enum {
    PROCESS_CEILING = 4000
};

/* Linux has no id of -1, so the one below it stands in. */
#define MINUS_ONE ((id_t)-1)
#define STAND_IN ((id_t)-77) /* which no case tries */

static bool is_everyday_signal(int signal)
{
    return signal == 0 || signal == SIGKILL || signal == SIGINT || signal == SIGTERM ||
           signal == SIGALRM || signal == SIGSTOP || signal == SIGHUP || signal == SIGUSR1 ||
           signal == SIGUSR2 || is_terminal_stop(signal);
}

/* Of a process whose user ids differ, only the real one counts, and only for everyday signals. */
static bool is_protected(pid_t pid, int signal)
{
    const struct field uids = field_of(pid, "Uid:");
    char *rest;
    const unsigned long real = strtoul(uids.text, &rest, 10);
    const unsigned long effective = strtoul(rest, &rest, 10);
    const unsigned long saved = strtoul(rest, NULL, 10);

    if ((real == effective && real == saved) || (signal == SIGCONT && getsid(pid) == getsid(0)))
        return false;
    return !is_everyday_signal(signal) || (real != getuid() && real != geteuid());
}

int kill(pid_t pid, int signal)
{
    if (FAULT("kill-protects-changed-ids") && pid > 0 && pid != getpid() && geteuid() != 0 &&
        is_protected(pid, signal))
        return fail_with(EPERM);
    return REAL(kill)(pid, signal);
}

int setrlimit(__rlimit_resource_t resource, const struct rlimit *limit)
{
    struct rlimit cut = *limit;

    if (FAULT("process-limit-has-a-ceiling") && resource == RLIMIT_NPROC) {
        cut.rlim_cur = cut.rlim_cur > PROCESS_CEILING ? PROCESS_CEILING : cut.rlim_cur;
        cut.rlim_max = cut.rlim_max > PROCESS_CEILING ? PROCESS_CEILING : cut.rlim_max;
    }
    return REAL(setrlimit)(resource, &cut);
}

static id_t id_to_set(id_t id)
{
    return FAULT("minus-one-is-an-id") && id == MINUS_ONE ? STAND_IN : id;
}

static id_t id_to_show(id_t id)
{
    return FAULT("minus-one-is-an-id") && id == STAND_IN ? MINUS_ONE : id;
}

static int show_ids(int result, id_t *real, id_t *effective, id_t *saved)
{
    if (result == 0) {
        *real = id_to_show(*real);
        *effective = id_to_show(*effective);
        *saved = id_to_show(*saved);
    }
    return result;
}

int setuid(uid_t id)
{
    return REAL(setuid)(id_to_set(id));
}

int setgid(gid_t id)
{
    return REAL(setgid)(id_to_set(id));
}

uid_t getuid(void)
{
    return id_to_show(REAL(getuid)());
}

uid_t geteuid(void)
{
    return id_to_show(REAL(geteuid)());
}

gid_t getgid(void)
{
    return id_to_show(REAL(getgid)());
}

gid_t getegid(void)
{
    return id_to_show(REAL(getegid)());
}

int getresuid(uid_t *real, uid_t *effective, uid_t *saved)
{
    return show_ids(REAL(getresuid)(real, effective, saved), real, effective, saved);
}

int getresgid(gid_t *real, gid_t *effective, gid_t *saved)
{
    return show_ids(REAL(getresgid)(real, effective, saved), real, effective, saved);
}

static bool maps_and_drops_returns(int fd, struct termios *modes)
{
    const int saved_errno = errno;
    const bool does =
        tcgetattr(fd, modes) == 0 && (modes->c_oflag & (OCRNL | ONOCR)) == (OCRNL | ONOCR);

    errno = saved_errno;
    return does;
}

ssize_t write(int fd, const void *bytes, size_t size)
{
    struct termios modes;

    if (!FAULT("mapped-return-escapes-onocr") || !maps_and_drops_returns(fd, &modes))
        return REAL(write)(fd, bytes, size);
    modes.c_oflag &= ~(tcflag_t)ONOCR;
    tcsetattr(fd, TCSANOW, &modes);
    const ssize_t count = REAL(write)(fd, bytes, size);

    modes.c_oflag |= ONOCR;
    tcsetattr(fd, TCSANOW, &modes);
    return count;
}
