/* One step on trial: it is made in the real tree, and what follows is held against the model. */
#ifndef PJC_WALK_TRIAL_H
#define PJC_WALK_TRIAL_H

#include "../model/model.h"
#include "tree.h"

struct finding {
    const char *rule;   /* null if there is none */
    bool is_overdue;    /* something did not come in time, so more patience might have helped */
    bool is_up_to_init; /* an orphan was not collected, by a process outside the walk */
    struct name expected;
    struct name got;
};

struct trial {
    struct tree *tree;
    const struct world *before;
    const struct move *move;
    const struct outcomes *outcomes;
    unsigned candidates; /* the outcomes that fit what has been seen so far */
    unsigned settled;    /* the processes whose changes have been seen */
    struct finding *finding;
};

/* witness.c: whether the walker could tell, without guessing, when the step is over. */
bool can_be_witnessed(const struct tree *tree, const struct world *before, const struct move *move,
                      const struct outcomes *outcomes);
bool has_just_ended(const struct world *before, const struct world *after, int p);
bool stays_stopped(const struct world *after, int p);
bool is_directors_child(const struct tree *tree, const struct world *world, int p);
/* The processes that were stopped, and that one outcome continues and the other does not. */
unsigned disputed_stops(const struct world *before, const struct world *a, const struct world *b);

/* settle.c: makes the step, and waits for every reply, stop and end that is due. */
bool settle(struct trial *trial);
/* survey.c: then asks everyone what they see. If an outcome fits, `after` is the world now. */
bool take_survey(struct trial *trial, struct world *after);

/* silence.c: nothing comes from a process that is stopped, or blocked in a wait. */
bool check_silence(const struct trial *trial, const struct outcome *outcome);
/* The rule to name if p does not stand as it should. */
const char *fate_rule(const struct outcome *outcome, int p);
/* After a disagreement: the end of a process that was to hold a signal is the cause of the rest. */
void blame_any_broken_stop(const struct trial *trial);

/* trial.c */
const struct outcome *first_candidate(const struct trial *trial);
/* Records the finding, and yields false. */
bool disagree(const struct trial *trial, const char *rule, struct name expected, struct name got);
/* "the id of B", for an id that the system gave. */
struct name id_text(const struct tree *tree, long id);
struct name reply_text(const struct tree *tree, const struct move *call, const struct reply *reply);
/* What process p did, where the model has it do something else. */
struct name arrival_text(const struct trial *trial, int p, enum arrival arrival,
                         const struct reply *reply);
/* The call that p is in, or has just made. */
const struct move *call_of(const struct trial *trial, int p);

#endif
