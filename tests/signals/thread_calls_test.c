/* What threads add to signal(), abort(), pselect() and ppoll(). */
#include "action_tools.h"

enum {
    BOUTS = 8,
    EXCHANGES = 251,
    TIME_TO_START_WAITING = 20 * NAP_MICROSECONDS
};

static struct gate thread_ready;

/* The bodies differ so that no linker gives the two one address. */
static volatile sig_atomic_t last_handler;

static void first_handler(int number)
{
    last_handler = number;
}

static void second_handler(int number)
{
    last_handler = -number;
}

static void exchange_repeatedly(plain_handler *in_hand)
{
    for (int round = 0; round < EXCHANGES && *in_hand != SIG_ERR; round++)
        *in_hand = signal(SIGUSR1, *in_hand);
}

static void *exchange_in_thread(void *in_hand)
{
    gate_open(thread_ready);
    exchange_repeatedly(in_hand);
    return NULL;
}

/* Three actions go round. If two calls overlap, one action is returned twice and another lost. */
static void expect_no_action_lost(void)
{
    plain_handler actions[] = {first_handler, second_handler, SIG_IGN};

    SETUP_AS(WORDS("signal(SIGUSR1, SIG_IGN)"), signal(SIGUSR1, SIG_IGN) == SIG_ERR ? -1 : 0);
    const pthread_t thread = start_thread(exchange_in_thread, &actions[1]);

    gate_pass(thread_ready);
    exchange_repeatedly(&actions[0]);
    join_thread(thread);
    actions[2] = signal(SIGUSR1, SIG_DFL);

    EXPECT_THAT(actions[0] != SIG_ERR && actions[1] != SIG_ERR,
                "signal() succeeds in two threads at once", "it returned SIG_ERR");
    EXPECT_THAT(actions[0] != actions[1] && actions[0] != actions[2] && actions[1] != actions[2],
                "signal() in two threads at once returns each installed action to one caller",
                "one action was returned twice, and another was lost");
}

/* Threads in lockstep undo the damage with every second overlap, so one long bout could miss it. */
CASE("signal.function.thread-safe")
{
    thread_ready = gate_new();
    for (int bout = 0; bout < BOUTS; bout++)
        expect_no_action_lost();
}

static pthread_t aborter;

static void exit_by_thread(int number)
{
    (void)number;
    _exit(pthread_equal(pthread_self(), aborter) ? 0 : 1);
}

static void *call_abort(void *unused)
{
    (void)unused;
    aborter = pthread_self();
    abort();
}

CASE("abort.calling-thread")
{
    suppress_core_images();
    const pid_t child = fork_child("child");

    if (child == 0) {
        set_handler(SIGABRT, exit_by_thread, 0);
        start_thread(call_abort, NULL);
        park();
    }
    const int status = wait_for(child, 0);

    EXPECT_THAT(WIFEXITED(status) && WEXITSTATUS(status) == 0,
                "abort() in a second thread runs the handler of SIGABRT in that thread",
                WIFEXITED(status) && WEXITSTATUS(status) == 1
                    ? "it ran in the first thread"
                    : WORDS("it did not run; the process %s", status_name(status).text).text);
}

static sigset_t mask_of_call;
static sigset_t mask_in_cleanup;
static bool has_cleaned_up;
static void (*wait_with_mask)(void);

static void wait_in_pselect(void)
{
    pselect(0, NULL, NULL, NULL, NULL, &mask_of_call);
}

static void wait_in_ppoll(void)
{
    struct pollfd nothing = {.fd = -1};

    ppoll(&nothing, 1, NULL, &mask_of_call);
}

#ifdef HAVE_PTHREAD_CREATE
static void record_mask(void *unused)
{
    (void)unused;
    sigemptyset(&mask_in_cleanup);
    (pthread_sigmask)(SIG_BLOCK, NULL, &mask_in_cleanup);
    has_cleaned_up = true;
}
#endif

static void *wait_to_be_cancelled(void *unused)
{
    (void)unused;
#ifdef HAVE_PTHREAD_CREATE
    pthread_cleanup_push(record_mask, NULL);
    gate_open(thread_ready);
    wait_with_mask();
    pthread_cleanup_pop(0);
#endif
    return NULL;
}

static void expect_either_mask(const char *call, void (*await)(void))
{
    const struct site site = HERE;
    const sigset_t original = SIGNAL_SET(SIGUSR1, SIGINT);

    mask_of_call = SIGNAL_SET(SIGUSR2, SIGINT);
    wait_with_mask = await;
    thread_ready = gate_new();
    replace_mask(original);
    const pthread_t thread = start_thread(wait_to_be_cancelled, NULL);

    gate_pass(thread_ready);
    take_nap(TIME_TO_START_WAITING);
    begin_setup(site, "pthread_cancel() ends a thread in %s, through its cleanup handler", call);
    const int error = pthread_cancel(thread);

    if (error != 0)
        unexpected("it returned %s", errno_name(error).text);
    join_thread(thread);
    if (!has_cleaned_up)
        unexpected("the thread ended, and the handler did not run");
    held(site);

    context("after cancellation in %s, with the thread's mask or the call's allowed", call);
    EXPECT_SIGNAL_SET_AS(WORDS("the mask in the cleanup handler"), mask_in_cleanup,
                         sigismember(&mask_in_cleanup, SIGUSR2) == 1 ? mask_of_call : original);
}

CASE("pselect.cancelled-mask")
{
#ifndef HAVE_PSELECT
    /* The thread may be cancelled before it gets to the call. */
    absent("pselect");
#endif
    expect_either_mask("pselect()", wait_in_pselect);
}

CASE("ppoll.cancelled-mask")
{
#ifndef HAVE_PPOLL
    /* The thread may be cancelled before it gets to the call. */
    absent("ppoll");
#endif
    expect_either_mask("ppoll()", wait_in_ppoll);
}
