#include "shrink.h"

#include "pool.h"

enum {
    REPLAY_LIMIT = 2000,
    OVERDUE_LIMIT_IF_KNOWN = 15 /* since each takes the whole patience, and nobody will report it */
};

struct shrinker {
    struct trace *best;
    const char *rule;
    double patience;
    int replays_left;
    int overdue_left;
    bool is_foreseen; /* the model alone can follow the trace to its rule */
    bool is_dry;      /* and that is enough to accept a shorter one */
};

bool replay(const struct trace *script, enum walk_kind kind, double patience,
            const struct walk **outcome)
{
    static struct walk walk;

    walk.kind = kind;
    walk.script = *script;
    walk.patience = patience;
    *outcome = &walk;
    return pool_run(&walk, 1, 0) == 1 && walk.finding.rule != NULL;
}

static bool is_cited(const struct outcomes *outcomes, const char *rule)
{
    for (const struct outcome *one = outcomes->of; one < outcomes->of + outcomes->count; one++) {
        for (int i = 0; i < one->citation_count; i++) {
            if (strcmp(one->citations[i].rule, rule) == 0)
                return true;
        }
    }
    return false;
}

/* Whether, by the model, the last step can still be taken and rests on the rule. */
static bool foresee(const struct trace *script, const char *rule, struct trace *taken)
{
    static struct outcomes outcomes;
    struct world world;

    world_begin(&world);
    taken->count = 0;
    for (int i = 0; i < script->count; i++) {
        if (model_step(&world, &script->moves[i], &outcomes) != NULL)
            continue;
        taken->moves[taken->count++] = script->moves[i];
        world = outcomes.of[0].world;
        assume_the_usual(&world);
    }
    return script->count > 0 && is_cited(&outcomes, rule);
}

/* Steps that have lost their footing drop out too, as do those after the finding. */
static bool try_instead(struct shrinker *shrinker, const struct trace *shorter)
{
    static struct trace foreseen;
    const struct walk *outcome;

    if (shrinker->is_foreseen && !foresee(shorter, shrinker->rule, &foreseen))
        return false;
    if (shrinker->is_dry) {
        *shrinker->best = foreseen;
        return true;
    }
    if (shrinker->replays_left-- <= 0 || shrinker->overdue_left <= 0 ||
        !replay(shorter, WALK_WHAT_IS_LEFT, shrinker->patience, &outcome) ||
        strcmp(outcome->finding.rule, shrinker->rule) != 0)
        return false;
    shrinker->overdue_left -= outcome->finding.is_overdue;
    *shrinker->best = outcome->taken;
    shrinker->is_foreseen = foresee(shrinker->best, shrinker->rule, &foreseen);
    return true;
}

static struct trace without(const struct trace *trace, int first, int count)
{
    struct trace rest = {0};

    for (int i = 0; i < trace->count; i++) {
        if (i < first || i >= first + count)
            rest.moves[rest.count++] = trace->moves[i];
    }
    return rest;
}

static void rename_processes(struct trace *trace, const int *new_names)
{
    for (struct move *move = trace->moves; move < trace->moves + trace->count; move++) {
        if (move->actor != OUTSIDE)
            move->actor = new_names[move->actor];
        if (move->whom == WHOM_PROCESS || move->whom == WHOM_GROUP)
            move->target = new_names[move->target];
        if ((move->kind == MOVE_SETPGID || move->kind == MOVE_TCSETPGRP) && move->group != NOBODY)
            move->group = new_names[move->group];
    }
}

/* The last step is the one that goes wrong, and stays. */
static void cut_out_runs(struct shrinker *shrinker, int length)
{
    const struct trace *best = shrinker->best;

    for (int end = best->count - 1; end > 0; end -= length) {
        if (end > best->count - 1)
            continue;
        const int first = end > length ? end - length : 0;
        const struct trace shorter = without(best, first, end - first);

        try_instead(shrinker, &shorter);
    }
}

/* A child's part may do as well for its parent. */
static void merge_generations(struct shrinker *shrinker)
{
    const struct trace *best = shrinker->best;

    for (int i = best->count - 2; i >= 0; i--) {
        if (i >= best->count - 1 || best->moves[i].kind != MOVE_FORK)
            continue;
        struct trace shorter = without(best, i, 1);
        int new_names[NAMES];

        EACH_NAME(p)
            new_names[p] = p == best->moves[i].target ? best->moves[i].actor : p;
        rename_processes(&shorter, new_names);
        try_instead(shrinker, &shorter);
    }
}

/* Who does something to another often does not matter, and A needs no fork. */
static void hand_steps_to_first_process(struct shrinker *shrinker)
{
    const struct trace *best = shrinker->best;

    for (int i = 0; i < best->count; i++) {
        const struct move *move = &best->moves[i];

        if (move->actor <= 0 || move->whom == WHOM_OWN || move->kind == MOVE_SETPGID)
            continue;
        struct trace other = *best;

        other.moves[i].actor = 0;
        try_instead(shrinker, &other);
    }
}

static void name_in_order_of_birth(struct trace *trace)
{
    int new_names[NAMES] = {0};
    int born = 1;

    for (int i = 0; i < trace->count; i++) {
        if (trace->moves[i].kind == MOVE_FORK)
            new_names[trace->moves[i].target] = born++;
    }
    rename_processes(trace, new_names);
}

static void cut_all_it_can(struct shrinker *shrinker)
{
    const struct trace *best = shrinker->best;
    int count_before;

    for (int length = best->count / 2; length > 2; length /= 2)
        cut_out_runs(shrinker, length);
    do {
        count_before = best->count;
        cut_out_runs(shrinker, 2);
        cut_out_runs(shrinker, 1);
        merge_generations(shrinker);
        hand_steps_to_first_process(shrinker);
        cut_out_runs(shrinker, 1);
    } while (best->count < count_before);
}

/* Most bugs show wherever their rule applies, and the model finds the way there at little cost. */
void shrink(struct trace *trace, const char *rule, double patience)
{
    static struct trace guess;
    struct shrinker real = {
        .best = trace,
        .rule = rule,
        .patience = patience,
        .replays_left = REPLAY_LIMIT,
        .overdue_left = is_known_deviation(rule) ? OVERDUE_LIMIT_IF_KNOWN : REPLAY_LIMIT,
        .is_foreseen = foresee(trace, rule, &guess),
    };
    struct shrinker dry = {.best = &guess, .rule = rule, .is_foreseen = true, .is_dry = true};

    if (real.is_foreseen) {
        cut_all_it_can(&dry);
        try_instead(&real, &guess);
    }
    cut_all_it_can(&real);
    name_in_order_of_birth(trace);
}
