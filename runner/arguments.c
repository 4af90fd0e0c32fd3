#include "arguments.h"

#include "case/settings.h"
#include "common/words.h"
#include "front/options.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    JOB_LIMIT = 256,
    COUNT_LIMIT = 100000
};

static const char help[] =
    "usage: pjctest [OPTION]... [ID-OR-PREFIX]...\n"
    "Runs the POSIX process and job-control cases, all by default, and prints TAP.\n"
    "\n"
    "  -j N                 run N cases at a time\n"
    "  --list               print the cases instead of running them\n"
    "  --quick              only the smoke set: few cases, and every area\n"
    "  --verbose            show every step, for passing cases too\n"
    "  --hold               stop at the first failure, with its processes alive\n"
    "  --yaml               give the details as YAML and comments, for TAP consumers\n"
    "  --known FILE         add a known-deviations file (may be repeated)\n"
    "  --strict             ignore all known deviations\n"
    "  --edition YEAR       judge by 2017 or 2024, not by what the system claims\n"
    "  --shell COMMAND      the shell under test (default: sh)\n"
    "  --timeout-scale X    multiply every deadline by X\n"
    "  --repeat N           run the selection N times, and name the unsteady cases\n"
    "  --shard I/N          run the I-th of N parts, counting from 1\n"
    "  --resume-after ID    leave out the cases up to and including ID\n"
    "  --exact              take each operand as one case's whole id\n"
    "  --allow-system-wide  let cases switch system-wide accounting on and off\n"
    "  --percent-encoded    decode %XX in the options that follow\n"
    "  --help, --version\n"
    "\n"
    "Exit status: 0 if nothing failed or broke beyond the known deviations,\n"
    "1 if something did, 2 for a usage error.\n";

struct cursor {
    char **next;
    char *inline_value; /* of "--flag=value" or "-j8" */
    const char *flag;
    bool percent_encoded;
};

const char front_end_name[] = "pjctest";

static const char *take_value(struct cursor *cursor)
{
    char *value = cursor->inline_value != NULL ? cursor->inline_value : *cursor->next++;

    if (value == NULL)
        usage_error("%s needs a value", cursor->flag);
    cursor->inline_value = NULL;
    if (cursor->percent_encoded)
        percent_decode(value);
    return value;
}

/* 0 unless the text is a number from 1 to `limit` followed by `ending`. */
static size_t count_in(const char *text, char ending, size_t limit)
{
    char *end;
    const unsigned long count = strtoul(text, &end, 10);

    return isdigit((unsigned char)*text) && *end == ending && count <= limit ? count : 0;
}

static size_t take_count(struct cursor *cursor, size_t limit)
{
    const char *value = take_value(cursor);
    const size_t count = count_in(value, '\0', limit);

    if (count == 0)
        usage_error("%s: '%s' is not a number from 1 to %zu", cursor->flag, value, limit);
    return count;
}

static void take_shard(struct cursor *cursor, struct arguments *arguments)
{
    const char *value = take_value(cursor);

    arguments->shard = count_in(value, '/', COUNT_LIMIT);
    if (arguments->shard != 0)
        arguments->shard_count = count_in(strchr(value, '/') + 1, '\0', COUNT_LIMIT);
    if (arguments->shard == 0 || arguments->shard > arguments->shard_count)
        usage_error("--shard: '%s' is not I/N with I from 1 to N", value);
}

static void keep_for_resuming(struct arguments *arguments, const char *word)
{
    text_add(&arguments->to_resume, " ");
    add_percent_encoded(&arguments->to_resume, word);
}

static void take_shared_option(struct cursor *cursor, struct arguments *arguments)
{
    for (size_t i = 0; starts_with(cursor->flag, "--") && i < shared_option_count; i++) {
        const struct shared_option *option = &shared_options[i];
        static struct text error;

        if (strcmp(cursor->flag + 2, option->flag) != 0)
            continue;
        const char *value = option->takes_value ? take_value(cursor) : "true";

        if (!option->set(value, &error))
            usage_error("%s: %s", cursor->flag, text_string(&error));
        keep_for_resuming(arguments, cursor->flag);
        if (option->takes_value)
            keep_for_resuming(arguments, value);
        return;
    }
    usage_error("unknown option '%s'", cursor->flag);
}

static _Noreturn void print_and_exit(const char *text)
{
    exit(fputs(text, stdout) == EOF || fflush(stdout) == EOF ? 2 : 0);
}

static void take_option(struct cursor *cursor, struct arguments *arguments)
{
    const char *flag = cursor->flag;

    if (strcmp(flag, "-j") == 0)
        arguments->jobs = take_count(cursor, JOB_LIMIT);
    else if (strcmp(flag, "--repeat") == 0)
        arguments->repeat = take_count(cursor, COUNT_LIMIT);
    else if (strcmp(flag, "--shard") == 0)
        take_shard(cursor, arguments);
    else if (strcmp(flag, "--resume-after") == 0)
        arguments->resume_after = take_value(cursor);
    else if (strcmp(flag, "--list") == 0)
        arguments->list = true;
    else if (strcmp(flag, "--exact") == 0)
        arguments->exact = true;
    else if (strcmp(flag, "--quick") == 0)
        arguments->quick = true;
    else if (strcmp(flag, "--hold") == 0)
        settings.hold = true;
    else if (strcmp(flag, "--yaml") == 0)
        arguments->yaml = true;
    else if (strcmp(flag, "--percent-encoded") == 0)
        cursor->percent_encoded = true;
    else if (strcmp(flag, "--help") == 0 || strcmp(flag, "-h") == 0)
        print_and_exit(help);
    else if (strcmp(flag, "--version") == 0)
        print_and_exit(PACKAGE_STRING "\n");
    else
        take_shared_option(cursor, arguments);
    if (cursor->inline_value != NULL)
        usage_error("%s takes no value", flag);
}

void parse_arguments(int argc, char **argv, struct arguments *arguments)
{
    struct cursor cursor = {.next = argv + 1};
    bool options_ended = false;

    *arguments = (struct arguments){.repeat = 1, .shard = 1, .shard_count = 1};
    arguments->patterns = resize_or_die(NULL, (size_t)argc, sizeof(const char *));
    while (*cursor.next != NULL) {
        char *word = *cursor.next++;
        char *equals = strchr(word, '=');

        if (options_ended || word[0] != '-') {
            arguments->patterns[arguments->pattern_count++] = word;
        } else if (strcmp(word, "--") == 0) {
            options_ended = true;
        } else {
            cursor.flag = word;
            if (word[1] == 'j' && word[2] != '\0') {
                cursor.flag = "-j";
                cursor.inline_value = word + 2;
            } else if (equals != NULL) {
                *equals = '\0';
                cursor.inline_value = equals + 1;
            }
            take_option(&cursor, arguments);
        }
    }
    if (arguments->quick)
        keep_for_resuming(arguments, "--quick");
    if (arguments->exact)
        keep_for_resuming(arguments, "--exact");
    for (size_t i = 0; i < arguments->pattern_count; i++)
        keep_for_resuming(arguments, arguments->patterns[i]);
    if (settings.hold && arguments->jobs > 1)
        usage_error("--hold runs one case at a time, and so does not go with -j");
    /* One job at a time stays exactly that, so that a crash has one suspect. */
    arguments->overlaps_waits =
        arguments->jobs > 1 || (arguments->jobs == 0 && arguments->quick && !settings.hold);
    arguments->jobs += arguments->jobs == 0;
}
