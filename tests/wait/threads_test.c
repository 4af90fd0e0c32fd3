/* Children belong to the process and not to a thread, and a process lasts as long as any thread. */
#include "children.h"
#include "reports.h"

struct waiter {
    enum wait_call call;
    pid_t pid;
    pthread_t thread;
    struct wait_report report;
};

static void *wait_in_thread(void *argument)
{
    struct waiter *waiter = argument;

    waiter->report = wait_by(waiter->call, waiter->pid, 0);
    return NULL;
}

static void start_waiter(struct waiter *waiter, enum wait_call call, pid_t pid)
{
    *waiter = (struct waiter){.call = call, .pid = pid};
    waiter->thread = start_thread(wait_in_thread, waiter);
}

static struct wait_report result_of(const struct waiter *waiter)
{
    join_thread(waiter->thread);
    return waiter->report;
}

CASE("wait.blocks/in-second-thread")
{
    EACH_WAIT_CALL(call) {
        const pid_t child = fork_ending_later(_exit, 3);
        struct waiter waiter;

        start_waiter(&waiter, call, ANY_CHILD);
        EXPECT_REPORT(result_of(&waiter), child, exited_with(3));
    }
}

static void *fork_in_thread(void *puppet)
{
    *(struct puppet *)puppet = start_puppet("child");
    return NULL;
}

CASE("wait.blocks/forking-thread-gone")
{
    EACH_WAIT_CALL(call) {
        struct puppet child;

        join_thread(start_thread(fork_in_thread, &child));
        ask_to_exit(child, 3);
        EXPECT_REPORT(wait_by(call, child.pid, 0), child.pid, exited_with(3));
    }
}

CASE("exit.wakes-waiter/the-right-thread")
{
    EACH_SELECTIVE_CALL(call) {
        struct puppet children[3];
        struct waiter waiters[COUNT_OF(children)];
        static const int order_of_death[] = {1, 2, 0};

        for (size_t i = 0; i < COUNT_OF(children); i++)
            children[i] = start_puppet("child");
        for (size_t i = 0; i < COUNT_OF(children); i++)
            start_waiter(&waiters[i], call, children[i].pid);
        take_nap(NAP_MICROSECONDS);
        for (size_t i = 0; i < COUNT_OF(children); i++) {
            const int next = order_of_death[i];

            ask_to_exit(children[next], next);
            EXPECT_REPORT(result_of(&waiters[next]), children[next].pid, exited_with(next));
        }
    }
}

enum {
    WAITER_COUNT = BY_WAITID + 1
};

/* One thread in each call, and this many children that end together. */
static void expect_one_winner_each(size_t child_count)
{
    struct puppet children[WAITER_COUNT];
    struct waiter waiters[WAITER_COUNT];
    int winners[WAITER_COUNT] = {0};

    for (size_t i = 0; i < child_count; i++)
        children[i] = start_puppet("child");
    for (size_t i = 0; i < WAITER_COUNT; i++)
        start_waiter(&waiters[i], (enum wait_call)i, ANY_CHILD);
    take_nap(NAP_MICROSECONDS);
    for (size_t i = 0; i < child_count; i++)
        ask_to_exit(children[i], (int)i);

    for (size_t i = 0; i < WAITER_COUNT; i++) {
        size_t found = 0;

        EXPECT(result_of(&waiters[i]).pid != 0, "each thread's call returns a pid or fails");
        while (found < child_count && children[found].pid != waiters[i].report.pid)
            found++;
        if (found == child_count) {
            EXPECT_WAIT_ERROR(waiters[i].report, ECHILD);
        } else {
            EXPECT_REPORT(waiters[i].report, children[found].pid, exited_with((int)found));
            winners[found]++;
        }
    }
    for (size_t i = 0; i < child_count; i++)
        EXPECT_EQ(winners[i], 1);
}

CASE("wait.one-thread-wins")
{
    expect_one_winner_each(1);
}

CASE("wait.one-thread-wins/a-child-each")
{
    expect_one_winner_each(WAITER_COUNT);
}

static pthread_t main_thread;
static struct puppet survivor;

static void *outlive_main_thread(void *result)
{
    join_thread(main_thread);
    gate_open(survivor.answers);
    gate_pass(survivor.orders);
    return result;
}

/* Yields a child whose first thread has ended. Its second ends when `survivor.orders` opens. */
static pid_t fork_without_main_thread(void)
{
    static int nonzero_result;

    survivor = puppet_strings();
    const pid_t child = fork_child("child");

    if (child == 0) {
        main_thread = pthread_self();
        start_thread(outlive_main_thread, &nonzero_result);
        pthread_exit(&nonzero_result);
    }
    close(survivor.answers.write_fd);
    EXPECT(read(survivor.answers.read_fd, &(char){0}, 1) == 1,
           "the child outlives its first thread");
    return child;
}

static void exit_only_thread(int unused)
{
    pthread_exit(&unused);
}

CASE("wait.status-last-thread")
{
    EACH_STATUS_CALL(call) {
        const pid_t child = fork_ending(exit_only_thread, 0);

        EXPECT_EQ(EXPECT_REPORT(wait_by(call, child, 0), child, exited_with(0)).status, 0);
    }
}

CASE("wait.status-last-thread/main-thread-first")
{
    EACH_STATUS_CALL(call) {
        const pid_t child = fork_without_main_thread();

        EXPECT_NO_NEWS(try_waitpid(child, WNOHANG));
        gate_open(survivor.orders);
        EXPECT_EQ(EXPECT_REPORT(wait_by(call, child, 0), child, exited_with(0)).status, 0);
    }
}

CASE("kill.one-process/main-thread-gone")
{
    const pid_t child = fork_without_main_thread();

    EXPECT_OK(kill(child, SIGTERM));
    EXPECT_REPORT(try_waitpid(child, 0), child, killed_by(SIGTERM));
}

CASE("signal.stop.all-threads/main-thread-gone")
{
    const pid_t child = fork_without_main_thread();

    SETUP(kill(child, SIGSTOP));
    EXPECT_REPORT(try_waitpid(child, WUNTRACED), child, stopped_by(SIGSTOP));
    SETUP(kill(child, SIGCONT));
    gate_open(survivor.orders);
    EXPECT_REPORT(try_waitpid(child, 0), child, exited_with(0));
}

static void *exit_in_thread(void *value)
{
    exit(*(const int *)value);
}

static void exit_from_second_thread(int value)
{
    start_thread(exit_in_thread, &value);
    park();
}

CASE("wait.exited/from-second-thread")
{
    EACH_WAIT_CALL(call) {
        const pid_t child = fork_ending(exit_from_second_thread, 3);

        EXPECT_REPORT(wait_by(call, child, 0), child, exited_with(3));
    }
}

static void *raise_in_thread(void *signal)
{
    raise(*(const int *)signal);
    _exit(99);
}

static void die_in_second_thread(int signal)
{
    start_thread(raise_in_thread, &signal);
    park();
}

CASE("wait.signaled/in-second-thread")
{
    EACH_WAIT_CALL(call) {
        const pid_t child = fork_ending(die_in_second_thread, SIGTERM);

        EXPECT_REPORT(wait_by(call, child, 0), child, killed_by(SIGTERM));
    }
}
