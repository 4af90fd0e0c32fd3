#include "tree.h"

#include "../trace/trace.h"
#include "os/os.h"
#include "os/process_state.h"

#define ECHO_MARK '.'
#define INPUT_BYTE 'r'

enum {
    SLICE_MILLISECONDS = 10,
    FEWEST_POLLS = 50,
    YIELDING_POLLS = 4,
    POLL_MICROSECONDS = 30
};

/* Some systems hold a controlling process's exit until its terminal's output has been read. */
static void drain_terminals(const struct tree *tree)
{
    char bytes[256];

    for (int t = 0; t < TERMINALS; t++) {
        struct pollfd output = {tree->terminals[t]->manager, POLLIN, 0};

        while (poll(&output, 1, 0) > 0 && (output.revents & POLLIN) != 0 &&
               read(output.fd, bytes, sizeof bytes) > 0)
            continue;
    }
}

static bool is_readable(int fd, int milliseconds)
{
    struct pollfd wanted = {fd, POLLIN, 0};

    return poll(&wanted, 1, milliseconds) > 0;
}

/* Slices are counted, so that time in which this process could not run does not count. */
static long slice_count(const struct tree *tree)
{
    return 1 + (long)(tree->patience * 1000 / (double)SLICE_MILLISECONDS);
}

bool tree_keep_polling(const struct tree *tree, struct polling *polling)
{
    if (polling->tries++ == 0)
        polling->deadline = monotonic_seconds() + tree->patience;
    else if (polling->tries > FEWEST_POLLS && monotonic_seconds() > polling->deadline)
        return false;
    if (polling->tries % 8 == 0)
        drain_terminals(tree);
    if (polling->tries <= YIELDING_POLLS)
        give_way();
    else
        pause_for(POLL_MICROSECONDS);
    return true;
}

enum arrival tree_take(const struct tree *tree, int p, struct reply *reply)
{
    return read_fully(tree->reply_fds[p], reply, sizeof *reply) ? ARRIVAL_REPLY : ARRIVAL_END;
}

enum arrival tree_receive_unless(const struct tree *tree, int p, int rival, struct reply *reply)
{
    struct pollfd ends[] = {{tree->reply_fds[p], POLLIN, 0},
                            {rival == NOBODY ? -1 : tree->reply_fds[rival], POLLIN, 0}};

    for (long slices = slice_count(tree); slices > 0; slices--) {
        if (poll(ends, COUNT_OF(ends), SLICE_MILLISECONDS) > 0)
            return ends[0].revents != 0 ? tree_take(tree, p, reply) : ARRIVAL_NONE;
        drain_terminals(tree);
    }
    return tree_check(tree, p, reply);
}

enum arrival tree_receive(const struct tree *tree, int p, struct reply *reply)
{
    return tree_receive_unless(tree, p, NOBODY, reply);
}

enum arrival tree_check(const struct tree *tree, int p, struct reply *reply)
{
    return is_readable(tree->reply_fds[p], 0) ? tree_take(tree, p, reply) : ARRIVAL_NONE;
}

unsigned tree_heard_from(const struct tree *tree, unsigned processes)
{
    struct pollfd ends[NAMES];
    int names[NAMES];
    nfds_t count = 0;
    unsigned heard = 0;

    EACH_NAME(p) {
        if ((processes & ONLY(p)) == 0)
            continue;
        names[count] = p;
        ends[count++] = (struct pollfd){tree->reply_fds[p], POLLIN, 0};
    }
    if (count == 0 || poll(ends, count, 0) <= 0)
        return 0;
    for (nfds_t i = 0; i < count; i++)
        heard |= ends[i].revents != 0 ? ONLY(names[i]) : 0;
    return heard;
}

/* They mostly answer in the order in which they were asked, so this sleeps only once. */
unsigned tree_gather(const struct tree *tree, unsigned processes)
{
    int last = NOBODY;

    EACH_NAME(p) {
        if ((processes & ONLY(p)) != 0)
            last = p;
    }
    if (last != NOBODY)
        is_readable(tree->reply_fds[last], SLICE_MILLISECONDS);
    return tree_heard_from(tree, processes);
}

void tree_send(const struct tree *tree, int p, struct step step, const void *text, size_t size)
{
    struct request request;

    memset(&request, 0, sizeof request);
    request.function = function_offset((any_function)step.function);
    memcpy(request.arg, step.arg, sizeof request.arg);
    if (text != NULL)
        memcpy(request.text, text, size);
    write_fully(tree->request_fds[p], &request, sizeof request);
}

int tree_name_of(const struct tree *tree, long id)
{
    EACH_NAME(p) {
        if (id > 0 && tree->pids[p] == id)
            return p;
    }
    return NOBODY;
}

static void make_fifo(struct name name)
{
    if (mkfifo(name.text, 0600) == -1)
        unexpected("mkfifo() failed with %s", errno_name(errno).text);
}

/* The spare reader stays open, so that a request to a dead actor raises no SIGPIPE. */
static void begin_fork(struct tree *tree, int parent, int child)
{
    const char name[] = {letter_of(child), '\0'};

    make_fifo(fifo_name(child, "in"));
    make_fifo(fifo_name(child, "out"));
    open_fifo(fifo_name(child, "in"), O_RDONLY);
    tree->request_fds[child] = open_fifo(fifo_name(child, "in"), O_WRONLY);
    tree->reply_fds[child] = open_fifo(fifo_name(child, "out"), O_RDONLY);
    tree_send(tree, parent, STEP_WITH(fork_actor, child), name, sizeof name);
}

static void await_birth(const struct tree *tree, int p)
{
    struct reply reply;

    if (!read_fully(tree->reply_fds[p], &reply, sizeof reply))
        unexpected("process %c ended as soon as it was forked", letter_of(p));
    if (reply.result != tree->pids[p])
        unexpected("getpid() in process %c is not what fork() returned", letter_of(p));
}

void tree_add_child(struct tree *tree, int child, pid_t pid)
{
    /* From here on the old id would name the new process. */
    if (tree_name_of(tree, pid) != NOBODY)
        skip(PID_REUSED);
    tree->pids[child] = pid;
    await_birth(tree, child);
}

static void open_terminals(struct tree *tree)
{
    for (int t = 0; t < TERMINALS; t++) {
        tree->terminals[t] = terminal_open();
        /* Typing on a terminal that has been revoked could block. */
        if (set_walking_modes(tree->terminals[t]->fd) == -1 ||
            fcntl(tree->terminals[t]->manager, F_SETFL, O_NONBLOCK) == -1)
            unexpected("setting a terminal's modes failed with %s", errno_name(errno).text);
    }
}

/* A library may have a waitid() that its kernel lacks, or lacks a flag of. */
static void choose_witnesses(struct tree *tree, bool trusts_wnowait)
{
    const int error = error_of_peeking(tree->pids[0]);

    tree->sees_states = os_shows_process_states();
    tree->has_waitid = error != ENOSYS;
    tree->peeks = error == 0 && (trusts_wnowait || !tree->sees_states);
    if (!tree->peeks && !tree->sees_states)
        skip("needs waitid() with WNOWAIT, or /proc/PID/stat, to see a stop or an end");
}

void tree_plant(struct tree *tree, double patience, bool trusts_wnowait)
{
    int requests[2];
    int replies[2];

    *tree = (struct tree){.patience = patience};
    open_terminals(tree);
    tree->adopts_orphans = os_adopt_orphans(true);
    if (pipe(requests) == -1 || pipe(replies) == -1)
        unexpected("pipe() failed with %s", errno_name(errno).text);
    tree->pids[0] = fork_child("A");
    if (tree->pids[0] == 0) {
        close(requests[1]);
        close(replies[0]);
        close_terminal_managers();
        if (setsid() == -1)
            unexpected("setsid() in a new process failed with %s", errno_name(errno).text);
        serve(requests[0], replies[1]);
    }
    close(replies[1]);
    tree->request_fds[0] = requests[1];
    tree->reply_fds[0] = replies[0];
    await_birth(tree, 0);
    choose_witnesses(tree, trusts_wnowait);
}

/* Input is taken in order, so the echo of a mark shows that the key before it has had its effect.
 */
static bool press_key(const struct tree *tree, const struct move *move)
{
    const int manager = tree->terminals[move->terminal]->manager;
    const char keys[] = {key_that_raises(move->signal), ECHO_MARK};
    char echo[256];

    if (!write_fully(manager, keys, sizeof keys))
        return false;
    for (long slices = slice_count(tree); slices > 0; slices--) {
        while (is_readable(manager, SLICE_MILLISECONDS)) {
            const ssize_t count = read(manager, echo, sizeof echo);

            if (count == -1 && errno == EAGAIN)
                break;
            /* The key has ended the controlling process, and its terminal has been revoked. */
            if (count <= 0 || memchr(echo, ECHO_MARK, (size_t)count) != NULL)
                return true;
        }
    }
    return false;
}

static void send_order(const struct tree *tree, const struct move *move)
{
    const struct terminal *terminal = tree->terminals[move->terminal];
    struct order order = {.move = *move, .terminal_fd = terminal->fd};
    const char input = INPUT_BYTE;

    /* So that no read has to wait for input. */
    if (move->kind == MOVE_READ && terminal->manager != -1)
        write_fully(terminal->manager, &input, 1);
    memcpy(order.pids, tree->pids, sizeof order.pids);
    memcpy(order.terminal_path, terminal->path, sizeof order.terminal_path);
    tree_send(tree, move->actor, STEP_WITH(obey_order), &order, sizeof order);
}

bool tree_begin_move(struct tree *tree, const struct move *move)
{
    if (move->kind == MOVE_KEY)
        return press_key(tree, move);
    if (move->kind == MOVE_HANGUP)
        terminal_hang_up(tree->terminals[move->terminal]);
    else if (move->kind == MOVE_FORK)
        begin_fork(tree, move->actor, move->target);
    else if (move->kind == MOVE_EXEC)
        tree_send(tree, move->actor, STEP_WITH(exec_self), NULL, 0);
    else
        send_order(tree, move);
    return true;
}
