#include "blocking_calls.h"

#include "../support/sysv_ipc.h"
#include "signaller.h"

#define FIFO_NAME "fifo"

enum {
    FILL_LIMIT = 1 << 24,
    TIMED_MS = 30
};

/* Data written to `sink` comes out of `source`. */
static int source = -1;
static int sink = -1;
static long filled;
static struct terminal *tty;
static int lock_fd;
static sem_t *semaphore;
static int semaphore_set;

void prepare_blocking_call(const struct blocking_call *call)
{
    if (call->prepare != NULL)
        call->prepare();
}

/* On some systems the last close of a terminal would wait for its output to be read. */
void finish_blocking_call(void)
{
    if (tty != NULL)
        terminal_hang_up(tty);
    tty = NULL;
}

static void open_pipe(void)
{
    int ends[2];

    SETUP(pipe(ends));
    source = ends[0];
    sink = ends[1];
}

/* False once there is no room. */
static bool write_some_pieces(size_t size)
{
    static const char bytes[512];
    const struct site site = HERE;
    ssize_t count = 1;

    begin_setup(site, "write() with O_NONBLOCK takes more, or gives EAGAIN");
    for (int i = 0; i < 512 && (count = write(sink, bytes, size)) > 0; i++)
        filled += count;
    if (count == -1 && errno != EAGAIN)
        unexpected("it returned -1 with %s", errno_name(errno).text);
    held(site);
    return count > 0;
}

/* In many steps, so that a slow system with a large queue is seen to make progress. */
static void fill_in_pieces(size_t size)
{
    while (write_some_pieces(size))
        if (filled > FILL_LIMIT)
            skip("needs a write that blocks, but %ld bytes were taken with no reader", filled);
}

static void fill_sink(void)
{
    const int flags = (int)SETUP_AS(WORDS("fcntl() with F_GETFL"), fcntl(sink, F_GETFL));

    SETUP_AS(WORDS("fcntl() setting O_NONBLOCK"), fcntl(sink, F_SETFL, flags | O_NONBLOCK));
    filled = 0;
    fill_in_pieces(512);
    fill_in_pieces(1);
    note("has written %ld bytes, and there is no room for more", filled);
    SETUP_AS(WORDS("fcntl() clearing O_NONBLOCK"), fcntl(sink, F_SETFL, flags));
}

static void drain_source(void)
{
    char bytes[512];

    while (filled > 0) {
        const size_t size = filled < (long)sizeof bytes ? (size_t)filled : sizeof bytes;

        if (!read_fully(source, bytes, size))
            unexpected("read() did not give back the %ld bytes that were left", filled);
        filled -= (long)size;
    }
}

static void open_full_pipe(void)
{
    open_pipe();
    fill_sink();
}

static long read_byte(void)
{
    char byte;

    return read(source, &byte, 1);
}

static long read_vector(void)
{
#ifdef HAVE_SYS_UIO_H
    char byte;
    const struct iovec vector = {.iov_base = &byte, .iov_len = 1};

    return readv(source, &vector, 1);
#else
    absent("readv");
#endif
}

static long write_byte(void)
{
    return write(sink, "x", 1);
}

static void supply_line(void)
{
    write_text(sink, "\n");
}

const struct blocking_call blocking_pipe_read = {
    "read() of an empty pipe", read_byte, 1, open_pipe, supply_line, NULL};
const struct blocking_call blocking_pipe_readv = {
    "readv() of an empty pipe", read_vector, 1, open_pipe, supply_line, NULL};
const struct blocking_call blocking_pipe_write = {
    "write() of a byte to a full pipe", write_byte, 1, open_full_pipe, drain_source, NULL};

static void open_line_terminal(void)
{
    tty = terminal_open();
    source = tty->fd;
    sink = tty->manager;
}

static void open_raw_terminal(void)
{
    open_line_terminal();
    terminal_clear_flag(tty, ICANON);
}

static void open_full_terminal(void)
{
    tty = terminal_open();
    source = tty->manager;
    sink = tty->fd;
    /* Where this works, no room can come free behind the caller's back. */
    tcflow(sink, TCOOFF);
    fill_sink();
}

static void drain_terminal(void)
{
    tcflow(sink, TCOON);
    drain_source();
}

const struct blocking_call blocking_line_read = {"read() of a canonical terminal with no input",
                                                 read_byte,
                                                 1,
                                                 open_line_terminal,
                                                 supply_line,
                                                 NULL};
const struct blocking_call blocking_raw_read = {"read() of a terminal with MIN 1 and no input",
                                                read_byte,
                                                1,
                                                open_raw_terminal,
                                                supply_line,
                                                NULL};
const struct blocking_call blocking_terminal_write = {
    "write() of a byte to a terminal with no room",
    write_byte,
    1,
    open_full_terminal,
    drain_terminal,
    NULL};

static void make_fifo(void)
{
    unlink(FIFO_NAME);
    SETUP_AS(WORDS("mkfifo()"), mkfifo(FIFO_NAME, 0600));
}

static long open_for_reading(void)
{
    return open(FIFO_NAME, O_RDONLY) == -1 ? -1 : 0;
}

static long open_for_writing(void)
{
    return open(FIFO_NAME, O_WRONLY) == -1 ? -1 : 0;
}

static void become_writer(void)
{
    SETUP_AS(WORDS("open() of the FIFO for writing"), open_for_writing());
}

static void become_reader(void)
{
    SETUP_AS(WORDS("open() of the FIFO for reading"), open_for_reading());
}

static void expect_no_reader(void)
{
    EXPECT_ERRNO_AS(WORDS("open() with O_WRONLY | O_NONBLOCK, after the only reader got EINTR,"),
                    open(FIFO_NAME, O_WRONLY | O_NONBLOCK), ENXIO);
}

const struct blocking_call blocking_open_for_reading = {"open() of a FIFO that has no writer",
                                                        open_for_reading,
                                                        0,
                                                        make_fifo,
                                                        become_writer,
                                                        expect_no_reader};
const struct blocking_call blocking_open_for_writing = {
    "open() of a FIFO that has no reader", open_for_writing, 0, make_fifo, become_reader, NULL};

static int lock_file(int command, short type)
{
    struct flock lock = {.l_type = type, .l_whence = SEEK_SET};

    return fcntl(lock_fd, command, &lock);
}

static void take_lock(void)
{
    SETUP_AS(WORDS("fcntl() with F_SETLK and F_WRLCK"), lock_file(F_SETLK, F_WRLCK));
}

static void drop_lock(void)
{
    SETUP_AS(WORDS("fcntl() with F_SETLK and F_UNLCK"), lock_file(F_SETLK, F_UNLCK));
}

static void open_locked_file(void)
{
    lock_fd = SETUP_FD(open("locked", O_RDWR | O_CREAT, 0600));
    take_lock();
}

static long wait_for_lock(void)
{
    return lock_file(F_SETLKW, F_WRLCK) == -1 ? -1 : 0;
}

static void expect_no_claim(void)
{
    drop_lock();
    EXPECT_OK_AS(WORDS("fcntl() with F_SETLK, after the only other claimant got EINTR,"),
                 lock_file(F_SETLK, F_WRLCK));
}

const struct blocking_call blocking_lock = {"fcntl() with F_SETLKW on a locked file",
                                            wait_for_lock,
                                            0,
                                            open_locked_file,
                                            drop_lock,
                                            expect_no_claim};

static long poll_for(int milliseconds)
{
    struct pollfd readable = {source, POLLIN, 0};

    return poll(&readable, 1, milliseconds);
}

static long select_for(struct timeval *timeout)
{
    fd_set readable;

    FD_ZERO(&readable);
    FD_SET((unsigned)source, &readable);
    return select(source + 1, &readable, NULL, NULL, timeout);
}

static long poll_source(void)
{
    return poll_for(-1);
}

static long select_source(void)
{
    return select_for(NULL);
}

const struct blocking_call blocking_poll = {
    "poll() of an empty pipe", poll_source, 1, open_pipe, supply_line, NULL};
const struct blocking_call blocking_select = {
    "select() of an empty pipe", select_source, 1, open_pipe, supply_line, NULL};

static void open_semaphore(void)
{
    const struct name name = name_printf("/pjctest-%ld", (long)getpid());

    semaphore = sem_open(name.text, O_CREAT | O_EXCL, 0600, 0);
    if (semaphore == SEM_FAILED && errno == ENOSYS)
        absent("sem_open");
    if (semaphore == SEM_FAILED)
        skip("needs a place for named semaphores; sem_open() failed with %s",
             errno_name(errno).text);
    SETUP_AS(WORDS("sem_unlink()"), sem_unlink(name.text));
}

static long wait_for_semaphore(void)
{
    return sem_wait(semaphore);
}

static void post_semaphore(void)
{
    SETUP(sem_post(semaphore));
}

const struct blocking_call blocking_sem_wait = {
    "sem_wait() on a semaphore at 0", wait_for_semaphore, 0, open_semaphore, post_semaphore, NULL};

static void make_semaphore_set(void)
{
    semaphore_set = new_semaphores(1, 0);
}

static long subtract_one(void)
{
    return add_to_semaphore(semaphore_set, 0, -1, FOR_GOOD);
}

static void add_one(void)
{
    SETUP_AS(WORDS("semop() adding 1"), add_to_semaphore(semaphore_set, 0, 1, FOR_GOOD));
}

static void expect_no_waiter(void)
{
    EXPECT_EQ_AS(WORDS("semctl() with GETNCNT, after the only waiter got EINTR,"),
                 semaphore_waiters(semaphore_set, 0), 0);
}

const struct blocking_call blocking_semop = {
    "semop() on a semaphore at 0", subtract_one, 0, make_semaphore_set, add_one, expect_no_waiter};

static long unless_early(double start, long result)
{
    if (result == 0 && whole_ms_since(start) < TIMED_MS - CLOCK_STEP_MS)
        unexpected("it returned 0 after %ld ms", whole_ms_since(start));
    return result;
}

static const struct timespec timed_length = {0, TIMED_MS * 1000000L};

static long sleep_briefly(void)
{
    const double start = monotonic_seconds();

    return unless_early(start, nanosleep(&timed_length, NULL));
}

static long sleep_briefly_by_clock(void)
{
    const double start = monotonic_seconds();
    const int error = clock_nanosleep(CLOCK_REALTIME, 0, &timed_length, NULL);

    if (error > 0)
        errno = error;
    return unless_early(start, error == 0 ? 0 : -1);
}

static long poll_briefly(void)
{
    const double start = monotonic_seconds();

    return unless_early(start, poll_for(TIMED_MS));
}

static long select_briefly(void)
{
    const double start = monotonic_seconds();
    struct timeval timeout = {0, TIMED_MS * 1000L};

    return unless_early(start, select_for(&timeout));
}

const struct blocking_call timed_nanosleep = {.name = "nanosleep() for 30 ms",
                                              .make = sleep_briefly};
const struct blocking_call timed_clock_nanosleep = {.name = "clock_nanosleep() for 30 ms",
                                                    .make = sleep_briefly_by_clock};
const struct blocking_call timed_poll = {
    .name = "poll() of an empty pipe for 30 ms", .make = poll_briefly, .prepare = open_pipe};
const struct blocking_call timed_select = {
    .name = "select() of an empty pipe for 30 ms", .make = select_briefly, .prepare = open_pipe};
