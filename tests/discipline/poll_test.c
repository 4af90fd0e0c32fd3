/* poll() and select() on a terminal: it is ready when read() or write() would not block. */
#include "output.h"

enum waiter {
    BY_POLL,
    BY_SELECT,
    WAITERS
};
static const char *const waiter_names[] = {"poll()", "select()"};

/* 1, 0 or -1. A negative time has no end. `event` is POLLIN or POLLOUT. */
static int readiness(int waiter, int fd, int event, long microseconds)
{
    if (waiter == BY_POLL) {
        struct pollfd entry = {.fd = fd, .events = (short)event};
        const int count = poll(&entry, 1, microseconds < 0 ? -1 : (int)(microseconds / 1000));

        return count <= 0 ? count : (entry.revents & event) != 0;
    }
    struct timeval timeout = {microseconds / 1000000, (suseconds_t)(microseconds % 1000000)};
    fd_set set;

    FD_ZERO(&set);
    FD_SET((unsigned)fd, &set);
    return select(fd + 1, event == POLLIN ? &set : NULL, event == POLLOUT ? &set : NULL, NULL,
                  microseconds < 0 ? NULL : &timeout);
}

static void expect_answer(struct site site, int waiter, int fd, int event, bool ready,
                          const char *state)
{
    begin_check(site, "%s finds the terminal %s%s with %s", waiter_names[waiter],
                ready ? "" : "not ", event == POLLIN ? "readable" : "writable", state);
    const int answer = readiness(waiter, fd, event, ready ? ample_microseconds() : 0);

    if (answer == -1)
        unexpected("it failed with %s", errno_name(errno).text);
    if ((answer > 0) != ready)
        unexpected("it reported %s", ready ? "nothing" : "that it is");
    held(site);
}

static void expect_readiness(struct site site, int fd, int event, bool ready, const char *state)
{
    for (int waiter = BY_POLL; waiter < WAITERS; waiter++)
        expect_answer(site, waiter, fd, event, ready, state);
}
#define EXPECT_READABLE(fd, state) expect_readiness(HERE, fd, POLLIN, true, state)
#define EXPECT_NOT_READABLE(fd, state) expect_readiness(HERE, fd, POLLIN, false, state)

static void consume(int fd, size_t size)
{
    char bytes[AMPLE_READ];

    SETUP_AS(WORDS("read() of %zu bytes", size), read(fd, bytes, size));
}

CASE("tty.poll.line")
{
    struct terminal *tty = canonical_terminal();

    terminal_type(tty, "one\ntwo\n");
    EXPECT_READABLE(tty->fd, "two lines queued");
    consume(tty->fd, 4);
    EXPECT_READABLE(tty->fd, "one line left");
    consume(tty->fd, 3);
    EXPECT_READABLE(tty->fd, "a newline left");
}

CASE("tty.poll.line/eof")
{
    struct terminal *tty = canonical_terminal();

    terminal_type(tty, KEY_EOF);
    EXPECT_READABLE(tty->fd, "an end of file queued");
}

CASE("tty.poll.line/large-min")
{
    struct terminal *tty = canonical_terminal();

#if VMIN != VEOF
    SET_KEY(tty, VMIN, 20);
#endif
    terminal_type(tty, "a\n");
    EXPECT_READABLE(tty->fd, "a line shorter than MIN queued, in canonical mode");
}

CASE("tty.poll.line/normal-data")
{
    const short wanted = (short)(POLLRDNORM | POLLWRNORM);
    struct terminal *tty = canonical_terminal();
    struct pollfd entry = {.fd = tty->fd, .events = wanted};

    queue_typed_input(tty, "line\n");
    EXPECT_OK_AS(WORDS("poll()"), poll(&entry, 1, 0));

    EXPECT_EQ_AS(WORDS("revents for POLLRDNORM and POLLWRNORM"), entry.revents & wanted, wanted);
}

CASE("tty.poll.no-line")
{
    struct terminal *tty = canonical_terminal();

    EXPECT_NOT_READABLE(tty->fd, "no input");
    queue_typed_input(tty, "half");
    EXPECT_NOT_READABLE(tty->fd, "an unfinished line queued");
    queue_typed_input(tty, "\nhalf");
    consume(tty->fd, AMPLE_READ);
    EXPECT_NOT_READABLE(tty->fd, "the only whole line read");
}

CASE("tty.poll.no-line/eof-read")
{
    struct terminal *tty = canonical_terminal();

    terminal_type(tty, KEY_EOF);
    consume(tty->fd, AMPLE_READ);
    EXPECT_NOT_READABLE(tty->fd, "the end of file read");
}

static void expect_one_byte_suffices(cc_t min, cc_t tenths)
{
    struct terminal *tty = canonical_terminal();

    context("with MIN %d and TIME %d", min, tenths);
    set_min_and_time(tty, min, tenths);
    if (min > 0 || tenths > 0)
        EXPECT_NOT_READABLE(tty->fd, "no input");
    queue_typed_input(tty, "a");
    EXPECT_READABLE(tty->fd, "one byte queued");
}

CASE("tty.poll.byte")
{
    expect_one_byte_suffices(1, 0);
    expect_one_byte_suffices(1, 250);
    expect_one_byte_suffices(0, 250);
    expect_one_byte_suffices(0, 0);
}

CASE("tty.poll.byte/canonical-mode-left")
{
    struct terminal *tty = canonical_terminal();

    queue_typed_input(tty, "half");
    set_min_and_time(tty, 1, 0);
    EXPECT_READABLE(tty->fd, "an unfinished line queued, and ICANON cleared");
    consume(tty->fd, AMPLE_READ);
    EXPECT_NOT_READABLE(tty->fd, "all of it read");
}

CASE("tty.poll.min")
{
    struct terminal *tty = canonical_terminal();

    set_min_and_time(tty, 3, 0);
    queue_typed_input(tty, "ab");
    EXPECT_NOT_READABLE(tty->fd, "2 bytes queued, MIN 3 and TIME 0");
    queue_typed_input(tty, "c");
    EXPECT_READABLE(tty->fd, "3 bytes queued, MIN 3 and TIME 0");
}

CASE("tty.poll.byte-timer")
{
    expect_one_byte_suffices(3, 250);
}

CASE("tty.poll.immediate")
{
    struct terminal *tty = canonical_terminal();

    set_min_and_time(tty, 0, 0);
    const long answer = EXPECT_OK_AS(WORDS("poll()"), readiness(BY_POLL, tty->fd, POLLIN, 0));

    observe("with no input it is %s", answer > 0 ? "readable" : "not readable");
}

/* The wait has no end, since a timeout would make a system look again and hide a lost wake-up. */
static void expect_woken(struct site site, int waiter, int fd, int event, const char *cause)
{
    begin_check(site, "%s that is waiting returns when %s", waiter_names[waiter], cause);
    const int answer = readiness(waiter, fd, event, -1);

    if (answer != 1)
        unexpected("it returned %s", outcome_name(answer, errno).text);
    held(site);
}

CASE("tty.poll.wakes")
{
    for (int waiter = BY_POLL; waiter < WAITERS; waiter++) {
        struct terminal *tty = canonical_terminal();

        type_after_nap(tty, TIME_TO_BLOCK, "line\n");
        expect_woken(HERE, waiter, tty->fd, POLLIN, "a line is typed");
    }
}

CASE("tty.poll.wakes/non-canonical")
{
    struct terminal *tty = noncanonical_terminal();

    type_after_nap(tty, TIME_TO_BLOCK, "a");
    expect_woken(HERE, BY_POLL, tty->fd, POLLIN, "a byte is typed");
}

CASE("tty.poll.wakes/canonical-mode-left")
{
    struct terminal *tty = canonical_terminal();
    pid_t changer;

    queue_typed_input(tty, "half");
    START_CHILD(changer, "changer") {
        take_nap(TIME_TO_BLOCK);
        set_min_and_time(tty, 1, 0);
    }
    expect_woken(HERE, BY_POLL, tty->fd, POLLIN, "clearing ICANON makes input readable");
    join_child(changer);
}

CASE("tty.poll.writable")
{
    expect_readiness(HERE, canonical_terminal()->fd, POLLOUT, true, "no output queued");
}

/* A system may make room by itself for a while, so the queue is filled until it says no. */
static void write_while_writable(int waiter, const struct terminal *tty)
{
    const struct site site = HERE;

    set_nonblocking_mode(tty->fd, true);
    begin_check(site, "while %s finds the terminal writable, write() takes a byte",
                waiter_names[waiter]);
    for (size_t total = 0; readiness(waiter, tty->fd, POLLOUT, 0) == 1;) {
        const ssize_t count = write_bulk(tty->fd, total, 200);

        if (count <= 0)
            unexpected("under O_NONBLOCK it returned %s, after %zu bytes",
                       outcome_name(count, errno).text, total);
        total += (size_t)count;
        if (total > (size_t)4 << 20)
            skip("needs an output queue that fills; this one took %zu bytes", total);
    }
    held(site);
    set_nonblocking_mode(tty->fd, false);
}

CASE("tty.poll.writable/full-queue")
{
    for (int waiter = BY_POLL; waiter < WAITERS; waiter++) {
        struct terminal *tty = canonical_terminal();

        write_while_writable(waiter, tty);
        count_output(tty);
        expect_answer(HERE, waiter, tty->fd, POLLOUT, true, "all output read");
    }
}

CASE("tty.poll.writable/suspended")
{
    struct terminal *tty = canonical_terminal();
    pid_t reader;

    SETUP_AS(WORDS("tcflow(TCOOFF)"), tcflow(tty->fd, TCOOFF));
    write_while_writable(BY_POLL, tty);
    START_CHILD(reader, "reader") {
        take_nap(TIME_TO_BLOCK);
        SETUP_AS(WORDS("tcflow(TCOON)"), tcflow(tty->fd, TCOON));
        count_output(tty);
    }
    expect_woken(HERE, BY_POLL, tty->fd, POLLOUT, "output is restarted and read");
    join_child(reader);
}

CASE("tty.poll.manager")
{
    struct terminal *tty = canonical_terminal();

    context("on the manager side");
    EXPECT_NOT_READABLE(tty->manager, "no output");
    expect_readiness(HERE, tty->manager, POLLOUT, true, "no input queued");
    write_text(tty->fd, "x");
    EXPECT_READABLE(tty->manager, "a byte of output");
    consume(tty->manager, AMPLE_READ);
    EXPECT_NOT_READABLE(tty->manager, "that byte read");
}

STEP(readiness)
{
    return readiness(arg[0], arg[1], arg[2], 0);
}

static void expect_background_left_alone(const struct terminal *tty, int event)
{
    struct actor *job = start_job(SELF, "background job");

    actor_catch(job, SIGTTIN);
    actor_catch(job, SIGTTOU);
    for (int waiter = BY_POLL; waiter < WAITERS; waiter++) {
        EXPECT_OK_AS(WORDS("%s from the background", waiter_names[waiter]),
                     CALL_QUIETLY(job, readiness, waiter, tty->fd, event));
        EXPECT_NO_SIGNAL(job, SIGTTIN);
        EXPECT_NO_SIGNAL(job, SIGTTOU);
    }
}

CASE("tty.poll.background")
{
    expect_background_left_alone(canonical_login(), POLLIN);
}

CASE("tty.poll.background/input-queued")
{
    struct terminal *tty = canonical_login();

    queue_typed_input(tty, "line\n");
    expect_background_left_alone(tty, POLLIN);
    EXPECT_QUEUED(tty, "line\n");
}

CASE("tty.poll.background/tostop")
{
    struct terminal *tty = canonical_login();

    set_mode_flags(tty, LFLAG(TOSTOP));
    expect_background_left_alone(tty, POLLOUT);
}

static int events_within(int fd, int events, long microseconds)
{
    struct pollfd entry = {.fd = fd, .events = (short)events};

    EXPECT_OK_AS(WORDS("poll()"), poll(&entry, 1, (int)(microseconds / 1000)));
    return entry.revents;
}

static void expect_hangup_seen(int fd, const char *state)
{
    EXPECT_THAT((events_within(fd, POLLIN, ample_microseconds()) & POLLHUP) != 0,
                WORDS("poll() reports POLLHUP with %s", state).text, "it does not");
    expect_answer(HERE, BY_SELECT, fd, POLLIN, true, state);
}

CASE("tty.poll.hangup")
{
    struct terminal *tty = canonical_terminal();

    EXPECT_EQ_AS(WORDS("revents before the hangup"), events_within(tty->fd, POLLIN, 0), 0);
    terminal_hang_up(tty);
    expect_hangup_seen(tty->fd, "the manager side closed");
}

CASE("tty.poll.hangup/manager")
{
    struct terminal *tty = canonical_terminal();

    SETUP_AS(WORDS("close() of the subsidiary side"), close(tty->fd));
    context("on the manager side");
    expect_hangup_seen(tty->manager, "the subsidiary side closed");
}

CASE("tty.poll.hangup-not-writable")
{
    struct terminal *tty = canonical_terminal();

    terminal_hang_up(tty);
    events_within(tty->fd, POLLIN, ample_microseconds());
    const int events = events_within(tty->fd, POLLOUT, 0);

    EXPECT_THAT((events & POLLHUP) == 0 || (events & POLLOUT) == 0,
                "poll() after the manager side's close reports at most one of POLLHUP and POLLOUT",
                "it reports both");
}
