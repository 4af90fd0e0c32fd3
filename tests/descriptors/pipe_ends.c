#include "pipe_ends.h"

unsigned char flood[FLOOD_SIZE];
static struct gate about_to_call;

void make_pipe(void)
{
    int ends[2];

    about_to_call = gate_new();
    SETUP(pipe(ends));
    const int reading = make_private(ends[0], false);
    const int writing = make_private(ends[1], false);

    SETUP_THAT(move_fd_to(reading, READ_END) && move_fd_to(writing, WRITE_END),
               "renumbering the pipe's ends");
}

size_t atomic_size(void)
{
    const long limit = fpathconf(READ_END, _PC_PIPE_BUF);

    if (limit == -1)
        return _POSIX_PIPE_BUF;
    return limit > LARGEST_RECORD ? LARGEST_RECORD : (size_t)limit;
}

/* The period is prime, so that a block that is lost, repeated or moved shows. */
static unsigned char byte_at(size_t offset)
{
    return (unsigned char)(offset % 257);
}

void number_the_flood(void)
{
    for (size_t i = 0; i < sizeof flood; i++)
        flood[i] = byte_at(i);
}

size_t read_numbered(size_t offset, size_t size)
{
    unsigned char bytes[1000];
    /* Untraced: hundreds of steps would use up the deadline on a slow system. */
    const ssize_t count = (read)(READ_END, bytes, size < sizeof bytes ? size : sizeof bytes);

    if (count <= 0)
        unexpected("after %zu bytes read() returned %s", offset, outcome_name(count, errno).text);
    for (size_t i = 0; i < (size_t)count; i++) {
        if (bytes[i] != byte_at(offset + i))
            unexpected("byte %zu is %d, not %d", offset + i, bytes[i], byte_at(offset + i));
    }
    return (size_t)count;
}

void expect_numbered_bytes(size_t total)
{
    const struct site site = HERE;

    begin_check(site, "the %zu bytes written come out in order", total);
    for (size_t offset = 0; offset < total;)
        offset += read_numbered(offset, total - offset);
    held(site);
}

size_t write_until_full(void)
{
    size_t total = 0;

    for (size_t size = atomic_size() - 1; size > 0 && total < LARGEST_FILLED_PIPE;) {
        const ssize_t count = write(WRITE_END, flood, size);

        if (count == -1 && errno == EAGAIN)
            size /= 2;
        else if (count == (ssize_t)size)
            total += size;
        else
            unexpected("after %zu bytes a write() of %zu returned %s", total, size,
                       outcome_name(count, errno).text);
    }
    if (total >= LARGEST_FILLED_PIPE)
        skip("needs a pipe that can be filled");
    return total;
}

void fill_pipe(void)
{
    add_status_flags(WRITE_END, O_NONBLOCK);
    SETUP_THAT(write_until_full() > 0, "filling the pipe");
}

size_t bytes_until_end(void)
{
    char bytes[LARGEST_RECORD];
    size_t total = 0;

    for (ssize_t count; (count = read(READ_END, bytes, sizeof bytes)) > 0;)
        total += (size_t)count;
    return total;
}

struct actor *start_holder(const char *name, int end)
{
    struct actor *holder = start_actor(SELF, name);

    SETUP(CALL(holder, close, end == READ_END ? WRITE_END : READ_END));
    return holder;
}

STEP(read_or_write)
{
    const int end = arg[0];

    gate_open((struct gate){.write_fd = arg[1]});
    return end == READ_END ? step_read(arg) : write(end, "x", 1);
}

void begin_blocking_call(struct actor *holder, int end)
{
    BEGIN(holder, read_or_write, end, about_to_call.write_fd);
    gate_pass(about_to_call);
    take_nap(2LL * NAP_MICROSECONDS);
}
