/* SIGCONT, and how it and the stop signals cancel each other. */
#include "children.h"
#include "recorder.h"
#include "reports.h"

static void stop_and_continue(struct actor *job, int signal)
{
    stop_actor(job, signal);
    EXPECT_OK(kill(job->pid, SIGCONT));
    EXPECT_RUNNING(job);
}

STEP(count_across_stops)
{
    long count = 0;

    for (size_t i = 0; i < STOP_SIGNAL_COUNT; i++)
        count += kill(getpid(), all_stop_signals[i]) == 0;
    return count;
}

CASE("signal.cont.resumes")
{
    struct actor *job = start_job(SELF, "job");
    const struct puppet bystander = start_puppet_in(job->pid, "stopped bystander");

    stop_unreported(bystander.pid, SIGSTOP);
    ask_for_answer(bystander);
    BEGIN(job, count_across_stops);
    EACH_STOP_SIGNAL(signal) {
        EXPECT_STOPPED(job, *signal);
        EXPECT_OK(kill(job->pid, SIGCONT));
    }
    EXPECT_EQ(RESULT(job), STOP_SIGNAL_COUNT);
    EXPECT(!wait_readable(bystander.answers.read_fd, 0), "the bystander stays stopped");
}

CASE("signal.cont.resumes/whole-group")
{
    struct actor *leader = start_job(SELF, "leader");
    struct actor *running = start_member(SELF, "running member", leader->pid);
    struct actor *member = start_member(SELF, "member", leader->pid);

    stop_actor(leader, SIGTSTP);
    stop_actor(member, SIGSTOP);
    EXPECT_OK(kill(-leader->pid, SIGCONT));

    EXPECT_RUNNING(leader);
    EXPECT_RUNNING(running);
    EXPECT_RUNNING(member);
}

/* Stops do not nest, and one that has yet to take effect is cancelled too. */
CASE("signal.cont.resumes/after-many-stops")
{
    const struct puppet child = start_puppet("child");

    for (int round = 0; round < 10; round++) {
        for (size_t i = 0; i < STOP_SIGNAL_COUNT; i++)
            kill(child.pid, all_stop_signals[i]);
        EXPECT_OK(kill(child.pid, SIGCONT));
        ask_for_answer(child);
        EXPECT(read(child.answers.read_fd, &(char){0}, 1) == 1, "one SIGCONT lets the child run");
    }
}

CASE("signal.cont.when-ignored")
{
    struct actor *job = start_job(SELF, "job");

    actor_ignore(job, SIGCONT);
    EACH_STOP_SIGNAL(signal)
        stop_and_continue(job, *signal);
}

/* From the second round on, the earlier SIGCONT has never been delivered. */
CASE("signal.cont.when-blocked")
{
    struct actor *job = start_job(SELF, "job");

    actor_block(job, SIGCONT);
    EACH_STOP_SIGNAL(signal)
        stop_and_continue(job, *signal);
    context("SIGCONT both blocked and ignored");
    actor_ignore(job, SIGCONT);
    stop_and_continue(job, SIGSTOP);
}

CASE("signal.cont.blocked-stays-pending")
{
    struct actor *job = start_job(SELF, "job");

    actor_catch(job, SIGCONT);
    actor_block(job, SIGCONT);
    stop_and_continue(job, SIGTSTP);

    EXPECT_EQ(CALL(job, is_pending, SIGCONT), true);
    EXPECT_EQ(CALL(job, times_caught, SIGCONT), 0);
    actor_unblock(job, SIGCONT);
    EXPECT_ALREADY_CAUGHT(job, SIGCONT);
}

CASE("signal.cont.handler-runs")
{
    struct actor *job = start_job(SELF, "job");
    int count = 0;

    actor_catch(job, SIGCONT);
    EACH_STOP_SIGNAL(signal) {
        stop_and_continue(job, *signal);
        count++;
        EXPECT_EQ(CALL(job, times_caught, SIGCONT), count);
    }
    context("a process that is not stopped");
    SETUP(kill(job->pid, SIGCONT));
    EXPECT_CAUGHT_TIMES(job, SIGCONT, count + 1);
}

static const int held_signals[] = {SIGHUP, SIGUSR1, SIGCONT};
static volatile sig_atomic_t was_handled[COUNT_OF(held_signals)];

static void flag_signal(int signal)
{
    for (size_t i = 0; i < COUNT_OF(held_signals); i++)
        was_handled[i] = was_handled[i] || held_signals[i] == signal;
}

/* No further system call comes between the stop and the count. */
STEP(stop_then_count_handlers)
{
    long count = 0;

    for (size_t i = 0; i < COUNT_OF(held_signals); i++) {
        if (held_signals[i] != SIGCONT || arg[0])
            set_handler(held_signals[i], flag_signal, 0);
    }
    kill(getpid(), SIGSTOP);
    for (size_t i = 0; i < COUNT_OF(held_signals); i++)
        count += was_handled[i];
    return count;
}

CASE("signal.cont.pending-first")
{
    for (int catches_sigcont = 0; catches_sigcont <= 1; catches_sigcont++) {
        struct actor *job = start_job(SELF, "job");

        BEGIN(job, stop_then_count_handlers, catches_sigcont);
        EXPECT_STOPPED(job, SIGSTOP);
        for (size_t i = 0; i < COUNT_OF(held_signals); i++)
            SETUP(kill(job->pid, held_signals[i]));
        EXPECT_EQ(RESULT(job), 2 + catches_sigcont);
    }
}

static struct actor *start_job_with_pending_sigcont(void)
{
    struct actor *job = start_job(SELF, "job");

    actor_catch(job, SIGCONT);
    actor_block(job, SIGCONT);
    actor_block(job, SIGUSR1);
    SETUP(kill(job->pid, SIGUSR1));
    SETUP(kill(job->pid, SIGCONT));
    SETUP_THAT(CALL(job, is_pending, SIGCONT), "SIGCONT is pending");
    return job;
}

static void expect_sigcont_discarded(void (*disarm)(struct actor *, int))
{
    EACH_TERMINAL_STOP_SIGNAL(signal) {
        struct actor *job = start_job_with_pending_sigcont();

        disarm(job, *signal);
        SETUP(kill(job->pid, *signal));
        EXPECT_NO_SIGNAL(job, SIGCONT);
        EXPECT_EQ(CALL(job, is_pending, SIGUSR1), true);
    }
}

CASE("signal.stop.discards-cont/blocked")
{
    expect_sigcont_discarded(actor_block);
}

CASE("signal.stop.discards-cont/caught")
{
    expect_sigcont_discarded(actor_catch);
}

CASE("signal.stop.discards-cont/ignored")
{
    expect_sigcont_discarded(actor_ignore);
}

/* Only a second SIGCONT ends the stop, so the two are told apart by their senders. */
CASE("signal.stop.discards-cont/stopping")
{
    const pid_t parent = getpid();

    EACH_STOP_SIGNAL(signal) {
        pid_t job;

        START_CHILD(job, "job") {
            SETUP(setpgid(0, 0));
            record_deliveries(SIGCONT, 0);
            block_signal(SIGCONT);
            SETUP(kill(getpid(), SIGCONT));
            SETUP(kill(getpid(), *signal));
            unblock_signal(SIGCONT);

            EXPECT_EQ(delivery_count(), 1);
            EXPECT_EQ(EXPECT_DELIVERY().si_pid, parent);
        }
        wait_for(job, WUNTRACED);
        SETUP(kill(job, SIGCONT));
        join_child(job);
    }
}

static void expect_stops_discarded(void (*treat_sigcont)(struct actor *, int), bool is_stopped)
{
    struct actor *job = start_job(SELF, "job");

    treat_sigcont(job, SIGCONT);
    actor_block(job, SIGUSR1);
    SETUP(kill(job->pid, SIGUSR1));
    EACH_TERMINAL_STOP_SIGNAL(signal) {
        actor_block(job, *signal);
        SETUP(kill(job->pid, *signal));
    }
    if (is_stopped)
        stop_actor(job, SIGSTOP);
    SETUP(kill(job->pid, SIGCONT));

    EACH_TERMINAL_STOP_SIGNAL(signal)
        EXPECT_NO_SIGNAL(job, *signal);
    EXPECT_EQ(CALL(job, is_pending, SIGUSR1), true);
}

CASE("signal.cont.discards-stops")
{
    expect_stops_discarded(actor_default, false);
    expect_stops_discarded(actor_default, true);
    expect_stops_discarded(actor_catch, false);
}

CASE("signal.cont.discards-stops/blocked")
{
    expect_stops_discarded(actor_block, false);
}

CASE("signal.cont.discards-stops/ignored")
{
    expect_stops_discarded(actor_ignore, false);
}

static int older_signal;
static struct gate is_raised;
static struct gate is_cancelled;

static void *hold_signal_in_thread(void *unused)
{
    SETUP_THAT(raise(older_signal) == 0 && is_pending(older_signal), "the signal is pending");
    gate_open(is_raised);
    gate_pass(is_cancelled);
    EXPECT(!is_pending(older_signal), "%s is no longer pending for the second thread",
           signal_name(older_signal).text);
    return unused;
}

/* The older signal is one thread's, and the newer goes to the process or to the other thread. */
static void expect_discarded_across_threads(int older, int newer)
{
    IN_CHILD("job") {
        SETUP(setpgid(0, 0));
        older_signal = older;
        is_raised = gate_new();
        is_cancelled = gate_new();
        catch_signal(older);
        block_signal(older);
        catch_signal(newer);
        for (int is_for_thread = 0; is_for_thread <= 1; is_for_thread++) {
            const pthread_t thread = start_thread(hold_signal_in_thread, NULL);

            gate_pass(is_raised);
            SETUP(is_for_thread ? raise(newer) : kill(getpid(), newer));
            gate_open(is_cancelled);
            join_thread(thread);
        }
    }
}

CASE("signal.stop.discards-cont/pending-for-a-thread")
{
    expect_discarded_across_threads(SIGCONT, SIGTSTP);
}

CASE("signal.cont.discards-stops/pending-for-a-thread")
{
    expect_discarded_across_threads(SIGTSTP, SIGCONT);
}
