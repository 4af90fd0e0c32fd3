/*
 * The real processes and terminals of a walk, as the directing process reaches them. They are
 * actors, but are not watched as actor.h does it, since that collects their statuses.
 */
#ifndef PJC_WALK_TREE_H
#define PJC_WALK_TREE_H

#include "calls.h"

#include "case/actor_link.h"

/* Why a walk is skipped that a system with random pids has spoilt. */
#define PID_REUSED "a pid was given out twice in one walk"

struct tree {
    pid_t pids[NAMES];
    int request_fds[NAMES];
    int reply_fds[NAMES];
    struct terminal *terminals[TERMINALS];
    bool adopts_orphans;
    bool sees_states; /* of any process, by os_process_state() */
    bool has_waitid;
    bool peeks; /* a parent looks at a status with WNOWAIT; if not, only its waits show one */
    unsigned unseen_news; /* the kinds of status that peeking does not show rightly */
    double patience;      /* seconds to wait for anything that is due */
};

enum arrival {
    ARRIVAL_REPLY,
    ARRIVAL_END, /* of the process */
    ARRIVAL_NONE
};

/* Opens the terminals and starts process 0. The supervisor ends them all. */
void tree_plant(struct tree *tree, double patience, bool trusts_wnowait);
/* Sets the step going. False if a key that was typed was never echoed. */
bool tree_begin_move(struct tree *tree, const struct move *move);
/* Once the parent's fork has returned. */
void tree_add_child(struct tree *tree, int child, pid_t pid);

/* `text` may be null. */
void tree_send(const struct tree *tree, int p, struct step step, const void *text, size_t size);
enum arrival tree_receive(const struct tree *tree, int p, struct reply *reply);
/* The same, but it gives up as soon as something comes from the rival. */
enum arrival tree_receive_unless(const struct tree *tree, int p, int rival, struct reply *reply);
/* The same, without patience. */
enum arrival tree_check(const struct tree *tree, int p, struct reply *reply);
/* Those of a set of processes from whom something has come, by one call for all of them. */
unsigned tree_heard_from(const struct tree *tree, unsigned processes);
/* The same, once the last of them has answered or a moment has passed. */
unsigned tree_gather(const struct tree *tree, unsigned processes);
/* What has come from one of those. */
enum arrival tree_take(const struct tree *tree, int p, struct reply *reply);

/* For what no call can wait for: `while (!happened() && tree_keep_polling(tree, &polling))`. */
struct polling {
    long tries;
    double deadline;
};
bool tree_keep_polling(const struct tree *tree, struct polling *polling);

/* NOBODY if the id is not one of the tree's. */
int tree_name_of(const struct tree *tree, long id);

#endif
