#include "case/trace.h"

#include "case/journal.h"
#include "case/spelling.h"
#include "common/text.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>

enum {
    /* A loop inside one check must not flood the story, nor pass for progress. */
    TOLD_CALLS = 16
};

/* Threads share these. A race between them can garble a message, but never change a verdict. */
static unsigned depth;
static unsigned call_count;
static struct name latest_call;
static long latest_result;
static bool latest_is_remote;

void trace_open(void)
{
    depth++;
    call_count = 0;
}

void trace_close(void)
{
    depth -= depth > 0;
}

void trace_forget(void)
{
    depth = call_count = 0;
}

struct name trace_begin(bool may_not_return, const char *format, ...)
{
    va_list arguments;

    if (depth == 0)
        return (struct name){""};
    va_start(arguments, format);
    const struct name call = spell_call(format, arguments);

    va_end(arguments);
    if (may_not_return && call_count < TOLD_CALLS)
        journal_note_call(call.text);
    return call;
}

static void remember(struct name call, long result, bool is_remote)
{
    call_count++;
    latest_call = call;
    latest_result = result;
    latest_is_remote = is_remote;
}

static void end_with(struct name call, long result, struct name outcome,
                     void (*tell)(const char *text))
{
    const int saved_errno = errno;
    char text[sizeof call + sizeof outcome + sizeof " = "];

    if (call_count < TOLD_CALLS) {
        snprintf(text, sizeof text, "%s = %s", call.text, outcome.text);
        tell(text);
    }
    remember(call, result, false);
    errno = saved_errno;
}

void trace_end(struct name call, long result)
{
    if (call.text[0] != '\0')
        end_with(call, result, outcome_name(result, errno), journal_note_call);
}

void trace_end_of_move(struct name call, long result)
{
    if (call.text[0] != '\0')
        end_with(call, result, outcome_name(result, errno), journal_note_move);
}

void trace_end_with_error_number(struct name call, int result)
{
    if (call.text[0] != '\0')
        end_with(call, result, result > 0 ? errno_name(result) : outcome_name(result, errno),
                 journal_note_call);
}

void trace_remote(struct name call, long result)
{
    remember(call, result, true);
}

struct name only_traced_call(long result)
{
    return call_count == 1 && latest_result == result ? latest_call : (struct name){""};
}

/* Whether the text is one call, and not an expression that only starts with one. */
static bool is_one_call(const char *source)
{
    const char *at = source + strcspn(source, "( ");
    int brackets = 0;

    if (*at != '(' || at == source)
        return false;
    do {
        brackets += (*at == '(') - (*at == ')');
        at++;
    } while (brackets > 0 && *at != '\0');
    return *at == '\0';
}

struct name traced_subject(const char *source, long result, bool through_helper)
{
    if (starts_with(source, "traced_"))
        source += strlen("traced_");
    if (call_count == 0 || latest_result != result || !is_one_call(source))
        return name_printf("%s", source);
    const bool is_that_call =
        latest_is_remote ? starts_with(source, "CALL") || starts_with(source, "RESULT(")
                         : strncmp(source, latest_call.text, strcspn(source, "(") + 1) == 0;

    return is_that_call || (through_helper && call_count == 1) ? latest_call
                                                               : name_printf("%s", source);
}
