#include "supervisor/wording.h"

#include <ctype.h>
#include <string.h>

/* Each add_ function yields how much of `source` it has dealt with, or 0. */
static size_t add_remote_call(struct text *text, const char *source)
{
    if (!starts_with(source, "CALL("))
        return 0;
    const char *actor = source + strlen("CALL(");
    const bool is_self = starts_with(actor, "SELF,") || starts_with(actor, "actor_self(),");
    const size_t actor_length = strcspn(actor, is_self ? "," : ",(");

    if (!starts_with(actor + actor_length, ", "))
        return 0;
    const char *step = actor + actor_length + 2;
    const size_t step_length = strcspn(step, ",)");

    if (!is_self)
        text_printf(text, "%.*s's ", (int)actor_length, actor);
    text_printf(text, "%.*s(", (int)step_length, step);
    return (size_t)(step - source) + step_length + (starts_with(step + step_length, ", ") ? 2 : 0);
}

/* The "(child)->" that a macro makes of its argument. */
static size_t add_bracketed_name(struct text *text, const char *source)
{
    const size_t length = *source == '(' ? strspn(source + 1, "abcdefghijklmnopqrstuvwxyz_") : 0;

    if (length == 0 || !starts_with(source + 1 + length, ")->"))
        return 0;
    text_add_bytes(text, source + 1, length);
    return length + 2;
}

void add_in_plain_words(struct text *text, const char *source)
{
    for (bool is_in_a_word = false; *source != '\0';) {
        size_t used = is_in_a_word ? 0 : add_remote_call(text, source);

        if (used == 0 && !is_in_a_word)
            used = add_bracketed_name(text, source);
        if (used == 0)
            text_add_bytes(text, source, ++used);
        source += used;
        is_in_a_word = used == 1 && (isalnum((unsigned char)source[-1]) || source[-1] == '_');
    }
}
