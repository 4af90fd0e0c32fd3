/*
 * Plausible bugs, in libraries that are preloaded between the cases and the system. Each NAME.c
 * here is one library, and NAME.tsv lists its faults (docs/faults.md). A fault must never carry
 * a signal or a change beyond the processes and files of the run.
 */
#ifndef PJC_FAULT_H
#define PJC_FAULT_H

#include "config.h"

#include "case/system_headers.h"

#include <dlfcn.h>
#include <stdbool.h>

static char chosen_fault[96];

/* Copied at start-up, since a case may replace its environment. */
__attribute__((constructor)) static void choose_fault(void)
{
    const char *name = getenv("PJCTEST_FAULT");

    snprintf(chosen_fault, sizeof chosen_fault, "%s", name == NULL ? "" : name);
}

#define FAULT(name) (strcmp(chosen_fault, name) == 0)
/* The system's own function: REAL(kill)(pid, signal). */
#define REAL(function) (__extension__(__typeof__(&(function))) dlsym(RTLD_NEXT, #function))

static inline int fail_with(int error)
{
    errno = error;
    return -1;
}

/* Passes a call's result on, with one errno turned into another if the fault is on. */
static inline int swap_errno(bool is_on, int result, int right, int wrong)
{
    return is_on && result == -1 && errno == right ? fail_with(wrong) : result;
}

#endif
