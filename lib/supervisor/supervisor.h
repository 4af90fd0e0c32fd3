/*
 * A front end's handle on a supervisor: a process in a session of its own that runs cases one at a
 * time. When the front end closes the handle or dies, the supervisor tears its case down and exits.
 */
#ifndef PJC_SUPERVISOR_H
#define PJC_SUPERVISOR_H

#include "case/case.h"
#include "common/result.h"

#include <sys/types.h>

/* Zero-initialised has no process yet. */
struct supervisor {
    pid_t pid;
    int request_fd;
    int result_fd; /* readable when the result is ready */
    double deadline;
};

/*
 * Every case is a fork of the supervisor, so one that starts while the front end is small is the
 * cheaper for it. False with errno.
 */
bool supervisor_start(struct supervisor *supervisor);
/* Starts the process if there is none. False, with a broken result, if that cannot be done. */
bool supervisor_submit(struct supervisor *supervisor, const struct test_case *test,
                       struct result *result);
/* Once result_fd is readable or the deadline has passed. */
void supervisor_collect(struct supervisor *supervisor, struct result *result);
/* Both of the above. */
void supervisor_run(struct supervisor *supervisor, const struct test_case *test,
                    struct result *result);
/* The same, and then supervisor_close(). Nothing is made ready for a next case. */
void supervisor_run_last(struct supervisor *supervisor, const struct test_case *test,
                         struct result *result);
/* Returns when the supervisor, and anything it was running, is gone. */
void supervisor_close(struct supervisor *supervisor);

/* Undoes whatever in a front end's inheritance would keep it from having supervisors. */
void prepare_front_end(void);

#endif
