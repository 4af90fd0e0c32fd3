#include "common/result.h"

#include <string.h>

#define OBSERVED_KEY "observed: "

/* A directive comes before any other that is a prefix of it. */
static const struct tap_form {
    enum verdict verdict;
    const char *status;
    const char *directive;
} forms[] = {
    {VERDICT_MISSING, "ok ", " # SKIP missing: "},
    {VERDICT_SKIPPED, "ok ", " # SKIP "},
    {VERDICT_LATER, "not ok ", " # TODO later edition: "},
    {VERDICT_KNOWN, "not ok ", " # TODO "},
    {VERDICT_BROKEN, "not ok ", " # broken: "},
    {VERDICT_FAIL, "not ok ", ""},
    {VERDICT_PASS, "ok ", ""},
    {VERDICT_OBSERVED, "ok ", ""},
};

const char *verdict_name(enum verdict verdict)
{
    static const char *const names[VERDICTS] = {"pass",  "observed", "fail",    "known",
                                                "later", "missing",  "skipped", "broken"};

    return names[verdict];
}

bool verdict_fails_run(enum verdict verdict)
{
    return verdict == VERDICT_FAIL || verdict == VERDICT_BROKEN;
}

void result_set(struct result *result, enum verdict verdict, const char *format, ...)
{
    struct text reason = {0};
    va_list arguments;

    va_start(arguments, format);
    text_vprintf(&reason, format, arguments);
    va_end(arguments);
    result->verdict = verdict;
    text_clear(&result->reason);
    text_add_visible(&result->reason, text_string(&reason), reason.length);
    text_free(&reason);
}

static const char *next_line(const char *line)
{
    const char *end = line + strcspn(line, "\n");

    return *end == '\0' ? end : end + 1;
}

bool result_detail(const struct result *result, const char *key, struct text *out)
{
    for (const char *line = text_string(&result->details); *line != '\0'; line = next_line(line)) {
        if (starts_with(line, key) && line[strlen(key)] == ':') {
            const char *value = line + strlen(key) + 1;

            value += strspn(value, " ");
            text_add_bytes(out, value, strcspn(value, "\n"));
            return true;
        }
    }
    return false;
}

void result_free(struct result *result)
{
    text_free(&result->reason);
    text_free(&result->details);
}

void tap_add_header(struct text *out, const struct platform *platform)
{
    text_printf(out, "TAP version 13\n# pjctest-format: %d\n", RESULT_FORMAT_VERSION);
    platform_add_header(platform, out);
}

void tap_add_result(struct text *out, size_t number, const char *id, const struct result *result)
{
    const struct tap_form *form = forms;

    while (form->verdict != result->verdict)
        form++;
    text_printf(out, "%s%zu - %s%s%s\n", form->status, number, id, form->directive,
                form->directive[0] == '\0' ? "" : text_string(&result->reason));
    if (result->verdict == VERDICT_OBSERVED)
        text_printf(out, "  " OBSERVED_KEY "%s\n", text_string(&result->reason));
    for (const char *line = text_string(&result->details); *line != '\0'; line = next_line(line))
        text_printf(out, "  %.*s\n", (int)strcspn(line, "\n"), line);
}

bool tap_read_result_line(const char *line, struct text *id, struct result *result)
{
    for (const struct tap_form *form = forms; form < forms + COUNT_OF(forms); form++) {
        if (!starts_with(line, form->status))
            continue;
        const char *number = line + strlen(form->status);
        const char *dash = number + strspn(number, "0123456789");

        if (dash == number || !starts_with(dash, " - "))
            return false;
        const char *name = dash + strlen(" - ");
        const char *rest = name + strcspn(name, " ");

        if (rest == name)
            return false;
        if (form->directive[0] == '\0' ? *rest != '\0' : !starts_with(rest, form->directive))
            continue;
        text_clear(id);
        text_add_bytes(id, name, (size_t)(rest - name));
        result_set(result, form->verdict, "%s", rest + strlen(form->directive));
        text_clear(&result->details);
        return true;
    }
    return false;
}

void tap_read_detail_line(const char *line, struct result *result)
{
    if (result->verdict == VERDICT_PASS && starts_with(line, OBSERVED_KEY)) {
        result_set(result, VERDICT_OBSERVED, "%s", line + strlen(OBSERVED_KEY));
        return;
    }
    text_add_visible(&result->details, line, strlen(line));
    text_add(&result->details, "\n");
}
