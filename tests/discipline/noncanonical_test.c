/* Non-canonical input: the four cases of MIN and TIME. */
#include "typing.h"

enum {
    LONGER_THAN_DEADLINE = 250, /* tenths of a second: a read must end in some other way */
    TICK_MILLISECONDS = 50      /* by how much a coarse timer may fall short */
};

static struct terminal *terminal_with(cc_t min, cc_t tenths)
{
    struct terminal *tty = canonical_terminal();

    set_min_and_time(tty, min, tenths);
    return tty;
}

static void expect_waited(struct site site, double start, long milliseconds)
{
    const long elapsed = (long)((monotonic_seconds() - start) * 1000);

    begin_check(site, "read() returns after %ld ms or more", milliseconds);
    if (elapsed < milliseconds - TICK_MILLISECONDS)
        unexpected("it returned after %ld ms", elapsed);
    held(site);
}

CASE("tty.noncanon.no-lines")
{
    struct terminal *tty = noncanonical_terminal();

    type_after_nap(tty, TIME_TO_BLOCK, "a");

    EXPECT_ONE_READ(tty->fd, AMPLE_READ, "a");
}

CASE("tty.noncanon.no-lines/several-queued")
{
    struct terminal *tty = noncanonical_terminal();

    queue_typed_input(tty, "one\ntwo\nthr");

    EXPECT_ONE_READ(tty->fd, AMPLE_READ, "one\ntwo\nthr");
}

CASE("tty.noncanon.no-editing")
{
    static const char typed[] = "ab" KEY_ERASE "c" KEY_KILL "d" KEY_EOF "e";
    struct terminal *tty = noncanonical_terminal();

    EXPECT_INPUT(tty, typed, typed);
    set_mode_flags(tty, LFLAG(ISIG));
    EXPECT_INPUT(tty, typed, typed);
    set_mode_flags(tty, LFLAG(ECHO | ECHOE | ECHOK));
    EXPECT_INPUT(tty, typed, typed);
}

CASE("tty.noncanon.short-reads")
{
    struct terminal *tty = noncanonical_terminal();

    queue_typed_input(tty, "abcdef");

    EXPECT_ONE_READ(tty->fd, 1, "a");
    EXPECT_ONE_READ(tty->fd, 2, "bc");
    EXPECT_QUEUED(tty, "def");
}

CASE("tty.noncanon.short-reads/below-min")
{
    struct terminal *tty = terminal_with(4, 0);

    queue_typed_input(tty, "abcdef");

    EXPECT_ONE_READ(tty->fd, 2, "ab");
    EXPECT_ONE_READ(tty->fd, AMPLE_READ, "cdef");
}

CASE("tty.noncanon.min")
{
    struct terminal *tty = terminal_with(3, 0);

    terminal_type(tty, "ab");
    type_after_nap(tty, TIME_TO_BLOCK, "c");

    EXPECT_ONE_READ(tty->fd, AMPLE_READ, "abc");
}

CASE("tty.noncanon.min/newline-is-no-end")
{
    struct terminal *tty = terminal_with(4, 0);

    terminal_type(tty, "a\n" KEY_EOF);
    type_after_nap(tty, TIME_TO_BLOCK, "b");

    EXPECT_ONE_READ(tty->fd, AMPLE_READ, "a\n" KEY_EOF "b");
}

static void expect_whole_min(cc_t min)
{
    struct terminal *tty = terminal_with(min, 0);
    char text[UCHAR_MAX + 1] = "";

    memset(text, 'a', min - 1U);
    terminal_type(tty, text);
    type_after_nap(tty, TIME_TO_BLOCK, "z");
    text[min - 1U] = 'z';

    EXPECT_ONE_READ(tty->fd, sizeof text, text);
}

CASE("tty.noncanon.min/large")
{
    expect_whole_min(200);
}

CASE("tty.noncanon.min-is-no-maximum")
{
    static const cc_t settings_tried[][2] = {
        {2, 0}, {2, LONGER_THAN_DEADLINE}, {0, LONGER_THAN_DEADLINE}, {0, 0}};
    struct terminal *tty = noncanonical_terminal();
    char text[151] = "";

    for (size_t i = 0; i < sizeof text - 1; i++)
        text[i] = (char)('a' + i % 23);
    for (size_t i = 0; i < COUNT_OF(settings_tried); i++) {
        context("with MIN %d and TIME %d", settings_tried[i][0], settings_tried[i][1]);
        set_min_and_time(tty, settings_tried[i][0], settings_tried[i][1]);
        queue_typed_input(tty, text);
        EXPECT_ONE_READ(tty->fd, AMPLE_READ, text);
    }
}

/* The bytes so far may have left the queue, or not: either way they are not lost. */
CASE("tty.noncanon.interrupted")
{
    struct terminal *tty = terminal_with(5, 0);
    char bytes[AMPLE_READ];
    const struct site site = HERE;

    queue_typed_input(tty, "ab");
    const pid_t sender = begin_terminal_interruptions();

    begin_check(site, "read() that awaits MIN bytes returns \"ab\", or EINTR, on a caught signal");
    const ssize_t count = read(tty->fd, bytes, sizeof bytes);

    if (count == -1 ? errno != EINTR : count != 2 || memcmp(bytes, "ab", 2) != 0)
        unexpected("it returned %s", outcome_name(count, errno).text);
    held(site);
    end_terminal_interruptions(sender);
    set_min_and_time(tty, 1, 0);
    EXPECT_QUEUED(tty, count == -1 ? "ab" : "");
}

static void expect_interrupted_when_empty(cc_t min, cc_t tenths)
{
    struct terminal *tty = terminal_with(min, tenths);
    char bytes[AMPLE_READ];
    const pid_t sender = begin_terminal_interruptions();

    EXPECT_ERRNO_AS(
        WORDS("read() with MIN %d, TIME %d and no input, when a signal is caught,", min, tenths),
        read(tty->fd, bytes, sizeof bytes), EINTR);
    end_terminal_interruptions(sender);
}

CASE("tty.noncanon.interrupted/no-input")
{
    expect_interrupted_when_empty(1, 0);
    expect_interrupted_when_empty(2, LONGER_THAN_DEADLINE);
    expect_interrupted_when_empty(0, LONGER_THAN_DEADLINE);
}

CASE("tty.noncanon.immediate")
{
    struct terminal *tty = terminal_with(0, 0);

    EXPECT_ONE_READ(tty->fd, AMPLE_READ, "");
    queue_typed_input(tty, "abc");
    EXPECT_ONE_READ(tty->fd, 1, "a");
    EXPECT_ONE_READ(tty->fd, AMPLE_READ, "bc");
    EXPECT_ONE_READ(tty->fd, AMPLE_READ, "");
}

/* A stall can make any one read late, but only a system that takes TIME for seconds makes all so.
 */
CASE("tty.noncanon.read-timer", .idles = true)
{
    const struct site site = HERE;
    struct terminal *tty = terminal_with(0, 2);
    double start = monotonic_seconds();
    char byte;

    EXPECT_ONE_READ(tty->fd, AMPLE_READ, "");
    expect_waited(HERE, start, 200);
    begin_check(site, "with TIME 2, read() returns 0 in less than 1.9 s");
    while (monotonic_seconds() - start >= 1.9) {
        start = monotonic_seconds();
        const ssize_t count = (read)(tty->fd, &byte, 1);

        if (count != 0)
            unexpected("it returned %s", outcome_name(count, errno).text);
    }
    held(site);
}

CASE("tty.noncanon.read-timer/each-read", .idles = true)
{
    struct terminal *tty = terminal_with(0, 1);

    for (int round = 0; round < 2; round++) {
        const double start = monotonic_seconds();

        EXPECT_ONE_READ(tty->fd, AMPLE_READ, "");
        expect_waited(HERE, start, 100);
    }
}

CASE("tty.noncanon.read-timer-byte")
{
    struct terminal *tty = terminal_with(0, LONGER_THAN_DEADLINE);

    type_after_nap(tty, TIME_TO_BLOCK, "a");

    EXPECT_ONE_READ(tty->fd, AMPLE_READ, "a");
}

CASE("tty.noncanon.read-timer-byte/already-queued")
{
    struct terminal *tty = terminal_with(0, LONGER_THAN_DEADLINE);

    queue_typed_input(tty, "a");

    EXPECT_ONE_READ(tty->fd, AMPLE_READ, "a");
}

CASE("tty.noncanon.byte-timer-min")
{
    struct terminal *tty = terminal_with(3, LONGER_THAN_DEADLINE);

    terminal_type(tty, "ab");
    type_after_nap(tty, TIME_TO_BLOCK, "c");

    EXPECT_ONE_READ(tty->fd, AMPLE_READ, "abc");
}

/* The nap would use up a timer that ran from the bytes' arrival, and not from the read. */
CASE("tty.noncanon.byte-timer", .idles = true)
{
    struct terminal *tty = terminal_with(5, 2);

    queue_typed_input(tty, "ab");
    take_nap(100000);
    const double start = monotonic_seconds();

    EXPECT_ONE_READ(tty->fd, AMPLE_READ, "ab");
    expect_waited(HERE, start, 200);
}

CASE("tty.noncanon.byte-timer-start", .idles = true)
{
    struct terminal *tty = terminal_with(3, 1);
    const double start = monotonic_seconds();

    type_after_nap(tty, 200000, "a");

    EXPECT_ONE_READ(tty->fd, AMPLE_READ, "a");
    expect_waited(HERE, start, 200 + 100);
}

/*
 * A stalled typist lets the timer expire, so any count of bytes is right. But the timer ran in
 * full after the last of them, or after the one before if the last came just as it expired.
 */
CASE("tty.noncanon.byte-timer-restart", .idles = true)
{
    enum {
        GAP = 80,
        TIMER = 300
    };
    struct terminal *tty = terminal_with(20, TIMER / 100);
    const double start = monotonic_seconds();
    char bytes[AMPLE_READ];
    pid_t typist;

    START_CHILD(typist, "typist") {
        terminal_type(tty, "a");
        for (int i = 0; i < 5; i++) {
            take_nap(GAP * 1000LL);
            terminal_type(tty, "a");
        }
    }
    const long count = EXPECT_OK_AS(WORDS("read()"), read(tty->fd, bytes, sizeof bytes));

    context("with TIME %d, after %ld bytes typed %d ms apart", TIMER / 100, count, GAP);
    expect_waited(HERE, start, (count - 2) * GAP + TIMER);
    join_child(typist);
}

CASE("tty.noncanon.vdisable-is-a-number")
{
    const cc_t value = _POSIX_VDISABLE;

    if (value == 0)
        EXPECT_ONE_READ(terminal_with(value, value)->fd, AMPLE_READ, "");
    else
        expect_whole_min(value);
}
