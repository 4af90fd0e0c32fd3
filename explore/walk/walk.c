#include "walk.h"

#include "front/options.h"

enum {
    VERDICT_SLOTS = 1021,
    LINGER_MICROSECONDS = 2000,
    LAST_LINGER_MICROSECONDS = 100000
};

static struct {
    struct walk *walk;
    const struct knowledge *knowledge;
    struct tree tree;
    struct world world;
    bool has_lost_track; /* after an open-ended outcome */
    struct steering steering;
} walker;

bool is_known_deviation(const char *rule)
{
    return !judging.strict && known_find(&judging.known, rule, &judging.platform) != NULL;
}

static bool look_up_avoidance(const char *rule)
{
    const struct knowledge *knowledge = walker.knowledge;

    for (int i = 0; i < knowledge->avoided_count; i++) {
        if (strcmp(knowledge->avoided[i], rule) == 0)
            return true;
    }
    return knowledge->avoids_listed_rules && is_known_deviation(rule);
}

/* Rules are string constants, so the answer can be kept by address. */
static bool is_avoided(const char *rule)
{
    static const char *rules[VERDICT_SLOTS];
    static bool verdicts[VERDICT_SLOTS];
    const size_t slot = (uintptr_t)rule % VERDICT_SLOTS;

    if (rules[slot] != rule) {
        rules[slot] = rule;
        verdicts[slot] = look_up_avoidance(rule);
    }
    return verdicts[slot];
}

/* A status that waitid() is known to garble must not bar every state in which it arises. */
static unsigned unseen_news(void)
{
    if (!walker.tree.peeks)
        return ~0U;
    return (is_avoided("waitid.stopped") ? ONLY(NEWS_STOPPED) : 0) |
           (is_avoided("waitid.continued") || !CAN_WAIT_FOR_CONTINUED ? ONLY(NEWS_CONTINUED) : 0);
}

/* Fills in the outcomes, or yields why the step is not to be taken. */
static const char *objection_to(struct plan *plan)
{
    const struct outcomes *outcomes = &plan->outcomes;

    if (walker.has_lost_track)
        return "the standard does not say how things stand after the step before it";
    const char *refusal = model_step(&walker.world, &plan->move, &plan->outcomes);

    if (refusal != NULL)
        return refusal;
    if (!can_be_called(&plan->move) || (plan->move.kind == MOVE_WAITID && !walker.tree.has_waitid))
        return "the system lacks the call or one of its flags";
    for (int i = 0; i < outcomes->count; i++) {
        for (int j = 0; j < outcomes->of[i].citation_count; j++) {
            if (is_avoided(outcomes->of[i].citations[j].rule))
                return "it rests on a rule that is being avoided";
        }
    }
    if (!can_be_witnessed(&walker.tree, &walker.world, &plan->move, outcomes))
        return "nothing on this system would show when the step is over";
    return NULL;
}

/*
 * A process that wrongly leaves its wait or its stop is noticed whenever that shows. A replay gives
 * it a moment, so that it is noticed at the same step each time.
 */
static void give_sleepers_a_moment(const struct outcome *outcome)
{
    const struct world *world = &outcome->world;
    const struct walk *walk = walker.walk;
    /* After the last step of a patient replay, no later one would show it. */
    const bool is_last_chance =
        walk->taken.count == walk->script.count && walk->patience >= FULL_PATIENCE;

    EACH_NAME(p) {
        if (world->process[p].life == LIFE_RUNNING
                ? is_in_wait(world, p)
                : cited_form_of(outcome, p, RULE_OF_HELD_SIGNALS) != NULL)
            wait_readable(walker.tree.reply_fds[p],
                          is_last_chance ? LAST_LINGER_MICROSECONDS : LINGER_MICROSECONDS);
    }
}

static bool bear_on_one_answer(const struct outcome *outcome, const struct citation *citation,
                               const char *rule)
{
    return citation->aspect == ASPECT_ANSWER &&
           rule_behind(outcome, citation->subject, ASPECT_ANSWER) == rule;
}

static const char *known_cause(const struct outcome *outcome, const char *rule)
{
    for (int i = 0; i < outcome->citation_count; i++) {
        const struct citation *citation = &outcome->citations[i];

        if ((citation->weight >= WEIGHT_CAUSE || bear_on_one_answer(outcome, citation, rule)) &&
            is_known_deviation(citation->rule))
            return citation->rule;
    }
    return NULL;
}

/* A known deviation in the same step may be the cause, and is the likelier one. */
static const char *rule_to_blame(const struct trial *trial)
{
    const char *rule = trial->finding->rule;
    const char *cause = is_known_deviation(rule) ? rule : NULL;

    for (int i = 0; cause == NULL && i < trial->outcomes->count; i++) {
        if ((trial->candidates & ONLY(i)) != 0)
            cause = known_cause(&trial->outcomes->of[i], rule);
    }
    return cause != NULL ? cause : rule;
}

static bool take_step(const struct plan *plan)
{
    struct walk *walk = walker.walk;
    const struct world before = walker.world;
    struct finding finding = {0};
    struct trial trial = {.tree = &walker.tree,
                          .before = &before,
                          .move = &plan->move,
                          .outcomes = &plan->outcomes,
                          .finding = &finding};

    walk->rule_on_trial = plan->outcomes.of[0].citations[0].rule;
    walk->taken.moves[walk->taken.count++] = plan->move;
    const bool has_settled = settle(&trial);

    walker.has_lost_track = has_settled && first_candidate(&trial)->is_open_ended;
    if (walker.has_lost_track)
        return true;
    if (has_settled && walk->kind != WALK_AT_RANDOM)
        give_sleepers_a_moment(first_candidate(&trial));
    if (!has_settled || !take_survey(&trial, &walker.world)) {
        blame_any_broken_stop(&trial);
        finding.rule = rule_to_blame(&trial);
        walk->finding = finding;
        return false;
    }
    if (walk->kind == WALK_AT_RANDOM)
        steering_learn(&walker.steering, &before, &plan->move, first_candidate(&trial),
                       &walk->occasions);
    return true;
}

static void follow_script(struct walk *walk)
{
    struct plan *plan = &walker.steering.plans[0];

    for (int i = 0; i < walk->script.count && walk->refusal == NULL; i++) {
        plan->move = walk->script.moves[i];
        const char *objection = objection_to(plan);

        if (objection == NULL && !take_step(plan))
            return;
        if (walk->kind == WALK_THE_SCRIPT)
            walk->refusal = objection;
    }
}

void take_walk(struct walk *walk, const struct knowledge *knowledge)
{
    const struct plan *plan;

    walker.walk = walk;
    walker.knowledge = knowledge;
    world_begin(&walker.world);
    tree_plant(&walker.tree, walk->patience, !is_avoided("waitid.wnowait"));
    walker.tree.unseen_news = unseen_news();
    if (walk->kind != WALK_AT_RANDOM) {
        follow_script(walk);
        return;
    }
    walker.steering.objection_to = objection_to;
    walker.steering.times_tried = knowledge->times_tried;
    proposer_begin(&walker.steering.proposer, walk->seed, walk->number);
    while ((plan = steer(&walker.steering, &walker.world)) != NULL && take_step(plan))
        continue;
}
