/*
 * Taking on user and group ids, as set-up. A system that will not give root these ids, such as a
 * container with a single id, skips the case. Afterwards only relative paths reach the scratch
 * directory, and the test program itself may be out of reach of exec.
 */
#ifndef PJC_IDENTITY_H
#define PJC_IDENTITY_H

#include "pjctest.h"

#include "test_ids.h"

/*
 * A user id that no case running beside this one has, for process limits and kill(). `index` is 0
 * to 3. Needs root. Make the first call in the case's own process; its children then agree with it.
 */
uid_t private_uid(int index);

/* These need an effective user id of 0, so take group ids before user ids. */
void take_uids(uid_t real, uid_t effective, uid_t saved);
void take_gids(gid_t real, gid_t effective, gid_t saved);
/* For good, and in no other group. */
void become_user(uid_t uid, gid_t gid);
/* Root becomes UID_A and GID_A. Anyone else stays who they are. */
void become_unprivileged(void);

/* The same for actors: CALL(job, take_uids, UID_A, UID_B, UID_C). */
SHARED_STEP(take_uids);
SHARED_STEP(take_gids);
SHARED_STEP(become_user);

/* Without setresuid(), some triples cannot be taken on, and take_uids() skips the case. */
bool can_take_ids(enum id_kind kind, struct ids ids);
void take_ids(enum id_kind kind, struct ids ids);
/* The bare calls behind take_ids(): -1 with errno on failure. */
int set_all_ids(enum id_kind kind, struct ids ids);
/* Without getresuid() and getresgid(), this forks: see saved_id_by_trial(). */
struct ids current_ids(enum id_kind kind);
/* "real 0, effective 60601, saved 60602" */
struct name ids_name(struct ids ids);
bool same_ids(struct ids left, struct ids right);

#endif
