/* pjctest: runs the cases without ATF or Kyua, several at a time, and reports them in order. */
#include "pjctest.h"

#include "common/known_lint.h"
#include "front/judge.h"
#include "front/options.h"
#include "hold.h"
#include "output.h"

enum {
    TICK_MILLISECONDS = 250,
    /* Beside the jobs, for cases that wait for a clock. */
    IDLING_WORKERS = 6,
    /* How many results may wait behind a slow case. It keeps memory flat under --repeat. */
    WINDOW = 2048
};

struct worker {
    struct supervisor supervisor;
    bool is_busy;
    size_t turn;
};

struct slot {
    bool is_ready;
    struct result result;
};

static struct {
    struct arguments arguments;
    struct selection selection;
    struct worker *workers;
    size_t worker_count;
    struct pollfd *answers;
    struct slot slots[WINDOW];
    size_t started;
    size_t reported;
    bool is_holding;
} run;

static int list_cases(void)
{
    for (size_t i = 0; i < run.selection.count; i++) {
        const struct test_case *test = run.selection.cases[i];

        printf("%s\t%s%s\t%s\t%s\n", test->id, level_name(test->requirement->level),
               test->requirement->edition == EDITION_2024 ? "-2024" : "",
               test->requirement->section, test->requirement->statement);
    }
    return fflush(stdout) == 0 ? 0 : 2;
}

static void finish_turn(size_t turn)
{
    const struct test_case *test = run.selection.cases[turn % run.selection.count];
    struct slot *slot = &run.slots[turn % WINDOW];

    judge_by_standard(test, &slot->result);
    judge_by_known(test->id, &slot->result);
    slot->is_ready = true;
}

static bool has_a_free_job(void)
{
    size_t working = 0;

    for (size_t i = 0; i < run.worker_count; i++) {
        const struct worker *worker = &run.workers[i];

        working +=
            worker->is_busy && !run.selection.cases[worker->turn % run.selection.count]->idles;
    }
    return working < run.arguments.jobs;
}

static void start_turns(size_t turns)
{
    for (struct worker *worker = run.workers; worker < run.workers + run.worker_count; worker++) {
        if (worker->is_busy || run.started == turns || run.started - run.reported == WINDOW ||
            !has_a_free_job())
            continue;
        worker->turn = run.started++;
        output_start(worker->turn);
        worker->is_busy = supervisor_submit(&worker->supervisor,
                                            run.selection.cases[worker->turn % run.selection.count],
                                            &run.slots[worker->turn % WINDOW].result);
        if (!worker->is_busy)
            finish_turn(worker->turn);
    }
}

static void collect_results(void)
{
    bool any_is_busy = false;

    for (size_t i = 0; i < run.worker_count; i++) {
        const struct worker *worker = &run.workers[i];

        run.answers[i] =
            (struct pollfd){worker->is_busy ? worker->supervisor.result_fd : -1, POLLIN, 0};
        any_is_busy = any_is_busy || worker->is_busy;
    }
    if (!any_is_busy || poll(run.answers, (nfds_t)run.worker_count, TICK_MILLISECONDS) == -1)
        return;
    for (size_t i = 0; i < run.worker_count; i++) {
        struct worker *worker = &run.workers[i];

        if (worker->is_busy &&
            (run.answers[i].revents != 0 || monotonic_seconds() > worker->supervisor.deadline)) {
            supervisor_collect(&worker->supervisor, &run.slots[worker->turn % WINDOW].result);
            worker->is_busy = false;
            run.is_holding = settings.hold && worker->supervisor.pid != 0 &&
                             verdict_fails_run(run.slots[worker->turn % WINDOW].result.verdict);
            finish_turn(worker->turn);
        }
    }
}

static void report_in_order(void)
{
    for (struct slot *slot; (slot = &run.slots[run.reported % WINDOW])->is_ready;) {
        const char *id = run.selection.cases[run.reported % run.selection.count]->id;

        output_result(run.reported++, &slot->result);
        if (run.is_holding)
            hold_case(id, &slot->result);
        result_free(&slot->result);
        slot->is_ready = false;
    }
}

static void warn_of_idle_entries(void)
{
    size_t count;
    const struct test_case *const *cases = all_cases(&count);
    const char **ids = resize_or_die(NULL, count, sizeof *ids);

    for (size_t i = 0; i < count; i++)
        ids[i] = cases[i]->id;
    known_warn_of_idle_entries(&judging.known, judging.own_known_count, &judging.platform, ids,
                               count, "pjctest");
    free(ids);
}

static void close_workers(void)
{
    for (size_t i = 0; i < run.worker_count; i++)
        supervisor_close(&run.workers[i].supervisor);
}

static void start_workers(size_t turns)
{
    run.worker_count = run.arguments.jobs + (run.arguments.overlaps_waits ? IDLING_WORKERS : 0);
    run.answers = resize_or_die(NULL, run.worker_count, sizeof *run.answers);
    run.workers = resize_or_die(NULL, run.worker_count, sizeof *run.workers);
    memset(run.workers, 0, run.worker_count * sizeof *run.workers);
    /* One that does not start now is tried again for its first case, which reports the failure. */
    for (size_t i = 0; i < run.arguments.jobs && i < turns; i++)
        supervisor_start(&run.workers[i].supervisor);
}

static int run_cases(void)
{
    static struct text error;
    const size_t turns = run.selection.count * run.arguments.repeat;

    options_describe_platform();
    start_workers(turns);
    if (!options_load_stock_deviations(&error)) {
        close_workers();
        usage_error("%s", text_string(&error));
    }
    if (!identify_shell(&run.workers[0].supervisor)) {
        close_workers();
        usage_error("--shell: '%s' does not start a shell", settings.shell);
    }
    if (selection_has_prefix(&run.selection, "util."))
        identify_utilities(&run.workers[0].supervisor);
    warn_of_idle_entries();
    output_begin(&run.arguments, &run.selection);
    while (run.reported < turns && interruption == 0 && output_error() == 0 && !run.is_holding) {
        start_turns(turns);
        collect_results();
        report_in_order();
    }
    close_workers();
    if (interruption != 0) {
        output_bail_out(name_printf("interrupted by %s", signal_name((int)interruption).text).text);
        signal((int)interruption, SIG_DFL);
        raise((int)interruption);
        return 1;
    }
    if (run.is_holding && run.reported < turns) {
        output_bail_out("--hold ends the run at the first case that goes wrong");
        return 1;
    }
    const bool is_green = output_end();

    if (output_error() != 0 && output_error() != EPIPE)
        fprintf(stderr, "pjctest: cannot write the results: %s\n", strerror(output_error()));
    return is_green && output_error() == 0 ? 0 : 1;
}

int main(int argc, char **argv)
{
    static struct text error;

    resume_if_asked(argc, argv);
    if (argc < 1 || !options_start(argv[0], &error))
        usage_error("%s", text_string(&error));
    parse_arguments(argc, argv, &run.arguments);
    run.selection = select_cases(&run.arguments);
    if (run.arguments.list)
        return list_cases();
    prepare_front_end();
    catch_interruptions();
    return run_cases();
}
