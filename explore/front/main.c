/* pjctest-explore: takes random walks, or that of a trace, and reports where the system strays. */
#include "../trace/emit.h"
#include "arguments.h"
#include "front/options.h"
#include "output.h"
#include "pool.h"
#include "shrink.h"

#include <inttypes.h>

/*
 * Walks are taken in rounds, and learn only from earlier rounds, so they do not depend on -j. The
 * first rounds are short, since they meet a system's plainest deviations.
 */
enum {
    FIRST_ROUND = 2,
    LONGEST_ROUND = JOB_LIMIT
};

static struct {
    struct arguments arguments;
    struct knowledge *knowledge;
    struct findings findings;
    uint64_t walks;
    uint64_t steps;
    uint64_t pairs;
} run;

static void learn_from(const struct walk *walk)
{
    run.walks++;
    run.steps += (uint64_t)walk->taken.count;
    for (int i = 0; i < walk->occasions.count; i++)
        run.pairs += count_pairs(walk->occasions.of[i], run.knowledge->times_tried);
}

/* False if it could not start every walk. */
static bool take_round(struct walk *walks, size_t count, double deadline)
{
    for (size_t i = 0; i < count; i++) {
        walks[i].kind = WALK_AT_RANDOM;
        walks[i].seed = run.arguments.seed;
        walks[i].number = run.walks + i + 1;
        walks[i].patience = run.findings.haste;
    }
    const size_t taken = pool_run(walks, count, deadline);

    for (size_t i = 0; i < taken; i++) {
        if (walks[i].finding.rule != NULL)
            investigate(&run.findings, &walks[i]);
    }
    for (size_t i = 0; i < taken; i++)
        learn_from(&walks[i]);
    avoid_what_was_found(&run.findings, run.knowledge);
    return taken == count;
}

static void explore(void)
{
    static struct walk walks[LONGEST_ROUND];
    const uint64_t wanted = run.arguments.walks != 0 ? run.arguments.walks : UINT64_MAX;
    const double deadline =
        run.arguments.walks != 0 ? 0 : monotonic_seconds() + (double)run.arguments.seconds;
    size_t length = FIRST_ROUND;

    output_header();
    while (run.walks < wanted && output_error() == 0 &&
           take_round(walks, wanted - run.walks < length ? (size_t)(wanted - run.walks) : length,
                      deadline)) {
        if (length < LONGEST_ROUND)
            length *= 2;
    }
    output_comment("explored: %" PRIu64 " walks, %" PRIu64 " steps, %" PRIu64
                   " pairs of a rule and a state, %lu disagreements not confirmed",
                   run.walks, run.steps, run.pairs, run.findings.unconfirmed);
}

static _Noreturn void reject_step(const char *name, const struct trace *trace, int index,
                                  const char *reason)
{
    pool_close();
    usage_error("%s:%zu: step %d, '%s', cannot be taken: %s", name, trace->lines[index], index + 1,
                move_text(&trace->moves[index]).text, reason);
}

static void replay_trace(const char *name, const struct trace *trace)
{
    const struct walk *outcome;

    output_header();
    if (replay(trace, WALK_THE_SCRIPT, FULL_PATIENCE * settings.timeout_scale, &outcome))
        keep_finding(&run.findings, outcome, outcome->finding);
    else if (pool_halt() == HALT_NONE && outcome->refusal != NULL)
        reject_step(name, trace, outcome->taken.count, outcome->refusal);
}

static int emit(const char *name, const struct trace *trace)
{
    struct text program = {0};
    int refused_step = 0;
    const char *refusal = emit_c(trace, &program, &refused_step);

    if (refusal != NULL)
        reject_step(name, trace, refused_step, refusal);
    const bool is_written = write_fully(STDOUT_FILENO, program.bytes, program.length);

    if (!is_written)
        fprintf(stderr, "pjctest-explore: cannot write the program: %s\n", strerror(errno));
    text_free(&program);
    return is_written ? 0 : 2;
}

/* Nothing can be replayed now. Of several walks, any may be the one that hung the others. */
static void report_hang(struct result *of_the_run)
{
    const struct walk *walk = pool_unfinished_walk(0);

    result_set(of_the_run, VERDICT_BROKEN, "the system hung, so the run ends here");
    if (pool_unfinished_walk(1) == NULL && walk->rule_on_trial != NULL) {
        struct finding finding = walk->finding;

        if (finding.rule == NULL) {
            finding.rule = walk->rule_on_trial;
            finding.expected = name_printf("the step is over, and its processes can be ended");
        }
        finding.got = name_printf("the system hung in the last step, or in the clean-up after it");
        keep_finding(&run.findings, walk, finding);
        return;
    }
    for (size_t i = 0; (walk = pool_unfinished_walk(i)) != NULL; i++) {
        if (walk->taken.count > 0)
            add_replay_command(&of_the_run->details, &walk->taken);
    }
}

static void report_trouble(struct result *of_the_run)
{
    const struct result *trouble = pool_trouble();

    if (trouble->verdict == VERDICT_MISSING)
        result_set(of_the_run, VERDICT_MISSING, "no %s", text_string(&trouble->reason));
    else
        result_set(of_the_run, trouble->verdict, "%s", text_string(&trouble->reason));
    text_add(&of_the_run->details, text_string(&trouble->details));
}

/* The results go out before the supervisors are closed, which a hung system may never allow. */
static int finish(void)
{
    struct result of_the_run = {.verdict = VERDICT_PASS};

    if (interruption != 0) {
        pool_close();
        output_bail_out(name_printf("interrupted by %s", signal_name((int)interruption).text).text);
        signal((int)interruption, SIG_DFL);
        raise((int)interruption);
        return 1;
    }
    if (pool_halt() == HALT_HUNG)
        report_hang(&of_the_run);
    else if (pool_halt() == HALT_TROUBLE)
        report_trouble(&of_the_run);
    const bool is_green = output_results(&run.findings, &of_the_run);

    result_free(&of_the_run);
    pool_close();
    if (output_error() != 0 && output_error() != EPIPE)
        fprintf(stderr, "pjctest-explore: cannot write the results: %s\n",
                strerror(output_error()));
    return is_green && output_error() == 0 ? 0 : 1;
}

int main(int argc, char **argv)
{
    static struct text error;
    static struct trace trace;
    const struct arguments *arguments = &run.arguments;
    const char *trace_name = NULL;

    resume_if_asked(argc, argv);
    if (argc < 1 || !options_start(argv[0], &error))
        usage_error("%s", text_string(&error));
    parse_arguments(argv, &run.arguments);
    if (arguments->emit_c != NULL)
        return emit(load_trace(arguments->emit_c, &trace), &trace);
    if (arguments->replay != NULL)
        trace_name = load_trace(arguments->replay, &trace);
    options_describe_platform();
    if (!options_load_stock_deviations(&error))
        usage_error("%s", text_string(&error));
    run.knowledge = pool_open(arguments->jobs);
    for (int i = 0; i < arguments->avoided_count; i++)
        avoid_rule(run.knowledge, arguments->avoided[i]);
    findings_begin(&run.findings);
    if (trace_name != NULL)
        replay_trace(trace_name, &trace);
    else
        explore();
    return finish();
}
