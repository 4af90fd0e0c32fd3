#include "pjctest.h"

#include "case/journal.h"
#include "case/journal_memory.h"

#include <inttypes.h>

#define RESUME_OPTION "--pjctest-step="

int resumed_argc;
char **resumed_argv;

intmax_t function_offset(any_function function)
{
    return (intptr_t)((uintptr_t)function - (uintptr_t)function_offset);
}

any_function function_at(intmax_t offset)
{
    /* NOLINTNEXTLINE(performance-no-int-to-ptr) */
    return (any_function)((uintptr_t)function_offset + (uintptr_t)offset);
}

static const char *own_path(void)
{
    if (settings.program == NULL)
        unexpected("a process resumed after exec does not know the program's path");
    return settings.program;
}

const struct continuation *continuation_of(struct step step)
{
    static char program_name[] = "pjctest";
    static struct name option;
    static struct continuation next = {NULL, {program_name, option.text, NULL}};

    option = name_printf(RESUME_OPTION "%jd", function_offset((any_function)step.function));
    for (size_t i = 0; i < step.argument_count; i++)
        option = name_printf("%s,%d", option.text, step.arg[i]);
    next.path = own_path();
    journal_memory_close();
    return &next;
}

void resume_if_asked(int argc, char **argv)
{
    int arg[STEP_ARGUMENTS + 1] = {0};
    char *rest;

    if (argc < 2 || !starts_with(argv[1], RESUME_OPTION) || fcntl(JOURNAL_FD, F_GETFD) == -1)
        return;
    const intmax_t offset = strtoimax(argv[1] + strlen(RESUME_OPTION), &rest, 10);

    for (size_t i = 0; i < STEP_ARGUMENTS && *rest == ','; i++)
        arg[i] = (int)strtol(rest + 1, &rest, 10);
    journal_learn_pid(getpid());
    resumed_argc = argc;
    resumed_argv = argv;
    settings.program = getenv("PJCTEST_PROGRAM");
    note("runs a new image of the test program");
    const long result = ((step_function)function_at(offset))(arg);

    join_remaining_children();
    journal_send(RECORD_DONE, 0, "");
    _exit((int)result);
}
