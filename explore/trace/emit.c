#include "emit.h"

#include "../model/model.h"

#include <string.h>

#define PROLOGUE                                                                                   \
    "#define _XOPEN_SOURCE 700\n"                                                                  \
    "#include <errno.h>\n#include <fcntl.h>\n#include <poll.h>\n#include <signal.h>\n"             \
    "#include <stdio.h>\n#include <stdlib.h>\n#include <string.h>\n#include <sys/ioctl.h>\n"       \
    "#include <sys/mman.h>\n#include <sys/wait.h>\n#include <termios.h>\n#include <unistd.h>\n\n"  \
    "#ifndef SETTLE_MILLISECONDS /* after each step; raise it on a slow system */\n"               \
    "#define SETTLE_MILLISECONDS 100\n#endif\n\n"

/* The world before the last step, and what may come of that step. */
struct forecast {
    struct world before;
    struct outcomes outcomes;
    unsigned left_to_init[TRACE_STEP_LIMIT]; /* by each earlier step */
};

static const char *const status_codes[] = {"0", "CLD_EXITED", "CLD_KILLED", "CLD_STOPPED",
                                           "CLD_CONTINUED"};

static unsigned orphans_collected(const struct world *before, const struct world *after)
{
    unsigned orphans = 0;

    EACH_NAME(p) {
        if (p != 0 && exists(before, p) && !exists(after, p) &&
            !is_alive(after, before->process[p].parent))
            orphans |= ONLY(p);
    }
    return orphans;
}

static const char *foresee(const struct trace *trace, struct forecast *forecast, int *step)
{
    world_begin(&forecast->before);
    for (*step = 0;; ++*step) {
        const char *refusal =
            model_step(&forecast->before, &trace->moves[*step], &forecast->outcomes);

        if (refusal != NULL || *step == trace->count - 1)
            return refusal;
        forecast->left_to_init[*step] =
            orphans_collected(&forecast->before, &forecast->outcomes.of[0].world);
        forecast->before = forecast->outcomes.of[0].world;
        assume_the_usual(&forecast->before);
    }
}

static struct name selection_code(const struct move *move)
{
    if (move->whom == WHOM_OWN || move->whom == WHOM_ANY)
        return name_printf("%s", move->whom == WHOM_OWN ? "0" : "-1");
    return name_printf("%sPID(%c)", move->whom == WHOM_GROUP ? "-" : "", letter_of(move->target));
}

static struct name action_code(const struct move *move)
{
    const bool interrupts = move->signal == SIGNAL_TTIN || move->signal == SIGNAL_TTOU;

    if (move->option < ACTION_CATCH)
        return name_printf("%s, 0", move->option == ACTION_IGNORE ? "SIG_IGN" : "SIG_DFL");
    return name_printf("handler, %s%s", interrupts ? "0" : "SA_RESTART",
                       move->option == ACTION_CATCH_NOCLDSTOP ? " | SA_NOCLDSTOP" : "");
}

/* The flags are the last word of the step, and C as they stand. */
static struct name wait_code(const struct move *move)
{
    const struct name text = move_text(move);
    const char *flags = strrchr(text.text, ' ');

    if (move->kind == MOVE_WAITPID)
        return name_printf("call_waitpid(%s,%s)", selection_code(move).text, flags);
    if (move->whom == WHOM_ANY)
        return name_printf("call_waitid(P_ALL, 0,%s)", flags);
    return name_printf("call_waitid(%s, PID(%c),%s)", move->whom == WHOM_GROUP ? "P_PGID" : "P_PID",
                       letter_of(move->target), flags);
}

static struct name call_code(const struct move *move)
{
    const struct name whom = selection_code(move);
    const struct name group =
        move->group == NOBODY ? name_printf("0") : name_printf("PID(%c)", letter_of(move->group));
    const char *signal = signal_word(move->signal);
    const int tty = move->terminal + 1;

    switch (move->kind) {
    case MOVE_EXEC:
        return name_printf("execlp(program, program, \"%c\", (char *)NULL)",
                           letter_of(move->actor));
    case MOVE_SETPGID:
        return name_printf("setpgid(%s, %s)", whom.text, group.text);
    case MOVE_SETSID:
        return name_printf("setsid()");
    case MOVE_GETPGID:
        return name_printf("getpgid(%s)", whom.text);
    case MOVE_GETSID:
        return name_printf("getsid(%s)", whom.text);
    case MOVE_KILL:
        return name_printf("kill(%s, %s)", whom.text, signal);
    case MOVE_SIGACTION:
        return name_printf("set_action(%s, %s)", signal, action_code(move).text);
    case MOVE_BLOCK:
        return name_printf("set_mask(SIG_BLOCK, %s)", signal);
    case MOVE_UNBLOCK:
        return name_printf("set_mask(SIG_UNBLOCK, %s)", signal);
    case MOVE_ACQUIRE:
        return name_printf("acquire(TTY%d)", tty);
    case MOVE_READ:
        return name_printf("read(TTY%d, (char[]){0}, 1)", tty);
    case MOVE_WRITE:
        return name_printf("write(TTY%d, \"w\", 1)", tty);
    case MOVE_TOSTOP:
        return name_printf("set_modes(TTY%d, %s)", tty, move->option != 0 ? "TOSTOP" : "0");
    case MOVE_TCSETPGRP:
        return name_printf("tcsetpgrp(TTY%d, %s)", tty, group.text);
    case MOVE_TCGETPGRP:
        return name_printf("tcgetpgrp(TTY%d)", tty);
    case MOVE_TCGETSID:
        return name_printf("tcgetsid(TTY%d)", tty);
    default:
        return wait_code(move);
    }
}

static void add_calls(const struct trace *trace, struct text *out)
{
    text_add(out, "\nstatic long take_step(int number)\n{\n    pid_t pid = 0;\n\n"
                  "    switch (number) {\n    case 0: return look();\n");
    for (int i = 0; i < trace->count; i++) {
        const struct move *move = &trace->moves[i];

        if (move->kind == MOVE_FORK)
            text_printf(out, "    case %d: if ((pid = fork()) == 0) { serve(%c); } break;\n", i + 1,
                        letter_of(move->target));
        else if (move->kind == MOVE_EXIT)
            text_printf(out, "    case %d: _exit(%d);\n", i + 1, move->actor + 1);
        else if (move->actor != OUTSIDE)
            text_printf(out, "    case %d: return %s;\n", i + 1, call_code(move).text);
    }
    text_add(out, "    }\n    return pid;\n}\n");
}

static void add_step(const struct move *move, int number, struct text *out)
{
    const int tty = move->terminal + 1;
    struct name code;

    if (move->kind == MOVE_READ)
        text_printf(out, "    type(TTY%d, \"r\");\n", tty);
    if (move->kind == MOVE_KEY)
        code = name_printf("type(TTY%d, \"\\%s\");", tty,
                           move->signal == SIGNAL_INT    ? "003"
                           : move->signal == SIGNAL_QUIT ? "034"
                                                         : "032");
    else if (move->kind == MOVE_HANGUP)
        code = name_printf("close(managers[%d]); managers[%d] = -1; settle();", tty - 1, tty - 1);
    else
        code = name_printf("step(%c, %d);", letter_of(move->actor), number);
    text_printf(out, "    %-14s /* %s */\n", code.text, move_text(move).text);
}

/* The next steps take them to be gone, and some first processes collect only now and then. */
static void add_wait_for_init(unsigned orphans, struct text *out)
{
    EACH_NAME(p) {
        if ((orphans & ONLY(p)) != 0)
            text_printf(out,
                        "    for (int n = 0; n < 50 && kill(PID(%c), 0) == 0; n++)\n"
                        "        settle();  /* until the orphan has been collected */\n",
                        letter_of(p));
    }
}

static struct name status_code(struct news news)
{
    return news.kind == NEWS_EXITED ? name_printf("%d", news.value)
                                    : name_printf("%s", signal_word(news.value));
}

static struct name answer_code(const struct answer *answer, char name)
{
    switch (answer->kind) {
    case ANSWER_NUMBER:
        return name_printf("p[%c].result == %d", name, answer->value);
    case ANSWER_ID:
        if (answer->news.kind == NEWS_NONE)
            return name_printf("p[%c].result == PID(%c)", name, letter_of(answer->value));
        return name_printf("p[%c].result == PID(%c) && p[%c].waited_code == %s && "
                           "p[%c].waited_status == %s",
                           name, letter_of(answer->value), name, status_codes[answer->news.kind],
                           name, status_code(answer->news).text);
    case ANSWER_UNUSED_ID:
        return name_printf("p[%c].result > 1 && kill((pid_t)-p[%c].result, 0) == -1", name, name);
    case ANSWER_ERROR:
        return name_printf("p[%c].result == -1 && p[%c].error == %s", name, name,
                           errno_name(answer->value).text);
    case ANSWER_ANY_ERROR:
        return name_printf("p[%c].result == -1", name);
    default:
        return name_printf("1");
    }
}

/* Each fact adds the C expression that says so of a process, or nothing if it does not apply. */
typedef void fact(const struct world *before, const struct world *after, int p, struct text *out);

static void call_returns(const struct world *before, const struct world *after, int p,
                         struct text *out)
{
    (void)before;
    if (has_returned(after, p))
        text_printf(out, "p[%c].done && %s", letter_of(p),
                    answer_code(&after->process[p].answer, letter_of(p)).text);
    else if (after->process[p].call_state != CALL_NONE)
        text_printf(out, "!p[%c].done", letter_of(p));
}

static void lives(const struct world *before, const struct world *after, int p, struct text *out)
{
    if (is_alive(before, p) && !is_at_rest(after, p))
        text_printf(out, "%sliving(%c)", is_alive(after, p) ? "" : "!", letter_of(p));
}

static void runs(const struct world *before, const struct world *after, int p, struct text *out)
{
    (void)before;
    if (is_at_rest(after, p))
        text_printf(out, "step(%c, 0)", letter_of(p));
    else if (is_alive(after, p) && after->process[p].call_state == CALL_NONE)
        text_printf(out, "!step(%c, 0)", letter_of(p));
}

static void has_ids(const struct world *before, const struct world *after, int p, struct text *out)
{
    const struct model_process *process = &after->process[p];
    const int t = controlling_terminal(after, p);
    const char name = letter_of(p);

    if (!is_at_rest(after, p))
        return;
    text_printf(out, "p[%c].group == PID(%c)", name, letter_of(process->group));
    if (is_alive(after, process->session))
        text_printf(out, " && p[%c].session == PID(%c)", name, letter_of(process->session));
    if (process->parent != OUTSIDE)
        text_printf(out, " && p[%c].parent == PID(%c)", name, letter_of(process->parent));
    else if (before->process[p].parent != OUTSIDE)
        text_printf(out, " && p[%c].parent != PID(%c)", name, letter_of(before->process[p].parent));
    if (t != NOBODY && !after->terminal[t].is_hung_up &&
        member_count(after, after->terminal[t].foreground) > 0)
        text_printf(out, " && p[%c].foreground == PID(%c)", name,
                    letter_of(after->terminal[t].foreground));
}

static void sees_modes(const struct world *before, const struct world *after, int p,
                       struct text *out)
{
    const int t = is_at_rest(after, p) ? controlling_terminal(after, p) : NOBODY;

    if (t != NOBODY && !after->terminal[t].is_hung_up &&
        setter_of_modes(before, after, t) != NOBODY)
        text_printf(out, "%sp[%c].tostop", after->terminal[t].has_tostop ? "" : "!", letter_of(p));
}

static void add_signal_set(unsigned signals, struct text *out)
{
    const char *separator = "(";

    for (int signal = 1; signal < SIGNALS; signal++) {
        if ((signals & ONLY(signal)) != 0) {
            text_printf(out, "%sBIT(%s)", separator, signal_word(signal));
            separator = " | ";
        }
    }
    text_add(out, signals == 0 ? "0" : ")");
}

static void add_set_equals(int p, const char *field, unsigned signals, unsigned unsure,
                           struct text *out)
{
    text_printf(out, "%s%sp[%c].%s", out->length > 0 ? " && " : "", unsure != 0 ? "(" : "",
                letter_of(p), field);
    if (unsure != 0) {
        text_add(out, " & ~");
        add_signal_set(unsure, out);
        text_add(out, ")");
    }
    text_add(out, " == ");
    add_signal_set(signals & ~unsure, out);
}

static void has_signals(const struct world *before, const struct world *after, int p,
                        struct text *out)
{
    const struct model_process *process = &after->process[p];

    (void)before;
    if (!is_at_rest(after, p))
        return;
    add_set_equals(p, "caught", process->caught, process->unsure, out);
    add_set_equals(p, "pending", process->pending, process->unsure, out);
}

static void has_actions(const struct world *before, const struct world *after, int p,
                        struct text *out)
{
    const struct model_process *process = &after->process[p];
    const struct model_process *earlier = &before->process[p];

    if (!is_at_rest(after, p) || (process->blocked | process->ignored | process->handled |
                                  earlier->blocked | earlier->ignored | earlier->handled) == 0)
        return;
    add_set_equals(p, "blocked", process->blocked, 0, out);
    add_set_equals(p, "ignored", process->ignored, 0, out);
    add_set_equals(p, "handled", process->handled, 0, out);
}

/* How soon an orphan is collected is up to the system. */
static void has_status(const struct world *before, const struct world *after, int p,
                       struct text *out)
{
    const struct model_process *process = &after->process[p];
    const char name = letter_of(p);

    if (!exists(after, p)) {
        if (exists(before, p) && is_alive(after, before->process[p].parent))
            text_printf(out, "kill(PID(%c), 0) == -1", name);
    } else if (!is_at_rest(after, process->parent)) {
        if (!is_alive(after, p))
            text_printf(out, "kill(PID(%c), 0) == 0", name);
    } else if (process->news.kind == NEWS_NONE) {
        text_printf(out, "p[%c].code == 0", name);
    } else {
        text_printf(out, "HAS_STATUS(%c, %s, %s)", name, status_codes[process->news.kind],
                    status_code(process->news).text);
    }
}

/* It must hold as in one outcome or another, and is left out if any has nothing to say. */
static void add_check(const struct forecast *forecast, fact *word, int p, struct text *out)
{
    struct text either = {0};
    struct text one = {0};
    int count = 0;

    for (int i = 0; i < forecast->outcomes.count; i++) {
        text_clear(&one);
        word(&forecast->before, &forecast->outcomes.of[i].world, p, &one);
        if (one.length == 0) {
            count = 0;
            break;
        }
        if (strstr(text_string(&either), one.bytes) == NULL)
            text_printf(&either, "%s%s", count++ == 0 ? "" : ") ||\n          (", one.bytes);
    }
    if (count > 0)
        text_printf(out, "    CHECK(%s%s%s);\n", count > 1 ? "(" : "", either.bytes,
                    count > 1 ? ")" : "");
    text_free(&either);
    text_free(&one);
}

static void add_main(const struct trace *trace, const struct forecast *forecast, struct text *out)
{
    static fact *const facts[] = {call_returns, lives,       runs,        has_ids,
                                  sees_modes,   has_signals, has_actions, has_status};

    text_add(out, "\nint main(int argc, char **argv)\n{\n    begin(argc, argv);\n");
    for (int i = 0; i < trace->count; i++) {
        if (i == trace->count - 1)
            text_add(out, "    for (int n = 0; n < COUNT; n++)\n        p[n].caught = 0;\n");
        add_step(&trace->moves[i], i + 1, out);
        if (i < trace->count - 1)
            add_wait_for_init(forecast->left_to_init[i], out);
    }
    text_add(out, "\n");
    for (size_t i = 0; i < COUNT_OF(facts); i++) {
        EACH_NAME(p)
            add_check(forecast, facts[i], p, out);
    }
    text_add(out, "    return end();\n}\n");
}

const char *emit_c(const struct trace *trace, struct text *out, int *refused_step)
{
    static struct forecast forecast;
    const char *refusal = foresee(trace, &forecast, refused_step);
    unsigned kinds = 0;
    int last_name = 0;

    if (refusal != NULL)
        return refusal;
    text_add(out, "/*\n * A leads a new session. The processes take these steps, and the last is "
                  "checked against POSIX.\n * Exits 1 if the system differs.\n *\n");
    for (const struct move *move = trace->moves; move < trace->moves + trace->count; move++) {
        text_printf(out, " *     %s\n", move_text(move).text);
        kinds |= ONLY(move->kind);
        if (move->kind == MOVE_SIGACTION && move->option >= ACTION_CATCH)
            kinds |= NEEDS_HANDLER;
        if (move->kind == MOVE_FORK && move->target > last_name)
            last_name = move->target;
    }
    text_add(out, " */\n" PROLOGUE "enum { ");
    for (int p = 0; p <= last_name; p++)
        text_printf(out, "%c, ", letter_of(p));
    text_add(out, "COUNT };\n");
    emit_declarations(kinds, out);
    add_calls(trace, out);
    emit_driver(kinds, out);
    add_main(trace, &forecast, out);
    return NULL;
}
