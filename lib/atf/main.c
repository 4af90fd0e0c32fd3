/* The ATF front end: main() of every test program. */
#include "pjctest.h"

#include "atf/target.h"
#include "case/shell_command.h"
#include "front/judge.h"
#include "front/options.h"
#include "supervisor/watch.h"

#include <atf-c.h>
#include <ctype.h>

/* libatf-c declares this only inside ATF_TP_ADD_TCS, whose main() leaves no room for resuming. */
int atf_tp_main(int argc, char **argv, atf_error_t (*add_cases)(atf_tp_t *));

static const char *program_name;
/* The case that is to run, or null if all are to be listed. */
static const char *wanted_name;
/* One for each of all_cases(), in the same order. */
static atf_tc_t *atf_cases;
/* libatf-c keeps the names that it is given. */
static char **atf_names;

/* Kyua puts reasons and output into its HTML as they are, so nothing may look like markup. */
static char *without_markup(const char *text)
{
    struct text safe = {0};

    text_add(&safe, "");
    for (; *text != '\0'; text++) {
        const bool opens_word = isalpha((unsigned char)text[1]);

        if ((*text == '<' && (opens_word || (text[1] != '\0' && strchr("/!?", text[1]) != NULL))) ||
            (*text == '&' && (opens_word || text[1] == '#')))
            text_printf(&safe, "\\x%02x", (unsigned char)*text);
        else
            text_add_bytes(&safe, text, 1);
    }
    return safe.bytes;
}

/* NetBSD's atf-run takes only names of [_A-Za-z0-9], and its Atffiles call a program t_SUBJECT. */
static char *atf_name(const char *id)
{
    const bool is_plain = starts_with(last_component(program_name), "t_");
    struct text name = {0};

    for (; *id != '\0'; id++) {
        if (is_plain && !isalnum((unsigned char)*id))
            text_add(&name, *id == '/' ? "__" : "_");
        else
            text_add_bytes(&name, id, 1);
    }
    return name.bytes;
}

static const struct test_case *case_of(const atf_tc_t *tc)
{
    size_t count;

    return all_cases(&count)[tc - atf_cases];
}

static const char *variable(const atf_tc_t *tc, const char *name)
{
    const char *value = atf_tc_get_config_var_wd(tc, name, "");

    return *value == '\0' ? NULL : value;
}

static void describe(atf_tc_t *tc)
{
    enum {
        MARGIN_SECONDS = 30
    };
    const struct test_case *test = case_of(tc);
    const struct requirement *requirement = test->requirement;
    const bool has_target = variable(tc, "target") != NULL;
    const double asked = strtod(atf_tc_get_config_var_wd(tc, "timeout_scale", "1"), NULL);
    const double scale = asked > 1 && asked <= 10000 ? asked : 1;
    const double limit =
        has_target ? target_limit_seconds(test, scale) : watch_limit_seconds(test, scale);
    char *statement = without_markup(requirement->statement);

    atf_tc_set_md_var(tc, "descr", "%s%s: %s", requirement_source(requirement),
                      requirement->section, statement);
    atf_tc_set_md_var(tc, "X-requirement", "%s", requirement->id);
    atf_tc_set_md_var(tc, "X-level", "%s%s", level_name(requirement->level),
                      requirement->edition == EDITION_2024 ? "-2024" : "");
    atf_tc_set_md_var(tc, "timeout", "%.0f", limit + MARGIN_SECONDS);
    if ((test->needs & NEEDS_ROOT) != 0 && !has_target)
        atf_tc_set_md_var(tc, "require.user", "root");
    free(statement);
}

/* `known` is a list of files on this machine, with colons between them. */
static bool set_option(const struct shared_option *option, const char *value, struct text *error)
{
    const char *separators = strcmp(option->variable, "known") == 0 ? ":" : "";
    char *copy = copy_or_die(value);
    char *rest = NULL;
    bool is_set = true;

    for (const char *part = strtok_r(copy, separators, &rest); part != NULL && is_set;
         part = strtok_r(NULL, separators, &rest))
        is_set = option->set(part, error);
    free(copy);
    return is_set;
}

static bool read_variables(const atf_tc_t *tc, struct text *target_options, struct text *error)
{
    for (size_t i = 0; i < shared_option_count; i++) {
        const struct shared_option *option = &shared_options[i];
        const char *value = variable(tc, option->variable);
        struct text cause = {0};

        if (value == NULL)
            continue;
        if (!set_option(option, value, &cause)) {
            text_printf(error, "test_suites.pjctest.%s: %s", option->variable, text_string(&cause));
            text_free(&cause);
            return false;
        }
        if (option->takes_value && strcmp(option->variable, "known") != 0)
            target_add_option(target_options, option->flag, value);
    }
    if (settings.verbose)
        target_add_option(target_options, "verbose", NULL);
    if (settings.allow_system_wide)
        target_add_option(target_options, "allow-system-wide", NULL);
    if (judging.strict)
        target_add_option(target_options, "strict", NULL);
    return true;
}

static void run_here(const struct test_case *test, struct result *result)
{
    const bool is_of_the_shell = starts_with(test->id, "sh.");
    const bool is_of_a_utility = starts_with(test->id, "util.");
    struct supervisor supervisor = {0};
    struct text error = {0};

    options_describe_platform();
    if (is_of_the_shell || is_of_a_utility)
        supervisor_run(&supervisor, test, result);
    else
        supervisor_run_last(&supervisor, test, result);
    judge_by_standard(test, result);
    const bool may_be_listed =
        verdict_fails_run(result->verdict) || result->verdict == VERDICT_LATER;

    if (may_be_listed && !options_load_stock_deviations(&error))
        result_set(result, VERDICT_BROKEN, "%s", text_string(&error));
    /* Asking costs as much as a case, so it is done only where the answer matters. */
    if ((is_of_the_shell || known_depends_on(&judging.known, test->id, PLATFORM_SHELL)) &&
        !identify_shell(&supervisor))
        result_set(result, VERDICT_BROKEN, "test_suites.pjctest.shell: '%s' does not start a shell",
                   settings.shell);
    if (is_of_a_utility && may_be_listed)
        identify_utilities(&supervisor);
    supervisor_close(&supervisor);
    text_free(&error);
}

/* pjctest-report reads this back from Kyua's results file. */
static void print_tap(const struct test_case *test, const struct result *result)
{
    struct text tap = {0};

    tap_add_header(&tap, &judging.platform);
    text_add(&tap, "1..1\n");
    tap_add_result(&tap, 1, test->id, result);
    char *safe = without_markup(tap.bytes);

    fputs(safe, stdout);
    fflush(stdout);
    free(safe);
    text_free(&tap);
}

static void add_failure_summary(const struct result *result, struct text *out)
{
    if (result->verdict == VERDICT_BROKEN) {
        text_printf(out, "broken: %s", text_string(&result->reason));
    } else {
        text_add(out, "expected: ");
        result_detail(result, "expected", out);
    }
    struct text got = {0};

    if (result_detail(result, "got", &got))
        text_printf(out, "; got: %s", text_string(&got));
    text_free(&got);
}

static void report_to_kyua(const struct result *result)
{
    /* Static, since ATF exits while they are in use and a leak checker would object. */
    static struct text summary;
    static char *reason;
    static char *failure;

    add_failure_summary(result, &summary);
    reason = without_markup(text_string(&result->reason));
    failure = without_markup(text_string(&summary));
    if (result->verdict == VERDICT_PASS || result->verdict == VERDICT_OBSERVED)
        atf_tc_pass();
    if (result->verdict == VERDICT_MISSING || result->verdict == VERDICT_SKIPPED)
        atf_tc_skip("%s%s", result->verdict == VERDICT_MISSING ? "missing: " : "", reason);
    if (result->verdict == VERDICT_KNOWN || result->verdict == VERDICT_LATER)
        atf_tc_expect_fail("%s%s", result->verdict == VERDICT_LATER ? "later edition: " : "",
                           reason);
    atf_tc_fail("%s", failure);
}

static void run(const atf_tc_t *tc)
{
    static struct result result;
    const struct test_case *test = case_of(tc);
    const char *target = variable(tc, "target");
    struct text target_options = {0};
    struct text error = {0};

    prepare_front_end();
    if (!options_start(program_name, &error) || !read_variables(tc, &target_options, &error))
        result_set(&result, VERDICT_BROKEN, "%s", text_string(&error));
    else if (target != NULL)
        target_run(target, text_string(&target_options), test, &judging.platform, &result);
    else
        run_here(test, &result);
    judge_by_known(test->id, &result);
    text_free(&target_options);
    text_free(&error);
    print_tap(test, &result);
    report_to_kyua(&result);
}

/* The operand may end in ":body" or ":cleanup". */
static bool is_name_of(const char *operand, const char *name)
{
    return starts_with(operand, name) && strchr(":", operand[strlen(name)]) != NULL;
}

static atf_error_t add_cases(atf_tp_t *tp)
{
    size_t count;
    const struct test_case *const *cases = all_cases(&count);
    char **config = atf_tp_get_config(tp);
    atf_error_t error = atf_no_error();

    if (config == NULL)
        return atf_no_memory_error();
    atf_cases = resize_or_die(NULL, count, sizeof *atf_cases);
    atf_names = resize_or_die(NULL, count, sizeof *atf_names);
    for (size_t i = 0; i < count && !atf_is_error(error); i++) {
        atf_names[i] = atf_name(cases[i]->id);
        if (wanted_name != NULL && !is_name_of(wanted_name, atf_names[i]))
            continue;
        error = atf_tc_init(&atf_cases[i], atf_names[i], describe, run, NULL,
                            (const char *const *)config);
        if (!atf_is_error(error))
            error = atf_tp_add_tc(tp, &atf_cases[i]);
    }
    atf_utils_free_charpp(config);
    return error;
}

int main(int argc, char **argv)
{
    resume_if_asked(argc, argv);
    program_name = argv[0];
    wanted_name = argc > 1 ? argv[argc - 1] : NULL;
    for (int i = 1; i < argc; i++) {
        if (starts_with(argv[i], "-l"))
            wanted_name = NULL;
    }
    return atf_tp_main(argc, argv, add_cases);
}
