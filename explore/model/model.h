/*
 * POSIX job control as a function: from a world and a step to every outcome that the standard
 * allows, each with the rules behind it. Nothing in this folder makes a system call.
 *
 * Read world.h first, and then signals.c, lifetime.c, groups.c, wait.c and terminal.c.
 */
#ifndef PJC_MODEL_MODEL_H
#define PJC_MODEL_MODEL_H

#include "world.h"

enum {
    OUTCOME_LIMIT = 12,
    CITATION_LIMIT = 96
};

#define RULE_OF_KEPT_RESUMPTION "waitpid.wcontinued/kept-when-a-stop-signal-is-caught"
#define RULE_OF_HELD_SIGNALS "signal.stop.holds-signals"

/* What a rule decides about a process. */
enum aspect {
    ASPECT_ANSWER,
    ASPECT_FATE, /* whether it runs, and the signals that it gets */
    ASPECT_SIGCHLD,
    ASPECT_IDS
};

/* Where several rules bear on one aspect, the heaviest is the one to name. */
enum weight {
    WEIGHT_GENERAL,
    WEIGHT_EFFECT,
    WEIGHT_CAUSE,
    WEIGHT_EXCEPTION
};

struct citation {
    const char *rule; /* an id of tests/requirements.tsv, perhaps with a variant */
    int subject;
    enum aspect aspect;
    enum weight weight;
};

/* The world once nothing more happens by itself. Causes are cited before their effects. */
struct outcome {
    struct world world;
    bool is_open_ended; /* the standard leaves more open than this world shows */
    int citation_count;
    struct citation citations[CITATION_LIMIT];
};

struct outcomes {
    int count;
    struct outcome of[OUTCOME_LIMIT];
};

/*
 * Yields null, or why the step has no outcomes: it cannot be made in this world, the standard does
 * not say what it does, or what it does depends on which process runs first.
 */
const char *model_step(const struct world *world, const struct move *move,
                       struct outcomes *outcomes);

/* That rule, or a variant of it, if it is cited for the subject. Otherwise null. */
const char *cited_form_of(const struct outcome *outcome, int subject, const char *rule);
/* The rule to name if the system differs here; failing any, the rule of the step itself. */
const char *rule_behind(const struct outcome *outcome, int subject, enum aspect aspect);

#endif
