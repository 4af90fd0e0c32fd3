/* The check of the whole state: everyone who can answer is asked, all at once. */
#include "trial.h"

#include "../trace/trace.h"

enum fit {
    FIT_WHOLLY,
    FIT_BUT_FOR_A_SIGNAL, /* that is due, and may yet come */
    FIT_NOT
};

struct survey {
    struct trial *trial;
    struct question questions[NAMES];
    struct sighting sightings[NAMES];
};

static bool changes_actions(const struct move *move, int p)
{
    if (move->kind == MOVE_FORK)
        return p == move->target;
    return p == move->actor && (move->kind == MOVE_EXEC || move->kind == MOVE_SIGACTION ||
                                move->kind == MOVE_BLOCK || move->kind == MOVE_UNBLOCK);
}

/* What only a step of its own asks for is left out, so that one deviation does not bar the way. */
static struct question question_for(const struct trial *trial, const struct world *world, int p)
{
    const int t = controlling_terminal(world, p);
    struct question question = {
        .terminal_fd = -1,
        .asks_for_session = is_alive(world, world->process[p].session),
        .asks_for_actions = changes_actions(trial->move, p),
        .is_first = trial->move->kind == MOVE_FORK && p == trial->move->target,
    };

    if (t != NOBODY && !world->terminal[t].is_hung_up &&
        member_count(world, world->terminal[t].foreground) > 0) {
        question.terminal_fd = trial->tree->terminals[t]->fd;
        question.asks_for_modes = setter_of_modes(trial->before, world, t) != NOBODY;
    }
    EACH_NAME(child) {
        if (trial->tree->peeks && is_child(world, child, p))
            question.children[child] = trial->tree->pids[child];
    }
    return question;
}

static bool ask_everyone(struct survey *survey)
{
    const struct trial *trial = survey->trial;
    const struct outcome *outcome = first_candidate(trial);
    struct reply reply;
    unsigned asked = 0;

    EACH_NAME(p) {
        if (!is_at_rest(&outcome->world, p))
            continue;
        asked |= ONLY(p);
        survey->questions[p] = question_for(trial, &outcome->world, p);
        tree_send(trial->tree, p, STEP_WITH(answer_question), &survey->questions[p],
                  sizeof survey->questions[p]);
    }
    const unsigned heard = tree_gather(trial->tree, asked);

    EACH_NAME(p) {
        if ((asked & ONLY(p)) == 0)
            continue;
        const enum arrival arrival = (heard & ONLY(p)) != 0 ? tree_take(trial->tree, p, &reply)
                                                            : tree_receive(trial->tree, p, &reply);
        const unsigned caught_earlier = survey->sightings[p].caught;

        if (arrival != ARRIVAL_REPLY)
            return disagree(trial, rule_behind(outcome, p, ASPECT_FATE),
                            name_printf("%c goes on running", letter_of(p)),
                            arrival_text(trial, p, arrival, &reply));
        memcpy(&survey->sightings[p], reply.text, sizeof survey->sightings[p]);
        survey->sightings[p].caught |= caught_earlier;
    }
    return true;
}

static bool check_id(const struct trial *trial, const char *rule, int p, const char *call,
                     int wanted, pid_t got)
{
    if (wanted == OUTSIDE ? got > 0 && tree_name_of(trial->tree, got) == NOBODY
                          : got == trial->tree->pids[wanted])
        return true;
    return disagree(trial, rule,
                    name_printf("%s in %c returns %s", call, letter_of(p),
                                wanted == OUTSIDE
                                    ? "an id from outside the tree"
                                    : id_text(trial->tree, trial->tree->pids[wanted]).text),
                    name_printf("it returned %s", id_text(trial->tree, got).text));
}

static bool check_ids(const struct survey *survey, const struct outcome *outcome, int p)
{
    const struct trial *trial = survey->trial;
    const struct world *world = &outcome->world;
    const struct model_process *process = &world->process[p];
    const struct sighting *seen = &survey->sightings[p];
    const struct question *asked = &survey->questions[p];
    const char *rule = rule_behind(outcome, p, ASPECT_IDS);
    const bool is_new = asked->is_first;

    return check_id(trial, is_new ? "fork.ppid" : rule, p, "getppid()", process->parent,
                    seen->parent) &&
           check_id(trial, rule, p, "getpgrp()", process->group, seen->group) &&
           (!asked->asks_for_session || check_id(trial, is_new ? "fork.sid-inherited" : rule, p,
                                                 "getsid(0)", process->session, seen->session)) &&
           (asked->terminal_fd == -1 ||
            check_id(trial, is_new ? "tty.ctty.fork-inherits" : rule, p, "tcgetpgrp()",
                     world->terminal[controlling_terminal(world, p)].foreground, seen->foreground));
}

static bool check_modes(const struct survey *survey, const struct outcome *outcome, int p)
{
    const struct world *world = &outcome->world;
    const int t = controlling_terminal(world, p);
    const bool is_set = survey->sightings[p].has_tostop;

    if (!survey->questions[p].asks_for_modes || is_set == world->terminal[t].has_tostop)
        return true;
    const int setter = setter_of_modes(survey->trial->before, world, t);

    return disagree(
        survey->trial, rule_behind(outcome, setter, ASPECT_ANSWER),
        name_printf("tcgetattr() in %c shows TOSTOP %s", letter_of(p), is_set ? "clear" : "set"),
        name_printf("it is %s", is_set ? "set" : "clear"));
}

static bool check_set(const struct trial *trial, const char *rule, int p, const char *verb,
                      unsigned wanted, unsigned got)
{
    return wanted == got ||
           disagree(trial, rule,
                    name_printf("%c %s %s", letter_of(p), verb, signals_text(wanted).text),
                    name_printf("%c %s %s", letter_of(p), verb, signals_text(got).text));
}

static bool check_actions(const struct survey *survey, const struct outcome *outcome, int p)
{
    static const char *const fork_rules[] = {"fork.sigmask-inherited", "fork.sigactions-inherited",
                                             "fork.sigactions-inherited"};
    static const char *const exec_rules[] = {"exec.sig.mask-kept", "exec.sig.ignored-kept",
                                             "exec.sig.caught-reset"};
    const struct trial *trial = survey->trial;
    const struct model_process *process = &outcome->world.process[p];
    const struct sighting *seen = &survey->sightings[p];
    const char *own = outcome->citations[0].rule;
    const char *const own_rules[] = {own, own, own};
    const char *const *rules = trial->move->kind == MOVE_FORK   ? fork_rules
                               : trial->move->kind == MOVE_EXEC ? exec_rules
                                                                : own_rules;

    return !survey->questions[p].asks_for_actions ||
           (check_set(trial, rules[0], p, "blocks", process->blocked, seen->blocked) &&
            check_set(trial, rules[1], p, "ignores", process->ignored, seen->ignored) &&
            check_set(trial, rules[2], p, "catches", process->handled, seen->handled));
}

/* If a live child has a status, but not the right one, the fault is in how it is told. */
static const char *status_rule(const struct trial *trial, const struct outcome *outcome, int child,
                               struct news got)
{
    const enum news_kind wanted = outcome->world.process[child].news.kind;
    struct reply reply;

    if ((wanted == NEWS_STOPPED || wanted == NEWS_CONTINUED) &&
        (got.kind == NEWS_EXITED || got.kind == NEWS_KILLED) &&
        tree_check(trial->tree, child, &reply) != ARRIVAL_END)
        return wanted == NEWS_STOPPED ? "waitid.stopped" : "waitid.continued";
    if (wanted == NEWS_CONTINUED && cited_form_of(outcome, child, RULE_OF_KEPT_RESUMPTION) != NULL)
        return RULE_OF_KEPT_RESUMPTION;
    return fate_rule(outcome, child);
}

static bool check_children(const struct survey *survey, const struct outcome *outcome, int p)
{
    const struct trial *trial = survey->trial;

    EACH_NAME(child) {
        const struct news wanted = outcome->world.process[child].news;
        const struct news got = survey->sightings[p].children[child];

        if (is_child(&outcome->world, child, p) &&
            (trial->tree->unseen_news & ONLY(wanted.kind)) == 0 &&
            (wanted.kind != got.kind || wanted.value != got.value))
            return disagree(trial, status_rule(trial, outcome, child, got),
                            name_printf("waitid() with WNOWAIT tells %c of %c: %s", letter_of(p),
                                        letter_of(child), news_text(wanted).text),
                            news_text(got));
    }
    return true;
}

/* A child raises SIGCHLD just after it has stopped or resumed, and only its next answer shows that.
 */
static bool sigchld_may_lag(const struct world *before, const struct world *after, int p)
{
    if (before->process[p].has_nocldstop && after->process[p].has_nocldstop)
        return false;
    EACH_NAME(child) {
        if (is_child(before, child, p) && is_alive(before, child) && !is_at_rest(before, child))
            return true;
    }
    return false;
}

/* A signal that was to be discarded, and is still there, is the discarding rule's fault. */
static const char *signal_rule(const struct outcome *outcome, int p, unsigned wrong, unsigned kept)
{
    const char *discarding = cited_form_of(
        outcome, p,
        kept == ONLY(SIGNAL_CONT) ? "signal.stop.discards-cont" : "signal.cont.discards-stops");

    if (kept != 0 && discarding != NULL)
        return discarding;
    return rule_behind(outcome, p, wrong == ONLY(SIGNAL_CHLD) ? ASPECT_SIGCHLD : ASPECT_FATE);
}

static enum fit check_signals(const struct survey *survey, const struct outcome *outcome, int p)
{
    const struct trial *trial = survey->trial;
    const struct model_process *process = &outcome->world.process[p];
    const struct sighting *seen = &survey->sightings[p];
    const unsigned pending = seen->pending & process->blocked;
    const unsigned lacking = (process->pending & ~pending) | (process->caught & ~seen->caught);
    unsigned undue =
        ((pending & ~process->pending) | (seen->caught & ~process->caught)) & ~process->unsure;

    if (undue != 0 && sigchld_may_lag(trial->before, &outcome->world, p))
        undue &= ~ONLY(SIGNAL_CHLD);
    const unsigned wrong = undue != 0 ? undue : lacking;

    if (wrong == 0)
        return FIT_WHOLLY;
    const char *rule = signal_rule(outcome, p, wrong, undue & trial->before->process[p].pending);

    if (((process->caught ^ seen->caught) & wrong) != 0)
        check_set(trial, rule, p, "has run a handler for", process->caught, seen->caught);
    else
        check_set(trial, rule, p, "has pending", process->pending, pending);
    return undue != 0 ? FIT_NOT : FIT_BUT_FOR_A_SIGNAL;
}

static enum fit check_outcome(const struct survey *survey, const struct outcome *outcome)
{
    EACH_NAME(p) {
        if (is_at_rest(&outcome->world, p) &&
            !(check_ids(survey, outcome, p) && check_modes(survey, outcome, p) &&
              check_actions(survey, outcome, p) && check_children(survey, outcome, p)))
            return FIT_NOT;
    }
    EACH_NAME(p) {
        const enum fit fit =
            is_at_rest(&outcome->world, p) ? check_signals(survey, outcome, p) : FIT_WHOLLY;

        if (fit != FIT_WHOLLY)
            return fit;
    }
    return FIT_WHOLLY;
}

/* What was left open is now known. */
static void adopt(const struct survey *survey, const struct outcome *outcome, struct world *after)
{
    *after = outcome->world;
    EACH_NAME(p) {
        struct model_process *process = &after->process[p];

        if (!is_at_rest(after, p))
            continue;
        process->pending = survey->sightings[p].pending & process->blocked;
        process->caught = process->unsure = 0;
    }
}

bool take_survey(struct trial *trial, struct world *after)
{
    struct survey taken = {.trial = trial};
    struct polling polling = {0};

    while (ask_everyone(&taken)) {
        bool may_yet_fit = false;

        /* Backwards, so that a finding is worded by the first. */
        for (int i = trial->outcomes->count; i-- > 0;) {
            const struct outcome *outcome = &trial->outcomes->of[i];
            const enum fit fit =
                (trial->candidates & ONLY(i)) != 0 ? check_outcome(&taken, outcome) : FIT_NOT;

            if (fit == FIT_WHOLLY) {
                trial->finding->rule = NULL;
                adopt(&taken, outcome, after);
                return check_silence(trial, outcome);
            }
            may_yet_fit = may_yet_fit || fit == FIT_BUT_FOR_A_SIGNAL;
        }
        if (!may_yet_fit || !tree_keep_polling(trial->tree, &polling)) {
            trial->finding->is_overdue = may_yet_fit;
            break;
        }
    }
    return false;
}
