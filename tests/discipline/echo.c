#include "echo.h"

struct content echo_of_typing(const struct terminal *tty, const char *typed)
{
    const struct site site = HERE;
    int empty_reads = 0;

    type_span(tty, span_of_text(typed));
    begin_setup(site, "read() delivers what was typed, up to the full stop");
    for (bool complete = false; !complete;) {
        char bytes[AMPLE_READ];
        const ssize_t count = read(tty->fd, bytes, sizeof bytes);

        if (count > 0)
            complete = memchr(bytes, '.', (size_t)count) != NULL;
        else if (count == 0 ? ++empty_reads > 16 : errno != EINTR)
            unexpected("it returned %s", outcome_name(count, errno).text);
    }
    held(site);
    return output_so_far(tty);
}

enum {
    DISPLAY_WIDTH = 150
};

static void keep_unless_blank(const char *row, struct name *last)
{
    int length = DISPLAY_WIDTH;

    while (length > 0 && row[length - 1] == ' ')
        length--;
    if (length > 0)
        *last = name_printf("%.*s", length, row);
}

struct name last_row_displayed(const char *output)
{
    static const char clear_rest_of_row[] = "\033[K";
    struct name last = {""};
    char row[DISPLAY_WIDTH];
    size_t column = 0;

    memset(row, ' ', sizeof row);
    for (const char *next = output; *next != '\0' && column < sizeof row; next++) {
        if (starts_with(next, clear_rest_of_row)) {
            memset(row + column, ' ', sizeof row - column);
            next += strlen(clear_rest_of_row) - 1;
        } else if (*next == '\n') {
            keep_unless_blank(row, &last);
            memset(row, ' ', sizeof row);
            column = 0;
        } else if (*next == '\r') {
            column = 0;
        } else if (*next == '\t') {
            column += 8 - column % 8;
        } else if (*next == '\b' && column > 0) {
            column--;
        } else if (*next >= ' ' && *next <= '~') {
            row[column++] = *next;
        }
    }
    keep_unless_blank(row, &last);
    return last;
}

void expect_echo_of(struct site site, const struct terminal *tty, const char *typed,
                    const char *expected)
{
    const struct content echo = echo_of_typing(tty, typed);

    /* The counts tell a control character from a caret and a letter, which are quoted alike. */
    begin_check(site, "the echo of %s is the %zu bytes %s", quoted_span(span_of_text(typed)).text,
                strlen(expected), quoted_span(span_of_text(expected)).text);
    if (!same_spans(span_of_content(&echo), span_of_text(expected)))
        unexpected("it is the %zu bytes %s", span_of_content(&echo).length,
                   quoted_span(span_of_content(&echo)).text);
    held(site);
}

void expect_display_of(struct site site, const struct terminal *tty, const char *typed,
                       const char *row)
{
    const struct content echo = echo_of_typing(tty, typed);
    const struct name shown = last_row_displayed(echo.text);

    begin_check(site, "the echo of %s leaves \"%s\" on the display",
                quoted_span(span_of_text(typed)).text, row);
    if (strcmp(shown.text, row) != 0)
        unexpected("the output %s leaves \"%s\"", quoted_span(span_of_content(&echo)).text,
                   shown.text);
    held(site);
}
