/* Handing a case to a bundle on another system. */
#ifndef PJC_TARGET_H
#define PJC_TARGET_H

#include "case/case.h"
#include "common/result.h"

/* Adds " --flag=value", or " --flag" for a null value, in a form that any shell leaves alone. */
void target_add_option(struct text *options, const char *flag, const char *value);
/* Runs the shell command `target` on one case, and takes the result and platform from its TAP. */
void target_run(const char *target, const char *options, const struct test_case *test,
                struct platform *platform, struct result *result);
double target_limit_seconds(const struct test_case *test, double timeout_scale);

#endif
