#include "findings.h"

#include "output.h"
#include "pool.h"
#include "shrink.h"

#define FIRST_HASTE 0.1

enum {
    /* The system's own races may hide a finding from some replays. */
    REPLAY_TRIES = 5,
    MEETINGS_BEFORE_AVOIDING = 3
};

static double full_patience(void)
{
    return FULL_PATIENCE * settings.timeout_scale;
}

void findings_begin(struct findings *findings)
{
    *findings = (struct findings){.haste = FIRST_HASTE * settings.timeout_scale};
}

static struct kept_finding *kept_for(const struct findings *findings, const char *rule)
{
    for (size_t i = 0; i < findings->count; i++) {
        if (strcmp(findings->kept[i].finding.rule, rule) == 0)
            return &findings->kept[i];
    }
    return NULL;
}

void keep_finding(struct findings *findings, const struct walk *walk, struct finding finding)
{
    struct kept_finding *kept = kept_for(findings, finding.rule);

    if (kept == NULL) {
        findings->kept = resize_or_die(findings->kept, findings->count + 1, sizeof *kept);
        kept = &findings->kept[findings->count++];
    }
    *kept = (struct kept_finding){.finding = finding,
                                  .trace = walk->taken,
                                  .is_from_random_walk = walk->kind == WALK_AT_RANDOM,
                                  .first_walk = walk->number,
                                  .times_met = 1};
    output_aside(is_known_deviation(finding.rule) ? "known" : "found", finding.rule, &kept->trace);
}

static bool recurs(const struct trace *trace, double patience, int tries,
                   const struct walk **outcome)
{
    for (int i = 0; i < tries; i++) {
        if (replay(trace, WALK_THE_SCRIPT, patience, outcome))
            return true;
    }
    return false;
}

/* False if the disagreement does not stand up. */
static bool confirm(struct findings *findings, const struct walk *walk, double patience)
{
    const struct walk *outcome = walk;
    struct kept_finding *kept = kept_for(findings, walk->finding.rule);
    const bool was_hasty = walk->finding.is_overdue && walk->patience < full_patience();
    const bool is_old_news =
        kept != NULL && (!walk->finding.is_overdue || is_known_deviation(walk->finding.rule));

    if (!is_old_news && !recurs(&walk->taken, patience, was_hasty ? 1 : REPLAY_TRIES, &outcome))
        return false;
    const char *rule = outcome->finding.rule;
    /* A deviation that is known needs no long wait to be believed. */
    const double last_patience = is_known_deviation(rule) ? patience : full_patience();
    struct trace trace = outcome->taken;

    if (kept_for(findings, rule) == NULL) {
        /* On a slow system this can take minutes. */
        output_comment("shrinking %d steps that end in %s", trace.count, rule);
        shrink(&trace, rule, patience);
        if (!recurs(&trace, last_patience, REPLAY_TRIES, &outcome) &&
            !recurs(&walk->taken, last_patience, was_hasty ? 1 : REPLAY_TRIES, &outcome))
            return false;
    }
    if ((kept = kept_for(findings, outcome->finding.rule)) != NULL) {
        kept->times_met++;
        return true;
    }
    keep_finding(findings, outcome, outcome->finding);
    kept = &findings->kept[findings->count - 1];
    kept->is_from_random_walk = true;
    kept->first_walk = walk->number;
    return true;
}

void investigate(struct findings *findings, struct walk *walk)
{
    if (confirm(findings, walk, findings->haste))
        return;
    /* It may depend on the pids that a walk happens to get. */
    if (!walk->finding.is_overdue && is_known_deviation(walk->finding.rule)) {
        keep_finding(findings, walk, walk->finding);
        return;
    }
    if (walk->finding.is_overdue) {
        walk->patience = full_patience();
        if (pool_run(walk, 1, 0) == 0)
            return;
        /* The system is right, but slow. */
        if (walk->finding.rule == NULL && findings->haste < full_patience() / 4)
            findings->haste *= 1.25;
        if (walk->finding.rule == NULL || confirm(findings, walk, findings->haste))
            return;
    }
    if (pool_halt() == HALT_NONE) {
        findings->unconfirmed++;
        output_aside("not confirmed", walk->finding.rule, &walk->taken);
        output_comment("  expected %s, but %s", walk->finding.expected.text,
                       walk->finding.got.text);
    }
}

void avoid_rule(struct knowledge *knowledge, const char *rule)
{
    if (knowledge->avoided_count < AVOIDED_LIMIT)
        snprintf(knowledge->avoided[knowledge->avoided_count++], RULE_SIZE, "%s", rule);
}

void avoid_what_was_found(struct findings *findings, struct knowledge *knowledge)
{
    for (size_t i = 0; i < findings->count; i++) {
        struct kept_finding *kept = &findings->kept[i];

        if (!kept->is_avoided && (kept->times_met >= MEETINGS_BEFORE_AVOIDING ||
                                  is_known_deviation(kept->finding.rule))) {
            kept->is_avoided = true;
            avoid_rule(knowledge, kept->finding.rule);
        }
    }
}
