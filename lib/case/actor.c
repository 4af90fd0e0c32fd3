#include "pjctest.h"

#include "case/actor_link.h"
#include "case/trace.h"

enum {
    ACTOR_LIMIT = 48,
    NO_STATUS = -1,
    /* No call waits for a pipe and a child at once, so the child is polled, ever less often. */
    FIRST_POLL_MICROSECONDS = 100,
    /* While a reply is what should come, a stop or an end is a failure, and no hurry. */
    FIRST_IDLE_POLL_MICROSECONDS = 4000,
    LAST_POLL_MICROSECONDS = 5000
};

struct actor_link {
    int request_fd;
    int spare_reader_fd; /* so that a request to a dead actor raises no SIGPIPE */
    int reply_fd;
    struct request request;
    struct reply reply;
    bool busy;    /* with a step whose reply has not come */
    bool replied; /* and nobody has taken the reply */
    bool stopped; /* when last seen */
    bool closed;
    bool ended;
    int status;                 /* one that nobody has taken, or NO_STATUS */
    struct actor *polled_child; /* that the actor was asked about, and has not answered for */
};

static struct actor actors[ACTOR_LIMIT];
static struct actor_link links[ACTOR_LIMIT];
static size_t actor_count;

struct actor *actor_self(void)
{
    static struct actor_link link = {.status = NO_STATUS};
    static struct actor self = {.name = "the case's process", .link = &link};

    self.pid = getpid();
    return &self;
}

const char *actor_named_by(intmax_t pid)
{
    for (size_t i = 0; i < actor_count; i++) {
        if (actors[i].pid == pid)
            return actors[i].name;
    }
    return NULL;
}

static bool is_self(const struct actor *actor)
{
    return actor->parent == NULL;
}

static void close_link(struct actor_link *link)
{
    if (link->closed)
        return;
    close(link->request_fd);
    close(link->spare_reader_fd);
    close(link->reply_fd);
    link->closed = true;
}

void forget_actors(void)
{
    for (; actor_count > 0; actor_count--)
        close_link(&links[actor_count - 1]);
}

static struct request request_for(const struct actor *actor, struct step step)
{
    struct request request = {.function = function_offset((any_function)step.function),
                              .argument_count = step.argument_count};

    memcpy(request.arg, step.arg, sizeof request.arg);
    snprintf(request.name, sizeof request.name, "%s", step.name);
    memcpy(request.text, actor->text, sizeof request.text);
    return request;
}

static struct step quietly(struct step step)
{
    step.name = "";
    return step;
}

static void take_status(struct actor *actor, int status)
{
    if (status == NO_STATUS)
        return;
    actor->link->status = status;
    actor->link->stopped = WIFSTOPPED(status);
    actor->link->ended = !WIFSTOPPED(status);
    note("%s %s", actor->name, status_name(status).text);
}

/* Takes in one reply, or the end of file, if it comes in time. */
static bool receive(struct actor *actor, long microseconds)
{
    struct actor_link *link = actor->link;
    struct reply reply;

    if (link->closed || !wait_readable(link->reply_fd, microseconds))
        return false;
    link->stopped = false;
    if (!read_fully(link->reply_fd, &reply, sizeof reply)) {
        close_link(link);
    } else if (link->polled_child != NULL) {
        take_status(link->polled_child, (int)reply.result);
        link->polled_child = NULL;
    } else {
        link->reply = reply;
        link->busy = false;
        link->replied = true;
    }
    return true;
}

static bool is_below_a_stop(const struct actor *actor)
{
    return !is_self(actor) && (actor->link->stopped || is_below_a_stop(actor->parent));
}

static void poll_status(struct actor *actor)
{
    struct actor *parent = actor->parent;
    struct actor_link *link = parent->link;
    const struct step step = quietly(STEP_WITH(poll_child, actor->pid));

    if (actor->link->ended)
        return;
    if (is_self(parent)) {
        take_status(actor, (int)step.function(step.arg));
        return;
    }
    if (link->busy)
        receive(parent, 0);
    if (link->closed || link->busy)
        return;
    if (link->polled_child == NULL) {
        const struct request request = request_for(parent, step);

        write_fully(link->request_fd, &request, sizeof request);
        link->polled_child = actor;
    }
    /* An unanswered poll could later take a status that the case is waiting for. */
    while (link->polled_child != NULL && !link->closed) {
        if (receive(parent, LAST_POLL_MICROSECONDS))
            continue;
        if (is_below_a_stop(parent))
            return;
        poll_status(parent);
    }
}

static long longer(long microseconds)
{
    if (microseconds == 0)
        return FIRST_POLL_MICROSECONDS;
    return microseconds * 2 < LAST_POLL_MICROSECONDS ? microseconds * 2 : LAST_POLL_MICROSECONDS;
}

/* With the link closed only a status can come, so the caller's own child needs no polling. */
static void await_status(struct actor *actor, long microseconds)
{
    int status = 0;

    if (is_self(actor->parent) && waitpid(actor->pid, &status, WUNTRACED) == actor->pid) {
        take_status(actor, status);
        return;
    }
    pause_for(microseconds);
    poll_status(actor);
}

static bool is_orphan(const struct actor *actor)
{
    return !is_self(actor) && (actor->parent->link->closed || actor->parent->link->ended);
}

static struct name next_event(struct actor *actor, long first_delay)
{
    struct actor_link *link = actor->link;

    for (long delay = first_delay; !link->replied; delay = longer(delay)) {
        if (link->status != NO_STATUS) {
            const int status = link->status;

            /* A reply sent just before the stop or the end came first. */
            if (link->busy && receive(actor, 0))
                continue;
            link->status = NO_STATUS;
            return status_name(status);
        }
        if (link->ended || (link->closed && is_orphan(actor)))
            return name_printf("ended");
        if (delay == 0)
            give_way();
        if (link->closed)
            await_status(actor, delay);
        else if (!receive(actor, delay) || (link->closed && !is_self(actor->parent)))
            poll_status(actor);
    }
    return name_printf("returned");
}

struct name actor_next_event(struct actor *actor)
{
    return next_event(actor, 0);
}

static bool is_event(struct name event, const char *expected)
{
    return strcmp(event.text, expected) == 0;
}

static _Noreturn void unexpected_event(const struct actor *actor, struct name event)
{
    const struct actor_link *link = actor->link;
    const bool named = link->request.name[0] != '\0';
    const struct name step = named ? request_name(&link->request) : name_printf("step");

    if (is_event(event, "returned"))
        unexpected("%s's %s returned %s", actor->name, named ? link->reply.call.text : step.text,
                   outcome_name(link->reply.result, link->reply.error).text);
    if (link->busy && named)
        unexpected("%s %s during %s", actor->name, event.text, step.text);
    unexpected("%s %s", actor->name, event.text);
}

void actor_begin(struct actor *actor, struct step step)
{
    struct actor_link *link = actor->link;

    if (link->busy || link->replied) {
        begin_setup(HERE, "%s is at rest before it is given a step", actor->name);
        unexpected("the result of %s was not taken", request_name(&link->request).text);
    }
    link->request = request_for(actor, step);
    if (is_self(actor)) {
        link->reply = run_request(&link->request);
        link->replied = true;
        return;
    }
    /* A stop that was seen in passing may have been undone since. */
    if (!link->ended)
        link->status = NO_STATUS;
    link->busy = true;
    if (!link->closed)
        write_fully(link->request_fd, &link->request, sizeof link->request);
}

long actor_result(struct actor *actor)
{
    struct actor_link *link = actor->link;
    const struct name event = next_event(actor, FIRST_IDLE_POLL_MICROSECONDS);

    if (!is_event(event, "returned"))
        unexpected_event(actor, event);
    link->replied = false;
    memcpy(actor->text, link->reply.text, sizeof actor->text);
    if (link->request.name[0] != '\0')
        trace_remote(is_self(actor) ? link->reply.call
                                    : name_printf("%s's %s", actor->name, link->reply.call.text),
                     link->reply.result);
    errno = link->reply.error;
    return link->reply.result;
}

long actor_call(struct actor *actor, struct step step)
{
    actor_begin(actor, step);
    return actor_result(actor);
}

long actor_call_quietly(struct actor *actor, struct step step)
{
    return actor_call(actor, quietly(step));
}

static void open_pipe(int *read_fd, int *write_fd)
{
    int ends[2];

    if (pipe(ends) == -1)
        unexpected("pipe() returned -1 with %s", errno_name(errno).text);
    *read_fd = make_private(ends[0], false);
    *write_fd = make_private(ends[1], false);
}

static void fork_own_child(struct actor *actor)
{
    struct actor_link *link = actor->link;
    int child_reply_fd;

    open_pipe(&link->spare_reader_fd, &link->request_fd);
    open_pipe(&link->reply_fd, &child_reply_fd);
    actor->pid = fork_child(actor->name);
    if (actor->pid == 0) {
        close(link->request_fd);
        close(link->reply_fd);
        close_terminal_managers();
        serve(link->spare_reader_fd, child_reply_fd);
    }
    close(child_reply_fd);
}

static struct path make_fifo(struct name name)
{
    struct path path = scratch_path(name.text);
    int result = mkfifo(path.text, 0600);

    /* After a change of ids only the relative path works. */
    if (result == -1 && errno == EACCES) {
        snprintf(path.text, sizeof path.text, "%s", name.text);
        result = mkfifo(path.text, 0600);
    }
    if (result == -1 || chmod(path.text, 0666) == -1)
        unexpected("mkfifo() failed with %s", errno_name(errno).text);
    return path;
}

static void fork_through_parent(struct actor *actor)
{
    struct actor_link *link = actor->link;
    const int serial = (int)getpid();
    const struct path in = make_fifo(fifo_name(serial, "in"));
    const struct path out = make_fifo(fifo_name(serial, "out"));

    link->spare_reader_fd = open_fifo(fifo_name(serial, "in"), O_RDONLY);
    link->request_fd = open_fifo(fifo_name(serial, "in"), O_WRONLY);
    link->reply_fd = open_fifo(fifo_name(serial, "out"), O_RDONLY);
    snprintf(actor->parent->text, STEP_TEXT_SIZE, "%s", actor->name);
    actor->pid = (pid_t)CALL_QUIETLY(actor->parent, fork_actor, serial);
    unlink(in.text);
    unlink(out.text);
}

/* Loops may start any number of actors, as long as they end them. */
static size_t free_slot(void)
{
    if (actor_count < ACTOR_LIMIT)
        return actor_count;
    for (size_t slot = 0; slot < ACTOR_LIMIT; slot++) {
        bool is_needed = !links[slot].ended;

        for (size_t other = 0; other < ACTOR_LIMIT; other++)
            is_needed = is_needed || (actors[other].parent == &actors[slot] && !links[other].ended);
        if (!is_needed) {
            close_link(&links[slot]);
            return slot;
        }
    }
    unexpected("more than %d actors are alive", ACTOR_LIMIT);
}

struct actor *start_actor(struct actor *parent, const char *name)
{
    const struct site site = HERE;

    begin_setup(site, "starting %s", name);
    const size_t slot = free_slot();
    struct actor *actor = &actors[slot];

    /* Marked closed for now, so that the child keeps its own descriptors. */
    links[slot] = (struct actor_link){.status = NO_STATUS, .busy = true, .closed = true};
    *actor = (struct actor){.name = name, .parent = parent, .link = &links[slot]};
    if (is_self(parent))
        fork_own_child(actor);
    else
        fork_through_parent(actor);
    links[slot].closed = false;
    actor_count += slot == actor_count;
    actor_result(actor);
    held(site);
    return actor;
}

void actor_exec(struct actor *actor)
{
    const struct site site = HERE;

    begin_setup(site, "%s executes the test program", actor->name);
    if (CALL_QUIETLY(actor, exec_self) == -1)
        unexpected("execv() returned -1 with %s", errno_name(errno).text);
    held(site);
}

static void await_event(struct actor *actor, struct name expected)
{
    const struct name event = actor_next_event(actor);

    if (!is_event(event, expected.text))
        unexpected_event(actor, event);
}

void expect_actor(struct site site, struct actor *actor, struct name expected)
{
    begin_check(site, "%s %s", actor->name, expected.text);
    await_event(actor, expected);
    held(site);
}

void expect_gone(struct site site, struct actor *actor)
{
    begin_check(site, "%s ends", actor->name);
    const struct name event = actor_next_event(actor);

    if (is_event(event, "returned") || starts_with(event.text, "stopped"))
        unexpected_event(actor, event);
    held(site);
}

STEP(answer)
{
    return times_caught(0);
}

void expect_running(struct site site, struct actor *actor)
{
    begin_check(site, "%s goes on running", actor->name);
    CALL_QUIETLY(actor, answer);
    held(site);
}

static void signal_and_await(struct actor *actor, int signal, struct name expected)
{
    const struct site site = HERE;

    begin_setup(site, "%s %s", actor->name, expected.text);
    /* Once its end has been collected, the pid may be someone else's. */
    if (actor->link->ended || actor->link->closed)
        unexpected("%s has already ended", actor->name);
    if (kill(actor->pid, signal) == -1)
        unexpected("kill() returned -1 with %s", errno_name(errno).text);
    await_event(actor, expected);
    held(site);
}

void stop_actor(struct actor *actor, int signal)
{
    signal_and_await(actor, signal, stopped_by(signal));
}

void await_actor_stop(struct actor *actor, int signal)
{
    const struct site site = HERE;

    begin_setup(site, "%s %s", actor->name, stopped_by(signal).text);
    await_event(actor, stopped_by(signal));
    held(site);
}

void kill_actor(struct actor *actor, int signal)
{
    signal_and_await(actor, signal, is_orphan(actor) ? name_printf("ended") : killed_by(signal));
}

void exit_actor(struct actor *actor, int value)
{
    const struct site site = HERE;

    begin_setup(site, "%s exits", actor->name);
    BEGIN(actor, _exit, value);
    await_event(actor, is_orphan(actor) ? name_printf("ended") : exited_with(value));
    held(site);
}

STEP(wait_until_zombie)
{
    wait_until_zombie(arg[0]);
    return 0;
}

void make_zombie(struct actor *actor)
{
    BEGIN(actor, _exit, 0);
    CALL_QUIETLY(actor->parent, wait_until_zombie, actor->pid);
    note("%s is a zombie", actor->name);
}
