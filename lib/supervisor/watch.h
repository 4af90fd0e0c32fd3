/* One case from fork to teardown, inside a supervisor. */
#ifndef PJC_WATCH_H
#define PJC_WATCH_H

#include "case/case.h"
#include "common/result.h"

/* The supervisor's own descriptors. Nothing more comes on the first while a case runs. */
enum {
    REQUEST_FD = 3,
    RESULT_FD = 4
};

/* Gives this process, and so every case, a known state. False with errno if it has no scratch. */
bool watch_prepare(void);
/*
 * Null if the run was called off meanwhile. Either way, nothing of the case is left. Under
 * settings.hold, a result that fails the run goes to `tell_early`, and the case then stays as it is
 * until the run is called off. After the last case there is no scratch directory.
 */
const struct result *watch_case(const struct test_case *test, bool is_last,
                                void (*tell_early)(const struct result *result));
bool watch_was_called_off(void);
void watch_finish(void);

/* The longest that watch_case() should take. */
double watch_limit_seconds(const struct test_case *test, double timeout_scale);

#endif
