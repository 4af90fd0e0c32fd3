/* Reading and writing pipes. */
#include "pipe_ends.h"

static void expect_empty_with_a_writer(void)
{
    char byte;

    EXPECT_ERRNO(read(READ_END, &byte, 1), EAGAIN);
}

/* The pipe is never empty, so a ring buffer wraps with data in it. */
CASE("pipe.fifo-order")
{
    const struct site site = HERE;
    size_t written = 0;
    size_t taken = 0;

    number_the_flood();
    make_pipe();
    begin_check(site, "bytes come out in order, whatever the sizes of the writes and reads");
    for (size_t round = 0; written < 80000; round++) {
        const size_t size = 1 + round * 37 % 400;
        struct pollfd room = {WRITE_END, POLLOUT, 0};

        /* A small pipe may have no room until it is empty, and this process is its only reader. */
        while (taken < written && poll(&room, 1, 0) != 1)
            taken += read_numbered(taken, written - taken);
        const ssize_t count = write(WRITE_END, flood + written, size);

        if (count != (ssize_t)size)
            unexpected("a write() of %zu returned %s", size, outcome_name(count, errno).text);
        for (written += size; written - taken > 100;)
            taken += read_numbered(taken, written - taken - 1 - round % 99);
    }
    held(site);
}

CASE("pipe.fifo-order/two-pipes")
{
    int other[2];

    make_pipe();
    SETUP(pipe(other));
    EXPECT_EQ(write(WRITE_END, "first", 5), 5);
    EXPECT_EQ(write(other[1], "second", 6), 6);
    EXPECT_READ(other[0], "second");
    EXPECT_READ(READ_END, "first");
}

CASE("pipe.read-available")
{
    char start[2];

    make_pipe();
    write_text(WRITE_END, "one ");
    write_text(WRITE_END, "two");
    EXPECT_EQ(read(READ_END, start, sizeof start), 2);
    SETUP(close(WRITE_END));
    const struct content rest = read_to_end(READ_END);

    EXPECT_STR_AS(WORDS("what is left in the pipe"), rest.text, "e two");
}

CASE("pipe.read-available/writer-still-open")
{
    make_pipe();
    write_text(WRITE_END, "short");
    EXPECT_READ(READ_END, "short");
}

CASE("pipe.read-eof")
{
    make_pipe();
    write_text(WRITE_END, "left over");
    SETUP(close(WRITE_END));
    EXPECT_READ(READ_END, "left over");
    EXPECT_READ(READ_END, "");
    EXPECT_READ(READ_END, "");
}

CASE("pipe.read-eof/last-of-several-writers")
{
    make_pipe();
    add_status_flags(READ_END, O_NONBLOCK);
    struct actor *exiting = start_holder("exiting", WRITE_END);
    struct actor *killed = start_holder("killed", WRITE_END);
    const int duplicate = SETUP_FD(dup(WRITE_END));

    SETUP(close(WRITE_END));
    exit_actor(exiting, 0);
    expect_empty_with_a_writer();
    kill_actor(killed, SIGKILL);
    expect_empty_with_a_writer();
    SETUP(close(duplicate));
    EXPECT_READ(READ_END, "");
}

CASE("pipe.read-eof/wakes-every-reader")
{
    make_pipe();
    struct actor *first = start_holder("first reader", READ_END);
    struct actor *second = start_holder("second reader", READ_END);

    begin_blocking_call(first, READ_END);
    begin_blocking_call(second, READ_END);
    SETUP(close(WRITE_END));
    EXPECT_EQ(RESULT(first), 0);
    EXPECT_EQ(RESULT(second), 0);
}

CASE("pipe.read-blocks")
{
    make_pipe();
    struct actor *reader = start_holder("reader", READ_END);
    struct actor *writer = start_holder("writer", WRITE_END);

    begin_blocking_call(reader, READ_END);
    context("one of two writers closes its end, and the other writes");
    SETUP(close(WRITE_END));
    take_nap(2LL * NAP_MICROSECONDS);
    SETUP(CALL(with_text(writer, "late"), write, WRITE_END));
    EXPECT_EQ(RESULT(reader), 4);
    EXPECT_STR_AS(WORDS("the data from the reader's read()"), reader->text, "late");
}

/* The ends are two open file descriptions, each with its own O_NONBLOCK. */
CASE("pipe.read-blocks/write-end-nonblocking")
{
    make_pipe();
    add_status_flags(WRITE_END, O_NONBLOCK);
    EXPECT_NONBLOCKING(READ_END, false);
    struct actor *reader = start_holder("reader", READ_END);

    begin_blocking_call(reader, READ_END);
    write_text(WRITE_END, "late");
    EXPECT_EQ(RESULT(reader), 4);
}

CASE("pipe.read-eagain")
{
    make_pipe();
    add_status_flags(READ_END, O_NONBLOCK);
    expect_empty_with_a_writer();

    context("after the pipe has been drained");
    write_text(WRITE_END, "data");
    EXPECT_READ(READ_END, "data");
    expect_empty_with_a_writer();

    context("with the only writer in another process");
    start_holder("writer", WRITE_END);
    SETUP(close(WRITE_END));
    expect_empty_with_a_writer();
}

enum {
    WRITER_COUNT = 4,
    RECORDS_EACH = 24
};

/* Writer 0 uses the whole of {PIPE_BUF}, and the others sizes that straddle pages. */
static size_t record_size(size_t largest, unsigned writer)
{
    return largest - writer * (largest / 7);
}

static void write_records(unsigned writer, size_t size)
{
    const struct site site = HERE;

    memset(flood, (int)writer, size);
    begin_check(site, "each write() of %zu bytes is complete", size);
    for (int i = 0; i < RECORDS_EACH; i++) {
        const ssize_t count = write(WRITE_END, flood, size);

        if (count != (ssize_t)size)
            unexpected("write() returned %s", outcome_name(count, errno).text);
    }
    held(site);
}

/* Small reads free too little room for a record, which tempts a system to split one. */
static void expect_whole_records(size_t largest)
{
    const struct site site = HERE;
    unsigned char bytes[700];
    unsigned writer = 0;
    size_t remaining = 0;
    int records = 0;

    begin_check(site, "each write of at most %zu bytes arrives in one piece", largest);
    for (ssize_t count; (count = read(READ_END, bytes, sizeof bytes)) > 0;) {
        for (ssize_t i = 0; i < count; i++, remaining--) {
            if (remaining == 0) {
                writer = bytes[i];
                remaining = record_size(largest, writer % WRITER_COUNT);
                records++;
            } else if (bytes[i] != writer) {
                unexpected(
                    "data of writer %d came %zu bytes before the end of a write by writer %u",
                    bytes[i], remaining, writer);
            }
        }
    }
    held(site);
    EXPECT_EQ_AS(WORDS("the number of writes that came out of the pipe"), records,
                 WRITER_COUNT * RECORDS_EACH);
    EXPECT_EQ_AS(WORDS("the number of bytes missing from the last write"), remaining, 0);
}

CASE("pipe.write-atomic")
{
    const struct gate start = gate_new();
    pid_t pid;

    make_pipe();
    const size_t largest = atomic_size();

    for (unsigned writer = 0; writer < WRITER_COUNT; writer++) {
        START_CHILD(pid, name_printf("writer %u", writer).text) {
            gate_pass(start);
            write_records(writer, record_size(largest, writer));
        }
    }
    SETUP(close(WRITE_END));
    for (unsigned writer = 0; writer < WRITER_COUNT; writer++)
        gate_open(start);
    take_nap(2LL * NAP_MICROSECONDS);
    expect_whole_records(largest);
}

CASE("pipe.write-blocks")
{
    pid_t pid;

    number_the_flood();
    make_pipe();
    START_CHILD(pid, "writer") {
        EXPECT_EQ(write(WRITE_END, flood, sizeof flood), sizeof flood);
    }
    SETUP(close(WRITE_END));
    take_nap(2LL * NAP_MICROSECONDS);
    expect_numbered_bytes(sizeof flood);
    EXPECT_READ(READ_END, "");
}

CASE("pipe.write-eagain")
{
    const struct site site = HERE;
    char few[10];

    make_pipe();
    add_status_flags(WRITE_END, O_NONBLOCK);
    /* So that the large writes do not line up with the pages of a pipe's buffer. */
    size_t accepted = (size_t)SETUP(write(WRITE_END, flood, atomic_size() / 4));

    begin_check(site, "each write() of at most PIPE_BUF bytes is complete or fails with EAGAIN");
    accepted += write_until_full();
    SETUP_THAT(read_fully(READ_END, few, sizeof few), "making a little room");
    accepted += write_until_full();
    held(site);
    EXPECT_ERRNO(write(WRITE_END, flood, atomic_size()), EAGAIN);

    SETUP(close(WRITE_END));
    context("a refused write leaves nothing in the pipe");
    EXPECT_EQ_AS(WORDS("the number of bytes that came out of the pipe"),
                 sizeof few + bytes_until_end(), accepted);
}

CASE("pipe.write-partial")
{
    number_the_flood();
    make_pipe();
    add_status_flags(WRITE_END, O_NONBLOCK);
    const size_t accepted = (size_t)EXPECT_OK(write(WRITE_END, flood, sizeof flood));

    EXPECT_BETWEEN(WORDS("the result of a write() of %zu bytes to an empty pipe", sizeof flood),
                   accepted, atomic_size(), sizeof flood);
    expect_numbered_bytes(accepted);
    add_status_flags(READ_END, O_NONBLOCK);
    expect_empty_with_a_writer();

    context("with the pipe full");
    fill_pipe();
    EXPECT_ERRNO(write(WRITE_END, flood, sizeof flood), EAGAIN);
}

CASE("pipe.write-sigpipe")
{
    make_pipe();
    struct actor *writer = start_holder("writer", WRITE_END);
    struct actor *bystander = start_holder("other writer", WRITE_END);
    struct actor *reader = start_holder("reader", READ_END);

    catch_signal(SIGPIPE);
    actor_catch(bystander, SIGPIPE);
    SETUP(close(READ_END));
    context("with a reader left in another process");
    EXPECT_EQ(CALL(with_text(writer, "unread"), write, WRITE_END), 6);

    context("with no reader left");
    exit_actor(reader, 0);
    EXPECT_RUNNING(writer);
    BEGIN(with_text(writer, "x"), write, WRITE_END);
    EXPECT_KILLED(writer, SIGPIPE);
    EXPECT_NO_SIGNAL(bystander, SIGPIPE);
    EXPECT_EQ_AS(WORDS("the number of SIGPIPEs for a process that did not write"),
                 times_caught(SIGPIPE), 0);
}

CASE("pipe.write-sigpipe/every-write")
{
    make_pipe();
    catch_signal(SIGPIPE);
    SETUP(close(READ_END));
    for (int writes = 1; writes <= 3; writes++) {
        EXPECT_EQ(write(WRITE_END, "x", 1), -1);
        EXPECT_EQ_AS(WORDS("the number of SIGPIPEs caught by now"), times_caught(SIGPIPE), writes);
    }
}

/* A writer that sleeps on a full pipe, whose only reader is the case. */
static struct actor *start_blocked_writer(void (*prepare)(struct actor *, int))
{
    make_pipe();
    fill_pipe();
    SETUP(fcntl(WRITE_END, F_SETFL, fcntl(WRITE_END, F_GETFL) & ~O_NONBLOCK));
    struct actor *writer = start_holder("writer", WRITE_END);

    prepare(writer, SIGPIPE);
    begin_blocking_call(writer, WRITE_END);
    return writer;
}

CASE("pipe.write-sigpipe/while-blocked")
{
    struct actor *writer = start_blocked_writer(actor_default);

    SETUP(close(READ_END));
    EXPECT_KILLED(writer, SIGPIPE);
}

static void *write_with_sigpipe_blocked(void *unused)
{
    block_signal(SIGPIPE);
    EXPECT_EQ(write(WRITE_END, "x", 1), -1);
    EXPECT_THAT(is_pending(SIGPIPE), "SIGPIPE is pending for the thread that wrote",
                "sigpending() does not show it");
    return unused;
}

CASE("pipe.write-sigpipe/to-the-thread")
{
    make_pipe();
    catch_signal(SIGPIPE);
    SETUP(close(READ_END));
    join_thread(start_thread(write_with_sigpipe_blocked, NULL));
    EXPECT_THAT(times_caught(SIGPIPE) == 0, "the thread that did not write gets no SIGPIPE",
                "the handler ran");
}

CASE("pipe.write-epipe")
{
    static const struct {
        const char *name;
        void (*prepare)(int);
    } ways[] = {{"ignored", ignore_signal}, {"caught", catch_signal}, {"blocked", block_signal}};

    for (size_t i = 0; i < COUNT_OF(ways); i++) {
        context("SIGPIPE %s", ways[i].name);
        ways[i].prepare(SIGPIPE);
        make_pipe();
        write_text(WRITE_END, "unread");
        SETUP(close(READ_END));
        EXPECT_ERRNO(write(WRITE_END, "x", 1), EPIPE);
        EXPECT_ERRNO(write(WRITE_END, flood, sizeof flood), EPIPE);
        add_status_flags(WRITE_END, O_NONBLOCK);
        EXPECT_ERRNO(write(WRITE_END, "x", 1), EPIPE);
        SETUP(close(WRITE_END));
    }
}

CASE("pipe.write-epipe/while-blocked")
{
    struct actor *writer = start_blocked_writer(actor_ignore);

    SETUP(close(READ_END));
    EXPECT_ERRNO(RESULT(writer), EPIPE);
}
