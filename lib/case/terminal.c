#include "pjctest.h"

#include "case/journal.h"
#include "os/os.h"

#define OUTPUT_MARKER "(end of output)"
#define CONTROL(letter) ((cc_t)((letter)&0x1f))

static struct terminal terminals[8];
static size_t terminal_count;

/* Both blocking and ignoring, so that a system that honours only one of them still gets by. */
struct shield {
    sigset_t mask;
    struct sigaction action;
};

static struct shield raise_shield(void)
{
    const sigset_t set = SIGNAL_SET(SIGTTOU);
    struct shield shield;

    sigprocmask(SIG_BLOCK, &set, &shield.mask);
    sigaction(SIGTTOU, NULL, &shield.action);
    /* Ignoring would discard a pending signal that the case may yet ask about. */
    if (!is_pending(SIGTTOU))
        set_handler(SIGTTOU, SIG_IGN, 0);
    return shield;
}

static void lower_shield(const struct shield *shield)
{
    const int saved_errno = errno;

    sigaction(SIGTTOU, &shield->action, NULL);
    sigprocmask(SIG_SETMASK, &shield->mask, NULL);
    errno = saved_errno;
}

static _Noreturn void give_up(const char *call)
{
    begin_setup(HERE, "%s on the terminal", call);
    unexpected("it failed with %s", errno_name(errno).text);
}

struct termios terminal_modes(const struct terminal *tty)
{
    struct termios modes;

    if (tcgetattr(tty->fd, &modes) == -1)
        give_up("tcgetattr()");
    return modes;
}

void terminal_set_modes(const struct terminal *tty, const struct termios *modes)
{
    const struct shield shield = raise_shield();

    if (tcsetattr(tty->fd, TCSANOW, modes) == -1)
        give_up("tcsetattr()");
    lower_shield(&shield);
}

static void note_flags(const struct terminal *tty, const char *verb, tcflag_t flags)
{
    note("%s%s%s%s%s%s%s on %s", verb, (flags & TOSTOP) != 0 ? " TOSTOP" : "",
         (flags & ISIG) != 0 ? " ISIG" : "", (flags & ICANON) != 0 ? " ICANON" : "",
         (flags & NOFLSH) != 0 ? " NOFLSH" : "", (flags & ECHO) != 0 ? " ECHO" : "",
         (flags & IEXTEN) != 0 ? " IEXTEN" : "", tty->path);
}

void terminal_set_flag(const struct terminal *tty, tcflag_t flags)
{
    struct termios modes = terminal_modes(tty);

    modes.c_lflag |= flags;
    if ((flags & ICANON) != 0) {
        modes.c_cc[VEOF] = CONTROL('D');
        modes.c_cc[VEOL] = _POSIX_VDISABLE;
    }
    terminal_set_modes(tty, &modes);
    note_flags(tty, "sets", flags);
}

void terminal_clear_flag(const struct terminal *tty, tcflag_t flags)
{
    struct termios modes = terminal_modes(tty);

    modes.c_lflag &= ~flags;
    if ((flags & ICANON) != 0) {
        modes.c_cc[VMIN] = 1;
        modes.c_cc[VTIME] = 0;
    }
    terminal_set_modes(tty, &modes);
    note_flags(tty, "clears", flags);
}

static void set_known_modes(const struct terminal *tty)
{
    struct termios modes = terminal_modes(tty);

    modes.c_iflag = 0;
    modes.c_oflag = 0;
    modes.c_cflag &= ~(tcflag_t)CLOCAL;
    modes.c_lflag = ICANON | ISIG;
    modes.c_cc[VINTR] = CONTROL('C');
    modes.c_cc[VQUIT] = CONTROL('\\');
    modes.c_cc[VSUSP] = CONTROL('Z');
    modes.c_cc[VEOF] = CONTROL('D');
    if (tcsetattr(tty->fd, TCSANOW, &modes) == -1)
        give_up("tcsetattr()");
}

static struct terminal *free_slot(void)
{
    for (size_t i = 0; terminal_count == COUNT_OF(terminals) && i < terminal_count; i++) {
        if (terminals[i].manager == -1)
            return &terminals[i];
    }
    if (terminal_count == COUNT_OF(terminals))
        unexpected("more than %zu terminals are open", COUNT_OF(terminals));
    return &terminals[terminal_count++];
}

struct terminal *terminal_open(void)
{
    struct terminal *tty = free_slot();

    if (os_open_pty(&tty->manager, &tty->fd, tty->path, sizeof tty->path) == -1) {
        if (errno == ENOENT || errno == ENOSYS || errno == ENODEV || errno == ENXIO)
            skip("needs pseudo-terminals; opening one gave %s", errno_name(errno).text);
        give_up("opening both sides");
    }
    tty->manager = make_private(tty->manager, true);
    tty->fd = make_private(tty->fd, false);
    set_known_modes(tty);
    return tty;
}

void close_terminal_managers(void)
{
    for (size_t i = 0; i < terminal_count; i++) {
        if (terminals[i].manager != -1)
            close(terminals[i].manager);
        terminals[i].manager = -1;
    }
}

/* POSIX leaves the way open: System V acquires on open, and BSD by TIOCSCTTY. */
int acquire_terminal(const char *path)
{
    const int fd = open(path, O_RDWR);

#ifdef HAVE_TIOCSCTTY
    if (fd != -1 && ioctl(fd, TIOCSCTTY, 0) == -1 && tcgetpgrp(fd) != getpgrp()) {
        const int saved_errno = errno;

        close(fd);
        errno = saved_errno;
        return -1;
    }
#endif
    return fd;
}

STEP(log_in)
{
    const int fd = acquire_terminal(step_text);

    if (fd == -1)
        give_up("acquiring control");
    for (int target = 0; target <= 2; target++) {
        if (dup2(fd, target) == -1)
            give_up("dup2()");
    }
    if (fd > 2)
        close(fd);
    note("controls %s, which is on descriptors 0, 1 and 2", step_text);
    return 0;
}

struct terminal *terminal_login(void)
{
    struct terminal *tty = terminal_open();

    CALL_QUIETLY(with_text(SELF, tty->path), log_in);
    return tty;
}

struct actor *start_login(struct terminal *tty, const char *name)
{
    struct actor *leader = start_session(SELF, name);

    CALL_QUIETLY(with_text(leader, tty->path), log_in);
    return leader;
}

STEP(give_terminal)
{
    const struct shield shield = raise_shield();

    if (tcsetpgrp(arg[0], arg[1]) == -1)
        give_up("tcsetpgrp()");
    lower_shield(&shield);
    note("puts group %d in the foreground", arg[1]);
    return 0;
}

void terminal_give(const struct terminal *tty, struct actor *giver, pid_t pgid)
{
    CALL_QUIETLY(giver, give_terminal, tty->fd, pgid);
}

struct actor *start_foreground_job(const struct terminal *tty, struct actor *parent,
                                   const char *name)
{
    struct actor *job = start_job(parent, name);

    terminal_give(tty, parent, job->pid);
    return job;
}

void terminal_type(const struct terminal *tty, const char *text)
{
    note("types \"%s\"", text);
    if (!write_fully(tty->manager, text, strlen(text)))
        give_up("typing");
}

void terminal_press(const struct terminal *tty, int control)
{
    const char key[] = {(char)terminal_modes(tty).c_cc[control], '\0'};

    terminal_type(tty, key);
}

void terminal_hang_up(struct terminal *tty)
{
    note("closes the manager side of %s", tty->path);
    close(tty->manager);
    tty->manager = -1;
}

size_t terminal_receive(const struct terminal *tty, char *bytes, size_t size)
{
    ssize_t count;

    do
        count = read(tty->manager, bytes, size);
    while (count == -1 && errno == EINTR);
    if (count <= 0)
        return 0;
    journal_send_bytes(RECORD_TRANSCRIPT, 0, bytes, (size_t)count);
    return (size_t)count;
}

void expect_output(struct site site, const struct terminal *tty, const char *expected)
{
    const struct shield shield = raise_shield();
    char shown[1024] = "";
    size_t length = 0;
    char *marker;

    if (!write_fully(tty->fd, OUTPUT_MARKER, strlen(OUTPUT_MARKER)))
        give_up("writing a marker");
    lower_shield(&shield);
    if (*expected == '\0')
        begin_check(site, "the terminal shows nothing");
    else
        begin_check(site, "the terminal shows \"%s\"", expected);
    while ((marker = strstr(shown, OUTPUT_MARKER)) == NULL) {
        const size_t count = terminal_receive(tty, shown + length, sizeof shown - 1 - length);

        if (count == 0)
            unexpected("it showed \"%s\", and not the marker written afterwards", shown);
        length += count;
    }
    *marker = '\0';
    if (strcmp(shown, expected) != 0)
        unexpected("it showed \"%s\"", shown);
    held(site);
}
