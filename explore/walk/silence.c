/* The check of those who cannot be asked: they must stay stopped, or blocked in their waits. */
#include "trial.h"

#include "../trace/trace.h"
#include "os/process_state.h"

/* Null unless the step sends a signal to a process that is stopped, and stays so. */
static const char *holding_rule(const struct outcome *outcome, int p)
{
    return stays_stopped(&outcome->world, p) ? cited_form_of(outcome, p, RULE_OF_HELD_SIGNALS)
                                             : NULL;
}

/* If a signal gets through to a stopped process, it does not matter where the signal came from. */
const char *fate_rule(const struct outcome *outcome, int p)
{
    const char *holding = holding_rule(outcome, p);

    return holding != NULL ? holding : rule_behind(outcome, p, ASPECT_FATE);
}

static bool may_continue_anyone(const struct move *move)
{
    return move->kind == MOVE_EXIT || move->kind == MOVE_KILL || move->kind == MOVE_SETPGID ||
           move->kind == MOVE_SETSID || move->kind == MOVE_UNBLOCK || move->kind >= MOVE_KEY;
}

/* Of a child whose parent is at rest and peeks, the parent has told. */
static bool has_left_its_stop(const struct trial *trial, const struct world *world, int p)
{
    const struct tree *tree = trial->tree;

    if (world->process[p].life != LIFE_STOPPED ||
        (tree->peeks && is_at_rest(world, world->process[p].parent)) ||
        !may_continue_anyone(trial->move))
        return false;
    if (!is_directors_child(tree, world, p) || (tree->unseen_news & ONLY(NEWS_STOPPED)) != 0)
        return tree->sees_states && os_process_state(tree->pids[p]) != PROCESS_STOPPED;
    const enum news_kind kind = peek_at_child(tree->pids[p]).kind;

    /* A stop that is told as an end is waitid()'s fault, and is found in a child of the tree. */
    return kind != NEWS_NONE && kind != NEWS_STOPPED &&
           (!tree->sees_states || os_process_state(tree->pids[p]) != PROCESS_STOPPED);
}

static bool check_stop(const struct trial *trial, const struct outcome *outcome, int p)
{
    return !has_left_its_stop(trial, &outcome->world, p) ||
           disagree(trial, fate_rule(outcome, p), name_printf("%c stays stopped", letter_of(p)),
                    name_printf("%c was continued or killed", letter_of(p)));
}

bool check_silence(const struct trial *trial, const struct outcome *outcome)
{
    const struct world *world = &outcome->world;
    struct reply reply;
    unsigned silent = 0;

    EACH_NAME(p) {
        if (!is_alive(world, p) || is_at_rest(world, p))
            continue;
        silent |= ONLY(p);
        if (!check_stop(trial, outcome, p))
            return false;
    }
    const unsigned heard = tree_heard_from(trial->tree, silent);

    EACH_NAME(p) {
        const bool is_stopped = world->process[p].life == LIFE_STOPPED;

        if ((heard & ONLY(p)) != 0)
            return disagree(trial, is_stopped ? fate_rule(outcome, p) : "wait.blocks",
                            name_printf("%c stays %s", letter_of(p),
                                        is_stopped ? "stopped" : "blocked in its wait"),
                            arrival_text(trial, p, tree_take(trial->tree, p, &reply), &reply));
    }
    return true;
}

void blame_any_broken_stop(const struct trial *trial)
{
    const struct outcome *outcome = first_candidate(trial);

    EACH_NAME(p) {
        if (holding_rule(outcome, p) != NULL && !check_stop(trial, outcome, p))
            return;
    }
}
