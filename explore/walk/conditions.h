/* What may be true of a process when a rule applies to it. Bugs hide where several are. */
#ifndef PJC_WALK_CONDITIONS_H
#define PJC_WALK_CONDITIONS_H

#include "../model/model.h"

#include <stdint.h>

enum condition {
    IS_STOPPED,
    IS_ZOMBIE,
    WAS_KILLED,
    IS_IN_A_CALL,
    HAS_EXECED,
    HAS_CHANGED_GROUP,
    HAS_NEWS,
    HAS_PENDING,
    LEADS_GROUP,
    LEADS_SESSION,
    HAS_LEFT_ITS_GROUP_BEHIND,

    WAS_ADOPTED,
    PARENT_IN_OTHER_GROUP,
    PARENT_IN_OTHER_SESSION,
    PARENT_IS_STOPPED,
    PARENT_WAITS,
    PARENT_HAS_NOCLDSTOP,
    CHILD_IS_STOPPED,
    CHILD_IS_ZOMBIE,
    CHILD_WAS_CONTINUED,
    CHILD_IN_OTHER_GROUP,

    LEADER_IS_ZOMBIE,
    LEADER_IS_GONE,
    GROUP_IS_ORPHANED,
    GROUP_IS_LARGE,
    FELLOW_IS_STOPPED,
    FELLOW_IS_ZOMBIE,

    IN_LATER_SESSION,
    SESSION_LEADER_HAS_ENDED,
    IN_FOREGROUND,
    IN_BACKGROUND,
    FOREGROUND_IS_EMPTY,
    TERMINAL_HAS_TOSTOP,
    TERMINAL_IS_HUNG_UP,

    /* Of the signal that matters in the step. */
    BLOCKS_SIGNAL,
    IGNORES_SIGNAL,
    CATCHES_SIGNAL,
    WOULD_DIE_OF_SIGNAL,

    STEP_NAMES_A_GROUP,
    STEP_ASKS_ONLY_FOR_ENDS,
    IS_THE_ACTOR,
    ACTOR_IS_ITS_PARENT,
    ACTOR_IN_OTHER_GROUP,
    ACTOR_IN_OTHER_SESSION,
    ACTOR_HAS_EXECED,
    CONDITIONS
};

/* Each process's own conditions, worked out once for all the steps that might come next. */
struct scene {
    uint64_t of[NAMES];
};

struct scene scene_of(const struct world *world);
/* A bit for each condition under which the step puts the cited rule to the test. */
uint64_t conditions_of(const struct world *world, const struct scene *scene,
                       const struct move *move, const struct outcome *outcome,
                       const struct citation *citation);

#endif
