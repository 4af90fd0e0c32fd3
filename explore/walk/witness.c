/*
 * The walker never waits for time to pass. It takes a step only if every stop and end will be
 * shown to it, and if it can tell the permitted outcomes apart before it has to wait for one.
 */
#include "trial.h"

bool has_just_ended(const struct world *before, const struct world *after, int p)
{
    return exists(before, p) && !is_alive(after, p) &&
           before->process[p].life != after->process[p].life;
}

bool is_directors_child(const struct tree *tree, const struct world *world, int p)
{
    return world->process[p].parent == OUTSIDE && (p == 0 || tree->adopts_orphans);
}

bool stays_stopped(const struct world *after, int p)
{
    return after->process[p].life == LIFE_STOPPED && !after->process[p].has_just_stopped;
}

unsigned disputed_stops(const struct world *before, const struct world *a, const struct world *b)
{
    unsigned disputed = 0;

    EACH_NAME(p) {
        if (before->process[p].life == LIFE_STOPPED &&
            (a->process[p].life == LIFE_STOPPED) != (b->process[p].life == LIFE_STOPPED) &&
            (stays_stopped(a, p) || stays_stopped(b, p)))
            disputed |= ONLY(p);
    }
    return disputed;
}

static unsigned signals_held(const struct model_process *process)
{
    return (process->pending | process->caught | process->unsure) & ~ONLY(SIGNAL_CHLD);
}

static bool has_witness(const struct tree *tree, const struct world *before,
                        const struct world *after, int p)
{
    const struct model_process *process = &after->process[p];
    const bool is_for_parent_to_see =
        process->has_just_stopped ||
        (process->life == LIFE_ZOMBIE && has_just_ended(before, after, p));

    /* Nothing shows when a process that stays in its wait has taken a signal. */
    if (process->life == LIFE_RUNNING && is_in_wait(after, p) && signals_held(process) != 0)
        return false;
    return !is_for_parent_to_see || tree->sees_states || is_at_rest(after, process->parent) ||
           is_directors_child(tree, after, p);
}

/* They differ only in what the processes that are at rest will tell. */
static bool take_the_same_course(const struct world *a, const struct world *b)
{
    EACH_NAME(p) {
        if (is_at_rest(a, p) && is_at_rest(b, p)) {
            if (has_returned(a, p) != has_returned(b, p))
                return false;
        } else if (memcmp(&a->process[p], &b->process[p], sizeof a->process[p]) != 0) {
            return false;
        }
    }
    return memcmp(a->terminal, b->terminal, sizeof a->terminal) == 0;
}

static bool can_tell_apart(const struct tree *tree, const struct world *before,
                           const struct move *move, const struct world *a, const struct world *b)
{
    const int actor = move->actor;

    if (has_returned(a, actor) != has_returned(b, actor))
        return false;
    if (has_returned(a, actor) &&
        memcmp(&a->process[actor].answer, &b->process[actor].answer, sizeof(struct answer)) != 0)
        return true;
    if (take_the_same_course(a, b))
        return true;
    /* SIGCONT acts as it is sent, and these calls send it before they return, if at all. */
    const unsigned disputed = tree->sees_states ? disputed_stops(before, a, b) : 0;

    if (move->kind == MOVE_HANGUP)
        return (disputed & ONLY(before->terminal[move->terminal].session)) != 0;
    return disputed != 0 && has_returned(a, actor) &&
           (move->kind == MOVE_SETPGID || move->kind == MOVE_SETSID);
}

bool can_be_witnessed(const struct tree *tree, const struct world *before, const struct move *move,
                      const struct outcomes *outcomes)
{
    for (int i = 0; i < outcomes->count; i++) {
        const struct world *after = &outcomes->of[i].world;

        EACH_NAME(p) {
            if (!has_witness(tree, before, after, p))
                return false;
        }
        for (int j = 0; j < i; j++) {
            if (!can_tell_apart(tree, before, move, &outcomes->of[j].world, after))
                return false;
        }
    }
    return true;
}
